"""One thread's tabu search for lateness. The annealer takes over for the makespan among equally late schedules."""

import numpy as np

from solver.kernels.arrays import Genes, Reals
from solver.kernels.chance import new_state
from solver.kernels.due_dates.climbing import Effort, climb_repeatedly
from solver.kernels.due_dates.job_tails import new_job_tails
from solver.kernels.makespan.tabu_moves import new_tabu
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_genes, new_graph
from solver.search.annealing.annealer import Annealer
from solver.search.cell import Cell, cell_of
from solver.search.run import Run

# A step takes time for each operation and job. Below so many steps' worth for each operation, annealing does better.
FEWEST_STEPS, TAILS_A_SECOND = 1000, 2e9
EFFORT = Effort(climbs=40, patience=10, tenure=3, depth=3, tolerance=0.003)


class DueDateClimber:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        routing, rules, size = run.encoding.routing, run.encoding.rules, run.encoding.size
        self._run, self._priced_work, self._annealer = run, priced_work, Annealer(run, priced_work)
        self._graph, self._tabu, self._answer = (
            new_graph(routing, rules),
            new_tabu(size, len(priced_work)),
            new_genes(size),
        )
        late_job = 30.0 * run.bounds.makespan if rules.counts_late_jobs else 0.0
        self._tails = new_job_tails(routing, rules, late_job)

    @staticmethod
    def has_time_for(run: Run) -> bool:
        size, jobs = run.encoding.size, len(run.encoding.rules.due)
        return run.thread_seconds * TAILS_A_SECOND >= FEWEST_STEPS * size**2 * jobs

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(16 * (run.plenty / 30) ** 0.4, 2, min(100, 3 * run.encoding.size)))

    def climb(self, start: Cell, thrift: float, ticket: int) -> Cell:
        run, encoding, graph = self._run, self._run.encoding, self._graph
        routing, rules, base = encoding.routing, encoding.rules, Genes(*map(np.copy, start.genes))
        np.multiply(self._priced_work, thrift, out=self._tabu.option_cost)
        state = new_state(run.seed, ticket)
        climb_repeatedly(state, routing, rules, graph, self._tails, self._tabu, EFFORT, base, self._answer, run.halt)
        cell = cell_of(encoding, graph, decode(routing, rules, graph, self._answer))
        return self._annealer.break_ties(cell, ticket)
