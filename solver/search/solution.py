"""A timed schedule as the searches pass it around, and the best one so far."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.kernels.annealing.staying import FREE_TO_GO, MOVED, STAYS
from solver.kernels.arrays import NO_HOME, Flags, Genes, Graph, Indices, Score, Ticks
from solver.kernels.timing.precedence import encode
from solver.kernels.timing.score import changeover_total
from solver.kernels.workspace import indices, new_genes
from solver.search.encoding import Encoding
from solver.search.encoding.placing import Holds, holds_in
from solver.search.lists import prefer_teams_of, time_list


@dataclass(frozen=True, eq=False)
class Solution:
    score: Score
    genes: Genes
    start: Ticks
    end: Ticks
    holds: Holds
    changeover: int
    standing: Flags | None = None  # when re-planning: which operations have left their place
    moved: int = 0

    @property
    def units(self) -> Indices:
        return self.holds.unit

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
    solution = as_timed(encoding, graph, score, home, standing)
    # Work that is put into a gap can shorten the changeover behind it, and so leave the machine idle.
    return left_shifted(encoding, graph, solution, home) if encoding.has_changeovers else solution


def left_shifted(encoding: Encoding, graph: Graph, solution: Solution, home: Indices | None) -> Solution:
    """With every operation as early as the same order allows. The graph is scratch."""
    preferred = graph.staffing.preferred_team.copy()
    prefer_teams_of(encoding, graph, solution.units)
    score = time_list(encoding, graph, solution.genes, leaders_first=False)
    graph.staffing.preferred_team[:] = preferred
    delay = graph.start[:-1] - solution.start
    if delay.min() == 0 or delay.max() > 0 or score > solution.score:
        return solution
    return as_timed(encoding, graph, score, home, solution.standing)


def as_timed(encoding: Encoding, graph: Graph, score: Score, home: Indices | None, standing: Flags | None) -> Solution:
    routing, rules, genes = encoding.routing, encoding.rules, new_genes(encoding.size)
    encode(routing, graph, genes)
    changeover, shared = 0, encoding.shared_machines
    if rules.has_switches:
        changeover = changeover_total(routing, rules, graph, shared, indices(len(shared)))
    if home is not None and standing is None:
        standing = standing_by_machine(genes.choice, home)
    moved = 0 if standing is None else int(np.count_nonzero(standing == MOVED))
    start, end = graph.start[:-1].copy(), graph.end[:-1].copy()
    return Solution(score, genes, start, end, holds_in(graph.staffing), changeover, standing, moved)


class Incumbent:
    """Among equals the lowest task id wins, so the order in which threads finish does not matter."""

    def __init__(self, overall: "Incumbent | None" = None) -> None:
        """That of a stage begins as the overall one stands, and passes on what it is offered."""
        self._overall, self._lock = overall, threading.Lock()
        self.on_gain: Callable[[Solution], None] = lambda _: None
        self.solution: Solution | None = overall.solution if overall else None
        self._rank: tuple[float, ...] = overall._rank if overall else (math.inf,)

    @property
    def leader(self) -> Solution:
        assert self.solution, "both methods make their first solution before they search"
        return self.solution

    def offer(self, solution: Solution, task_id: int) -> None:
        with self._lock:
            if (rank := (*solution.key, task_id)) < self._rank:
                self.solution, self._rank = solution, rank
                self.on_gain(solution)
        if self._overall:
            self._overall.offer(solution, task_id)
