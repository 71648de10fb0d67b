"""GA-RRHC+: smart-cells and crossover as in GA-RRHC, with a far stronger climb. docs/methods.md explains it."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from solver.kernels.arrays import MAKESPAN, Graph
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_graph
from solver.search.evolution.breeding import CROSSOVERS, with_jobs_shifted
from solver.search.evolution.job_orders import JobOrders
from solver.search.evolution.population import Member, Population
from solver.search.local.annealing.annealer import Annealer
from solver.search.local.lateness_tabu import LatenessTabuSearch
from solver.search.local.lines import LineSearch
from solver.search.local.makespan_tabu import MakespanTabuSearch
from solver.search.local.packing import Repacking
from solver.search.local.rolling.search import RollingSearch
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.solution import Solution, better_of, solution_of
from solver.search.starts import GreedyStarts
from solver.search.team import Team

Climber = Annealer | RollingSearch | LatenessTabuSearch | LineSearch | Repacking | MakespanTabuSearch
Parents = tuple[Member, Member] | None
# Thrift is how many ticks of makespan a climb gives to save one tick of work.
LEAST_THRIFT, MOST_THRIFT, THRIFT_DRIFT = 0.05, 20.0, 0.5
# Of the climbs. Some best schedules need a slow machine that no thrifty climb would try.
CARELESS_SHARE = 0.08
# Of the children: mutants of one parent, under due dates, unless the climb makes its own;
# and newcomers, while job orders give the best solutions.
MUTANT_SHARE, AFRESH_SHARE = 0.2, 0.7
GREEDY_SHARE_OF_TIME, GREEDY_TRIES_PER_OPERATION, GREEDY_TRIES_WITHOUT_CLOCK = 0.05, 0.2, 8


def _climber_for(run: Run) -> type[Climber]:
    """The annealer works under every rule, and alone minds where the operations were before. The others are quicker."""
    if LineSearch.applies_to(run):
        return LineSearch
    if run.home is None and Repacking.applies_to(run):
        return Repacking
    if not run.encoding.rules.timed and run.home is None:
        if not run.encoding.has_dues:
            return MakespanTabuSearch
        if LatenessTabuSearch.has_time_for(run):
            return LatenessTabuSearch
    return RollingSearch if RollingSearch.applies_to(run) else Annealer


class PlusSearch:
    def __init__(self, run: Run) -> None:
        self._run = run
        graph = new_graph(run.encoding.routing, run.encoding.rules)
        self._starts = GreedyStarts(run, Paths(run.encoding, graph))
        self._climber_type = _climber_for(run)
        self._job_orders = JobOrders(run, self._starts) if self._climber_type in (Annealer, RollingSearch) else None
        self._population = Population(run, self._climber_type.population_size(run), self._starts.priced_work)
        self._task_ids = itertools.count(1)
        self._local = threading.local()
        if run.turns is None:
            run.best.offer(self._starts.first(graph), 0)

    def search(self) -> None:
        run = self._run
        with ThreadPoolExecutor(run.threads, "garrhc-search") as pool:
            if run.origin and run.turns is not None:
                # `close` goes on from what `order` finds, and so is never worse.
                Annealer(replace(run, most_moved=0), self._starts.priced_work).fit_in(run.origin)
                run.origin = run.best.solution
            if not run.most_moved:
                return
            kind = self._climber_type
            if issubclass(kind, Annealer | RollingSearch) and (climbs := kind.shared_searches(run)):
                self._climb_together(kind, Team(run.threads, pool), climbs)
            elif run.generations:
                self._evolve_in_step(pool)
            else:
                for future in [pool.submit(self._evolve_freely) for _ in range(run.threads)]:
                    future.result()

    def _climb_together(self, kind: type[Annealer | RollingSearch], team: Team, climbs: int) -> None:
        """Where the time allows only a few climbs, all threads share them."""
        run = self._run

        def newcomer(task_id: int) -> Solution:
            graph = new_graph(run.encoding.routing, run.encoding.rules)
            solution = self._newcomer(graph, np.random.default_rng([run.seed, task_id]))
            run.best.offer(solution, task_id)
            return solution

        start = better_of(*team.each(newcomer, range(1, team.size + 1)), *filter(None, [run.best.solution]))
        if run.is_over:
            return
        climber = kind(run, self._starts.priced_work, team)
        for task_id in range(1, climbs + 1):
            if not run.is_over:
                climber.climb(start, 0.0, task_id)

    def _evolve_freely(self) -> None:
        """Against the clock, no thread waits for another."""
        run, population = self._run, self._population
        try:
            while not run.is_over:
                task_id = next(self._task_ids)
                rng = np.random.default_rng([run.seed, task_id])
                afresh = self._job_orders and self._job_orders.leads and rng.random() < AFRESH_SHARE
                population.admit(self._make_offspring(task_id, rng, None if afresh else population.parents(rng)))
                run.generation = task_id // population.capacity
        finally:
            run.stop()

    def _evolve_in_step(self, pool: ThreadPoolExecutor) -> None:
        """Children join in the order of their task ids, so that a seed repeats its schedule."""
        run, population = self._run, self._population
        while not run.is_over and run.generation < (run.generations or 0):
            task_ids = list(itertools.islice(self._task_ids, population.capacity))
            rngs = [np.random.default_rng([run.seed, task_id]) for task_id in task_ids]
            for child in list(
                pool.map(self._make_offspring, task_ids, rngs, [population.parents(rng) for rng in rngs])
            ):
                population.admit(child)
            run.generation += 1

    def _make_offspring(self, task_id: int, rng: np.random.Generator, parents: Parents) -> Member | None:
        run, local = self._run, self._local
        if run.halted:
            return None
        if not hasattr(local, "climber"):
            local.climber, local.graph = (
                self._climber_type(run, self._starts.priced_work),
                new_graph(run.encoding.routing, run.encoding.rules),
            )
        if parents:
            inherited = math.sqrt(parents[0].workload_weight * parents[1].workload_weight) * rng.lognormal(
                0, THRIFT_DRIFT
            )
            workload_weight = min(max(inherited, LEAST_THRIFT), self._most_workload_weight(parents[0].solution))
            solution = self._child(local.graph, rng, parents[0].solution, parents[1].solution)
        else:
            from_origin = run.turns is not None or task_id <= self._population.capacity // 2
            solution = run.origin if run.origin and from_origin else self._newcomer(local.graph, rng)
            run.best.offer(solution, task_id)
            workload_weight = self._most_workload_weight(solution) * 0.3 ** rng.random()
        careless = parents and rng.random() < CARELESS_SHARE
        climbed = None if run.halted else local.climber.climb(solution, 0.0 if careless else workload_weight, task_id)
        return None if climbed is None or run.halted else self._population.member_of(climbed, workload_weight)

    def _most_workload_weight(self, solution: Solution) -> float:
        """Extra work matters the more, the closer the makespan is to the load bound."""
        load = self._run.bounds.load_bound
        return min(MOST_THRIFT, load / max(solution.score[MAKESPAN] - load, 1))

    def _newcomer(self, graph: Graph, rng: np.random.Generator) -> Solution:
        run = self._run
        if self._climber_type is LatenessTabuSearch and rng.random() < 0.5:
            return self._starts.at_random(graph, rng)
        if self._job_orders and self._job_orders.is_worth_a_try(rng):
            return self._job_orders.solution(graph, rng)
        if run.generations or not run.time_limit:
            return self._starts.best_of(graph, rng, lambda tried: tried < GREEDY_TRIES_WITHOUT_CLOCK)
        until = run.seconds + run.time_limit * GREEDY_SHARE_OF_TIME * min(1, run.threads / self._population.capacity)
        most_tries = run.encoding.size * GREEDY_TRIES_PER_OPERATION
        return self._starts.best_of(graph, rng, lambda tried: run.seconds < until and tried < most_tries)

    def _child(self, graph: Graph, rng: np.random.Generator, first: Solution, second: Solution) -> Solution:
        run, encoding = self._run, self._run.encoding
        if run.turns is not None:  # a crossover would not keep the turns
            return better_of(first, second)
        if encoding.has_dues and self._climber_type is not LatenessTabuSearch and rng.random() < MUTANT_SHARE:
            genes = with_jobs_shifted(encoding.routing, graph, first, rng)
        else:
            genes = CROSSOVERS[rng.integers(len(CROSSOVERS))](encoding.routing, first, second, rng)
        return solution_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
