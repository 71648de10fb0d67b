"""The climb for shops with changeovers in which no operation waits for another, nor for an operator or a tool.

Each machine's order can then be judged on its own. Annealing moves work between machines and over long distances,
and gets more or less of the time as it gains or not.
"""

import numpy as np

from solver.kernels.arrays import Reals
from solver.search.local.annealing.annealer import Annealer
from solver.search.local.annealing.resequencing import Resequencer
from solver.search.run import Run
from solver.search.solution import Solution

KICKS_EACH = 1.0
# Annealing's time, for each second of resequencing: at first, the least and the most.
FIRST_SHARE, LEAST_SHARE, MOST_SHARE = 8.0, 0.03, 10.0
MOST_RESEQUENCING = 0.08  # of the time limit, at a time
ANNEALING_FROM = 0.3  # of the cooling


class LineSearch:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        self._run, self._resequencer, self._annealer = run, Resequencer(run), Annealer(run, priced_work)
        self._share = FIRST_SHARE

    @staticmethod
    def applies_to(run: Run) -> bool:
        routing, rules = run.encoding.routing, run.encoding.rules
        tied = len(routing.arcs.target) or rules.courses.traits.any()
        return bool(rules.changeovers.ticks.any() and not tied and run.home is None)

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(12 * (run.relative_budget / 350) ** 0.5, 2, 100))

    def climb(self, start: Solution, _workload_weight: float, task_id: int) -> Solution:
        run, rng, began = self._run, np.random.default_rng([self._run.seed, task_id]), self._run.seconds
        solution = self._resequenced(start, rng, task_id)
        if run.halted:
            return solution
        seconds = min(
            self._share * (run.seconds - began), (1 - MOST_RESEQUENCING) * run.local_search_seconds(run.threads)
        )
        annealed = self._annealer.cool(solution, task_id, ANNEALING_FROM, seconds)
        gained = annealed.score < solution.score
        self._share = min(max(self._share * (2 if gained else 0.5), LEAST_SHARE), MOST_SHARE)
        return self._annealer.break_ties(self._resequenced(annealed, rng, task_id), task_id) if gained else annealed

    def _resequenced(self, start: Solution, rng: np.random.Generator, task_id: int) -> Solution:
        run = self._run
        seconds = 0.0 if run.generations else MOST_RESEQUENCING * (run.time_limit or 0)
        solution = self._resequencer.improve_all(start, rng, KICKS_EACH, seconds)
        run.best.offer(solution, task_id)
        return solution
