"""Calls that a program may make, with their answers as plain data. It runs against this release and against release 1.

To record those of release 1, in a checkout of commit 83581fe: PYTHONPATH=. python THIS_FOLDER/answers.py
"""

import contextlib
import hashlib
import json
import tempfile
from datetime import datetime
from pathlib import Path

import solver
from garrhc_gui.cli.main import main

RELEASE_1 = Path(__file__).with_name("release_1")
MONDAY = datetime(2027, 3, 1, 6)
_DATED = {"unit": "hours", "start": MONDAY}
_DUE = "Job,Machine,Time,Due\nA,Saw,5,{0}\nB,Saw,4,{0}\n"
_PRIORITY = "Job,Machine,Time,Priority\nA,Saw,5,1\nB,Saw,4,3\n"
_WIDE = "Job,Operation,Saw,Mill\nA,1,5,9999\nA,2,9999,2\nB,1,4,3\n"
_TWO_TABLES = {"One": "Job,Machine,Time\nA,Saw,5\n", "Two": "Job,Quantity\nA,3\n"}
# Each keyword of `read`, with each of its values. A dict is a folder of tables.
READINGS = {
    "encoding": ("Job,Machine,Time\nA,Säge,5\n", {"encoding": "cp1252"}),
    "separator": ("Job|Machine|Time\nA|Saw|5\n", {"separator": "|"}),
    "sheet": ({"One": "Job,Machine,Time\nA,Saw,5\n", "Two": "Job,Machine,Time\nB,Saw,4\n"}, {"sheet": "Two"}),
    "header_row": ("Week 9,,\nJob,Machine,Time\nA,Saw,5\n", {"header_row": 2}),
    **{f"tables {one}": (_TWO_TABLES, {"tables": {"One": "operations", "Two": one}}) for one in ("jobs", "ignore")},
    "columns": ("Job,Cell,Time,Wait\nA,Saw,5,1\n", {"columns": {"Cell": "machine", "D": "ignore"}}),
    "machine_times": ("Job,Operation,Saw,Total\nA,1,5,4\n", {"columns": {"Total": "machine_times"}}),
    **{one: ("Job,Machine,Time\nA,Saw,5\n", {"unit": one}) for one in ("seconds", "minutes", "hours", "days", "none")},
    **{f"decimal {one}": ('Job,Machine,Time\nA,Saw,"1,200"\n', {"decimal": one}) for one in ".,"},
    **{one: (_DUE.format("03/04/2027"), _DATED | {"date_order": one}) for one in ("dmy", "mdy")},
    **{one: (_DUE.format(46450), _DATED | {"date_numbers": one}) for one in ("excel", "offsets")},
    **{one: (_PRIORITY, {"priority": one}) for one in ("1-is-high", "1-is-low")},
    **{one: (_WIDE, {"markers": one}) for one in ("cannot", "times")},
    **{one: ('Job,Machine,Time\nA,"Saw, Mill",5\n', {"machine_lists": one}) for one in ("split", "whole")},
}
# A column for each role of the operations. The first four are in every table.
COLUMNS = {
    "job": ("A", "A", "B"),
    "operation": ("10", "20", "10"),
    "machine": ("Saw", "Mill", "Mill"),
    "time": ("5", "3", "4"),
    "order_time": ("5", "3", "4"),
    "total_time": ("5", "3", "4"),
    "sequence": ("2", "1", "1"),
    "alternative": ("Lathe", "", "Saw"),
    "setup": ("1", "2", "1"),
    "wait": ("1", "0", "2"),
    "time_unit": ("h", "min", "h"),
    "family": ("oak", "ash", "oak"),
    "description": ("rough", "fine", "rough"),
    "product": ("Table", "Table", "Shelf"),
    "quantity": ("2", "2", "7"),
    "release": ("6", "6", "9"),
    "due": ("30", "30", "20"),
    "weight": ("2", "2", "1"),
    "priority": ("high", "high", "low"),
}
GENERATED = ("--preset=vl01", "--jobs=4 --operations=9 --flexibility=0.5 --seed=7", "--jobs=6 --rules --seed=3")


def read(content, choices):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "shop"
        folder.mkdir()
        for name, text in (content if isinstance(content, dict) else {"shop": content}).items():
            (folder / f"{name}.csv").write_text(text, choices.get("encoding", "utf-8"))
        return solver.read(folder if isinstance(content, dict) else folder / "shop.csv", **choices)


