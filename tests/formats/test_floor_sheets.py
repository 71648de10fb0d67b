"""Parts, loads and crews in what the floor is handed, and in what comes back from it."""

import io
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

import solver
from solver.formats.change_sheet import change_lines
from solver.formats.exports import open_traced, read_export, update_with
from solver.formats.importing.choices import ImportChoices
from solver.formats.project_file import project_bytes, read_project
from solver.formats.schedule_reading import read_earlier_schedule, read_schedule
from solver.formats.schedule_tables import schedule_csv, schedule_workbook
from solver.formats.work_lists import WHOLE_PLAN, Scope, work_lists
from solver.formats.write_back import write_back
from solver.model.project import Project
from solver.model.schedule import Attendance, Placement, Schedule, lot_in
from solver.planning.changes import changes_between
from tests.floor_shops import random_floor_shop
from tests.shops import HOUR, MONDAY

FLOOR = Path(__file__).parents[1] / "cases" / "floor"
ONE = 1000  # tick, in a shop without a unit


def at(machine, start, end, **more):
    return Placement(machine, start * ONE, end * ONE, **more)


def plan_of(case, *jobs):
    return Schedule(solver.read(FLOOR / f"{case}.csv"), jobs)


def split():
    return plan_of("split_pays", (lot_in([at("Mill 1", 0, 130), at("Mill 2", 0, 130)]), at("Pack", 130, 140)))


def baked(*loads):
    """Each load is its jobs, its start and its end."""
    placed = {job: at("Oven", *span, load=number) for number, (jobs, *span) in enumerate(loads, 1) for job in jobs}
    return plan_of("oven_shared", *((placed[job],) for job in "ABCD"))


def handed_over():
    turns = Attendance("Early", 0, 8 * HOUR), Attendance("Late", 8 * HOUR, 12 * HOUR)
    return plan_of("hand_over", (Placement("Mill", 0, 12 * HOUR, "Early", attended=turns),))


def changed_over():
    first, second = (Attendance("Setter", start * ONE, (start + 30) * ONE) for start in (0, 30))
    presses = at("Press 1", 30, 50, changeover=first), at("Press 2", 60, 80, changeover=second)
    return plan_of("changeover_needs_the_setter", *((own,) for own in presses))


LOADS = ("AB", 0, 60), ("C", 60, 100), ("D", 100, 150)


def lists(plan, *fields, scope=WHOLE_PLAN):
    return {
        own.owner: [tuple(getattr(entry, field) for field in fields) for entry in own.entries]
        for own in work_lists(plan, scope)
    }


def test_the_csv_has_a_row_for_each_part_and_says_who_attends():
    assert schedule_csv(split()).decode("utf-8-sig").splitlines()[:3] == [
        "Job,Operation,Machine,Start,End,Work,Quantity,Lot part,Pieces",
        "A,1,Mill 1,0,130,130,100,1 of 2,50",
        "A,1,Mill 2,0,130,130,100,2 of 2,50",
    ]
    said = b"Early from 2027-03-01 06:00 to 2027-03-01 14:00, Late from 2027-03-01 14:00 to 2027-03-01 18:00"
    assert said in schedule_csv(handed_over())


@pytest.mark.parametrize(
    ("case", "plan", "old", "new", "code", "said"),
    [
        ("split_pays", split, "2 of 2", "1 of 2", 1, "needs one row for each part"),
        ("split_pays", split, "2 of 2,50", "2 of 2,60", 1, "has 50 pieces, not 60"),
        ("split_pays", split, "2 of 2", "second", 2, "row 3, column Lot part"),
        ("hand_over", handed_over, "Late from", "Late since", 2, "row 2, column Attended"),
        ("hand_over", handed_over, "Late from", "Early from", 1, "does not hold"),
        ("oven_shared", lambda: baked(*LOADS), ",Load", ",Remark", 0, "keeps every rule"),
        ("changeover_needs_the_setter", changed_over, "from 30 to 60", "from 0 to 30", 1, "Setter"),
    ],
)
def test_check_reads_the_new_columns(garrhc, tmp_path, case, plan, old, new, code, said):
    (table := tmp_path / "plan.csv").write_bytes(schedule_csv(plan()).replace(old.encode(), new.encode()))
    found, out, error = garrhc("check", FLOOR / f"{case}.csv", table)
    assert (found, said in out + error) == (code, True), out + error


def test_an_earlier_schedule_keeps_its_parts(tmp_path):
    (table := tmp_path / "plan.csv").write_bytes(schedule_csv(plan := split()))
    assert read_earlier_schedule(plan.shop, table, ImportChoices()).by_part.placements == plan.by_part.placements


