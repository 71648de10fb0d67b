"""Randomised greedy schedules, the first cells of GA-RRHC+.

A recipe is a few numbers from 0 to 1 that set the greedy rule's trade-offs. Good ones differ from shop to shop,
so they are searched for.
"""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import FREE, NEVER, Graph, Reals, Score
from solver.kernels.construct import construct
from solver.kernels.job_order import order_by_tardiness_cost
from solver.search.cell import Cell, cell_of
from solver.search.run import Run
from solver.search.tune import T

THRIFT, CHANGEOVER, STAGGER, PACE, LEAD, FORESIGHT, LOYALTY = range(7)
MOST_JOBS_FOR_COST_RULE = 3000
RANDOM_RECIPES = 12


def _between(share: float, lowest: float, highest: float) -> float:
    return float(lowest * (highest / lowest) ** share)


class GreedyStarts:
    def __init__(self, run: Run) -> None:
        encoding, prices = run.encoding, run.prices
        routing, rules = encoding.routing, encoding.rules
        self._run, self._encoding = run, encoding
        queued = routing.option_queue < len(prices)
        self.priced_work: Reals = routing.option_length * prices[routing.option_machine] * queued
        cheapest = np.minimum.reduceat(self.priced_work, routing.option_first[:-1].astype(np.int64))
        self._extra_work = self.priced_work - np.repeat(cheapest, encoding.option_counts)
        self._job_load = np.bincount(routing.job_of, cheapest) + 1 + 0.01 * cheapest.mean()

        running = np.cumsum((encoding.shortest + routing.lag[:-1]).astype(np.float64))
        self._job_length = np.diff(running[routing.job_first[1:] - 1], prepend=0)
        self._work_left = running[routing.job_first[1:] - 1][routing.job_of] - running + encoding.shortest
        self._deadline = self._pin_deadlines() if rules.fixed.kind.any() else None
        self._span = max(1.0, float(run.bounds.makespan))

    def first(self, graph: Graph) -> Cell:
        recipe, chance = (
            np.array([0.5, 0.5, 0.0, 0.5, 0.5, 0.5, 0.3]),
            np.random.default_rng([self._run.seed, 0]),
        )
        return cell_of(self._encoding.routing, graph, self._build(graph, chance, recipe), self._run.home)

    def best_of(self, graph: Graph, chance: np.random.Generator, go_on: Callable[[int], bool]) -> Cell:
        """Random recipes at first, then variations of the best one."""
        best, best_recipe, tried = None, np.zeros(7), 0
        while best is None or (go_on(tried) and not self._run.halted):
            varied = best_recipe + chance.normal(0, 0.15, 7) * (chance.random(7) < 0.5)
            recipe = chance.random(7) if tried < RANDOM_RECIPES else np.clip(varied, 0, 1)
            score, tried = self._build(graph, chance, recipe), tried + 1
            if best is None or score < best.score:
                best, best_recipe = cell_of(self._encoding.routing, graph, score, self._run.home), recipe
        return best

    def _build(self, graph: Graph, chance: np.random.Generator, recipe: Reals) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        urgency = (
            self._by_work_left(chance, recipe)
            if (rules.due == NEVER).all()
            else self._by_due_date(chance, recipe)
        )
        if self._deadline is not None:
            ahead_of_all = self._deadline * chance.uniform(0.9, 1, len(urgency)) - 2.0**50
            urgency = np.where(np.isfinite(self._deadline), ahead_of_all, urgency)
        sequence = routing.job_of[np.argsort(urgency, kind="stable")]
        surcharge = _between(recipe[THRIFT], T["glo"], T["ghi"]) * self._extra_work
        return construct(routing, rules, graph, sequence, surcharge, _between(recipe[CHANGEOVER], 0.5, 60))

    def _by_work_left(self, chance: np.random.Generator, recipe: Reals) -> Reals:
        """From all jobs abreast to one job after another."""
        spread = self._job_length.mean() * (0.02 + T["stagger"] * recipe[STAGGER] ** 2)
        urgency: Reals = (spread * chance.random(len(self._job_length)))[
            self._encoding.routing.job_of
        ] - self._work_left
        return urgency

    def _by_due_date(self, chance: np.random.Generator, recipe: Reals) -> Reals:
        routing, rules = self._encoding.routing, self._encoding.rules
        work = self._job_load * (self._span * _between(recipe[PACE], 0.8, 2) / self._job_load.sum())
        turn = np.minimum(rules.due, 10 * self._span) - self._job_length * _between(recipe[LEAD], 0.5, 20)
        log_worth = np.log(np.maximum(rules.weight, 1e-9) / work) + chance.normal(0, 0.05, len(work))
        foresight = self._span * _between(recipe[FORESIGHT], 0.005, 0.5)
        if len(work) <= MOST_JOBS_FOR_COST_RULE:
            family = rules.changeovers.family[routing.job_first[:-1]]
            order_by_tardiness_cost(
                turn.copy(), log_worth, work, family, foresight, 2 * float(recipe[LOYALTY]) ** 2, turn
            )
        else:
            turn -= foresight * log_worth
        urgency: Reals = turn[routing.job_of] - self._work_left * _between(recipe[STAGGER], 0.1, 20)
        return urgency

    def _pin_deadlines(self) -> Reals:
        """For work that leads up to a fixed start, when it has to begin; infinity elsewhere."""
        routing, fixed = self._encoding.routing, self._encoding.rules.fixed
        size = self._encoding.size
        marks = np.where(fixed.kind != FREE, np.arange(size), size)
        next_fixed = np.minimum.accumulate(marks[::-1])[::-1]
        target = np.minimum(next_fixed, size - 1)
        applies = (next_fixed < size) & (routing.job_of[target] == routing.job_of)
        return np.where(applies, fixed.start[target] - (self._work_left - self._work_left[target]), np.inf)