def read_column(role, header=None):
    """Without a header, under one that means nothing, and with the role given."""
    roles = dict.fromkeys(("job", "operation", "machine", role if role.endswith("_time") else "time", role))
    headers = [(header or "Zz") if own == role else own for own in roles]
    rows = (headers, *zip(*(COLUMNS[own] for own in roles), strict=True))
    return read("\n".join(map(",".join, rows)), {"unit": "hours", "columns": {} if header else {"Zz": role}})


def generated(options):
    """A digest of all that the generator of release 1 filled in."""
    with tempfile.TemporaryDirectory() as folder:
        assert main(["generate", f"{folder}/shop.garrhc", *options.split()]) == 0
        shop = solver.read(f"{folder}/shop.garrhc")
    facts = (
        [(job.name, job.quantity, job.weight, shop.release_ticks(job), shop.due_ticks(job)) for job in shop.jobs],
        [(step.family, step.wait, _lengths(shop, job, step)) for _, job, step in shop.operations()],
        [(row.machine, row.from_family, row.to_family, row.time) for row in shop.changeovers],
        [shop.working_time(machine.name).finish(0, 10**6) for machine in shop.machines],
    )
    return hashlib.sha256(json.dumps(json.loads(json.dumps(facts), parse_int=float)).encode()).hexdigest()


def _lengths(shop, job, operation):
    return [shop.length(job, operation, machine.name) for machine in shop.machines]


def members_of(schedule):
    """What the public members of a schedule and its shop give, but for their fields."""
    shop = schedule.shop
    steps, names = list(shop.operations()), [machine.name for machine in shop.machines]
    first_ref, _, first = steps[0]
    values = {
        "rows": [(row._asdict(), *row) for row in schedule.rows()],
        "items": [
            (ref, placed.machine, placed.start, placed.end, *schedule[ref][:3]) for ref, placed in schedule.items()
        ],
        "goal_key": schedule.goal_key,
        "label": [shop.label(ref) for ref, _, _ in steps],
        "operation": [shop.operation(ref).name for ref, _, _ in steps],
        "length": [_lengths(shop, job, step) for _, job, step in steps],
        "machine_options": [[option[:3] for option in shop.machine_options(step)] for _, _, step in steps],
        "is_done": [shop.is_done(step) for _, _, step in steps],
        "actual_span": [shop.actual_span(job, step, step.actual) for _, job, step in steps if step.actual],
        "changeover_start": [shop.changeover_start(first, 0, step) for _, _, step in steps],
        "changeover_ticks": [shop.changeover_ticks(name, "ash", "oak") for name in names],
        "working_time": [shop.working_time(name).finish(0, 10**5) for name in names],
        "machine": [shop.machine(name).group for name in names],
        "release_ticks": list(map(shop.release_ticks, shop.jobs)),
        "due_ticks": list(map(shop.due_ticks, shop.jobs)),
        "scale": (shop.scale.ticks(1.5), shop.scale.amount(5400), shop.scale.moment_ticks(MONDAY)),
        "with_job": [job.name for job in shop.with_job(0, shop.jobs[1]).jobs],
        "with_operations": shop.with_operations({first_ref: steps[1][2]}).operation(first_ref).name,
    }
    for name in ("effective_goal", "groups", "machine_index", "now_ticks", "operation_count"):
        values[name] = getattr(shop, name)
    for name in ("late_job_count", "makespan_ticks", "queues", "tardiness_ticks"):
        values[name] = getattr(schedule, name)
    return json.loads(json.dumps(values | {"weighted_tardiness_ticks": schedule.weighted_tardiness_ticks}))


def stored_schedule():
    from solver.formats.project_file import read_project

    return read_project((RELEASE_1 / "week.garrhc").read_text("utf-8"), "week.garrhc").schedule


def _record():
    from surface import plain

    from solver.formats.vocabulary import WORDS

    headers = {}
    for role in COLUMNS:
        for header in (None, *WORDS["columns"][role]):
            with contextlib.suppress(solver.ShopError):
                headers.setdefault((role, json.dumps(plain(read_column(role, header)))), []).append(header)
    cases = (path for kind in ("import", "rules") for path in sorted(Path("tests/cases", kind).iterdir()))
    record = {
        "readings": {name: plain(read(*call)) for name, call in READINGS.items()},
        "headers": [[role, words, json.loads(shop)] for (role, shop), words in headers.items()],
        "cases": {f"{path.parent.name}/{path.name}": plain(solver.read(path)) for path in cases},
        "generated": {options: generated(options) for options in GENERATED},
        "members": members_of(stored_schedule()),
    }
    entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    (RELEASE_1 / "answers.json").write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")


if __name__ == "__main__":
    _record()
