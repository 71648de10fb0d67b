"""The plan goes back into the planner's own export, and the floor's notes come back from the work lists."""

import csv
import json
import shutil
from datetime import datetime, time

import openpyxl
import pytest

from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.model.rows import Actual
from solver.model.schedule import by_name

ADDED = ["Planned machine", "Planned start", "Planned end", "Job finish"]
QUICK = "--generations", 1, "--seed", 1


@pytest.fixture
def solved(garrhc, tmp_path):
    def solve(text, *more, encoding="utf-8"):
        (export := tmp_path / "orders.csv").write_bytes(text.encode(encoding))
        assert garrhc("solve", export, *QUICK, "--out", tmp_path / "plan.garrhc", *more)[0] == 0
        return tmp_path / "plan.garrhc"

    return solve


@pytest.mark.parametrize(
    ("text", "added"),
    [
        ("Job,Operation,Machine,Time\n007,20,Mill,3\n007,10,Saw,2\n", ["Mill,2,5,5", "Saw,0,2,5"]),
        ("Job,Machine,Time\nA,Saw,2\n,Mill,3\n,Saw,1\n", ["Saw,0,2,6", "Mill,2,5,6", "Saw,5,6,6"]),
        ("Job,Operation,Saw,Mill\n1,Cut,2,9\n1,Drill,,3\n", ["Saw,0,2,5", "Mill,2,5,5"]),
        ("Job,Operation,Machine,Time\nA,10,Saw,2\nA,10,Mill,9\n", ["Saw,0,2,2", "Saw,0,2,2"]),
        ("Job,Operation,Machine,Time,Status\nA,10,Saw,2,finished\nA,20,Mill,3,open\n", [",,,3", "Mill,0,3,3"]),
        (
            "Order,Part,Operation,Machine,Time\n47,Shaft,10,Saw,1\n47,Flange,10,Mill,5\n",
            ["Saw,0,1,1", "Mill,0,5,5"],
        ),
    ],
)
def test_each_row_keeps_its_cells_and_gains_its_plan(garrhc, solved, tmp_path, text, added):
    assert garrhc("write-back", solved(text), out := tmp_path / "out.csv") == (0, "", "")
    lines = zip(text.splitlines(), [",".join(ADDED), *added], strict=True)
    assert out.read_text("utf-8").splitlines() == [f"{line},{more}" for line, more in lines]


def test_a_row_that_holds_a_whole_job_gets_its_first_start_and_last_end(garrhc, solved, tmp_path):
    plan = solved("Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,2,Mill,3\n", "--layout", "pairs")
    garrhc("write-back", plan, out := tmp_path / "out.csv")
    assert out.read_text("utf-8").splitlines()[1] == 'A,Saw,2,Mill,3,"Saw, Mill",0,5,5'


