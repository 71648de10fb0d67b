"""GA-RRHC+: smart-cells and job-subset crossover as in GA-RRHC, with a far stronger climb."""

import itertools
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.kernels.arrays import Genes, Graph, new_genes, new_graph
from solver.kernels.crossover import cross_whole_jobs
from solver.kernels.decode import decode, encode
from solver.search.annealer import Annealer
from solver.search.cell import Cell
from solver.search.colony import Colony, Member
from solver.search.run import Run
from solver.search.starts import GreedyStarts
from solver.search.tabu_climber import TabuClimber
from solver.search.tune import T

Parents = tuple[Member, Member] | None


class PlusSearch:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._starts = GreedyStarts(run)
        replanning = run.home is not None and run.encoding.shop.now is not None
        self._climber_type = TabuClimber if run.encoding.is_plain and not replanning else Annealer
        self._colony = Colony(run, self._climber_type.population_size(run), self._starts.priced_work)
        self._tickets = itertools.count(1)
        self._local = threading.local()

    def search(self) -> None:
        run = self._run
        first = self._starts.first(new_graph(run.encoding.routing))
        run.best.offer(first, 0)
        with ThreadPoolExecutor(run.threads, "garrhc-search") as pool:
            if run.generations:
                self._evolve_in_step(pool)
            else:
                for future in [pool.submit(self._evolve_freely) for _ in range(run.threads)]:
                    future.result()

    def _evolve_freely(self) -> None:
        """Against the clock, no thread waits for another."""
        run, colony = self._run, self._colony
        try:
            while not run.is_over:
                ticket = next(self._tickets)
                chance = np.random.default_rng([run.seed, ticket])
                colony.admit(self._raise(ticket, chance, colony.parents(chance)))
                run.generation = ticket // colony.capacity
        finally:
            run.halt[0] = 1

    def _evolve_in_step(self, pool: ThreadPoolExecutor) -> None:
        """Children join in the order of their tickets, so that a seed repeats its schedule."""
        run, colony = self._run, self._colony
        while not run.is_over and run.generation < (run.generations or 0):
            tickets = list(itertools.islice(self._tickets, colony.capacity))
            chances = [np.random.default_rng([run.seed, ticket]) for ticket in tickets]
            for child in list(
                pool.map(self._raise, tickets, chances, [colony.parents(chance) for chance in chances])
            ):
                colony.admit(child)
            run.generation += 1

    def _raise(self, ticket: int, chance: np.random.Generator, parents: Parents) -> Member:
        run, local = self._run, self._local
        if not hasattr(local, "climber"):
            local.climber, local.graph = (
                self._climber_type(run, self._starts.priced_work),
                new_graph(run.encoding.routing),
            )
        if parents:
            thrift = math.sqrt(parents[0].thrift * parents[1].thrift) * chance.lognormal(0, T["sigma"])
            thrift = min(max(thrift, T["wlo"]), self._most_thrift(parents[0].cell))
            genes = self._cross(local.graph, chance, parents[0].cell, parents[1].cell)
        else:
            seeded = run.origin if ticket <= max(1, self._colony.capacity // 2) else None
            cell = seeded or self._newcomer(local.graph, chance)
            run.best.offer(cell, ticket)
            genes, thrift = cell.genes, self._most_thrift(cell) * T["wrange"] ** chance.random()
        return self._colony.member_of(local.climber.climb(genes, T.get("w") or thrift, ticket), thrift)

    def _most_thrift(self, cell: Cell) -> float:
        """Extra work matters the more, the closer the makespan is to the load bound."""
        load = self._run.bounds.load_bound
        return min(T["whi"], T["wcap"] * load / max(cell.score[2] - load, 1))

    def _newcomer(self, graph: Graph, chance: np.random.Generator) -> Cell:
        run = self._run
        if run.generations or not run.time_limit:
            return self._starts.best_of(graph, chance, lambda tried: tried < 8)
        until = run.seconds + run.time_limit * T["gshare"] * min(1, run.threads / self._colony.capacity)
        return self._starts.best_of(
            graph, chance, lambda tried: run.seconds < until and tried < run.encoding.size * T["gtries"]
        )

    def _cross(self, graph: Graph, chance: np.random.Generator, first: Cell, second: Cell) -> Genes:
        routing, rules = self._run.encoding.routing, self._run.encoding.rules
        child = new_genes(self._run.encoding.size)
        kind = T["cross"]
        if kind == 9:
            kind = chance.choice([0, 2, 3])
        if kind == 8:
            kind = chance.choice([0, 3])
        if kind == 0:
            cross_whole_jobs(
                routing, first.genes, second.genes, chance.integers(0, 2, len(rules.due), np.uint8), child
            )
        elif kind == 2:
            share = chance.uniform(0.3, 0.7)
            child = Genes(
                routing.job_of[np.argsort(share * first.start + (1 - share) * second.start, kind="stable")],
                np.where(chance.random(len(first.start)) < share, first.genes.choice, second.genes.choice),
            )
        else:
            early = first.start < chance.uniform(0.2, 0.8) * first.score[2]
            child = Genes(
                routing.job_of[np.argsort(np.where(early, first.start - 2**60, second.start), kind="stable")],
                np.where(early, first.genes.choice, second.genes.choice),
            )
        decode(routing, rules, graph, child)
        encode(routing, graph, child)
        return child
