"""Dragging where people are shared and work is handed over: what the bar does not touch stays as it is."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from solver.planning.moving import Move
from solver.planning.same_order import SameOrder
from tests.floor_shops import random_floor_shop


def _plan(shop, seed):
    few = solver.PaperParameters(population=4)
    return solver.solve(shop, method="paper", generations=1, parameters=few, seed=seed, threads=1).schedule


def _busy_shop(seed):
    if not seed:
        return solver.read(Path(solver.__file__).parents[1] / "resources" / "examples" / "Metal shop")
    return generate(Size(20, 8, 100), seed, floor=True, operators=4, tools=2)


@pytest.mark.parametrize("seed", range(4))
def test_a_drag_to_a_later_time_delays_nothing_that_was_over_by_then(seed):
    plan = _plan(_busy_shop(seed), seed)
    assert any(len(placed.attended) > 1 for _, placed in plan.items())
    whole = sorted((item for item in plan.items() if not (item[1].parts or item[1].load)), key=lambda item: item[1][1])
    for ref, was in (whole[len(whole) // 2], whole[-1]):
        moved = Move(plan, ref).drop_at(was.machine, was.start + 600)
        assert [own for own, placed in plan.items() if moved[own].end > placed.end <= was.start] == []


@pytest.mark.parametrize("seed", range(20))
def test_work_that_stays_as_planned_keeps_every_rule(seed, monkeypatch):
    monkeypatch.setattr(SameOrder, "_close_gaps", lambda *_: (1.0, 0.0, 0.0, 0.0))  # as if it missed a pin
    shop, chance = random_floor_shop(seed, 14), random.Random(seed)
    shop = shop.with_operations({ref: replace(operation, pin=None) for ref, _, operation in shop.operations()})
    plan, dropped = _plan(shop, seed), 0
    movable = [ref for ref, _ in plan.items() if not (shop.operation(ref).actual or ref in shop.precedence.started)]
    for ref in chance.sample(movable, 3):
        move = Move(plan, ref)
        for _, other in chance.sample(list(plan.items()), 3):
            machine, tick = chance.choice(sorted(move.machines)), other.start + 600
            if not move.try_at(machine, tick).refusal:
                assert check(move.drop_at(machine, tick)) == []
                dropped += 1
    assert dropped
