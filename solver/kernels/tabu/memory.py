"""What the moves of the tabu searches share: the memory, and the choice of the best move."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Genes, Graph, Reals, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.model import Model
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, below
from solver.kernels.workspace import new_genes, new_graph

STEP, BEST_STEP, BEST_MAKESPAN = 0, 1, 2
ARC_SLOTS = 2**14
NO_PARTNER = -1


@by_reference
class Tabu(NamedTuple):
    counters: Ticks  # STEP, BEST_STEP, BEST_MAKESPAN
    operation_free_at: Ticks  # [n] the step from which it may move again
    arc_free_at: Ticks  # [ARC_SLOTS] hashed: the step from which one operation may precede another again
    option_cost: Reals  # [options] its priced work, in ticks of makespan
    timed: Graph  # the working schedule by the clock, unless the model is plain
    best: Genes
    best_score: Reals
    best_cost: Reals  # [1]


def new_tabu(model: Model, graph: Graph) -> Tabu:
    """For a search on that graph."""
    operation_count, option_count = len(model.routing.job_of), len(model.routing.option_length)
    return Tabu(
        counters=np.zeros(3, np.int64),
        operation_free_at=np.zeros(operation_count, np.int64),
        arc_free_at=np.zeros(ARC_SLOTS, np.int64),
        option_cost=np.zeros(option_count),
        timed=graph if model.plain else new_graph(model.clock_routing, model.rules),
        best_score=np.zeros(4),
        best=new_genes(operation_count),
        best_cost=np.zeros(1),
    )


class Move(NamedTuple):
    value: float
    operation: int
    option: int
    slot: int
    partner: int  # takes the operation's old place; or NO_PARTNER
    ties: int


@inlined
def arc_key(before: int, after: int) -> int:
    return (signed(before) * 40503 + signed(after) * 9973) & (ARC_SLOTS - 1)


@inlined
def forbid_passed_arcs(graph: Graph, tabu: Tabu, chosen: Move, until: int) -> None:
    """For a move within a queue: the operation may not get back past those that it passes."""
    operation, origin = chosen.operation, signed(graph.slot[chosen.operation])
    for slot in range(origin + 1, chosen.slot + 1):
        tabu.arc_free_at[arc_key(operation, graph.queued[slot])] = until
    for slot in range(chosen.slot, origin):
        tabu.arc_free_at[arc_key(graph.queued[slot], operation)] = until


@inlined
def better_of(rng: RandomState, best: Move, value: float, operation: int, option: int, slot: int, partner: int) -> Move:
    """Among equals, each has the same chance."""
    if value > best.value:
        return best
    ties = best.ties + 1 if value == best.value else 1
    if ties == 1 or below(rng, ties) == 0:
        return Move(value, signed(operation), signed(option), signed(slot), signed(partner), ties)
    return Move(value, best.operation, best.option, best.slot, best.partner, ties)
