"""The exhaustive search is the judge of the optimum, so it is itself held to the cases' known answers."""

import csv
from pathlib import Path

import pytest

import solver
from tests.exhaustive import best_by_exhaustion

CASES = Path(__file__).parents[1] / "cases" / "more_rules"
SOLVABLE = [row for row in csv.DictReader((CASES / "expected.csv").read_text().splitlines()) if row["makespan"]]


@pytest.mark.parametrize("row", SOLVABLE, ids=lambda row: row["case"])
def test_exhaustion_finds_the_known_optimum(row):
    shop = solver.read(CASES / row["case"])
    best = best_by_exhaustion(shop)
    found = map(shop.scale.amount, (best.makespan_ticks, best.weighted_tardiness_ticks))
    assert list(found) == [float(row["makespan"]), float(row["weighted_tardiness"])]
