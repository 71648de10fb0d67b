import csv
from statistics import fmean

import pytest

from solver.benchmark.statistics import friedman_p, ranks, rpd


def column(instances, family, name):
    rows = csv.DictReader((instances / "paper_results.csv").read_text().splitlines())
    return [float(row[name]) for row in rows if row["set"] == family]


@pytest.mark.parametrize(("family", "printed"), [("brandimarte", 10.6710), ("rdata", 1.5761), ("vdata", 0.0693)])
def test_the_papers_mean_rpd(instances, family, printed):
    assert fmean(
        map(rpd, column(instances, family, "GA-RRHC"), column(instances, family, "paper_bkv"))
    ) == pytest.approx(printed, abs=1e-4)


@pytest.mark.parametrize(
    ("family", "rival", "printed"),
    [
        ("brandimarte", "BSO-LAHC", 0.0455),
        ("vdata", "GLNSA", 0.1573),
        ("vdata", "HA", 0.3173),
        ("vdata", "IJA", 0.0005),
    ],
)
def test_the_papers_friedman_p_values(instances, family, rival, printed):
    assert round(friedman_p(column(instances, family, "GA-RRHC"), column(instances, family, rival)), 4) == printed


def test_worked_examples():
    assert rpd(40, 36) == 10
    assert friedman_p([1, 1, 1, 1, 5], [2, 2, 2, 2, 5]) == pytest.approx(0.0455, abs=1e-4)
    assert friedman_p([1, 2], [1, 2]) == 1
    assert ranks([3.0, 1.0, 3.0, 7.0]) == [2, 1, 2, 4]
