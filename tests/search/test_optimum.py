"""Against answers that are known to be right: CP-SAT, exhaustive search, and the literature."""

import csv
from statistics import fmean

import pytest

import solver
from solver.formats.importing.choices import ImportChoices
from solver.formats.schedule_reading import read_schedule
from solver.model.checker import check
from solver.search.bounds import lower_bounds
from solver.search.encoding import encode_shop
from tests.benchmarks.cp_sat import solve_plain
from tests.exhaustive import best_by_exhaustion
from tests.shops import random_plain_shop, random_shop_with_rules


@pytest.mark.parametrize("seed", range(60))
def test_plus_finds_the_optimum_that_cp_sat_proves(seed):
    shop = random_plain_shop(seed, most_jobs=6)
    proven, bound = solve_plain(shop, 1, seconds=60)
    assert not check(proven)
    result = solver.solve(shop, generations=4, seed=seed)
    assert result.lower_bound <= result.makespan == bound == shop.scale.amount(proven.makespan_ticks)


@pytest.mark.parametrize("seed", range(120))
def test_plus_finds_the_optimum_under_all_rules(seed):
    shop = random_shop_with_rules(seed)
    best = best_by_exhaustion(shop)
    if best is None:
        with pytest.raises(solver.ShopError, match="keeps the pin of job"):
            solver.solve(shop, generations=1, seed=seed)
        return
    result = solver.solve(shop, generations=1, seed=seed)
    assert result.schedule.goal_key == best.goal_key
    assert result.lower_bound <= result.makespan
    assert result.tardiness_bound <= result.weighted_tardiness


def best_known(instances):
    return {row["instance"]: row for row in csv.DictReader((instances / "best_known.csv").read_text().splitlines())}


def test_no_bound_exceeds_a_best_known_makespan(instances):
    rows = best_known(instances)
    bounds = {
        name: lower_bounds(encode_shop(solver.read(instances / row["file"]))).makespan / 1000
        for name, row in rows.items()
    }
    assert [name for name, bound in bounds.items() if bound > int(rows[name]["best_known"])] == []
    # Only the bound on machine subsets, with heads and tails, gets near these.
    assert all(bounds[name] >= 0.98 * int(rows[name]["lower_bound"]) for name in rows if name.startswith("behnke"))


@pytest.mark.parametrize(("name", "most"), [("mk06", 66), ("mk10", 223), ("la21_vdata", 830)])
def test_the_published_method_reaches_its_expected_quality(instances, name, most):
    shop = solver.read(instances / best_known(instances)[name]["file"])
    assert fmean(solver.solve(shop, method="paper", seed=seed).makespan for seed in range(1, 6)) <= most


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("mk01_machines_from_zero.txt", 40),
        ("mt20_vdata_crlf.fjs", 1022),
        ("orb7_vdata_zero_time.fjs", 275),
        ("ft06_classic_job_shop.txt", 55),
        ("bel00_classic_job_shop.txt", 766329),
    ],
)
def test_every_dialect_reads_and_reaches_its_optimum(instances, name, optimum):
    assert solver.solve(solver.read(instances / "dialects" / name), generations=12, seed=1).makespan == optimum


def test_our_records_hold_and_beat_the_recorded_best(instances, request):
    records, rows = (sorted((request.config.rootpath / "docs" / "records").glob("*.csv")), best_known(instances))
    rows |= best_known(instances / "rules") | best_known(instances / "industrial")
    assert len(records) >= 4
    for path in records:
        schedule = read_schedule(solver.read(instances / rows[path.stem]["file"]), path, ImportChoices())
        assert not check(schedule)
        by_lateness = rows[path.stem].get("goal") == "weighted_tardiness"
        found = schedule.weighted_tardiness_ticks if by_lateness else schedule.makespan_ticks
        assert found < 1000 * int(rows[path.stem]["best_known"])
