"""Annealing the order of whole jobs, which fill the gaps one after another. It settles which are given up."""

import math

from solver.kernels.arrays import LATE_WEIGHT, MISSED, TARDINESS, Flags, Graph, Indices, Reals, Routing, Rules
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.starts.construct import build

# Shares of the lateness.
HOT, COLD = 0.05, 0.002


@inlined
def _move(strands: Indices, origin: int, target: int, swaps: bool) -> None:
    step = target - origin if swaps else 1 if target > origin else -1
    for place in range(origin, target, step if step else 1):
        strands[place], strands[place + step] = strands[place + step], strands[place]


@kernel
def order_jobs(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    strands: Indices,
    sequences: tuple[Indices, Indices, Indices],
    surcharge: Reals,
    changeover_surcharge: float,
    steps: int,
    halt: Flags,
) -> None:
    """`sequences` are scratch, the best OS found, and no homes."""
    (sequence, best_sequence, homeless), present, best = sequences, math.inf, math.inf
    for step in range(steps):
        origin, target, swaps = below(rng, len(strands)), below(rng, len(strands)), below(rng, 2) == 0
        _move(strands, origin, target, swaps)
        filled = 0
        for strand in strands:
            for _ in entries(routing.strand_first, strand):
                sequence[filled] = strand
                filled += 1
        score = build(routing, rules, graph, sequence, homeless, surcharge, changeover_surcharge)
        cost = (score[TARDINESS] + 1) * (score[LATE_WEIGHT] + 1) ** 4 * (score[MISSED] + 1)
        if cost < best:
            best = cost
            for position in range(filled):
                best_sequence[position] = sequence[position]
        if cost <= present * (1 - HOT * (COLD / HOT) ** (step / steps) * math.log(uniform(rng))):
            present = cost
        else:
            _move(strands, target, origin, swaps)
        if halt[0] or best == 1:
            return
