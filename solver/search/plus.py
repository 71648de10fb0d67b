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
from solver.search.annealing.annealer import Annealer
from solver.search.breeding import CROSSOVERS, with_jobs_shifted
from solver.search.cell import Cell, better_of, cell_of
from solver.search.climbs.due_dates import DueDateClimber
from solver.search.climbs.lines import LineClimber
from solver.search.climbs.makespan import TabuClimber
from solver.search.climbs.packing import PackingClimber
from solver.search.colony import Colony, Member
from solver.search.job_orders import JobOrders
from solver.search.paths import Paths
from solver.search.rolling.climber import RollingClimber
from solver.search.run import Run
from solver.search.starts import GreedyStarts
from solver.search.team import Team

Climber = Annealer | RollingClimber | DueDateClimber | LineClimber | PackingClimber | TabuClimber
Parents = tuple[Member, Member] | None
# Thrift is how many ticks of makespan a climb gives to save one tick of work.
LEAST_THRIFT, MOST_THRIFT, THRIFT_DRIFT = 0.05, 20.0, 0.5
# Of the climbs. Some best schedules need a slow machine that no thrifty climb would try.
CARELESS_SHARE = 0.08
# Of the children: mutants of one parent, under due dates, unless the climb makes its own;
# and newcomers, while job orders give the best cells.
MUTANT_SHARE, AFRESH_SHARE = 0.2, 0.7
GREEDY_SHARE_OF_TIME, GREEDY_TRIES_PER_OPERATION, GREEDY_TRIES_WITHOUT_CLOCK = 0.05, 0.2, 8


def _climber_for(run: Run) -> type[Climber]:
    """The annealer works under every rule, and alone minds where the operations were before. The others are quicker."""
    if LineClimber.applies_to(run):
        return LineClimber
    if run.home is None and PackingClimber.applies_to(run):
        return PackingClimber
    if not run.encoding.rules.timed and run.home is None:
        if not run.encoding.has_dues:
            return TabuClimber
        if DueDateClimber.has_time_for(run):
            return DueDateClimber
    return RollingClimber if RollingClimber.applies_to(run) else Annealer


