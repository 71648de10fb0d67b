"""Randomised greedy schedules, the first cells of GA-RRHC+.

A recipe is a few numbers from 0 to 1 that set the greedy rule's trade-offs. Good ones differ from shop to shop,
so they are searched for.
"""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import FREE, NEVER, Graph, Reals, Score
from solver.kernels.construct import construct
from solver.kernels.dispatch import Floor, Priorities, dispatch
from solver.search.cell import Cell, cell_of
from solver.search.run import Run

INGREDIENTS = BY_MACHINE, THRIFT, CHANGEOVER, STAGGER, LEAD, FORESIGHT, WEIGHT = range(7)
FIRST_RECIPE = np.array([0.0, 0.5, 0.5, 0.0, 0.5, 0.5, 0.5])
RANDOM_RECIPES = 12
# Options times jobs. Past this, one dispatched schedule would keep Stop waiting.
MOST_DISPATCH_EFFORT = 100_000_000


def _between(share: float, lowest: float, highest: float) -> float:
    return float(lowest * (highest / lowest) ** share)


class GreedyStarts:
    def __init__(self, run: Run) -> None:
        encoding, prices = run.encoding, run.bounds.prices
        routing, rules = encoding.routing, encoding.rules
        self._run, self._encoding = run, encoding
        queued = routing.option_queue < len(prices)
        self.priced_work: Reals = routing.option_length * prices[routing.option_machine] * queued
        cheapest = np.minimum.reduceat(self.priced_work, routing.option_first[:-1].astype(np.int64))
        self._extra_work = self.priced_work - np.repeat(cheapest, encoding.option_counts)
        self._typical = max(1.0, float(encoding.shortest.mean()))

        running = np.cumsum((encoding.shortest + routing.lag[:-1]).astype(np.float64))
        self._job_length = np.diff(running[routing.job_first[1:] - 1], prepend=0)
        self._work_left = running[routing.job_first[1:] - 1][routing.job_of] - running + encoding.shortest
        self._deadline = self._pin_deadlines() if rules.fixed.kind.any() else np.full(encoding.size, np.inf)
        self._span = max(1.0, float(run.bounds.makespan))
        self._has_dues = bool((rules.due != NEVER).any())
        self._may_dispatch = self._has_dues and len(queued) * len(rules.due) <= MOST_DISPATCH_EFFORT

    def first(self, graph: Graph) -> Cell:
        score = self._build(graph, np.random.default_rng([self._run.seed, 0]), FIRST_RECIPE)
        return cell_of(self._encoding.routing, graph, score, self._run.home)

    def best_of(self, graph: Graph, chance: np.random.Generator, go_on: Callable[[int], bool]) -> Cell:
        """Random recipes at first, then variations of the best one."""
        best, best_recipe, tried, count = None, FIRST_RECIPE, 0, len(INGREDIENTS)
        while best is None or (go_on(tried) and not self._run.halted):
            varied = best_recipe + chance.normal(0, 0.15, count) * (chance.random(count) < 0.5)
            recipe = chance.random(count) if tried < RANDOM_RECIPES else np.clip(varied, 0, 1)
            score, tried = self._build(graph, chance, recipe), tried + 1
            if best is None or score < best.score:
                best, best_recipe = cell_of(self._encoding.routing, graph, score, self._run.home), recipe
        return best

    def _build(self, graph: Graph, chance: np.random.Generator, recipe: Reals) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        if not self._has_dues:  # from all jobs abreast to one job after another
            spread = self._job_length.mean() * (0.02 + 2 * recipe[STAGGER] ** 2)
            return self._by_operation(
                graph, chance, recipe, (spread * chance.random(len(rules.due)))[routing.job_of] - self._work_left
            )
        latest_start = np.minimum(rules.due, 10 * self._span)[routing.job_of] - self._work_left * _between(
            recipe[LEAD], 0.5, 20
        )
        remaining = self._work_left if recipe[STAGGER] > 0.5 else self._job_length[routing.job_of]
        weight = (np.log(np.maximum(rules.weight, 1e-9)) + chance.normal(0, 0.05, len(rules.due)))[routing.job_of]
        worth = weight - recipe[WEIGHT] * 1.5 * np.log(remaining + self._typical / 10)
        foresight = self._span * _between(recipe[FORESIGHT], 0.005, 0.5)
        if not self._may_dispatch or recipe[BY_MACHINE] < 0.25:
            return self._by_operation(graph, chance, recipe, latest_start - foresight * worth)
        machines = len(self._encoding.shop.machines)
        family, waiting_count = np.zeros((2, machines), np.uint32)
        floor = Floor(
            np.zeros(machines, np.int64), family, waiting_count, np.zeros((len(self._extra_work), 2), np.uint32)
        )
        priorities = Priorities(
            worth + 1e3 * np.isfinite(self._deadline),
            latest_start,
            foresight,
            _between(recipe[CHANGEOVER], 0.3, 30) / self._typical,
            self._extra_work * _between(recipe[THRIFT], 0.3, 30) / self._typical,
        )
        return dispatch(routing, rules, graph, floor, priorities)

    def _by_operation(self, graph: Graph, chance: np.random.Generator, recipe: Reals, turn: Reals) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        if len(rules.fixed.all_pinned):
            turn = np.where(
                np.isfinite(self._deadline), self._deadline * chance.uniform(0.9, 1, len(turn)) - 2.0**50, turn
            )
        sequence = routing.job_of[np.argsort(turn, kind="stable")]
        surcharge = _between(recipe[THRIFT], 0.5, 30) * self._extra_work
        return construct(routing, rules, graph, sequence, surcharge, _between(recipe[CHANGEOVER], 0.5, 60))

    def _pin_deadlines(self) -> Reals:
        """For work that leads up to a fixed start, when it has to begin; infinity elsewhere."""
        routing, fixed = self._encoding.routing, self._encoding.rules.fixed
        size = self._encoding.size
        marks = np.where(fixed.kind != FREE, np.arange(size), size)
        next_fixed = np.minimum.accumulate(marks[::-1])[::-1]
        target = np.minimum(next_fixed, size - 1)
        applies = (next_fixed < size) & (routing.job_of[target] == routing.job_of)
        return np.where(applies, fixed.start[target] - (self._work_left - self._work_left[target]), np.inf)
