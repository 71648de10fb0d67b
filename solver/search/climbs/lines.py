"""The climb for shops with changeovers in which no operation waits for another, nor for an operator or a tool.

Each machine's order can then be judged on its own. Annealing moves work between machines and over long distances,
and gets more or less of the time as it gains or not.
"""

import numpy as np

from solver.kernels.arrays import Reals
from solver.search.annealing.annealer import Annealer
from solver.search.annealing.resequencing import Resequencer
from solver.search.cell import Cell
from solver.search.run import Run

KICKS_EACH = 1.0
# Annealing's time, for each second of resequencing: at first, the least and the most.
FIRST_SHARE, LEAST_SHARE, MOST_SHARE = 8.0, 0.03, 10.0
MOST_RESEQUENCING = 0.08  # of the time limit, at a time
ANNEALING_FROM = 0.3  # of the cooling


class LineClimber:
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
        return int(np.clip(12 * (run.plenty / 350) ** 0.5, 2, 100))

    def climb(self, start: Cell, _thrift: float, ticket: int) -> Cell:
        run, chance, began = self._run, np.random.default_rng([self._run.seed, ticket]), self._run.seconds
        cell = self._resequenced(start, chance, ticket)
        if run.halted:
            return cell
        seconds = min(self._share * (run.seconds - began), (1 - MOST_RESEQUENCING) * run.climb_seconds(run.threads))
        annealed = self._annealer.cool(cell, ticket, ANNEALING_FROM, seconds)
        gained = annealed.score < cell.score
        self._share = min(max(self._share * (2 if gained else 0.5), LEAST_SHARE), MOST_SHARE)
        return self._annealer.break_ties(self._resequenced(annealed, chance, ticket), ticket) if gained else annealed

    def _resequenced(self, start: Cell, chance: np.random.Generator, ticket: int) -> Cell:
        run = self._run
        seconds = 0.0 if run.generations else MOST_RESEQUENCING * (run.time_limit or 0)
        cell = self._resequencer.improve_all(start, chance, KICKS_EACH, seconds)
        run.best.offer(cell, ticket)
        return cell
