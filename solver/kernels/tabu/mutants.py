"""Many short climbs, each from a mutation of whole jobs."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Flags, Genes, Graph, Indices, Reals, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.genetic.whole_jobs import shift_jobs
from solver.kernels.rng import RandomState, uniform
from solver.kernels.tabu.cutoffs import Parent, clears, new_cutoffs
from solver.kernels.tabu.job_tails import JobTails
from solver.kernels.tabu.lateness import LatenessTabuParameters, climb, cost_of
from solver.kernels.tabu.memory import Tabu
from solver.kernels.timing.decode import fill_plain_gaps
from solver.kernels.timing.precedence import copy_entries, copy_genes, encode
from solver.kernels.timing.score import score_of
from solver.kernels.workspace import indices, new_genes, ticks


@by_reference
class Lineage(NamedTuple):
    """The schedule that the next mutant comes from, and the best one so far."""

    order: Indices  # by start
    choice: Indices
    start: Ticks
    end: Ticks
    best: Genes
    cutoffs: Reals


def new_lineage(count: int) -> Lineage:
    return Lineage(indices(count), indices(count), ticks(count), ticks(count), new_genes(count), new_cutoffs())


@inlined
def _adopt(routing: Routing, graph: Graph, lineage: Lineage, genes: Genes) -> None:
    fill_plain_gaps(routing, graph, genes)
    encode(routing, graph, genes)
    copy_entries(graph.order, lineage.order)
    copy_entries(graph.choice, lineage.choice)
    copy_entries(graph.start[:-1], lineage.start)
    copy_entries(graph.end[:-1], lineage.end)


@inlined
def _mutate(rng: RandomState, routing: Routing, graph: Graph, lineage: Lineage, genes: Genes) -> float:
    """Leaves the mutant timed in the graph. Returns how far its operations have moved, beside their lengths."""
    copy_entries(lineage.order, graph.order)
    copy_entries(lineage.choice, graph.choice)
    for operation in range(len(lineage.start)):
        # Ordered by their middles, a long operation does not shut out a short one that was due to start just after it.
        half = (lineage.end[operation] - lineage.start[operation]) >> 1
        graph.start[operation], graph.end[operation] = lineage.start[operation] + half, lineage.end[operation] + half
    shift_jobs(rng, routing, graph, genes)
    fill_plain_gaps(routing, graph, genes)
    moved, work = 0, 1
    for operation in range(len(lineage.start)):
        moved += abs(graph.start[operation] - lineage.start[operation])
        work += lineage.end[operation] - lineage.start[operation]
    return moved / work


@kernel
def search_from_mutants(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    parameters: LatenessTabuParameters,
    lineage: Lineage,
    halt: Flags,
) -> None:
    """From `tabu.best`, into `lineage.best`."""
    best, parent = (math.inf, math.inf), Parent(math.inf, 0.0)
    for mutant in range(parameters.mutants):
        if mutant:
            if halt[0] or best[0] == 0:
                return
            # A bold mutant may cost more. Else only those would pass that fall back to where they came from.
            parent = Parent(
                parent.cost, parent.cost * _mutate(rng, routing, graph, lineage, tabu.best) ** parameters.boldness
            )
            cost = cost_of(tails, score_of(routing, rules, graph))
            if cost == parent.cost or not (
                parent.leeway and clears(lineage.cutoffs, 0, cost, parent, parameters.tried_share)
            ):
                continue
            encode(routing, graph, tabu.best)
        reached = climb(rng, routing, rules, graph, tails, tabu, parameters, lineage.cutoffs, parent, halt)
        if reached[0] <= parent.cost * (1 - parameters.tolerance * math.log(uniform(rng))):
            parent = Parent(reached[0], 0.0)
            _adopt(routing, graph, lineage, tabu.best)
        if reached < best:
            best = reached
            copy_genes(tabu.best, lineage.best)
