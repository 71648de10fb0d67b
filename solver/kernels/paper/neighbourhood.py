"""One round of the CA-type neighbourhood (Escamilla-Serna et al., 2022, section 3.2.4)."""

from typing import NamedTuple

from solver.kernels.arrays import Flags, Genes, Graph, Indices, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.genetic.crossover import draw_cut_points, jbx, pox, split_jobs, two_point
from solver.kernels.genetic.mutation import reassign_half, shuffle_three_jobs, swap_two
from solver.kernels.paper.population import Population, cell_genes, cell_score, set_score
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import encode


@by_reference
class Nursery(NamedTuple):
    first: Genes
    second: Genes
    side: Flags  # [strands]


@inlined
def breed(rng: RandomState, first: Genes, second: Genes, nursery: Nursery) -> None:
    split_jobs(rng, nursery.side)
    if below(rng, 2):
        pox(first.sequence, second.sequence, nursery.side, nursery.first.sequence, nursery.second.sequence)
    else:
        jbx(first.sequence, second.sequence, nursery.side, nursery.first.sequence, nursery.second.sequence)
    low, high = draw_cut_points(rng, len(first.choice))
    two_point(first.choice, second.choice, low, high, nursery.first.choice, nursery.second.choice)


@inlined
def mutate(rng: RandomState, routing: Routing, child: Genes) -> None:
    if below(rng, 2):
        swap_two(rng, child.sequence)
    else:
        shuffle_three_jobs(rng, child.sequence, len(routing.strand_first) - 1)
    reassign_half(rng, routing, child.choice)


@kernel
def cross_pairs(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    nursery: Nursery,
    population: Population,
    states: Ticks,
    pairs: Indices,
    mutation_rate: float,
    halt: Flags,
) -> None:
    """Each pair has two children. A child takes its own parent's place if it is better."""
    for pair in pairs:
        if halt[0]:
            return
        rng = states[pair[0]]
        breed(rng, cell_genes(population, pair[0]), cell_genes(population, pair[1]), nursery)
        for which in range(2):
            parent, child = pair[which], nursery.second if which else nursery.first
            if uniform(rng) < mutation_rate:
                mutate(rng, routing, child)
            score = decode(routing, rules, graph, child)
            if score < cell_score(population, parent):
                encode(routing, graph, cell_genes(population, parent))
                set_score(population, parent, score)
