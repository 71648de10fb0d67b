"""Every row of cases/floor/expected.csv, through the command line and every format."""

import csv
import json
from pathlib import Path

import pytest

import solver
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.formats.schedule_reading import read_schedule

FLOOR = Path(__file__).parent / "cases" / "floor"
ROWS = list(csv.DictReader((FLOOR / "expected.csv").read_text("utf-8").splitlines()))
# Their Jobs or Machines table lacks one, which is always a warning.
UNLISTED = {"split_pays.csv": "Pack", "oven_waits_to_fill.csv": "Not in the", "material_made_here.csv": "Shafts"}
SOLVABLE = [pytest.param(row, id=row["case"]) for row in ROWS if row["makespan"]]


@pytest.mark.parametrize("method", ["plus", "paper"])
@pytest.mark.parametrize("row", SOLVABLE)
def test_a_case_gets_its_right_answer_and_its_plan_comes_back(garrhc, tmp_path, row, method):
    case, table, project = FLOOR / row["case"], tmp_path / "plan.csv", tmp_path / "plan.garrhc"
    search = "--method", method, "--generations", 3, "--seed", 1
    code, out, error = garrhc("solve", case, *search, "--json", "--out", table, "--out", project)
    assert code == 0, error
    figures, names = json.loads(out), ("makespan", "weighted_tardiness")
    assert [figures[name] for name in names] == [float(row[name]) for name in names]
    assert figures["lower_bound"] <= figures["makespan"]
    word = row["notice_names"] or UNLISTED.get(row["case"], "")
    assert [word in text for text in figures["warnings"]] == [True] * bool(word)
    assert len(set(figures["notices"])) == len(figures["notices"])
    plan = open_project(project, ImportChoices()).schedule
    assert (read_schedule(plan.shop, table, ImportChoices()), garrhc("check", case, table)[0]) == (plan, 0)


@pytest.mark.parametrize("row", SOLVABLE)
def test_a_case_comes_back_equal(garrhc, tmp_path, row):
    for name in ("shop.csv", "shop.xlsx", "shop.garrhc", "folder"):
        assert garrhc("convert", FLOOR / row["case"], tmp_path / name)[0] == 0
        assert solver.read(tmp_path / name) == solver.read(FLOOR / row["case"]), name


@pytest.mark.parametrize("row", [pytest.param(row, id=row["case"]) for row in ROWS if not row["makespan"]])
def test_a_contradiction_is_refused_by_name(garrhc, row):
    code, _, error = garrhc("solve", FLOOR / row["case"])
    assert (code, row["asks_about"] in error) == (2, True)


def test_a_project_tells_of_its_shortage_once(garrhc, tmp_path):
    garrhc("convert", FLOOR / "material_short.csv", project := tmp_path / "plan.garrhc")
    _, out, error = garrhc("solve", project, "--generations", 1, "--json")
    assert (error.count("2 of Casting"), out.count("2 of Casting")) == (1, 2)  # among the notices, and the warnings
