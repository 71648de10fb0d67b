"""Every case in cases/expected.csv, through the command line."""

import csv
import json
from pathlib import Path

import pytest

import solver

EXPECTED = list(csv.DictReader((Path(__file__).parent / "cases" / "expected.csv").read_text("utf-8").splitlines()))
SOLVABLE = [pytest.param(row, id=row["case"]) for row in EXPECTED if row["makespan"]]
REFUSED = [pytest.param(row, id=row["case"]) for row in EXPECTED if row["message_names"]]


@pytest.mark.parametrize("method", ["plus", "paper"])
@pytest.mark.parametrize("row", SOLVABLE)
def test_a_case_gets_its_right_answer_and_check_accepts_the_csv(garrhc, cases, tmp_path, row, method):
    plan = tmp_path / "plan.csv"
    code, out, _ = garrhc(
        "solve", cases / row["case"], "--method", method, "--generations", 3, "--seed", 1, "--json", "--out", plan
    )
    figures = json.loads(out)
    assert (code, figures["makespan"], figures["weighted_tardiness"]) == (
        0,
        float(row["makespan"]),
        float(row["weighted_tardiness"]),
    )
    assert figures["lower_bound"] <= figures["makespan"]
    assert garrhc("check", cases / row["case"], plan)[0] == 0


@pytest.mark.parametrize("name", ["shop.csv", "shop.xlsx", "shop.garrhc", "folder"])
@pytest.mark.parametrize("row", SOLVABLE)
def test_a_case_comes_back_equal(garrhc, cases, tmp_path, row, name):
    assert garrhc("convert", cases / row["case"], tmp_path / name)[0] == 0
    assert solver.read(tmp_path / name) == solver.read(cases / row["case"])


@pytest.mark.parametrize("row", REFUSED)
def test_a_bad_case_is_refused_by_name(garrhc, cases, row):
    code, out, error = garrhc("solve", cases / row["case"])
    assert (code, out) == (2, "")
    assert row["message_names"] in error


def test_clashing_pins_are_both_named(garrhc, cases):
    assert "Axle" in garrhc("solve", cases / "refuse" / "clashing_pins")[2]


@pytest.mark.parametrize(("case", "marker"), [("wide_zero_marker.csv", "0"), ("wide_9999_marker.csv", "9999")])
def test_markers_get_a_notice_and_can_be_overruled(cases, case, marker):
    assert solver.read(cases / "import" / case).notices[0].startswith(f"{marker} was taken to mean")
    overruled = solver.read(cases / "import" / case, markers="times")
    assert [option.time for option in overruled.jobs[0].operations[0].options] == [1.5, float(marker), float(marker)]


def test_identifiers_keep_their_zeros(cases):
    assert [job.name for job in solver.read(cases / "import" / "orders_and_routings").jobs] == ["00417", "00418"]
