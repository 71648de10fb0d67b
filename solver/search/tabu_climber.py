"""One thread's tabu search, run in slices so that a long climb shows its gains."""

import numpy as np

from solver.kernels.arrays import Genes, Reals, new_genes, new_graph
from solver.kernels.chance import new_state
from solver.kernels.decode import decode
from solver.kernels.tabu import begin_climb, climb
from solver.kernels.tabu_moves import ARC_SLOTS, Tabu
from solver.search.cell import Cell, cell_of
from solver.search.run import Run
from solver.search.tune import T

# Operations times steps: some tens of milliseconds.
SLICE_EFFORT = 10_000_000


class TabuClimber:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        routing, size = run.encoding.routing, run.encoding.size
        self._run, self._priced_work = run, priced_work
        self._graph, self._decoded = new_graph(routing), new_graph(routing)
        self._tabu = Tabu(
            counters=np.zeros(3, np.int64),
            operation_free_at=np.zeros(size, np.int64),
            option_free_at=np.zeros(len(priced_work), np.int64),
            arc_free_at=np.zeros(ARC_SLOTS, np.int64),
            option_cost=np.zeros(len(priced_work)),
            best=new_genes(size),
            tuning=np.array([T[f"t{i}"] for i in range(9)], float),
            best_cost=np.zeros(1),
        )

    @staticmethod
    def population_size(run: Run) -> int:
        return int(T["pop"]) or int(
            np.clip(4.5 * (run.thread_seconds * (250 / run.encoding.size) ** 2) ** 0.4, 2, 100)
        )

    def climb(self, genes: Genes, thrift: float, ticket: int) -> Cell:
        run, tabu, size = self._run, self._tabu, self._run.encoding.size
        routing, state = run.encoding.routing, new_state(run.seed, ticket)
        np.multiply(self._priced_work, thrift, out=tabu.option_cost)
        begin_climb(routing, self._graph, tabu, genes)
        patience = int(T["patience"] * size)
        while True:
            over = climb(
                state,
                routing,
                self._graph,
                tabu,
                max(20, SLICE_EFFORT // size),
                patience,
                run.bounds.makespan,
                run.halt,
            )
            cell = cell_of(
                routing,
                self._decoded,
                decode(routing, run.encoding.rules, self._decoded, tabu.best),
                run.home,
            )
            run.best.offer(cell, ticket)
            if over:
                return cell
