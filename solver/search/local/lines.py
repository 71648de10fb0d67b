"""Resequencing every machine, for shops with changeovers in which no operation waits for another.

Each machine's order can then be judged on its own. Only crossover moves work between machines.
"""

from typing import NamedTuple

import numpy as np

from solver.search.local.protocol import LocalSearch, Rule, Task
from solver.search.local.resequencer import Resequencer
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.team import Team


class LineParameters(NamedTuple):
    kicks_each: float = 1.0  # the kicks without a gain that end the search of a stretch, for each of its operations
    longest_share: float = 0.08  # of the time limit, for one solution
    population: float = 0.64  # times the root of `Run.relative_budget`


class LineSearch(LocalSearch):
    supports = Rule.CALENDARS | Rule.CHANGEOVERS | Rule.REQUIREMENTS | Rule.COURSES | Rule.FIXED_WORK
    parameters = LineParameters()

    def __init__(self, run: Run, team: Team) -> None:
        self._run, self._resequencer = run, Resequencer(run)

    @classmethod
    def suits(cls, run: Run) -> bool:
        encoding = run.encoding
        return encoding.has_changeovers and not len(encoding.routing.arcs.target) and not run.only_makespan_is_left

    @classmethod
    def is_exact(cls, run: Run) -> bool:
        return run.model.is_exact and not run.encoding.has_requirements

    @classmethod
    def population_size(cls, run: Run) -> int:
        return int(np.clip(cls.parameters.population * run.relative_budget**0.5, 2, 100))

    def improve(self, start: Solution, task: Task) -> Solution:
        run, rng = self._run, np.random.default_rng([self._run.seed, task.id])
        seconds = 0.0 if run.generations else self.parameters.longest_share * (run.time_limit or 0)
        solution = self._resequencer.improve_all(start, rng, self.parameters.kicks_each, seconds)
        run.best.offer(solution, task.id)
        return solution