def test_work_lists_name_parts_loads_and_hand_overs():
    assert lists(split(), "operation", "quantity", "goes_to")["Mill 2"] == [("1 (2 of 2)", 50, "Pack")]
    assert list(lists(split(), scope=Scope(machines=frozenset({"Mill 2"})))) == ["Mill 2"]
    loads = [("A", "No. 1, 100% full"), ("B", "No. 1, 100% full"), ("C", "No. 2, 25% full")]
    assert lists(baked(*LOADS), "job", "load")["Oven"][:3] == loads
    turns = lists(handed_over(), "operation", "start", "company")
    assert turns["Early"] == [("1 (to hand over)", 0, "hands over to Late")]
    assert turns["Late"] == [("1", 8 * HOUR, "takes over from Early")]
    assert lists(changed_over(), "operation", "machine", "end")["Setter"][1] == ("1 (changeover)", "Press 2", 60 * ONE)


def told(before, after):
    return [line[:2] + line[3:4] for line in change_lines(after, changes_between(before, after))]


def test_the_sheet_for_the_floor_tells_of_a_split_and_of_a_lot_that_is_whole_again():
    whole = Schedule(split().shop, ((at("Mill 1", 0, 230), at("Pack", 230, 240)),))
    assert told(whole, split()) == [
        ("Mill 1", "A", "Now part 1 of 2 with 50 pieces, first"),
        ("Mill 2", "A", "Comes from Mill 1, part 2 of 2 with 50 pieces, first"),
    ]
    assert told(split(), whole) == [("Mill 1", "A", "Now whole, first"), ("Mill 2", "A", "Goes to Mill 1")]


def test_a_load_that_stays_is_no_change_and_one_that_is_parted_is():
    assert (told(baked(*LOADS), baked(*LOADS)), told(split(), split())) == ([], [])
    assert told(baked(*LOADS), baked(("A", 0, 60), ("BC", 60, 110), ("D", 110, 160))) == [
        ("Oven", "A", "Now first, alone"),
        ("Oven", "B", "Now after job A, operation 1, in one load with C"),
        ("Oven", "C", "Now after job A, operation 1, in one load with B"),
    ]


def test_write_back_names_every_machine_of_a_split_lot(tmp_path):
    export = FLOOR / "split_pays.csv"
    write_back(open_traced(export, ImportChoices()), split(), export, out := tmp_path / "back.csv")
    assert out.read_text("utf-8").splitlines()[1] == 'A,1,Mill,2,30,2,"Mill 1, Mill 2",0,130,140'


def after_lists(plan, tmp_path, **filled):
    """By sheet, the cells Started, Done quantity and Finished of its first row."""
    book = openpyxl.load_workbook(io.BytesIO(schedule_workbook(plan)))
    for name, cells in filled.items():
        for cell, value in zip(book[name.replace("_", " ")][2][-3:], cells, strict=True):
            cell.value = value
    book.save(path := tmp_path / "lists.xlsx")
    project = Project(plan.shop, schedule=plan)
    return update_with(project, read_export(path, project, ImportChoices())).project.shop.jobs[0].operations[0]


def test_the_parts_that_the_floor_reports_add_up(tmp_path):
    some = after_lists(split(), tmp_path, Mill_1=(0, None, 130), Mill_2=(0, 20, None))
    assert (some.status, some.done_quantity, some.actual) == ("open", 70, None)
    assert after_lists(split(), tmp_path, Mill_1=(0, None, 120), Mill_2=(5, None, 140)).actual[:3] == ("Mill 2", 5, 140)


def test_one_who_hands_over_does_not_finish_the_work(tmp_path):
    step = after_lists(handed_over(), tmp_path, Early=(MONDAY, None, MONDAY + timedelta(hours=8)))
    assert (step.actual.end, step.status == "finished") == (None, False)


def test_a_workbook_lists_the_shortages():
    plan = plan_of("material_short", (at("Saw", 0, 30), Placement("", 0, 0)))
    rows = openpyxl.load_workbook(io.BytesIO(schedule_workbook(plan)))["Shortages"].values
    assert {"Casting", "A", 2} <= set(list(rows)[1])
    stocked = replace(plan.shop, supplies=(replace(plan.shop.supplies[0], quantity=5),))
    full = Schedule(stocked, ((at("Saw", 0, 30), at("Mill", 30, 60)),))
    assert told(full, plan) == [("Mill", "A", "Lacks material")]


@pytest.mark.parametrize("seed", range(10))
def test_any_plan_with_these_rules_comes_back_and_is_listed_whole(tmp_path, seed):
    shop = random_floor_shop(seed)
    plan = solver.solve(shop, generations=1, seed=1, threads=1).schedule
    (table := tmp_path / "plan.csv").write_bytes(schedule_csv(plan, decimal_comma=seed % 2 == 1))
    assert read_schedule(shop, table, ImportChoices()) == plan
    assert read_project(project_bytes(Project(shop, schedule=plan)).decode(), "").schedule == plan
    assert told(read_earlier_schedule(shop, table, ImportChoices()), plan) == []
    listed = [entry.ref for own in work_lists(plan) if not own.is_operator for entry in own.entries]
    assert sorted(listed) == [ref for ref, _ in plan.by_part.items()]
