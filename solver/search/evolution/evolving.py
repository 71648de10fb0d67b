"""The loop of the genetic algorithm: breed a child, improve it by local search, and let it compete for a place."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import MAKESPAN, Graph
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_graph
from solver.search.evolution.breeding import CROSSOVERS, with_jobs_shifted
from solver.search.evolution.job_orders import JobOrders
from solver.search.evolution.population import Member, Population
from solver.search.local.choosing import Kind
from solver.search.local.protocol import Task
from solver.search.run import Run
from solver.search.solution import Solution, better_of, solution_of
from solver.search.starts import GreedyStarts
from solver.search.team import ALONE, Team

Parents = tuple[Member, Member] | None


class EvolutionParameters(NamedTuple):
    # The workload weight is a gene, since its best value differs a hundredfold between kinds of shop.
    least_workload_weight: float = 0.05
    most_workload_weight: float = 20.0
    workload_drift: float = 0.5  # the deviation of its logarithm from the parents'
    unweighted_share: float = 0.08  # of the children; some best schedules need a slow machine
    mutant_share: float = 0.2  # of the children under due dates, unless the local search makes its own
    newcomer_share: float = 0.7  # in place of children, while job orders give the best solutions
    greedy_share: float = 0.05  # of the time
    greedy_tries: float = 0.2  # at most, for each operation
    greedy_tries_without_clock: int = 8


class Evolution:
    parameters = EvolutionParameters()

    def __init__(self, run: Run, kinds: list[Kind], starts: GreedyStarts, task_ids: Iterator[int]) -> None:
        """Several kinds of local search take turns. The first search goes on from the best solution so far."""
        self._run, self._kinds, self._starts, self._task_ids = run, kinds, starts, task_ids
        self._population = Population(run, max(len(kinds), min(kind.population_size(run) for kind in kinds)))
        self._job_orders, self._inherited = JobOrders(run), run.best.solution if run.goes_on else None
        self._births, self._local = itertools.count(1), threading.local()

    def against_the_clock(self, pool: Executor) -> None:
        """No thread waits for another. It returns once the run is halted or over."""
        run, kind = self._run, self._kinds[0]
        if searches := kind.shared_searches(run):
            self._search_together(kind, Team(run.threads, pool), searches)
        else:
            Team(run.threads, pool).each(lambda _: self._evolve_freely(kind), range(run.threads))

    def in_step(self, pool: Executor, kinds_now: Callable[[], list[Kind]]) -> None:
        """Children join in a fixed order, so that a seed repeats its schedule."""
        run, population = self._run, self._population
        while not (run.is_over or run.is_at_bounds) and run.generation < (run.generations or 0):
            kinds, task_ids = kinds_now(), list(itertools.islice(self._task_ids, population.capacity))
            births = list(itertools.islice(self._births, population.capacity))
            rngs = [np.random.default_rng([run.seed, task_id]) for task_id in task_ids]
            turns = [kinds[(birth - 1) % len(kinds)] for birth in births]
            parents = [population.parents(rng) for rng in rngs]
            for child in list(pool.map(self._make_offspring, turns, task_ids, births, rngs, parents)):
                population.admit(child)
            run.generation += 1

    def _search_together(self, kind: Kind, team: Team, searches: int) -> None:
        run = self._run

        def newcomer(task_id: int) -> Solution:
            graph = new_graph(run.encoding.routing, run.encoding.rules)
            solution = self._newcomer(kind, graph, np.random.default_rng([run.seed, task_id]))
            run.best.offer(solution, task_id)
            return solution

        start = better_of(*team.each(newcomer, list(itertools.islice(self._task_ids, team.size))), run.leader)
        if run.is_over:
            return
        search = kind(run, team)
        for task_id in itertools.islice(self._task_ids, searches):
            if not run.is_over:
                search.improve(start, Task(task_id))

    def _evolve_freely(self, kind: Kind) -> None:
        run, population = self._run, self._population
        try:
            while not run.is_over:
                task_id, birth = next(self._task_ids), next(self._births)
                rng = np.random.default_rng([run.seed, task_id])
                afresh = self._job_orders.leads and rng.random() < self.parameters.newcomer_share
                parents = None if afresh else population.parents(rng)
                population.admit(self._make_offspring(kind, task_id, birth, rng, parents))
                run.generation = birth // population.capacity
        finally:
            run.stop()

    def _make_offspring(
        self, kind: Kind, task_id: int, birth: int, rng: np.random.Generator, parents: Parents
    ) -> Member | None:
        run, parameters, local = self._run, self.parameters, self._local
        if run.halted:
            return None
        if not hasattr(local, "graph"):
            local.searches, local.graph = {}, new_graph(run.encoding.routing, run.encoding.rules)
        if kind not in local.searches:
            local.searches[kind] = kind(run, ALONE)
        if parents:
            weight = math.sqrt(parents[0].workload_weight * parents[1].workload_weight)
            weight = max(weight * rng.lognormal(0, parameters.workload_drift), parameters.least_workload_weight)
            weight = min(weight, self._most_workload_weight(parents[0].solution))
            start = self._child(kind, local.graph, rng, parents[0].solution, parents[1].solution)
        else:
            start = self._handed_down(birth) or self._newcomer(kind, local.graph, rng)
            run.best.offer(start, task_id)
            weight = self._most_workload_weight(start) * 0.3 ** rng.random()
        unweighted = parents and rng.random() < parameters.unweighted_share
        task = Task(task_id, 0.0 if unweighted else weight, birth <= self._population.capacity)
        improved = None if run.halted else local.searches[kind].improve(start, task)
        return None if improved is None or run.halted else self._population.member_of(improved, weight)

    def _handed_down(self, birth: int) -> Solution | None:
        run = self._run
        if birth == 1 and self._inherited:
            return self._inherited
        return run.origin if run.turns is not None or birth <= self._population.capacity // 2 else None

    def _most_workload_weight(self, solution: Solution) -> float:
        """Extra work matters the more, the closer the makespan is to the load bound."""
        load = self._run.bounds.load_bound
        return min(self.parameters.most_workload_weight, load / max(solution.score[MAKESPAN] - load, 1))

    def _newcomer(self, kind: Kind, graph: Graph, rng: np.random.Generator) -> Solution:
        run, parameters, starts = self._run, self.parameters, self._starts
        if kind.first_solutions == "random" and rng.random() < 0.5:
            return starts.at_random(graph, rng)
        if kind.first_solutions == "job orders" and self._job_orders.is_worth_a_try(rng):
            return self._job_orders.solution(graph, rng)
        if run.generations or not run.time_limit:
            return starts.best_of(graph, rng, lambda tried: tried < parameters.greedy_tries_without_clock)
        until = run.seconds + run.time_limit * parameters.greedy_share * min(1, run.threads / self._population.capacity)
        most_tries = run.encoding.size * parameters.greedy_tries
        return starts.best_of(graph, rng, lambda tried: run.seconds < until and tried < most_tries)

    def _child(self, kind: Kind, graph: Graph, rng: np.random.Generator, first: Solution, second: Solution) -> Solution:
        run, encoding = self._run, self._run.encoding
        if run.turns is not None:  # a crossover would not keep the turns
            return better_of(first, second)
        if encoding.has_dues and kind.first_solutions != "random" and rng.random() < self.parameters.mutant_share:
            genes = with_jobs_shifted(encoding.routing, graph, first, rng)
        else:
            genes = CROSSOVERS[rng.integers(len(CROSSOVERS))](encoding.routing, first, second, rng)
        return solution_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