def test_a_text_file_keeps_its_notation_and_its_text_stays_text(garrhc, solved, tmp_path):
    text = "Aufträge\r\n\r\nJob;Operation;Machine;Time;Description\r\nA;10;Säge;1,5;=1+1\r\n"
    plan = solved(text, "--encoding", "cp1252", encoding="cp1252")
    garrhc("write-back", plan, out := tmp_path / "out.csv")
    rows = list(csv.reader(out.read_text("cp1252").splitlines(), delimiter=";"))
    assert (rows[:2], rows[2][5:], rows[3][3:]) == (
        [["Aufträge"], []],
        ADDED,
        ["1,5", "'=1+1", "Säge", "0", "1,5", "1,5"],
    )
    garrhc("write-back", plan, out := tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(out).active["E4"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_export_is_never_written_over(garrhc, solved, tmp_path):
    plan, export = solved(text := "Job,Machine,Time\nA,Saw,2\n"), tmp_path / "orders.csv"
    code, _, errors = garrhc("write-back", plan, export)
    assert (code, "never written over" in errors, export.read_text()) == (2, True, text)
    export.unlink()
    assert "is not there" in garrhc("write-back", plan, tmp_path / "out.csv")[2]


def test_a_workbook_keeps_its_sheets_and_cells(garrhc, cases, tmp_path):
    export, path = shutil.copy(cases / "week" / "1_monday.xlsx", tmp_path), tmp_path / "plan.garrhc"
    garrhc("solve", export, "--start", "2026-12-14 06:00", "--method", "paper", "--time", 0.05, "--out", path)
    assert garrhc("write-back", path, tmp_path / "out.xlsx") == (0, "", "")
    old, new = map(openpyxl.load_workbook, (export, tmp_path / "out.xlsx"))
    assert list(new["Machines"].values) == list(old["Machines"].values)
    rows = list(new.active.values)
    assert ([row[:15] for row in rows], list(rows[3][15:])) == (list(old.active.values), ADDED)
    plan = open_project(path, ImportChoices()).schedule
    moment = plan.shop.scale.moment
    assert {(row[0], str(row[6])): row[15:18] for row in rows[4:] if row[15]} == {
        key: (at.machine, moment(at.start), moment(at.end)) for key, at in by_name(plan).items()
    }


@pytest.fixture
def filled(garrhc, solved, tmp_path):
    """Updates a project from its own work lists, with these entries by machine and job."""
    jobs = "".join(
        f"{job},10,Cut,{machine},6,10\n" for job, machine in zip("ABCD", ["Saw"] * 3 + ["Mill"], strict=True)
    )
    text = f"Job,Operation,Description,Machine,Time (min),Quantity\n{jobs}"
    plan = solved(text, "--start", "2027-03-01 06:00", "--out", lists := tmp_path / "lists.xlsx")

    def update(entries, *more):
        book = openpyxl.load_workbook(lists)
        for sheet in (book["Saw"], book["Mill"]):
            headers = [cell.value for cell in sheet[1]]
            for row in sheet.iter_rows(min_row=2):
                for cell, value in zip(row[-3:], entries.get(row[headers.index("Job")].value, [None] * 3), strict=True):
                    cell.value = value
        book.save(tmp_path / "filled.xlsx")
        code, printed, errors = garrhc("update", plan, tmp_path / "filled.xlsx", "--json", *more)
        return (json.loads(printed), open_project(plan, ImportChoices())) if code == 0 else errors

    return update


def at(hour, minute=0):
    return datetime(2027, 3, 1, hour, minute)


def test_filled_in_work_lists_are_progress_alone(filled):
    entries = {"B": (time(6, 10), None, at(7, 30)), "C": ("7:40", 4, None), "D": (None, None, "x")}
    found, project = filled(entries, "--now", "2027-03-01 08:00")
    assert (found["added"], sorted(found["changed"]), found["finished"]) == ([], ["B", "C", "D"], [])
    first, second, third, fourth = (job.operations[0] for job in project.shop.jobs)
    assert (first.actual, second.actual) == (None, Actual("Saw", at(6, 10), at(7, 30)))
    assert (third.actual, third.done_quantity, fourth.status) == (Actual("Saw", at(7, 40)), 4, "finished")
    assert (project.shop.now, project.source.path.endswith("orders.csv")) == (at(8), True)
    assert filled(entries)[1] == project


@pytest.mark.parametrize(
    ("entry", "told"),
    [
        (("soon", None, None), "(Started): “soon” is neither a time"),
        ((None, 11, None), "(Done quantity): “11” is not between 0 and the quantity, 10"),
        ((at(9), None, at(7)), "is before the start"),
        ((at(6), None, at(15)), "after the present time"),
    ],
)
def test_a_bad_entry_is_refused_by_place_and_cause(filled, entry, told):
    assert told in filled({"D": entry}, "--now", "2027-03-01 12:00")


@pytest.mark.parametrize(
    ("case", "code", "told"),
    [
        ("reading/pairs_transposed.csv", 2, "has no rows that name"),
        ("workbooks/strict_format.xlsx", 0, "only its cells"),
    ],
)
def test_what_cannot_be_kept_of_an_export_is_said(garrhc, cases, tmp_path, case, code, told):
    garrhc("solve", cases / case, *QUICK, "--out", plan := tmp_path / "plan.garrhc")
    outcome = garrhc("write-back", plan, tmp_path / "out.xlsx")
    assert (outcome[0], told in outcome[2]) == (code, True)
