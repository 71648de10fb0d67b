"""Every row of expected.csv in cases/reading, cases/workbooks and cases/exports, through the command line."""

import csv
import json
import shlex
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ROWS = [
    row | {"path": CASES / folder / row["case"], "options": shlex.split(row["options"])}
    for folder in ("reading", "workbooks", "exports")
    for row in csv.DictReader((CASES / folder / "expected.csv").read_text("utf-8").splitlines())
]
# These leave something out that could change the plan. All others are clean.
WARNED_OF = {
    "start_and_unit_given.csv",
    "shifts_unused",
    "changeovers_unused",
    "unknown_machine_header.csv",
    "job_missing_from_jobs.xlsx",
    "slashed_dates_as_routing.csv",
    "rate_and_unknown_quantity.csv",
}


def those(rows):
    return pytest.mark.parametrize("row", [pytest.param(row, id=row["case"]) for row in rows])


def solved(garrhc, row, *options):
    code, out, error = garrhc("solve", row["path"], "--generations", 1, "--seed", 1, "--json", *options)
    return (json.loads(out) if code == 0 else None), error


def is_right(figures, row):
    return all(figures[name] == float(row[name]) for name in ("makespan", "weighted_tardiness"))


@those(row for row in ROWS if row["makespan"])
def test_with_its_answers_a_file_is_read_right(garrhc, tmp_path, row):
    figures, error = solved(garrhc, row, *row["options"], "--out", tmp_path / "plan.csv")
    assert figures, error
    assert is_right(figures, row)
    assert row["notice_names"] in "\n".join(figures["notices"])
    assert row["machine_names"] in (tmp_path / "plan.csv").read_text("utf-8-sig")
    assert bool(figures["warnings"]) == (row["case"] in WARNED_OF), figures["warnings"]
    assert set(figures["warnings"]) <= set(figures["notices"])


@those(row for row in ROWS if row["makespan"] and row["asks_about"])
def test_unaided_it_is_read_right_or_the_cause_is_named(garrhc, row):
    figures, error = solved(garrhc, row)
    assert is_right(figures, row) if figures else row["asks_about"] in error and "Settle it with --" in error


@those(row for row in ROWS if row["asks_about"] and len(row["options"]) > 2)
def test_half_the_answers_give_no_wrong_plan(garrhc, row):
    for given in range(2, len(row["options"]), 2):
        figures, error = solved(garrhc, row, *row["options"][:given])
        if figures and row["path"].parent.name == "exports" and not is_right(figures, row):
            assert figures["warnings"]
        else:
            assert is_right(figures, row) if figures else "Settle it with --" in error


@those(row for row in ROWS if not row["makespan"])
def test_a_file_without_a_right_reading_is_refused_by_name(garrhc, row):
    figures, error = solved(garrhc, row)
    assert figures is None
    assert row["asks_about"] in error


@those(csv.DictReader((CASES / "exports" / "expected_update.csv").read_text("utf-8").splitlines()))
def test_an_update_from_the_second_day_gives_the_right_plan(garrhc, tmp_path, row):
    first, second = (CASES / "exports" / f"{row['case']}_day{day}.csv" for day in (1, 2))
    project, search = tmp_path / "plan.garrhc", ("--generations", 1, "--seed", 1)
    assert garrhc("solve", first, *shlex.split(row["options"]), *search, "--out", project)[0] == 0
    assert garrhc("update", project, second, "--now", row["now"])[0] == 0
    assert json.loads(garrhc("solve", project, *search, "--json")[1])["makespan"] == float(row["makespan"])
