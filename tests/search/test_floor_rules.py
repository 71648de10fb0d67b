"""The search under rules 21 to 26: against the exhaustive search, and where each rule has to gain."""

import random
from dataclasses import replace
from itertools import count

import numba
import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from solver.model.lots import most_parts
from solver.model.rows import Job, Machine, OperationRef, Operator, Option, Shift
from solver.planning.moving import Move
from solver.planning.pinning import with_pins
from solver.search import driver
from solver.search.encoding import encode_shop
from tests.exhaustive import best_by_exhaustion
from tests.floor_shops import random_floor_shop
from tests.shops import HOUR, MONDAY, WORKWEEK, shop_of, task


@pytest.mark.parametrize("seed", range(60))
def test_plus_reaches_the_optimum_of_a_shop_with_all_rules_and_no_bound_exceeds_it(seed):
    shop = _tiny_shop(seed)
    try:
        result = solver.solve(shop, generations=1, seed=seed, threads=1)
    except solver.ShopError:
        assert best_by_exhaustion(shop) is None
        return
    assert best_by_exhaustion(shop, at_most=result.schedule.goal_key).goal_key == result.schedule.goal_key
    assert result.lower_bound <= result.makespan
    assert result.tardiness_bound <= result.weighted_tardiness


def _tiny_shop(seed):
    """Hand-overs and parts multiply what the exhaustive search has to try."""
    size = 3 if seed % 2 else 4
    shops = (shop for draw in count(seed, 1000) if (shop := random_floor_shop(draw, size)).hand_over == seed % 2)
    return next(shop for shop in shops if sum(most_parts(shop, ref) for ref in shop.precedence.planned()) <= size + 2)


@pytest.mark.parametrize("seed", range(30))
def test_both_methods_dragging_and_pins_keep_all_rules(seed):
    shop, chance = replace(random_floor_shop(seed, 14), just_in_time=0 if seed % 3 else None), random.Random(seed)
    shop = shop.with_operations({ref: replace(operation, pin=None) for ref, _, operation in shop.operations()})
    method, few = "paper" if seed % 5 else "plus", solver.PaperParameters(population=6)
    plan = solver.solve(shop, method=method, generations=1, parameters=few, seed=seed, threads=1).schedule
    assert check(plan) == []
    assert check(with_pins(plan, [ref for ref, _ in plan.items()], pinned=True)) == []
    assert solver.solve(shop, start_from=plan, keep="order", seed=seed).schedule.goal_key <= plan.goal_key
    ref = chance.choice(
        [ref for ref, _ in plan.items() if not (shop.operation(ref).actual or ref in shop.precedence.started)]
    )
    move = Move(plan, ref)
    for machine, tick in ((machine, HOUR * hours) for machine in sorted(move.machines) for hours in (3, 27)):
        if not move.try_at(machine, tick).refusal:
            moved = move.drop_at(machine, tick)
            assert (check(moved), moved[ref].machine, moved[ref].parts) == ([], machine, ())


def test_a_plan_that_keeps_its_pins_stands_where_the_search_misses_one(monkeypatch):
    def missing_a_pin(request, stop):
        raise solver.ShopError("A pin is missed.")

    job = Job("A", (task("Oven", 100),))
    shop = shop_of(job, machines=(Machine("Oven", load_capacity=2),))
    plan = with_pins(solver.solve(shop, generations=1).schedule, [OperationRef(0, 0)], pinned=True)
    monkeypatch.setattr(driver, "_search", missing_a_pin)
    assert solver.solve(plan.shop, start_from=plan).schedule.placements == plan.placements
    with pytest.raises(solver.ShopError, match="missed"):
        solver.solve(shop.with_operations({OperationRef(0, 0): task("Oven", 120)}), start_from=plan)


def test_every_shop_is_encoded_in_the_types_that_the_kernels_ship_with():
    encodings = [encode_shop(random_floor_shop(seed)) for seed in range(40)] + [encode_shop(generate(Size(2, 2, 4), 1))]
    assert len({numba.typeof((own.routing, own.rules)) for own in encodings}) == 1


