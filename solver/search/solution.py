"""A timed schedule as the searches pass it around, and the best one so far."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from solver.kernels.annealing.staying import FREE_TO_GO, MOVED, STAYS
from solver.kernels.arrays import NO_HOME, Flags, Genes, Graph, Indices, Score, Ticks
from solver.kernels.timing.precedence import encode
from solver.kernels.timing.score import changeover_total
from solver.kernels.workspace import indices, new_genes
from solver.search.encoding import Encoding


@dataclass(frozen=True, eq=False)
class Solution:
    score: Score
    genes: Genes
    start: Ticks
    end: Ticks
    units: Indices  # by hold
    changeover: int
    standing: Flags | None = None  # when re-planning: which operations have left their place
    moved: int = 0

    @property
    def key(self) -> tuple[float, ...]:
        return (*self.score, self.moved, self.changeover)


def better_of(*solutions: Solution) -> Solution:
    """The first among equals."""
    return min(solutions, key=lambda solution: solution.key)


def standing_by_machine(choice: Indices, home: Indices) -> Flags:
    return np.where(home == NO_HOME, FREE_TO_GO, np.where(home == choice, STAYS, MOVED)).astype(np.uint8)


def solution_of(
    encoding: Encoding, graph: Graph, score: Score, home: Indices | None = None, standing: Flags | None = None
) -> Solution:
    """A copy of the schedule that the graph holds, with start and end times in place."""
    routing, rules, genes = encoding.routing, encoding.rules, new_genes(encoding.size)
    encode(routing, graph, genes)
    changeover, shared = 0, encoding.shared_machines
    if rules.changeovers.family_count > 1:
        changeover = changeover_total(routing, rules, graph, shared, indices(len(shared)))
    if home is not None and standing is None:
        standing = standing_by_machine(genes.choice, home)
    moved = 0 if standing is None else int(np.count_nonzero(standing == MOVED))
    start, end, units = graph.start[:-1].copy(), graph.end[:-1].copy(), graph.staffing.unit.copy()
    return Solution(score, genes, start, end, units, changeover, standing, moved)


class Incumbent:
    """Among equals the lowest task id wins, so the order in which threads finish does not matter."""

    def __init__(self) -> None:
        self.solution: Solution | None = None
        self._rank: tuple[float, ...] = (math.inf,)
        self._lock = threading.Lock()

    def offer(self, solution: Solution, task_id: int) -> None:
        with self._lock:
            if (rank := (*solution.key, task_id)) < self._rank:
                self.solution, self._rank = solution, rank
