"""One thread's annealing: the cooling, and what the energy presses on."""

import numpy as np

from solver.kernels.anneal import Record, anneal, time_in_order
from solver.kernels.arrays import NEVER, NO_HOME, Genes, Reals, new_genes, new_graph
from solver.kernels.chance import RandomState, new_state
from solver.kernels.edits import Energy, new_journal
from solver.search.cell import Cell, cell_of
from solver.search.run import Run

# Operations times steps: some milliseconds, so that the temperature falls smoothly.
SLICE_EFFORT = 1_000_000
SLICES_WITHOUT_CLOCK = 30
SETTLING_SHARE = 0.06
PUBLISHING_SECONDS = 0.1
# First and last temperature, in lengths of a typical operation.
COOLING_FOR_LATENESS, COOLING_FOR_MAKESPAN = (0.8, 0.03), (0.5, 0.01)
# Beside a tick of lateness or overrun: a tick of work, of a missed pin, and a move from home in typical lengths.
WORK_COST, PIN_COST, AWAY_COST = 0.5, 30.0, 0.02
# So costly that no gain elsewhere makes up for a tick of it.
FORBIDDING = 1e6


def _climbs(run: Run) -> float:
    """For all threads together."""
    return 3 * run.thread_seconds * (100 / run.encoding.size) ** 2


class Annealer:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        encoding = run.encoding
        routing, rules = encoding.routing, encoding.rules
        self._run = run
        self._graph, self._best_graph, self._journal = (
            new_graph(routing),
            new_graph(routing),
            new_journal(encoding.size),
        )
        home = np.full(encoding.size, NO_HOME, np.uint32) if run.home is None else run.home
        self._record = Record(new_genes(encoding.size), np.zeros(4), home)
        homes = np.repeat(home, encoding.option_counts)
        self._away = ((homes != NO_HOME) & (homes != np.arange(len(homes)))).astype(np.float64)
        lengths, weights = (
            encoding.shortest[encoding.shortest > 0],
            rules.weight[(rules.due != NEVER) & (rules.weight > 0)],
        )
        self._typical_length = float(lengths.mean()) if len(lengths) else 1.0
        self._typical_weight = float(weights.mean()) if len(weights) else 1.0
        self._option_cost = WORK_COST * priced_work + AWAY_COST * self._typical_length * self._away
        self._steps = min(max(20, SLICE_EFFORT // encoding.size), 100 * encoding.size)

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(_climbs(run) ** 0.5, 2, 30))

    def climb(self, genes: Genes, _thrift: float, ticket: int) -> Cell:
        run, state = self._run, new_state(self._run.seed, ticket)
        routing, rules = run.encoding.routing, run.encoding.rules
        self._record.key[:] = np.inf
        time_in_order(routing, rules, self._graph, genes)
        self._anneal(state, Energy(0.0, 0.0, 0, 0.0, 0.0, self._away), 0.0, steps=0)  # records where we start
        began = published = run.seconds
        seconds, slices, settling = self._seconds_for_climb(), 0, False
        while not (run.halted or run.is_proven(tuple(self._record.key))):
            share = slices / SLICES_WITHOUT_CLOCK if seconds is None else (run.seconds - began) / seconds
            if share < 1 - SETTLING_SHARE or not slices:
                self._explore(state, min(1.0, share / (1 - SETTLING_SHARE)))
            elif share < 1 or not settling:
                if not settling:
                    time_in_order(routing, rules, self._graph, self._record.genes)
                settling = True
                self._settle(state)
            else:
                break
            slices += 1
            if seconds is not None and run.seconds - published > PUBLISHING_SECONDS:
                self._publish(ticket)
                published = run.seconds
        return self._publish(ticket)

    def _seconds_for_climb(self) -> float | None:
        """The time that is left, in equal parts."""
        run = self._run
        if run.generations or not run.time_limit:
            return None
        left = max(1e-3, run.time_limit - run.seconds)
        return left / max(1, round(left / run.time_limit * _climbs(run) / run.threads))

    def _explore(self, state: RandomState, share: float) -> None:
        _, tardiness, makespan, _ = self._record.key
        if tardiness > self._run.bounds.tardiness * (1 + 1e-9):
            energy = Energy(1 / self._typical_weight, 0.0, 0, 0.005, PIN_COST, self._option_cost)
            hot, cold = COOLING_FOR_LATENESS
        else:
            # Pressing on every job that ends near the finish is far smoother than pressing on the last one.
            energy = Energy(3 / self._typical_weight, 1.0, int(0.95 * makespan), 0.02, PIN_COST, self._option_cost)
            hot, cold = COOLING_FOR_MAKESPAN
        self._anneal(state, energy, self._typical_length * hot * (cold / hot) ** share, self._steps)

    def _settle(self, state: RandomState) -> None:
        """Among schedules no later than the best: finish sooner, then bring operations back to their machines."""
        _, tardiness, makespan, away = self._record.key
        presses_finish = tardiness > 0 and not away
        target, overrun = (0.98 * makespan, 1 / self._typical_length) if presses_finish else (makespan, 1e3)
        energy = Energy(FORBIDDING / self._typical_weight, overrun, int(target), 0.0, FORBIDDING**2, self._away)
        self._anneal(state, energy, 0.1, self._steps)

    def _anneal(self, state: RandomState, energy: Energy, temperature: float, steps: int) -> None:
        encoding = self._run.encoding
        anneal(
            state,
            encoding.routing,
            encoding.rules,
            self._graph,
            self._journal,
            self._record,
            energy,
            temperature,
            steps,
            self._run.halt,
        )

    def _publish(self, ticket: int) -> Cell:
        run, routing = self._run, self._run.encoding.routing
        score = time_in_order(routing, run.encoding.rules, self._best_graph, self._record.genes)
        cell = cell_of(routing, self._best_graph, score, run.home)
        run.best.offer(cell, ticket)
        return cell
