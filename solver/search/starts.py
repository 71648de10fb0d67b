"""Randomised greedy schedules, the first cells of GA-RRHC+."""

import numpy as np

from solver.kernels.arrays import FREE, NEVER, Graph, Reals, Score
from solver.kernels.construct import construct
from solver.search.encoding import Encoding
from solver.search.tune import T


class GreedyStarts:
    def __init__(self, encoding: Encoding, prices: Reals) -> None:
        routing, rules = encoding.routing, encoding.rules
        self._encoding = encoding
        queued = routing.option_queue < len(prices)
        self.priced_work: Reals = routing.option_length * prices[routing.option_machine] * queued
        cheapest = np.minimum.reduceat(self.priced_work, routing.option_first[:-1].astype(np.int64))
        self._extra_work = self.priced_work - np.repeat(cheapest, encoding.option_counts)

        steps = (encoding.shortest + routing.lag[:-1]).astype(np.float64)
        running = np.cumsum(steps)
        self._job_work = np.diff(running[routing.job_first[1:] - 1], prepend=0)
        self._work_left = running[routing.job_first[1:] - 1][routing.job_of] - running + encoding.shortest
        self._deadline = self._pin_deadlines() if rules.fixed.kind.any() else None

    def build(self, graph: Graph, chance: np.random.Generator, thrift: float) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        urgency = self._by_work_left(chance) if (rules.due == NEVER).all() else self._by_due_date(chance)
        if self._deadline is not None:
            urgency = np.where(np.isfinite(self._deadline), self._deadline * chance.uniform(0.9, 1, len(urgency)) - 2.0**50, urgency)
        sequence = routing.job_of[np.argsort(urgency, kind="stable")]
        return construct(routing, rules, graph, sequence, thrift * self._extra_work, chance.uniform(0, 3))

    def _by_work_left(self, chance: np.random.Generator) -> Reals:
        """From all jobs abreast to one job after another."""
        job_of, work = self._encoding.routing.job_of, self._job_work
        stagger = chance.uniform(0, 1, len(work)) * work.mean() * T["stagger"] * chance.uniform() ** 2
        urgency: Reals = stagger[job_of] - self._work_left
        return urgency

    def _by_due_date(self, chance: np.random.Generator) -> Reals:
        """Due dates, with short and heavy jobs brought forward by a random degree."""
        routing, rules = self._encoding.routing, self._encoding.rules
        dated = rules.due != NEVER
        due = np.where(dated, rules.due, rules.due[dated].max() + 10 * self._job_work.max()).astype(np.float64)
        cost = self._job_work / np.maximum(rules.weight, 1e-9)
        spread = max(float(due[dated].std()), float(self._job_work.mean()))
        preference = cost.argsort().argsort() / len(cost) * chance.uniform(0, 2) ** 2 + chance.normal(0, 0.1, len(cost))
        urgency: Reals = (due + spread * preference)[routing.job_of] - self._work_left * chance.uniform(0, 3)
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
