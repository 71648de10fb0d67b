"""For shops with changeovers in which no operation waits for another, nor for an operator or a tool.

Each machine's order can then be judged on its own. Annealing moves work between machines and over long distances,
and gets more or less of the time as it gains or not.
"""

from typing import NamedTuple

import numpy as np

from solver.search.local.annealing.annealer import Annealer
from solver.search.local.annealing.resequencing import Resequencer
from solver.search.local.protocol import LocalSearch, Rule, Task
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.team import ALONE, Team


class LineParameters(NamedTuple):
    kicks_each: float = 1.0  # the patience of resequencing, for each operation
    most_resequencing: float = 0.08  # of the time limit, at a time
    # Seconds of annealing for each second of resequencing.
    first_annealing: float = 8.0
    least_annealing: float = 0.03
    most_annealing: float = 10.0
    annealing_from: float = 0.3  # of the cooling


class LineSearch(LocalSearch):
    supports = Rule.CALENDARS | Rule.CHANGEOVERS | Rule.FIXED_WORK | Rule.COURSES
    parameters = LineParameters()

    def __init__(self, run: Run, team: Team) -> None:
        self._run, self._resequencer, self._annealer = run, Resequencer(run), Annealer(run, ALONE)
        self._annealing = self.parameters.first_annealing

    @classmethod
    def suits(cls, run: Run) -> bool:
        return run.encoding.has_changeovers and not len(run.encoding.routing.arcs.target)

    @classmethod
    def is_exact(cls, run: Run) -> bool:
        return True

    @classmethod
    def population_size(cls, run: Run) -> int:
        return int(np.clip(12 * (run.relative_budget / 350) ** 0.5, 2, 100))

    def improve(self, start: Solution, task: Task) -> Solution:
        run, parameters, began = self._run, self.parameters, self._run.seconds
        rng = np.random.default_rng([run.seed, task.id])
        solution = self._resequenced(start, rng, task)
        if run.halted:
            return solution
        longest = (1 - parameters.most_resequencing) * run.local_search_seconds(run.threads)
        seconds = min(self._annealing * (run.seconds - began), longest)
        annealed = self._annealer.cool(solution, task.id, parameters.annealing_from, seconds)
        gained = annealed.score < solution.score
        self._annealing *= 2 if gained else 0.5
        self._annealing = min(max(self._annealing, parameters.least_annealing), parameters.most_annealing)
        return self._resequenced(annealed, rng, task) if gained else annealed

    def _resequenced(self, start: Solution, rng: np.random.Generator, task: Task) -> Solution:
        run = self._run
        seconds = 0.0 if run.generations else self.parameters.most_resequencing * (run.time_limit or 0)
        solution = self._resequencer.improve_all(start, rng, self.parameters.kicks_each, seconds)
        run.best.offer(solution, task.id)
        return solution
