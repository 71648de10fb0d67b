"""The three ways in which GA-RRHC+ makes a child of two solutions."""

import numpy as np

from solver.kernels.arrays import MAKESPAN, Genes, Graph, Routing
from solver.kernels.genetic.crossover import cross_whole_jobs
from solver.kernels.genetic.whole_jobs import shift_jobs
from solver.kernels.rng import new_state
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import new_genes
from solver.search.solution import Solution


def by_jobs(routing: Routing, first: Solution, second: Solution, rng: np.random.Generator) -> Genes:
    """Half of the jobs from each, order and machines together."""
    child = new_genes(len(routing.job_of))
    cross_whole_jobs(
        routing, first.genes, second.genes, rng.integers(0, 2, len(routing.strand_first) - 1, np.uint8), child
    )
    return child


def by_blending(routing: Routing, first: Solution, second: Solution, rng: np.random.Generator) -> Genes:
    """A point on the path between them: start times are averaged, and each machine comes from either."""
    share = rng.uniform(0.3, 0.7)
    order = np.argsort(share * first.start + (1 - share) * second.start, kind="stable")
    return Genes(
        routing.strand_of[order], np.where(rng.random(len(order)) < share, first.genes.choice, second.genes.choice)
    )


def by_time(routing: Routing, first: Solution, second: Solution, rng: np.random.Generator) -> Genes:
    """The first up to some moment, and the second from there on."""
    early = first.start < rng.uniform(0.2, 0.8) * first.score[MAKESPAN]
    order = np.lexsort((np.where(early, first.start, second.start), ~early))
    return Genes(routing.strand_of[order], np.where(early, first.genes.choice, second.genes.choice))


def with_jobs_shifted(routing: Routing, graph: Graph, parent: Solution, rng: np.random.Generator) -> Genes:
    child = new_genes(len(routing.job_of))
    graph.start[:-1], graph.end[:-1] = parent.start, parent.end
    order_of(routing, graph, parent.genes)
    shift_jobs(new_state(int(rng.integers(2**32))), routing, graph, child)
    return child


CROSSOVERS = (by_jobs, by_blending, by_time)
