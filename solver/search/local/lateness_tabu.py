"""One thread's tabu search for lateness. The annealer takes over for the makespan among equally late schedules."""

import numpy as np

from solver.kernels.arrays import Reals
from solver.kernels.rng import new_state
from solver.kernels.tabu.cutoffs import new_cutoffs
from solver.kernels.tabu.job_tails import new_job_tails
from solver.kernels.tabu.lateness import LatenessTabuParameters
from solver.kernels.tabu.memory import new_tabu
from solver.kernels.tabu.mutants import new_lineage, search_from_mutants
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_graph
from solver.search.local.annealing.annealer import Annealer
from solver.search.run import Run
from solver.search.solution import Solution, solution_of

# A step takes time for each option and job. Below so many steps' worth for each operation, annealing does better.
FEWEST_STEPS, TAILS_A_SECOND = 1000, 2e9
EFFORT = LatenessTabuParameters(
    mutants=350,
    tried_share=0.25,
    boldness=0.55,
    stride=4,
    kept_share=0.5,
    patience=10,
    tenure=3,
    depth=2,
    tolerance=0.015,
)


class LatenessTabuSearch:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        routing, rules, size = run.encoding.routing, run.encoding.rules, run.encoding.size
        self._run, self._priced_work, self._annealer = run, priced_work, Annealer(run, priced_work)
        self._graph, self._tabu = new_graph(routing, rules), new_tabu(size, len(priced_work))
        self._lineage = new_lineage(size)
        late_job = 30.0 * run.bounds.makespan if rules.counts_late_jobs else 0.0
        self._tails = new_job_tails(routing, rules, late_job)

    @staticmethod
    def has_time_for(run: Run) -> bool:
        encoding = run.encoding
        step = len(encoding.routing.option_length) * len(encoding.rules.due)
        return run.thread_seconds * TAILS_A_SECOND >= FEWEST_STEPS * encoding.size * step

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(24 * (run.relative_budget / 30) ** 0.4, 2, min(100, 3 * run.encoding.size)))

    def climb(self, start: Solution, workload_weight: float, task_id: int) -> Solution:
        run, encoding, graph = self._run, self._run.encoding, self._graph
        routing, rules, tabu, lineage = encoding.routing, encoding.rules, self._tabu, self._lineage
        tabu.best.sequence[:], tabu.best.choice[:] = start.genes
        np.multiply(self._priced_work, workload_weight, out=tabu.option_cost)
        if run.generations:  # what this thread climbed before must not matter
            lineage.cutoffs[:] = new_cutoffs()
        state = new_state(run.seed, task_id)
        search_from_mutants(state, routing, rules, graph, self._tails, tabu, EFFORT, lineage, run.halt)
        solution = solution_of(encoding, graph, decode(routing, rules, graph, lineage.best))
        return self._annealer.break_ties(solution, task_id)
