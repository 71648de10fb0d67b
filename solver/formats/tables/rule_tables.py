"""The tables beside Operations and Jobs: machines, shifts, downtime, changeovers, pins and progress."""

from dataclasses import replace

from solver.formats.dates import parse_days, parse_time_of_day
from solver.formats.tables.layout import MACHINE_TIMES
from solver.formats.tables.names import Names
from solver.formats.tables.reader import Reader, Row
from solver.formats.vocabulary import word_meaning
from solver.model.rows import Actual, Changeover, Downtime, Machine, Operation, OperationRef, Pin, Shift
from solver.model.shop import Shop


def parse_flag(text: str) -> bool:
    meaning = word_meaning("flags", text)
    if meaning is None and text not in ("✓", "✔", "-"):
        raise ValueError("is not yes or no")
    return meaning != "no" and text != "-"


def read_shifts(reader: Reader, calendars: Names) -> list[tuple[Shift, Row]]:
    shifts, calendar = [], ""
    for row in reader.rows("shifts"):
        calendar = calendars.get(row.name("calendar")) or calendar
        days = row.value("days", parse_days) or frozenset()
        begin, end = row.value("from", parse_time_of_day, "begin"), row.value("to", parse_time_of_day, "end")
        shifts.append((Shift(calendar, days, begin, end, tuple(row.typos)), row))
    return shifts


def read_machines(reader: Reader, names: Names, calendars: Names) -> list[tuple[Machine, Row]]:
    """Declares machines and groups in `names`."""
    machines, groups = [], Names(reader, "group")
    for row in reader.rows("machines"):
        if not (name := row.name("machine")):
            row.fault("machine", "the machine's name is missing")
            continue
        calendar, flag = row.name("calendar"), row.text("unlimited")
        unlimited = flag in ("x", "X") or bool(row.value("unlimited", parse_flag, ""))
        machines.append(
            (
                Machine(
                    names.declare(name), groups.get(row.name("group")), calendars.find(calendar) or calendar, unlimited
                ),
                row,
            )
        )
    for group in groups.known:
        names.declare(group)
    return machines


def _machine(row: Row, names: Names) -> str:
    name = row.name("machine")
    return names.find(name) or name


def read_downtimes(reader: Reader, machines: Names) -> list[tuple[Downtime, Row]]:
    downtimes = []
    for row in reader.rows("downtime"):
        begin, end = row.value("from", reader.moment, "begin"), row.value("to", reader.moment, "end")
        downtimes.append((Downtime(_machine(row, machines), begin, end, tuple(row.typos)), row))
    return downtimes


def read_changeovers(reader: Reader, machines: Names, families: Names) -> list[tuple[Changeover, Row]]:
    changeovers = []
    for row in reader.rows("changeovers"):
        targets = {
            column: row.layout.headers[column] for column in row.layout.columns(MACHINE_TIMES) if row.cells[column]
        }
        if "time" in row.role_columns:
            targets = {row.role_columns["time"]: row.name("to")}
            for role in (role for role in ("from", "to", "time") if not row.text(role)):
                row.fault(role, "the cell is empty")
        for column, target in targets.items():
            row.typos = []
            time = row.duration(column, "time")
            if time is not None or row.typos:
                pair = families.get(row.name("from")), families.get(str(target))
                changeovers.append((Changeover(_machine(row, machines), *pair, time or 0.0, tuple(row.typos)), row))
    return changeovers


def with_fixed_work(
    reader: Reader, shop: Shop, jobs: Names, machines: Names
) -> tuple[Shop, dict[tuple[str, OperationRef], Row]]:
    """The shop with its pins and recorded work, and the row that each came from."""
    job_index = {job.name: index for index, job in enumerate(shop.jobs)}
    changed: dict[OperationRef, Operation] = {}
    rows = {}
    for table, field in (("pins", "pin"), ("progress", "actual")):
        job = ""
        for row in reader.rows(table):
            job = row.name("job") or job
            index = job_index.get(jobs.find(job) or "")
            step = (
                None
                if index is None
                else find_step([item.name for item in shop.jobs[index].operations], row.name("operation"))
            )
            if index is None or step is None:
                unknown = (
                    f"there is no job “{job}”"
                    if index is None
                    else f"job {job} has no operation “{row.text('operation')}”"
                )
                row.fault("job" if index is None else "operation", unknown)
                continue
            ref, machine = OperationRef(index, step), _machine(row, machines)
            start, end = row.value("from", reader.moment, ""), row.value("to", reader.moment, "")
            operation = changed.get(ref, shop.operation(ref))
            if (field, ref) in rows:
                row.fault("operation", f"{shop.label(ref)} is in this table twice")
            elif field == "pin":
                changed[ref] = replace(operation, pin=Pin(machine, start))
            elif start is not None:
                changed[ref] = replace(operation, actual=Actual(machine, start, end, row.name("next_family")))
            elif not row.typos:
                row.fault("from", "the start is missing")
            rows[field, ref] = row
    return shop.with_operations(changed), rows


def find_step(names: list[str], wanted: str) -> int | None:
    """Exactly, or as a spreadsheet may have changed it: in another letter case, or without leading zeros."""
    if wanted in names:
        return names.index(wanted)
    loose = [name.casefold().lstrip("0") for name in names]
    return loose.index(key) if wanted and (key := wanted.casefold().lstrip("0")) in loose else None
