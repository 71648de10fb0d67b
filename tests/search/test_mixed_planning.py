"""Pins, dragging, re-planning and just in time, on seeded shops that mix all the rules."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import solver
from solver.kernels.arrays import Genes
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import new_graph
from solver.model.checker import check
from solver.model.problems import find_problems
from solver.model.rows import Downtime
from solver.planning.changes import changes_between
from solver.planning.moving import Move
from solver.planning.pinning import with_pins
from solver.planning.progress import expected_progress, with_progress
from solver.planning.relatives import Relatives
from solver.search.encoding import encode_shop
from tests.shops import HOUR, random_mixed_shop

SEEDS = range(12)


def solved(shop, seed, **more):
    """What is asked of these plans holds however short the search is."""
    plan = solver.solve(shop, time_limit=0.02, seed=seed, threads=1, **more).schedule
    assert check(plan) == []
    return plan


@cache
def planned(seed):
    """Without pins, every such shop has a schedule."""
    shop = random_mixed_shop(seed, (6, 12, 24)[seed % 3])
    shop = shop.with_operations({ref: replace(step, pin=None) for ref, _, step in shop.operations()})
    # A generation of this is quick, and repeats with its seed.
    few = solver.PaperParameters(population=6)
    return solver.solve(shop, method="paper", generations=1, seed=seed, threads=1, parameters=few).schedule


def movable(plan):
    shop = plan.shop
    return [ref for ref, _ in plan.items() if not (shop.operation(ref).actual or ref in shop.precedence.started)]


def some_pinned(seed):
    plan, chance = planned(seed), random.Random(seed)
    return with_pins(plan, [ref for ref in movable(plan) if chance.random() < 0.25], pinned=True)


@pytest.mark.parametrize("method", ["plus", "paper"])
@pytest.mark.parametrize("seed", SEEDS)
def test_improving_a_partly_pinned_plan_makes_it_no_worse(seed, method):
    plan = some_pinned(seed)
    assert solved(plan.shop, seed, method=method, start_from=plan).goal_key <= plan.goal_key


@pytest.mark.parametrize("seed", SEEDS)
def test_a_drop_gives_what_its_preview_showed(seed):
    plan, chance = planned(seed), random.Random(seed)
    for ref in chance.choices(movable(plan), k=8) if movable(plan) else ():
        move = Move(plan, ref)
        machine = chance.choice(sorted(move.machines))
        tick = max(0, plan[ref].start + chance.randint(-8, 20) * HOUR // 2)
        if not (effect := move.try_at(machine, tick)).refusal:
            plan = move.drop_at(machine, tick)
            assert (check(plan), find_problems(plan.shop)) == ([], [])
            assert plan[ref][:3] == (machine, effect.start, effect.end)
            assert (plan.makespan_ticks, plan.late_job_count) == (effect.makespan, effect.late_jobs)
            assert plan.weighted_tardiness_ticks == pytest.approx(effect.weighted_tardiness)


@pytest.mark.parametrize("seed", [*SEEDS, 166, 196, 207])  # the last have operators who are alike
def test_a_drop_where_it_was_costs_nothing(seed):
    plan = some_pinned(seed)
    for ref in movable(plan)[:: 1 + seed % 3]:
        dropped = Move(plan, ref).drop_at(*plan[ref][:2])
        assert (dropped[ref][:2], dropped.goal_key <= plan.goal_key) == (plan[ref][:2], True), ref


@pytest.mark.parametrize("seed", [17, 67, 86, 122, 149, 155, 227, 236])  # lots sent ahead; the last, copies of a tool
def test_a_drop_where_it_was_moves_nothing(seed):
    plan = some_pinned(seed)
    for ref in movable(plan):
        dropped = Move(plan, ref).drop_at(*plan[ref][:2])
        assert (dropped.placements, dropped.shop.operation(ref).pin.machine) == (plan.placements, plan[ref].machine)


@pytest.mark.parametrize("seed", [17, 67, 86, 122])
def test_work_that_overlaps_a_dragged_operation_keeps_its_turn_until_that_moves(seed):
    plan = planned(seed)
    encoding, placed = encode_shop(plan.shop, by_name=True), [at for _, at in plan.items()]
    graph, choice = new_graph(encoding.routing, encoding.rules), np.zeros(len(placed), np.uint32)
    start, end = (np.array([at[edge] for at in placed]) for edge in (1, 2))
    for number in map(encoding.graph.number, movable(plan)):
        sequence = Relatives(encoding, graph, number, start, end).sequence(start[number], end[number], 0)
        order_of(encoding.routing, graph, Genes(sequence, choice))
        assert (np.diff(start[graph.order]) >= 0).all()


def later(plan, seed):
    """The shop at a moment when some work has yet to start."""
    last = max(placed.start for _, placed in plan.items())
    now = max(plan.shop.now_ticks, random.Random(seed).randint(0, last) // 900 * 900)
    return with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))


def after_a_breakdown(plan, seed):
    shop, chance = later(plan, seed), random.Random(seed)
    now = shop.scale.amount(shop.now_ticks)
    stop = Downtime(chance.choice([*shop.machine_index, *shop.each_tool]), now, now + chance.randint(1, 9))
    return replace(shop, downtimes=(*shop.downtimes, stop))


@pytest.mark.parametrize("keep", ["order", "close", "nothing"])
@pytest.mark.parametrize("seed", SEEDS)
def test_where_all_went_to_plan_a_replan_is_no_worse(seed, keep):
    # No record says that a machine's very first changeover has begun, so that one would start again.
    plan = some_pinned(seed)
    machines = tuple(replace(machine, set_up_for="") for machine in plan.shop.machines)
    plan = replace(plan, shop=replace(plan.shop, machines=machines))
    assert solved(later(plan, seed), seed, start_from=plan, keep=keep).goal_key <= plan.goal_key


@pytest.mark.parametrize("seed", SEEDS)
def test_keeping_the_order_moves_nothing_after_a_breakdown(seed):
    plan = planned(seed)
    assert changes_between(plan, solved(after_a_breakdown(plan, seed), seed, start_from=plan, keep="order")).moved == []


@pytest.mark.parametrize("keep", ["close", "nothing"])
@pytest.mark.parametrize("seed", SEEDS)
def test_frozen_work_keeps_its_machine_and_its_turn(seed, keep):
    plan = planned(seed)
    shop = replace(after_a_breakdown(plan, seed), freeze=6.0)
    after = solved(shop, seed, start_from=plan, keep=keep)
    for machine, queue in plan.queues.items():
        frozen = [ref for ref in queue if plan[ref].start < shop.now_ticks + 6 * HOUR]
        assert {after[ref].machine for ref in frozen} <= {machine}
        assert shop.machine(machine).unlimited or after.queues[machine][: len(frozen)] == frozen


@pytest.mark.parametrize("seed", SEEDS)
def test_just_in_time_makes_no_job_later_than_its_buffer_or_than_it_was(seed):
    plan = some_pinned(seed)
    jobs = tuple(replace(job, due=job.due and 60.0 + 30 * (at % 4)) for at, job in enumerate(plan.shop.jobs))
    shop = replace(plan.shop, jobs=jobs)
    early, timely = (
        solved(own, seed, start_from=plan, keep="order") for own in (shop, replace(shop, just_in_time=2.0))
    )
    for job, was, end in zip(jobs, early.job_ends, timely.job_ends, strict=True):
        if job.due and end is not None:
            assert end <= max(was, shop.due_ticks(job) - 2 * HOUR)
