"""A decoded schedule as the searches pass it around, and the best one so far."""

import math
import threading
from dataclasses import dataclass

from solver.kernels.arrays import NO_HOME, Genes, Graph, Indices, Routing, Score, Ticks, new_genes
from solver.kernels.decode import encode


@dataclass(frozen=True, eq=False)
class Cell:
    score: Score
    genes: Genes
    start: Ticks
    end: Ticks
    moved: int = 0  # operations that left the machine they had in the plan we started from

    @property
    def key(self) -> tuple[float, ...]:
        return (*self.score, self.moved)


def cell_of(routing: Routing, graph: Graph, score: Score, home: Indices | None = None) -> Cell:
    """A copy of the schedule that the graph holds, with start and end times in place."""
    genes = new_genes(len(graph.choice))
    encode(routing, graph, genes)
    moved = 0 if home is None else int(((genes.choice != home) & (home != NO_HOME)).sum())
    return Cell(score, genes, graph.start[:-1].copy(), graph.end[:-1].copy(), moved)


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
