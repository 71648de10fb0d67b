"""Tabu search for lateness."""

import numpy as np

from solver.kernels.rng import new_state
from solver.kernels.tabu.cutoffs import new_cutoffs
from solver.kernels.tabu.job_tails import new_job_tails
from solver.kernels.tabu.lateness import LatenessTabuParameters
from solver.kernels.tabu.memory import new_tabu
from solver.kernels.tabu.mutants import new_lineage, search_from_mutants
from solver.kernels.workspace import new_graph
from solver.search.local.protocol import ON_THE_GRAPH, LocalSearch, Task
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.team import Team

# A step takes time for each option and job. With time for fewer steps an operation, annealing does better.
FEWEST_STEPS, TAILS_A_SECOND = 1000, 2e9
LATE_JOB_COST = 30.0  # in lengths of the schedule


class LatenessTabuSearch(LocalSearch):
    supports = ON_THE_GRAPH
    first_solutions = "random"
    parameters = LatenessTabuParameters()

    def __init__(self, run: Run, team: Team) -> None:
        model, rules = run.model.arrays, run.encoding.rules
        self._run, self._lineage = run, new_lineage(run.encoding.size)
        self._graph, self._timed = new_graph(model.routing, model.rules), new_graph(run.encoding.routing, rules)
        self._tabu = new_tabu(model, self._graph)
        late_job = LATE_JOB_COST * run.bounds.makespan * rules.counts_late_jobs
        self._parameters = self.parameters._replace(late_job=late_job)
        due = run.model.shift_time(rules.due).astype(np.float64)
        self._tails = new_job_tails(model.routing, due, rules.weight, late_job / run.shift_time.stretch)

    @classmethod
    def suits(cls, run: Run) -> bool:
        encoding = run.encoding
        step = len(encoding.routing.option_length) * len(encoding.rules.due)
        has_time = run.thread_seconds * TAILS_A_SECOND >= FEWEST_STEPS * encoding.size * step
        return has_time and not run.only_makespan_is_left

    @classmethod
    def is_exact(cls, run: Run) -> bool:
        return run.model.is_exact and not run.encoding.has_requirements

    @classmethod
    def population_size(cls, run: Run) -> int:
        return int(np.clip(24 * (run.graph_budget / 30) ** 0.4, 2, min(100, 3 * run.encoding.size)))

    def improve(self, start: Solution, task: Task) -> Solution:
        run, model, tabu, lineage = self._run, self._run.model, self._tabu, self._lineage
        tabu.best.sequence[:], tabu.best.choice[:] = start.genes
        np.multiply(run.priced_work, task.workload_weight, out=tabu.option_cost)
        if run.generations:  # what this thread searched before must not matter
            lineage.cutoffs[:] = new_cutoffs()
        rng = new_state(run.seed, task.id)
        search_from_mutants(rng, model.arrays, self._graph, self._tails, tabu, self._parameters, lineage, run.halt)
        solution = model.solution(self._timed, lineage.best, run.home)
        run.best.offer(solution, task.id)
        return solution
