"""One thread's annealing: the cooling, and what the energy presses on."""

import numpy as np

from solver.kernels.anneal import Record, anneal, time_in_order
from solver.kernels.arrays import NEVER, NO_HOME, Genes, Reals, new_genes, new_graph
from solver.kernels.chance import RandomState, new_state
from solver.kernels.edits import Energy, new_journal
from solver.search.cell import Cell, cell_of
from solver.search.run import Run
from solver.search.tune import T

# Operations times steps: some milliseconds, so that the temperature falls smoothly.
SLICE_EFFORT = 1_000_000
SLICES_WITHOUT_CLOCK = 30
SETTLING_SHARE = 0.06
# So costly that no gain elsewhere makes up for a tick of it.
FORBIDDING = 1e6


class Annealer:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        encoding = run.encoding
        routing, rules = encoding.routing, encoding.rules
        self._run, self._priced_work = run, priced_work
        self._graph, self._best_graph, self._journal = (
            new_graph(routing),
            new_graph(routing),
            new_journal(encoding.size),
        )
        home = np.full(encoding.size, NO_HOME, np.uint32) if run.home is None else run.home
        self._record = Record(
            new_genes(encoding.size), np.zeros(4), home, np.array([T[f"a{i}"] for i in range(5)], float)
        )
        homes = np.repeat(home, encoding.option_counts)
        self._away = ((homes != NO_HOME) & (homes != np.arange(len(homes)))).astype(np.float64)
        lengths = encoding.shortest[encoding.shortest > 0]
        self._typical_length = float(lengths.mean()) if len(lengths) else 1.0
        weights = rules.weight[(rules.due != NEVER) & (rules.weight > 0)]
        self._typical_weight = float(weights.mean()) if len(weights) else 1.0
        self._steps = int(np.clip(SLICE_EFFORT // encoding.size, 20, 100 * encoding.size))

    @staticmethod
    def _climbs_per_thread(run: Run) -> float:
        return T["climbs"] or max(1.0, run.thread_seconds / run.threads * 3 * (100 / run.encoding.size) ** 2)

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip((Annealer._climbs_per_thread(run) * run.threads) ** 0.5, 2, 30))

    def climb(self, genes: Genes, thrift: float, ticket: int) -> Cell:
        run, state = self._run, new_state(self._run.seed, ticket)
        routing, rules = run.encoding.routing, run.encoding.rules
        self._record.key[:] = np.inf
        self._record.key[2] = time_in_order(routing, rules, self._graph, genes)[2]
        began, seconds = run.seconds, self._seconds_for_climb()
        slices, settling, published = 0, False, 0.0
        option_cost = T["work"] * self._priced_work + 0.02 * self._typical_length * self._away
        while True:
            share = slices / SLICES_WITHOUT_CLOCK if seconds is None else (run.seconds - began) / seconds
            if slices and (share >= 1 or run.halted or run.is_proven(tuple(self._record.key))):
                return self._publish(ticket)
            if share < 1 - SETTLING_SHARE or not slices:
                self._explore(state, share / (1 - SETTLING_SHARE), option_cost)
            else:
                if not settling:
                    settling = bool(time_in_order(routing, rules, self._graph, self._record.genes))
                self._settle(state)
            slices += 1
            if seconds is not None and run.seconds - published > 0.1:
                self._publish(ticket)
                published = run.seconds

    def _seconds_for_climb(self) -> float | None:
        run = self._run
        if run.generations or not run.time_limit:
            return None
        left = max(1e-3, run.time_limit - run.seconds)
        return left / max(1, round(left / run.time_limit * self._climbs_per_thread(run)))

    def _explore(self, state: RandomState, share: float, option_cost: Reals) -> None:
        _, tardiness, makespan, _ = self._record.key
        if (
            tardiness > self._run.bounds.tardiness * (1 + 1e-9)
            and (self._run.encoding.rules.due != NEVER).any()
        ):
            energy = Energy(1 / self._typical_weight, 0.0, 0, T["flow"], 30.0, option_cost)
            hot, cold = T["hot"], T["cold"]
        else:
            target = int(makespan * (1 - T["mgap"]))
            energy = Energy(3 / self._typical_weight, 1.0, target, T["mflow"], 30.0, option_cost)
            hot, cold = T["mhot"], T["mcold"]
        self._anneal(state, energy, self._typical_length * hot * (cold / hot) ** min(share, 1))

    def _settle(self, state: RandomState) -> None:
        """Among schedules no later than the best: finish sooner, then bring operations back to their machines."""
        _, tardiness, makespan, _ = self._record.key
        finish_may_fall = makespan > self._run.bounds.makespan and tardiness > 0 and not self._away.any()
        target = int(makespan * 0.98) if finish_may_fall else int(makespan)
        overrun = 1 / self._typical_length if finish_may_fall else 1e3
        self._anneal(
            state,
            Energy(FORBIDDING / self._typical_weight, overrun, target, 0.0, FORBIDDING**2, self._away),
            0.1,
        )

    def _anneal(self, state: RandomState, energy: Energy, temperature: float) -> None:
        run = self._run
        energy = energy._replace(flow=float(energy.flow))
        anneal(
            state,
            run.encoding.routing,
            run.encoding.rules,
            self._graph,
            self._journal,
            self._record,
            energy,
            temperature,
            self._steps,
            run.halt,
        )

    def _publish(self, ticket: int) -> Cell:
        run, routing = self._run, self._run.encoding.routing
        score = time_in_order(routing, run.encoding.rules, self._best_graph, self._record.genes)
        cell = cell_of(routing, self._best_graph, score, run.home)
        run.best.offer(cell, ticket)
        return cell
