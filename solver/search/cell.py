"""A timed schedule as the searches pass it around, and the best one so far."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from solver.kernels.arrays import NO_HOME, Flags, Genes, Graph, Indices, Score, Ticks
from solver.kernels.lateness.staying import FREE_TO_GO, MOVED, STAYS
from solver.kernels.timing.precedence import encode
from solver.kernels.timing.score import changeover_total
from solver.kernels.workspace import indices, new_genes
from solver.search.encoding import Encoding


@dataclass(frozen=True, eq=False)
class Cell:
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


def better_of(*cells: Cell) -> Cell:
    """The first among equals."""
    return min(cells, key=lambda cell: cell.key)


def standing_by_machine(choice: Indices, home: Indices) -> Flags:
    return np.where(home == NO_HOME, FREE_TO_GO, np.where(home == choice, STAYS, MOVED)).astype(np.uint8)


def cell_of(
    encoding: Encoding, graph: Graph, score: Score, home: Indices | None = None, standing: Flags | None = None
) -> Cell:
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
    return Cell(score, genes, start, end, units, changeover, standing, moved)


class Incumbent:
    """Among equals the lowest ticket wins, so the order in which threads finish does not matter."""

    def __init__(self) -> None:
        self.cell: Cell | None = None
        self._rank: tuple[float, ...] = (math.inf,)
        self._lock = threading.Lock()

    def offer(self, cell: Cell, ticket: int) -> None:
        with self._lock:
            if (rank := (*cell.key, ticket)) < self._rank:
                self.cell, self._rank = cell, rank
