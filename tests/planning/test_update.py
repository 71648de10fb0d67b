import json
import random
from dataclasses import replace
from datetime import date, datetime

import pytest

from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.formats.writers.shop_files import write_project
from solver.model.errors import ShopError
from solver.model.project import Plan, Project
from solver.model.rows import (
    Actual,
    Changeover,
    Downtime,
    Job,
    Machine,
    OperationRef,
    Operator,
    Option,
    Pin,
    Shift,
)
from solver.planning.tidying import without_closed_jobs
from solver.planning.update.findings import LISTED
from solver.planning.update.updating import update_from
from solver.planning.update.wording import difference_text, disagreement_text, progress_text
from tests.shops import HOUR, MONDAY, WORKWEEK, random_mixed_shop, schedule_of, step

HEADER = "Job,Operation,Machine,Time"
ORDERS = f"{HEADER}\nA,10,Saw,4\nA,20,Mill,3\nB,10,Saw,2\nB,20,Mill,5\nC,10,Mill,1\n"
A10, A20, B10 = OperationRef(0, 0), OperationRef(0, 1), OperationRef(1, 0)


@pytest.fixture
def export(tmp_path):
    def write(text, name="orders.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def imported(export):
    return lambda text=ORDERS, **choices: open_traced(export(text), ImportChoices(**choices))


@pytest.fixture
def updated(export):
    return lambda project, text, **more: update_from(
        project, read_export(export(text, "next.csv"), project, ImportChoices()), **more
    )


def edited(project, ref, **changes):
    shop = project.shop
    return replace(project, shop=shop.with_operations({ref: replace(shop.operation(ref), **changes)}))


def with_shop(project, **changes):
    return replace(project, shop=replace(project.shop, **changes))


def test_jobs_are_added_changed_and_finished(imported, updated):
    project, found, problems = updated(imported(), ORDERS.replace("Saw,4", "Saw,6").replace("C,10", "D,10"))
    assert (found.added, list(found.changed), found.finished, problems) == (["D"], ["A"], ["C"], [])
    assert difference_text(found.changed["A"][0]) == "Operation 10, Time: 4 on Saw → 6 on Saw"
    assert [(job.name, job.status) for job in project.shop.jobs] == [("A", ""), ("B", ""), ("C", "finished"), ("D", "")]


def test_what_is_listed_again_is_open_again(imported, updated):
    first = imported()
    shorter = updated(first, ORDERS.replace("C,10,Mill,1\n", "").replace("A,10,Saw,4\n", "")).project
    assert [operation.status for operation in shorter.shop.jobs[0].operations] == ["finished", ""]
    assert updated(shorter, ORDERS).project.shop == first.shop


def test_what_was_typed_by_hand_is_not_finished(imported, updated):
    project = imported()
    a, *others = project.shop.jobs
    a = replace(a, operations=(a.operations[0], step("15", Mill=1), a.operations[1]))
    project = with_shop(project, jobs=(a, *others, Job("Typed", (step("1", Saw=1),))))
    after, found, _ = updated(project, ORDERS + "D,10,Saw,1\n")
    assert (after.shop.jobs[:4], found.finished, found.typed) == (project.shop.jobs, [], ["Typed"])


def test_status_and_done_quantity_become_progress_on_the_planned_machine(imported, updated):
    text = f"{HEADER},Quantity,Status,Done quantity\n" + 'A,10,Saw,4,10,{}\nA,20,"Mill, Saw",3,10,{}\nB,10,Saw,1,1,{}\n'
    project = imported(text.format(",", ",", ","))
    plan = schedule_of(project.shop, [("Saw", 0, 40), ("Mill", 40, 70)], [("Saw", 40, 41)])
    after, found, _ = updated(
        replace(project, schedule=plan), text.format("finished,10", "started,4", "finished,"), now=50
    )
    milling = after.shop.operation(A20)
    assert (list(after.shop.precedence.planned()), after.shop.now) == ([A20], 50)
    assert (milling.pin, after.shop.length(after.shop.jobs[0], milling, "Mill")) == (Pin("Mill"), 18_000)
    assert (list(found.changed), found.finished, after.schedule) == (["A"], ["B"], plan)
    assert not found.altered
    assert progress_text(found.advanced["A"]) == "operation 10 finished; operation 20 started, 4 done"


def test_the_export_wins_over_a_hand_edit_unless_the_planner_keeps_it(imported, updated):
    project, tuesday = edited(imported(), A10, options=(Option("Saw", 9),)), ORDERS + "D,10,Saw,1\n"
    after, found, _ = updated(project, tuesday)
    assert after.shop.operation(A10).options == (Option("Saw", 4),)
    assert list(map(disagreement_text, found.disagreements)) == [
        "Job A, Operation 10, Time: you have 9 on Saw; the export has 4 on Saw"
    ]
    kept = updated(project, tuesday, decisions={("A", "10", "options"): True}).project
    wednesday = updated(kept, tuesday + "E,10,Saw,1\n").project
    assert wednesday.shop.operation(A10).options == (Option("Saw", 9),)
    assert updated(wednesday, tuesday.replace("Saw,4", "Saw,5")).project.shop.operation(A10).options[0].time == 5


def test_an_unlisted_job_that_the_planner_keeps_stays_open_from_then_on(imported, updated):
    text = ORDERS.replace("C,10,Mill,1\n", "")
    kept = updated(imported(), text, decisions={("C", "", LISTED): True}).project
    assert updated(kept, text + "D,10,Saw,1\n").project.shop.jobs[2].status == ""


def test_a_setup_and_a_machine_added_by_hand_outlast_a_new_time(imported, updated):
    project = edited(imported(), A10, options=(Option("Saw", 4, setup=2), Option("Mill", 7)))
    after, found, _ = updated(project, ORDERS.replace("Saw,4", "Saw,6"))
    assert after.shop.operation(A10).options == (Option("Saw", 6, setup=2), Option("Mill", 7))
    assert not found.disagreements


def test_a_pin_that_no_longer_holds_is_named(imported, updated):
    project = edited(edited(imported(), A20, pin=Pin("Mill", 4)), B10, pin=Pin("Saw"))
    after, found, problems = updated(project, ORDERS.replace("Saw,4", "Saw,6").replace("B,10,Saw", "B,10,Mill"))
    assert (after.shop.operation(A20).pin, after.shop.operation(B10).pin, problems) == (Pin("Mill"), None, [])
    assert ["job B" in text.replace("Job", "job") for text in found.warnings] == [True, False]


def test_recorded_work_yields_to_an_export_that_tells_of_progress(imported, updated):
    project = with_shop(edited(imported(), A10, actual=Actual("Saw", 0, 4)), now=4)
    assert updated(project, ORDERS + "D,10,Saw,1\n").project.shop.operation(A10).actual
    after, found, _ = updated(project, ORDERS.replace("Time", "Time,Status").replace("Saw,4", "Saw,4,started"))
    assert (after.shop.operation(A10).actual, after.shop.operation(A10).status) == (None, "started")
    assert "you have done; the export has running" in disagreement_text(found.disagreements[0])


def test_a_renamed_machine_keeps_its_name(imported, updated):
    project = imported()
    renamed = imported(ORDERS.replace("Saw", "Band saw")).shop
    after = updated(replace(project, shop=renamed), ORDERS + "D,10,Saw,1\n").project
    assert (after.shop.machines, after.shop.jobs[3].operations[0].options[0].machine) == (renamed.machines, "Band saw")
    assert not updated(after, ORDERS + "D,10,Saw,1\nE,10,Saw,1\n").findings.changed


def test_an_export_may_name_the_projects_groups_and_skills(imported, updated):
    text = f"{HEADER},Operator\nA,10,Mills,4,Setter\n"
    own = {"machines": (Machine("Mill", "Mills", count=2),), "operators": (Operator("Ann", ("Setter",)),)}
    after, _, problems = updated(with_shop(imported(f"{HEADER}\nA,10,Mills,4\n"), **own), text)
    assert (after.shop.machines, after.shop.operators, problems) == (*own.values(), [])
    assert after.shop.operation(A10).operator == ("Setter",)


def test_times_in_another_unit_are_converted(imported, updated):
    project = imported(f"{HEADER} (min)\nA,10,Saw,6\n")
    after, found, _ = updated(project, f"{HEADER} (h)\nA,10,Saw,0.1\nB,10,Saw,2\n")
    assert (after.shop.unit, found.changed, after.shop.operation(B10).options[0].time) == ("minutes", {}, 120)


def test_the_first_answers_and_the_projects_start_read_the_next_export(imported, updated):
    text = "Job,Operation,Cell,Time,Due\nA,10,Saw,4,03/04/2027\n"
    project = imported(text, date_order="mdy", unit="hours", start=MONDAY, columns={"Cell": "machine"})
    assert updated(project, text + "B,10,Saw,1,03/05/2027\n").project.shop.jobs[1].due == date(2027, 3, 5)
    undated = with_shop(imported(), unit="hours", start=MONDAY)
    dated = ORDERS.replace("Time", "Time,Due").replace("Saw,4", "Saw,4,2027-03-02")
    assert updated(undated, dated).project.shop.jobs[0].due == date(2027, 3, 2)


def test_a_later_start_in_the_export_leaves_the_planners_times_where_they_were(imported, updated):
    text = ORDERS + "\n[Settings]\nSetting,Value\nUnit,hours\nStart,2027-03-0{} 06:00\n"
    project = with_shop(imported(text.format(1)), downtimes=(Downtime("Saw", 48, 50),))
    shop = updated(project, text.format(2)).project.shop
    assert (shop.start, shop.downtimes[0].begin) == (datetime(2027, 3, 2, 6), datetime(2027, 3, 3, 6))


def test_the_exports_own_table_replaces_its_old_rows_but_not_the_planners(imported, updated):
    text = ORDERS + "\n[Downtime]\nMachine,From,To\nSaw,{},9\n"
    project = imported(text.format(7))
    project = with_shop(project, downtimes=(*project.shop.downtimes, Downtime("Mill", 1, 2)))
    after, found, _ = updated(project, text.format(8))
    assert (after.shop.downtimes, found.disagreements) == ((Downtime("Saw", 8, 9), Downtime("Mill", 1, 2)), [])


@pytest.mark.parametrize(
    ("text", "doubted"),
    [
        (f"{HEADER}\nX,10,Saw,1\n", True),
        (f"{HEADER}\nA,10,Saw,4\nB,10,Saw,2\n", True),  # filtered to one machine
        (f"{HEADER}\nA,20,Mill,3\nB,20,Mill,5\n", False),  # a good day's work
    ],
)
def test_a_wrong_or_filtered_file_is_doubted(imported, updated, text, doubted):
    assert bool(updated(imported(), text).findings.doubt) == doubted


@pytest.mark.parametrize("seed", range(25))
def test_an_unchanged_export_changes_nothing(seed, tmp_path):
    write_project(Project(random_mixed_shop(seed, 8)), path := tmp_path / "shop.csv")
    project = open_traced(path, ImportChoices())
    if seed % 2:
        first = project.shop.jobs[0]
        project = with_shop(project, jobs=(replace(first, weight=7), *project.shop.jobs[1:]), goal="late jobs")
    after, found, _ = update_from(project, read_export(path, project, ImportChoices()))
    assert after.shop is project.shop
    assert (found.added, found.changed, found.finished, found.tables, found.doubt) == ([], {}, [], [], "")


def random_orders(chance):
    jobs = sorted(chance.sample(range(9), 7))
    steps = ((job, number) for job in jobs for number in range(chance.choice([1, 1, 2]), 4))
    rows = (f'J{job},{number},"Saw, Mill",{chance.choice([1, 1, 1, 2])}\n' for job, number in steps)
    return f"{HEADER}\n{''.join(rows)}"


def with_planners_work(project, chance):
    """Nothing of this has a column in the export."""

    def operation(old):
        options = tuple(option._replace(setup=0.5) for option in old.options)
        pin, operator = chance.choice([None, Pin("Saw")]), chance.choice([(), ("Ann",)])
        return replace(old, options=options, pin=pin, operator=operator, wait=chance.randint(0, 2), family="red")

    jobs = [
        replace(job, weight=chance.randint(1, 5), customer="Pumps", operations=tuple(map(operation, job.operations)))
        for job in project.shop.jobs
    ]
    project = with_shop(
        project,
        jobs=(*jobs, Job("Typed", (step("1", Oven=1),))),
        machines=(Machine("Saw", "Cutters", "Day"), Machine("Mill", efficiency=0.8), Machine("Oven", unlimited=True)),
        shifts=(Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
        downtimes=(Downtime("", date(2027, 3, 3)),),
        changeovers=(Changeover("", "red", "blue", 1),),
        operators=(Operator("Ann"),),
        unit="hours",
        start=MONDAY,
        goal="late jobs",
        freeze=8,
    )
    return replace(project, plans=(Plan("Monday", schedule_of(project.shop)),))


@pytest.mark.parametrize("seed", range(25))
def test_nothing_outside_the_export_is_ever_lost(seed, imported, updated):
    def own_part(shop):
        return {
            (job.name, item.name): (job.weight, job.customer, replace(item, status="", options=item.options[0].setup))
            for _, job, item in shop.operations()
        }

    chance = random.Random(seed)
    project = first = with_planners_work(imported(random_orders(chance)), chance)
    for _ in range(3):
        project, _, problems = updated(project, text := random_orders(chance))
        assert (replace(project.shop, jobs=()), project.plans) == (replace(first.shop, jobs=()), first.plans)
        assert own_part(first.shop).items() <= own_part(project.shop).items()
        planned = (project.shop.label(ref) for ref in project.shop.precedence.planned())
        listed = ("job {}, operation {}".format(*line.split(",")) for line in text.splitlines()[1:])
        assert (sorted(planned), problems) == (sorted([*listed, "job Typed, operation 1"]), [])


def test_the_command_refuses_a_wrong_file_and_names_the_way_out(garrhc, export, tmp_path):
    garrhc("convert", export(ORDERS), path := tmp_path / "week.garrhc")
    saved, wrong = path.read_bytes(), export(f"{HEADER}\nX,10,Saw,1\n", "other.csv")
    code, _, errors = garrhc("update", path, wrong)
    assert (code, "--force" in errors, path.read_bytes()) == (2, True, saved)
    assert (garrhc("update", path, wrong, "--force", "--dry-run")[0], path.read_bytes()) == (0, saved)
    figures = json.loads(garrhc("update", path, wrong, "--force", "--json", "--now", "3")[1])
    assert [figures[key] for key in ("added", "changed", "finished")] == [["X"], [], ["A", "B", "C"]]
    assert open_project(path, ImportChoices()).shop.now == 3


def test_a_project_of_format_1_takes_its_jobs_to_be_imported(garrhc, export, tmp_path):
    garrhc("convert", export(ORDERS), path := tmp_path / "week.garrhc")
    stored = json.loads(path.read_bytes())
    del stored["source"]
    shorter = export(ORDERS.replace("C,10,Mill,1\n", ""))
    for version, finished in ((1, ["C"]), (2, [])):
        path.write_text(json.dumps(stored | {"version": version}))
        assert json.loads(garrhc("update", path, shorter, "--json")[1])["finished"] == finished


def open_work(project):
    shop = project.shop
    return [(shop.jobs[ref.job].name, shop.operation(ref).name) for ref in shop.precedence.planned()]


@pytest.mark.parametrize(
    ("header", "rows", "left"),
    [
        ("Job,Machine,Time", ["A,Wash,1", "A,Etch,4", "A,Wash,2", "A,Etch,3"], ["3", "4"]),
        (HEADER, ["A,Mill,Mill,3", "A,Wash,Wash,1", "A,Drill,Mill,2", "A,Wash,Wash,4"], ["Drill", "Wash (2)"]),
    ],
)
def test_a_made_up_name_stays_with_its_operation_when_earlier_rows_go(imported, updated, header, rows, left):
    project = edited(imported("\n".join([header, *rows]), repeats="steps"), OperationRef(0, 3), family="red")
    for gone in (2, 2, 3):
        project = updated(project, "\n".join([header, *rows[gone:]])).project
        assert open_work(project) == [("A", name) for name in left[gone - 2 :]]
    last = project.shop.jobs[0].operations[3]
    assert (last.family, last.options[0].time) == ("red", int(rows[3][-1]))


def test_an_unnamed_operation_may_be_added_in_the_middle(imported, updated):
    project = imported("Job,Machine,Time\nA,Saw,1\nA,Paint,2\n")
    after, found, _ = updated(project, "Job,Machine,Time\nA,Saw,1\nA,Mill,5\nA,Paint,2\n")
    assert after.shop.jobs[0].operations[::2] == project.shop.jobs[0].operations
    assert list(map(difference_text, found.changed["A"])) == ["Operation 4 is new"]


def test_a_part_of_an_order_keeps_its_name_as_the_other_parts_come_and_go(imported, updated):
    header, shaft, flange = "Order,Part,Operation,Machine,Time\n", "47,Shaft,10,Saw,1\n", "47,Flange,10,Mill,5\n"
    project, found, _ = updated(imported(header + shaft), header + shaft + flange)
    assert (found.added, found.finished) == (["47 Flange"], [])
    project, found, _ = updated(project, header + flange)
    assert (found.added, found.changed, open_work(project)) == ([], {}, [("47 Flange", "10")])


def test_names_that_a_spreadsheet_has_changed_still_match(imported, updated):
    text = f"{HEADER},After\n0023,0010,Saw,4,start\n0023,0020,Mill,3,0010\nwo-1,Cut,Saw,1,\n"
    project = imported(text)
    assert updated(project, text.replace("00", "").replace("wo-1,Cut", "WO-1,CUT")).project.shop is project.shop


def test_a_steps_own_quantity_ends_when_the_rows_no_longer_differ(imported, updated):
    project = imported(f"{HEADER},Quantity\nA,10,Saw,1,110\nA,20,Mill,1,104\n")
    shop = updated(project, f"{HEADER},Quantity\nA,20,Mill,1,100\n").project.shop
    assert shop.length(shop.jobs[0], shop.operation(A20), "Mill") == 100_000


def test_the_jobs_that_both_exports_list_tell_day_from_month(imported, updated):
    text = f"{HEADER},Due\nA,10,Saw,4,03/04/2027\n"
    project = imported(text + "B,10,Saw,4,03/13/2027\n", unit="hours", start=MONDAY)
    assert updated(project, text + "C,10,Saw,1,03/05/2027\n").project.shop.jobs[2].due == date(2027, 3, 5)
    with pytest.raises(ShopError, match="--date-order"):
        updated(project, text.replace("A,", "D,"))


def test_a_job_that_is_done_by_the_plan_but_still_listed_is_named(imported, updated):
    project = imported()
    plan = schedule_of(
        project.shop, [("Saw", 0, 4), ("Mill", 4, 7)], [("Saw", 4, 6), ("Mill", 7, 12)], [("Mill", 0, 1)]
    )
    found = updated(replace(project, schedule=plan), ORDERS + "D,10,Saw,1\n", now=5, went_to_plan=True).findings
    assert [text[:28] for text in found.warnings] == ["Job C is done by your record"]


def test_a_finished_job_that_was_removed_comes_back_only_when_it_is_open_again(imported, updated):
    text = f"{HEADER},Status\nA,10,Saw,4,finished\nB,10,Saw,1,open\n"
    project = imported(text)
    project = replace(project, shop=without_closed_jobs(project.shop))
    project, found, _ = updated(project, text + "C,10,Saw,1,open\n")
    assert (found.added, found.disagreements) == (["C"], [])
    assert updated(project, text.replace("finished", "open")).findings.added == ["A"]


@pytest.mark.parametrize("command", [("convert",), ("solve", "--generations", 1, "--out")])
def test_writing_over_a_project_names_the_tables_that_go(garrhc, imported, export, tmp_path, command):
    write_project(with_shop(imported(), downtimes=(Downtime("Saw", 1, 2),)), path := tmp_path / "week.garrhc")
    code, _, errors = garrhc(command[0], export(ORDERS), *command[1:], path)
    assert (code, "loses Downtime (1)" in errors) == (0, True)


def test_a_lot_that_shows_up_on_another_machine_is_set_up_there_once(imported, updated):
    text = f"{HEADER},Setup,Quantity,Status,Done quantity\nA,10,{{}},1,45,500,started,{{}}\n"
    project, lengths = imported(text.format("Press 1", 200)), []
    for rows in (
        text.format("Press 2", 200),
        text.format("Press 2", 200) + "B,10,Saw,1,0,1,,\n",
        text.format("Press 2", 250),
    ):
        project, found, problems = updated(project, rows)
        assert (found.disagreements, found.altered, problems) == ([], {}, [])
        lengths.append(project.shop.length(project.shop.jobs[0], project.shop.operation(A10), "Press 2"))
    assert lengths == [345_000, 345_000, 250_000]


def test_a_downtimes_length_is_converted_and_scrap_is_progress(imported, updated):
    text = f"{HEADER} ({{}}),Quantity,Scrap\nA,10,Saw,{{}},10,{{}}\n\n[Downtime]\nMachine,From,Length\nSaw,{{}}\n"
    after, found, _ = updated(imported(text.format("min", 6, 0, "60,30")), text.format("h", 0.1, 2, "1,0.5"))
    assert (after.shop.downtimes[0].length, found.altered) == (30, {})
    assert progress_text(found.advanced["A"]) == "operation 10 2 scrapped"
