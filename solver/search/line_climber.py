"""The climb for a shop in which only the order on one machine is open."""

import numpy as np

from solver.kernels.arrays import Reals
from solver.search.annealer import Annealer
from solver.search.cell import Cell
from solver.search.resequencing import Resequencer
from solver.search.run import Run

KICKS_EACH = 1.0


class LineClimber:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        self._run, self._resequencer, self._annealer = run, Resequencer(run), Annealer(run, priced_work)

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(12 * (run.thread_seconds / 20) ** 0.5, 2, 100))

    def climb(self, start: Cell, _thrift: float, ticket: int) -> Cell:
        cell = self._resequencer.improve(start, np.random.default_rng([self._run.seed, ticket]), KICKS_EACH)
        return self._annealer.break_ties(cell, ticket)
