"""One thread's list, with all that it takes to anneal it."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import Flags, Graph, Score
from solver.kernels.chance import new_state
from solver.kernels.lateness.anneal import Desk, Record, anneal
from solver.kernels.lateness.energy import Energy, energy_of
from solver.kernels.lateness.prices import new_prices
from solver.kernels.lateness.staying import MOVED, Homes
from solver.kernels.lateness.trial import NUMBER, new_trial
from solver.kernels.timing.in_order import time_in_order
from solver.kernels.workspace import indices, new_graph, ticks
from solver.search.annealing.cooling import Phase
from solver.search.cell import Cell, cell_of
from solver.search.lists import time_list, wish_for
from solver.search.run import Run

_NEVER_HALTED = np.zeros(1, np.uint8)


def _by_operation(record: Record) -> tuple[NDArray[Any], ...]:
    return record.choice, record.wished_team, record.standing


class Sweeper:
    def __init__(self, run: Run) -> None:
        routing, rules, size = run.encoding.routing, run.encoding.rules, run.encoding.size
        self._run, self._routing, self._rules, self._state = run, routing, rules, new_state(0)
        trial = new_trial(routing, rules)
        homes = Homes(
            option=indices(0) if run.home is None else run.home,
            start=ticks(0) if run.turns is None else run.turns,
            most_moved=run.most_moved,
            standing=np.zeros(size + 1, np.uint8),
            moved=ticks(1),
            old_standing=np.zeros(len(trial.seeds), np.uint8),
        )
        self.record = Record(indices(size), indices(size), indices(size), np.zeros(size, np.uint8), np.zeros(6))
        graph, prices = new_graph(routing, rules), new_prices(routing, rules, run.encoding.stretch)
        self._desk = Desk(graph, trial, prices, homes, self.record)
        # The list that it works on, as a record without a key.
        self.present = Record(graph.order, graph.choice, graph.staffing.wished_team, homes.standing[:-1], np.zeros(6))

    @cached_property
    def _shown(self) -> Graph:
        return new_graph(self._routing, self._rules)

    @property
    def graph(self) -> Graph:
        return self._desk.graph

    @property
    def trials(self) -> int:
        return int(self._desk.trial.counters[NUMBER])

    @property
    def key(self) -> tuple[float, ...]:
        return tuple(self.record.key.tolist())

    @property
    def score(self) -> Score:
        missed, late_weight, tardiness, makespan, *_ = self.key
        return missed, late_weight, tardiness, makespan

    @property
    def moved(self) -> int:
        return int(self._desk.homes.moved[0])

    def begin(self, cell: Cell, phase: Phase, *seeds: int) -> None:
        graph = self._desk.graph
        self._state, self.record.key[:] = new_state(*seeds), np.inf
        wish_for(self._run.encoding, graph, cell.units)
        time_list(self._run.encoding, graph, cell.genes)
        self.present.standing[:] = 0 if cell.standing is None else cell.standing
        self.take(self.present)
        without_trials = phase._replace(pace=phase.pace._replace(tries=0))
        self.sweep(without_trials, (0, 1), 1, _NEVER_HALTED, sorting=False)  # makes the record

    def take(self, other: Record) -> None:
        for own, theirs in zip(_by_operation(self.present), _by_operation(other), strict=True):
            own[:] = theirs
        self.present.order[:] = other.order
        self._desk.homes.moved[0] = np.count_nonzero(other.standing == MOVED)

    def take_part(self, other: Record, part: tuple[int, int]) -> None:
        """Both lists must have the same operations there."""
        operations = self.present.order[slice(*part)] = other.order[slice(*part)]
        for own, theirs in zip(_by_operation(self.present), _by_operation(other), strict=True):
            own[operations] = theirs[operations]

    def take_cut_short(self, timed: Graph, end: int) -> None:
        """Its list, of which all from `end` on is out of sight."""
        graph, left_out = self._desk.graph, timed.order[end:]
        wish_for(self._run.encoding, graph, timed.staffing.unit)
        graph.order[:], graph.choice[:] = timed.order, timed.choice
        graph.rank[left_out], self._desk.prices.whole[left_out] = len(graph.order), 0.0

    def sort(self, phase: Phase) -> None:
        self.sweep(phase, (0, 0), 1, _NEVER_HALTED, sorting=True)

    def sweep(self, phase: Phase, part: tuple[int, int], sweeps: int, halt: Flags, *, sorting: bool) -> None:
        anneal(self._state, self._routing, self._rules, self._desk, *phase, part, sweeps, sorting, halt)

    def energy_in(self, energy: Energy, window: tuple[int, int]) -> float:
        return energy_of(self._routing, self._rules, self.graph, energy, self._desk.trial.ends_job, window)

    def best_cell(self) -> Cell:
        run, graph, record = self._run, self._shown, self.record
        graph.order[:], graph.choice[:], graph.staffing.wished_team[:] = record[:3]
        score = time_in_order(self._routing, self._rules, graph, indices(len(self._desk.trial.last)), False)
        return cell_of(run.encoding, graph, score, standing=None if run.home is None else record.standing.copy())
