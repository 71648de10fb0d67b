"""Randomised greedy schedules, the first solutions of GA-RRHC+.

A recipe is a few numbers from 0 to 1 that set the greedy rule's trade-offs. Good ones differ from shop to shop,
so they are searched for.
"""

from collections.abc import Callable

import numpy as np

from solver.kernels.arrays import FREE, NO_HOME, Graph, Reals, Score
from solver.kernels.starts.construct import construct
from solver.kernels.starts.dispatch import Floor, Priorities, dispatch
from solver.kernels.workspace import indices, ticks
from solver.search.paths import NO_OWNER, Paths
from solver.search.run import Run
from solver.search.solution import Solution, solution_of

INGREDIENTS = BY_MACHINE, WORKLOAD_WEIGHT, CHANGEOVER, STAGGER, LEAD, FORESIGHT, WEIGHT = range(7)
FIRST_RECIPE = np.array([0.0, 0.5, 0.5, 0.0, 0.5, 0.5, 0.5])
RANDOM_RECIPES = 12
# Options times jobs. Past this, one dispatched schedule would keep Stop waiting.
MOST_DISPATCH_EFFORT = 100_000_000


def _between(share: float, lowest: float, highest: float) -> float:
    return float(lowest * (highest / lowest) ** share)


class GreedyStarts:
    def __init__(self, run: Run, paths: Paths) -> None:
        encoding, routing, rules = run.encoding, run.encoding.routing, run.encoding.rules
        self._run, self._encoding, self._paths = run, encoding, paths
        self._typical = max(1.0, float(encoding.shortest.mean()))

        # The parts of an assembly count as the job that they go into.
        owner = paths.owner if encoding.has_dues else np.full(encoding.size, NO_OWNER)
        self._order = np.where(owner == NO_OWNER, routing.job_of, owner)
        self._order_length = np.bincount(self._order, paths.shortest, len(rules.due))
        fixed_ends = np.where(rules.fixed.kind == FREE, np.inf, rules.fixed.start + paths.shortest)
        # For work that leads up to a fixed start, when it has to begin.
        self._deadline = paths.latest_starts(fixed_ends, paths.shortest)
        self._span = max(1.0, float(run.bounds.makespan))
        self._homeless = np.full(encoding.size, NO_HOME, np.uint32)
        self._may_dispatch = encoding.has_dues and len(routing.option_length) * len(rules.due) <= MOST_DISPATCH_EFFORT

    def first(self, graph: Graph) -> Solution:
        score = self._build(graph, np.random.default_rng([self._run.seed, 0]), FIRST_RECIPE)
        return solution_of(self._encoding, graph, score, self._run.home)

    def best_of(self, graph: Graph, rng: np.random.Generator, go_on: Callable[[int], bool]) -> Solution:
        """Random recipes at first, then variations of the best one."""
        best, best_recipe, tried, count = None, FIRST_RECIPE, 0, len(INGREDIENTS)
        while best is None or (go_on(tried) and not self._run.halted):
            varied = best_recipe + rng.normal(0, 0.15, count) * (rng.random(count) < 0.5)
            recipe = rng.random(count) if tried < RANDOM_RECIPES else np.clip(varied, 0, 1)
            score, tried = self._build(graph, rng, recipe), tried + 1
            if best is None or score < best.score:
                best, best_recipe = solution_of(self._encoding, graph, score, self._run.home), recipe
        return best

    def at_random(self, graph: Graph, rng: np.random.Generator) -> Solution:
        """With no regard to due dates. Greedy schedules all give up much the same jobs."""
        ends = self._span * rng.random(len(self._order_length))[self._order]
        score = self._by_operation(graph, rng, FIRST_RECIPE, self._paths.latest_starts(ends, self._paths.shortest))
        return solution_of(self._encoding, graph, score, self._run.home)

    def _build(self, graph: Graph, rng: np.random.Generator, recipe: Reals) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        paths, jobs = self._paths, len(rules.due)
        if not self._encoding.has_dues:  # from all jobs abreast to one job after another
            spread = self._order_length.mean() * (0.02 + 2 * recipe[STAGGER] ** 2)
            turn = paths.latest_starts((spread * rng.random(jobs))[self._order], paths.shortest)
            return self._by_operation(graph, rng, recipe, turn)
        lead, due = _between(recipe[LEAD], 0.5, 20), np.minimum(rules.due, 10 * self._span)
        latest_start = paths.latest_starts(due[routing.job_of], lead * paths.shortest, lead)
        remaining = paths.work_left if recipe[STAGGER] > 0.5 else self._order_length[self._order]
        weight = (np.log(np.maximum(rules.weight, 1e-9)) + rng.normal(0, 0.05, jobs))[self._order]
        worth = weight - recipe[WEIGHT] * 1.5 * np.log(remaining + self._typical / 10)
        foresight = self._span * _between(recipe[FORESIGHT], 0.005, 0.5)
        if not self._may_dispatch or recipe[BY_MACHINE] < 0.25:
            return self._by_operation(graph, rng, recipe, latest_start - foresight * worth)
        machines, waiting = len(rules.machine_calendar), np.zeros((len(self._run.extra_work), 2), np.uint32)
        floor = Floor(ticks(machines), indices(machines), indices(machines), waiting, ticks(len(worth)))
        priorities = Priorities(
            worth + 1e3 * np.isfinite(self._deadline),
            latest_start,
            foresight,
            _between(recipe[CHANGEOVER], 0.3, 30) / self._typical,
            self._run.extra_work * _between(recipe[WORKLOAD_WEIGHT], 0.3, 30) / self._typical,
        )
        return dispatch(routing, rules, graph, floor, priorities)

    def _by_operation(self, graph: Graph, rng: np.random.Generator, recipe: Reals, turn: Reals) -> Score:
        routing, rules = self._encoding.routing, self._encoding.rules
        if len(rules.fixed.all_pinned):
            turn = np.where(
                np.isfinite(self._deadline), self._deadline * rng.uniform(0.9, 1, len(turn)) - 2.0**50, turn
            )
        sequence = routing.strand_of[np.argsort(turn, kind="stable")]
        surcharge = _between(recipe[WORKLOAD_WEIGHT], 0.5, 30) * self._run.extra_work
        return construct(
            routing, rules, graph, sequence, self._homeless, surcharge, _between(recipe[CHANGEOVER], 0.5, 60)
        )