class PlusSearch:
    def __init__(self, run: Run) -> None:
        self._run = run
        graph = new_graph(run.encoding.routing, run.encoding.rules)
        self._starts = GreedyStarts(run, Paths(run.encoding, graph))
        self._climber_type = _climber_for(run)
        self._job_orders = JobOrders(run, self._starts) if self._climber_type in (Annealer, RollingClimber) else None
        self._colony = Colony(run, self._climber_type.population_size(run), self._starts.priced_work)
        self._tickets = itertools.count(1)
        self._local = threading.local()
        if run.turns is None:
            run.best.offer(self._starts.first(graph), 0)

    def search(self) -> None:
        run = self._run
        with ThreadPoolExecutor(run.threads, "garrhc-search") as pool:
            if run.origin and run.turns is not None:
                # `close` goes on from what `order` finds, and so is never worse.
                Annealer(replace(run, most_moved=0), self._starts.priced_work).fit_in(run.origin)
                run.origin = run.best.cell
            if not run.most_moved:
                return
            kind = self._climber_type
            if issubclass(kind, Annealer | RollingClimber) and (climbs := kind.shared_climbs(run)):
                self._climb_together(kind, Team(run.threads, pool), climbs)
            elif run.generations:
                self._evolve_in_step(pool)
            else:
                for future in [pool.submit(self._evolve_freely) for _ in range(run.threads)]:
                    future.result()

    def _climb_together(self, kind: type[Annealer | RollingClimber], team: Team, climbs: int) -> None:
        """Where the time allows only a few climbs, all threads share them."""
        run = self._run

        def newcomer(ticket: int) -> Cell:
            graph = new_graph(run.encoding.routing, run.encoding.rules)
            cell = self._newcomer(graph, np.random.default_rng([run.seed, ticket]))
            run.best.offer(cell, ticket)
            return cell

        start = better_of(*team.each(newcomer, range(1, team.size + 1)), *filter(None, [run.best.cell]))
        if run.is_over:
            return
        climber = kind(run, self._starts.priced_work, team)
        for ticket in range(1, climbs + 1):
            if not run.is_over:
                climber.climb(start, 0.0, ticket)

    def _evolve_freely(self) -> None:
        """Against the clock, no thread waits for another."""
        run, colony = self._run, self._colony
        try:
            while not run.is_over:
                ticket = next(self._tickets)
                chance = np.random.default_rng([run.seed, ticket])
                afresh = self._job_orders and self._job_orders.leads and chance.random() < AFRESH_SHARE
                colony.admit(self._raise(ticket, chance, None if afresh else colony.parents(chance)))
                run.generation = ticket // colony.capacity
        finally:
            run.stop()

    def _evolve_in_step(self, pool: ThreadPoolExecutor) -> None:
        """Children join in the order of their tickets, so that a seed repeats its schedule."""
        run, colony = self._run, self._colony
        while not run.is_over and run.generation < (run.generations or 0):
            tickets = list(itertools.islice(self._tickets, colony.capacity))
            chances = [np.random.default_rng([run.seed, ticket]) for ticket in tickets]
            for child in list(pool.map(self._raise, tickets, chances, [colony.parents(chance) for chance in chances])):
                colony.admit(child)
            run.generation += 1

    def _raise(self, ticket: int, chance: np.random.Generator, parents: Parents) -> Member | None:
        run, local = self._run, self._local
        if run.halted:
            return None
        if not hasattr(local, "climber"):
            local.climber, local.graph = (
                self._climber_type(run, self._starts.priced_work),
                new_graph(run.encoding.routing, run.encoding.rules),
            )
        if parents:
            inherited = math.sqrt(parents[0].thrift * parents[1].thrift) * chance.lognormal(0, THRIFT_DRIFT)
            thrift = min(max(inherited, LEAST_THRIFT), self._most_thrift(parents[0].cell))
            cell = self._child(local.graph, chance, parents[0].cell, parents[1].cell)
        else:
            from_origin = run.turns is not None or ticket <= self._colony.capacity // 2
            cell = run.origin if run.origin and from_origin else self._newcomer(local.graph, chance)
            run.best.offer(cell, ticket)
            thrift = self._most_thrift(cell) * 0.3 ** chance.random()
        careless = parents and chance.random() < CARELESS_SHARE
        climbed = None if run.halted else local.climber.climb(cell, 0.0 if careless else thrift, ticket)
        return None if climbed is None or run.halted else self._colony.member_of(climbed, thrift)

    def _most_thrift(self, cell: Cell) -> float:
        """Extra work matters the more, the closer the makespan is to the load bound."""
        load = self._run.bounds.load_bound
        return min(MOST_THRIFT, load / max(cell.score[MAKESPAN] - load, 1))

    def _newcomer(self, graph: Graph, chance: np.random.Generator) -> Cell:
        run = self._run
        if self._climber_type is DueDateClimber and chance.random() < 0.5:
            return self._starts.at_random(graph, chance)
        if self._job_orders and self._job_orders.is_worth_a_try(chance):
            return self._job_orders.cell(graph, chance)
        if run.generations or not run.time_limit:
            return self._starts.best_of(graph, chance, lambda tried: tried < GREEDY_TRIES_WITHOUT_CLOCK)
        until = run.seconds + run.time_limit * GREEDY_SHARE_OF_TIME * min(1, run.threads / self._colony.capacity)
        most_tries = run.encoding.size * GREEDY_TRIES_PER_OPERATION
        return self._starts.best_of(graph, chance, lambda tried: run.seconds < until and tried < most_tries)

    def _child(self, graph: Graph, chance: np.random.Generator, first: Cell, second: Cell) -> Cell:
        run, encoding = self._run, self._run.encoding
        if run.turns is not None:  # a crossover would not keep the turns
            return better_of(first, second)
        if encoding.has_dues and self._climber_type is not DueDateClimber and chance.random() < MUTANT_SHARE:
            genes = with_jobs_shifted(encoding.routing, graph, first, chance)
        else:
            genes = CROSSOVERS[chance.integers(len(CROSSOVERS))](encoding.routing, first, second, chance)
        return cell_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
