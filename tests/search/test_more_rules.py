"""The search under rules 10 to 20, against the cases' known answers and the exhaustive search."""

import csv
import json
import threading
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from solver.model.checker import check
from solver.model.rows import Actual, Job, Operator, Pin, Shift, Tool
from tests.exhaustive import best_by_exhaustion
from tests.shops import HOUR, MONDAY, random_mixed_shop, shop_of, task

CASES = Path(__file__).parents[1] / "cases" / "more_rules"
EXPECTED = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["case"])
def test_every_case_holds_and_its_schedule_passes_the_check(garrhc, tmp_path, row):
    shop, plan = CASES / row["case"], tmp_path / "plan.csv"
    code, printed, said = garrhc("solve", shop, "--generations", 1, "--seed", 1, "--json", "--out", plan)
    if not row["makespan"]:
        assert (code, row["asks_about"] in said) == (2, True)
        return
    figures = json.loads(printed)
    assert [figures[key] for key in ("makespan", "weighted_tardiness")] == [
        float(row[key]) for key in ("makespan", "weighted_tardiness")
    ]
    assert garrhc("check", shop, plan)[0] == 0


def test_a_lot_goes_on_ahead_of_work_that_is_running():
    steps = task("Saw", 1, send_ahead=2, wait=1, actual=Actual("Saw", 0)), task("Mill", 2, name="2")
    result = solver.solve(shop_of(Job("A", steps, quantity=10), now=1), generations=1)
    assert result.schedule.rows()[1][3:] == (3, 23)


def test_a_pin_without_a_start_keeps_its_operator_and_tool():
    step = task("Saw", 1, operator=("Crew",), tools=("Jig",), pin=Pin("Saw", None, "Crew 2", ("Jig 3",)))
    shop = shop_of(Job("A", (step,)), operators=(Operator("Crew", count=3),), tools=(Tool("Jig", 3),))
    assert solver.solve(shop, generations=1).schedule.placements[0][0][3:5] == ("Crew 2", ("Jig 3",))


def test_work_that_the_hours_cannot_all_hold_is_named():
    jobs = (Job(name, (task("Saw", 5, operator=("Temp",)),)) for name in "AB")
    one_day = Shift("Monday", begin=6 * HOUR, end=14 * HOUR, dates=(MONDAY.date(),) * 2)
    shop = shop_of(
        *jobs, operators=(Operator("Temp", calendar="Monday"),), shifts=(one_day,), unit="hours", start=MONDAY
    )
    with pytest.raises(solver.ShopError, match=r"leaves Saw with Temp no working time for job [AB], operation 1"):
        solver.solve(shop, time_limit=0.05)


def searched_until(best, seed):
    """The search cannot know when it has the optimum, so it is stopped there."""
    stop = threading.Event()

    def look(progress):
        if progress.schedule and progress.schedule.goal_key == pytest.approx(best.goal_key):
            stop.set()

    return solver.solve(best.shop, generations=3, seed=seed, on_progress=look, stop=stop)


@pytest.mark.parametrize("seed", range(25))
def test_plus_reaches_the_optimum_of_a_mixed_shop_and_no_bound_exceeds_it(seed):
    shop = random_mixed_shop(seed)
    optima = [best_by_exhaustion(replace(shop, goal=goal)) for goal in ("makespan", "lateness", "late jobs")]
    shortest, timeliest, _ = optima
    if not shortest:
        with pytest.raises(solver.ShopError, match="pin"):
            solver.solve(shop, time_limit=0.05, seed=seed)
        return
    for best in optima:
        result = searched_until(best, seed)
        assert result.schedule.goal_key == pytest.approx(best.goal_key)
        assert result.lower_bound <= shop.scale.amount(shortest.makespan_ticks)
        assert result.tardiness_bound <= shop.scale.amount(timeliest.weighted_tardiness_ticks)


@pytest.mark.parametrize("seed", range(30))
def test_paper_keeps_every_rule(seed):
    shop = random_mixed_shop(seed, 14)
    unpinned = shop.with_operations({ref: replace(operation, pin=None) for ref, _, operation in shop.operations()})
    assert check(solver.solve(unpinned, method="paper", generations=2, seed=seed).schedule) == []
