"""A mutation of whole jobs. Under due dates the main choice is which jobs to give up, which no small move changes."""

from solver.kernels.arrays import Genes, Graph, Routing
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.timing.precedence import encode

# Shares of the mutations; shifts make up the rest.
SWAPS, STRAIGHT_RUNS = 0.5, 0.35


@inlined
def _operations(routing: Routing, strand: int) -> tuple[int, int]:
    """The first, and how many."""
    first = signed(routing.strand_first[strand])
    return first, routing.strand_first[strand + 1] - first


@kernel
def shift_jobs(rng: RandomState, routing: Routing, graph: Graph, genes: Genes) -> None:
    """Write the timed schedule back with two strands in each other's places, or one run straight through, or shifted.

    It spoils `graph.start`.
    """
    count, start = len(graph.order), graph.start
    place = below(rng, count)
    nearby = min(max(place + int((2 * uniform(rng) - 1) * uniform(rng) * count), 0), count - 1)
    one, size = _operations(routing, routing.strand_of[graph.order[place]])
    other, other_size = _operations(routing, routing.strand_of[graph.order[nearby]])
    draw = uniform(rng)
    if one != other and draw < SWAPS:
        for step in range(size):
            graph.waiting[step] = start[one + step]
            start[one + step] = start[other + step * other_size // size]
        for step in range(other_size):
            start[other + step] = graph.waiting[step * size // other_size]
    elif draw > 1 - STRAIGHT_RUNS:
        tick, slowness = int(start[graph.order[nearby]] * uniform(rng)), uniform(rng)
        for operation in range(one, one + size):
            length = graph.end[operation] - start[operation]
            start[operation] = tick
            tick += int(length * (1 + slowness))
    else:
        shift = start[graph.order[nearby]] - start[graph.order[place]]
        for operation in range(one, one + size):
            start[operation] += shift
    encode(routing, graph, genes)
