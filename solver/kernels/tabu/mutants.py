"""Many short descents, each from a mutation of whole jobs."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Flags, Genes, Graph, Indices, Reals, Score, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.disjunctive.model import Model, exact_score
from solver.kernels.genetic.whole_jobs import shift_jobs
from solver.kernels.rng import RandomState, uniform
from solver.kernels.tabu.cutoffs import Parent, clears, new_cutoffs
from solver.kernels.tabu.job_tails import JobTails
from solver.kernels.tabu.lateness import LatenessTabuParameters, cost_of, descend
from solver.kernels.tabu.memory import Tabu
from solver.kernels.timing.decode import fill_plain_gaps, fill_timed_gaps
from solver.kernels.timing.precedence import copy_entries, copy_genes, encode
from solver.kernels.timing.resources import clear_units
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
def _decode(model: Model, graph: Graph, genes: Genes) -> Score:
    """Times are in shift time where the model is plain, and else by the clock."""
    if model.plain:
        fill_plain_gaps(model.routing, graph, genes)
    else:
        fill_timed_gaps(model.clock_routing, model.rules, graph, genes)
    return exact_score(model, graph, graph)


@inlined
def _adopt(model: Model, graph: Graph, lineage: Lineage, genes: Genes) -> None:
    _decode(model, graph, genes)
    encode(model.routing, graph, genes)
    copy_entries(graph.order, lineage.order)
    copy_entries(graph.choice, lineage.choice)
    copy_entries(graph.start[:-1], lineage.start)
    copy_entries(graph.end[:-1], lineage.end)


@inlined
def _mutate(rng: RandomState, model: Model, graph: Graph, lineage: Lineage, genes: Genes) -> tuple[Score, float]:
    """Leaves the mutant timed in the graph. Also returns how far its operations have moved, beside their lengths."""
    copy_entries(lineage.order, graph.order)
    copy_entries(lineage.choice, graph.choice)
    for operation in range(len(lineage.start)):
        # Ordered by their middles, a long operation does not shut out a short one that was due to start just after it.
        half = model.clock_routing.option_length[lineage.choice[operation]] >> 1
        graph.start[operation], graph.end[operation] = lineage.start[operation] + half, lineage.end[operation] + half
    shift_jobs(rng, model.routing, graph, genes)
    score = _decode(model, graph, genes)
    moved, work = 0, 1
    for operation in range(len(lineage.start)):
        moved += abs(graph.start[operation] - lineage.start[operation])
        work += lineage.end[operation] - lineage.start[operation]
    return score, moved / work


@kernel
def search_from_mutants(
    rng: RandomState,
    model: Model,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    parameters: LatenessTabuParameters,
    lineage: Lineage,
    halt: Flags,
) -> None:
    """From `tabu.best`, into `lineage.best`."""
    clear_units(model.rules, tabu.timed)
    best, parent = (math.inf, math.inf), Parent(math.inf, 0.0)
    for mutant in range(parameters.mutants):
        if mutant:
            if halt[0] or best[0] == 0:
                return
            # A bold mutant may cost more. Else only those would pass that fall back to where they came from.
            score, distance = _mutate(rng, model, graph, lineage, tabu.best)
            parent, cost = Parent(parent.cost, parent.cost * distance**parameters.boldness), cost_of(parameters, score)
            if cost == parent.cost or not parent.leeway:
                continue
            if not clears(lineage.cutoffs, 0, cost, parent, parameters.tried_share):
                continue
            encode(model.routing, graph, tabu.best)
        reached = descend(rng, model, graph, tails, tabu, parameters, lineage.cutoffs, parent, halt)
        if reached[0] <= parent.cost * (1 - parameters.tolerance * math.log(uniform(rng))):
            parent = Parent(reached[0], 0.0)
            _adopt(model, graph, lineage, tabu.best)
        if reached < best:
            best = reached
            copy_genes(tabu.best, lineage.best)