def test_a_load_waits_for_a_shorter_operation_and_a_replan_keeps_it():
    late = Job("B", (task("Saw", 20), task("Oven", 90, name="2")))
    shop = shop_of(Job("A", (task("Oven", 100),)), late, machines=(Machine("Saw"), Machine("Oven", load_capacity=2)))
    plan = solver.solve(shop, generations=1, seed=1).schedule
    assert [row[3:] for row in plan.rows()] == [(20, 120), (0, 20), (20, 120)]
    slower = shop.with_operations({OperationRef(1, 0): task("Saw", 25)})
    assert solver.solve(slower, start_from=plan, keep="order").makespan == 125


def _mills(mills, *jobs):
    return shop_of(*jobs, machines=(Machine("Mill", count=mills, split_into=3),))


def test_a_lot_gets_fewer_parts_than_it_may_where_that_is_better():
    busy = Job("B", (task("Mill 3", 100, split_into=1),))
    plan = solver.solve(
        _mills(3, Job("A", (task("Mill", 10, setup=50),), quantity=10), busy), generations=2, seed=1
    ).schedule
    assert sorted(row[2:] for row in plan.rows()) == [(f"Mill {number}", 0, 100) for number in (1, 2, 3)]


def test_a_lot_that_gains_nothing_stays_whole():
    long = Job("B", (task("Mill 3", 500, split_into=1),))
    assert (
        solver.solve(
            _mills(3, Job("A", (task("Mill", 10),), quantity=10), long), generations=2, seed=1
        ).schedule.split_lots
        == {}
    )


def test_a_replan_splits_a_new_lot():
    first = Job("A", (task("Mill", 1),))
    plan = solver.solve(_mills(2, first), generations=1, seed=1).schedule
    grown = _mills(2, first, Job("B", (task("Mill", 10),), quantity=20))
    assert solver.solve(grown, start_from=plan, keep="close", generations=2, seed=1).makespan == 101


def test_a_replan_splits_a_lot_that_could_not_be_split_before():
    shop = _mills(2, Job("A", (task("Mill", 10),), quantity=20))
    plan = solver.solve(replace(shop, machines=(Machine("Mill", count=2),)), generations=1, seed=1).schedule
    assert solver.solve(shop, start_from=plan, keep="close", generations=2, seed=1).makespan == 100


def test_what_follows_a_split_lot_can_be_pinned_where_it_is():
    steps = task("Mill", 10), replace(task("Mill 1", 0, name="2"), options=(Option("Mill 1", 0, 5),))
    plan = solver.solve(_mills(2, Job("A", steps, quantity=10)), generations=1, seed=1).schedule
    assert solver.solve(with_pins(plan, [OperationRef(0, 1)], pinned=True).shop, generations=2, seed=1).makespan == 55


def test_work_is_handed_over_at_every_change_of_shift():
    shifts = Shift("Early", WORKWEEK, 6 * HOUR, 14 * HOUR), Shift("Late", WORKWEEK, 14 * HOUR, 22 * HOUR)
    operators = tuple(Operator(name, ("Hand",), name, 2) for name in ("Early", "Late"))
    job = Job("A", (task("Mill", 60, operator=("Hand",), people=2),))
    shop = shop_of(job, shifts=shifts, operators=operators, unit="hours", start=MONDAY, hand_over=True)
    result = solver.solve(shop, generations=1, seed=1)
    assert (result.makespan, len(result.schedule.placements[0][0].attended)) == (3 * 24 + 12, 16)


def test_the_search_more_than_halves_the_lateness_of_its_first_schedule_on_a_generated_floor():
    seen = []
    result = solver.solve(generate(Size(20, 10, 100), 1, floor=True), generations=1, seed=1, on_progress=seen.append)
    assert result.weighted_tardiness < seen[0].weighted_tardiness / 2
    assert [own.seconds for own in seen] == sorted(own.seconds for own in seen)
    placements = [placed for _, placed in result.schedule.by_part.items()]
    assert all(any(getattr(placed, field) for placed in placements) for field in ("attended", "changeover", "load"))
