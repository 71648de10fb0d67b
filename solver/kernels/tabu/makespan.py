"""Tabu search on the disjunctive graph: the climb of GA-RRHC+ in shops without timed rules."""

import math

from solver.kernels.arrays import NEVER, Flags, Genes, Graph, Routing
from solver.kernels.compiling import inlined, kernel
from solver.kernels.disjunctive.longest_paths import random_last_operation, trace_path, update_ends, update_tails
from solver.kernels.disjunctive.queues import load, move
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, uniform
from solver.kernels.tabu.block_moves import BACKWARD, FORWARD, best_shift_inward, best_shift_outward
from solver.kernels.tabu.machine_moves import best_reassignment, option_in_queue
from solver.kernels.tabu.memory import (
    BEST_MAKESPAN,
    BEST_STEP,
    NO_PARTNER,
    STEP,
    Move,
    Tabu,
    forbid_passed_arcs,
)
from solver.kernels.timing.precedence import read_genes

# For how many steps a move may not be undone: so many, and so many more per operation on the critical path.
REASSIGNED_TENURE, SHIFTED_TENURE, ARC_TENURE = (1.0, 0.22), (0.5, 0.12), (6.0, 0.1)


@inlined
def best_move(rng: RandomState, routing: Routing, graph: Graph, tabu: Tabu, path_length: int) -> Move:
    best = Move(math.inf, 0, 0, 0, NO_PARTNER, 0)
    block_back = 0
    for index in range(path_length):
        operation = graph.path[index]
        if index + 1 < path_length and graph.queue_previous[operation] == graph.path[index + 1]:
            continue
        if index > block_back:
            front, back = signed(graph.slot[operation]), signed(graph.slot[graph.path[block_back]])
            # A new first operation cannot help a block that starts at zero, nor a new last one the last block.
            if graph.end[operation] > graph.length[operation]:
                best = best_shift_inward(rng, routing, graph, tabu, front, back, FORWARD, best)
                best = best_shift_outward(rng, routing, graph, tabu, back, front, BACKWARD, best)
            if block_back > 0:
                best = best_shift_inward(rng, routing, graph, tabu, back, front, BACKWARD, best)
                best = best_shift_outward(rng, routing, graph, tabu, front, back, FORWARD, best)
        block_back = index + 1
    for index in range(path_length):
        best = best_reassignment(rng, routing, graph, tabu, graph.path[index], best)
    return best


@inlined
def _tenure(rng: RandomState, tenure: tuple[float, float], path_length: int, scale: float) -> int:
    return 1 + int(scale * (tenure[0] + tenure[1] * path_length) * (0.5 + uniform(rng)))


@inlined
def _forbid_return(rng: RandomState, graph: Graph, tabu: Tabu, chosen: Move, path_length: int) -> None:
    step, operation, scale = tabu.counters[STEP], chosen.operation, tabu.tenure_scale[0]
    if chosen.option != graph.choice[operation]:
        tabu.operation_free_at[operation] = step + _tenure(rng, REASSIGNED_TENURE, path_length, scale)
        return
    tabu.operation_free_at[operation] = step + _tenure(rng, SHIFTED_TENURE, path_length, scale)
    forbid_passed_arcs(graph, tabu, chosen, step + _tenure(rng, ARC_TENURE, path_length, math.sqrt(scale)))


@kernel
def begin_search(routing: Routing, graph: Graph, tabu: Tabu, genes: Genes) -> None:
    load(routing, graph, genes)
    # Skipping ahead lets every old ban lapse.
    tabu.counters[STEP] += 1000 + 10 * len(routing.job_of)
    tabu.counters[BEST_STEP], tabu.counters[BEST_MAKESPAN] = tabu.counters[STEP], NEVER


@kernel
def climb(
    rng: RandomState, routing: Routing, graph: Graph, tabu: Tabu, steps: int, patience: int, bound: int, halt: Flags
) -> bool:
    """Go on for some steps. True once the climb is over: at the bound, or `patience` steps past its last gain."""
    counters = tabu.counters
    first_changed, last_changed = 0, len(graph.order) - 1
    cost = 0.0
    for option in graph.choice:
        cost += tabu.option_cost[option]
    for _step in range(steps):
        makespan = update_ends(routing, graph, first_changed)
        if makespan < counters[BEST_MAKESPAN] or (
            makespan == counters[BEST_MAKESPAN] and cost < tabu.best_cost[0] - 1e-6
        ):
            counters[BEST_STEP], counters[BEST_MAKESPAN], tabu.best_cost[0] = counters[STEP], makespan, cost
            read_genes(routing, graph, tabu.best)
        if makespan <= bound or counters[STEP] - counters[BEST_STEP] >= patience or halt[0]:
            return True
        update_tails(routing, graph, last_changed)
        counters[STEP] += 1
        path_length = trace_path(rng, routing, graph, random_last_operation(rng, routing, graph, makespan))
        chosen = best_move(rng, routing, graph, tabu, path_length)
        first_changed, last_changed = len(graph.order), -1
        left_queue, left_slot = (
            routing.option_queue[graph.choice[chosen.operation]],
            signed(graph.slot[chosen.operation]),
        )
        for turn in range(0 if not chosen.ties else 1 if chosen.partner == NO_PARTNER else 2):
            if turn:
                option = option_in_queue(routing, chosen.partner, left_queue)
                chosen = Move(chosen.value, chosen.partner, option, left_slot, NO_PARTNER, chosen.ties)
            _forbid_return(rng, graph, tabu, chosen, path_length)
            cost += tabu.option_cost[chosen.option] - tabu.option_cost[graph.choice[chosen.operation]]
            first, last, _ = move(routing, graph, chosen.operation, chosen.option, chosen.slot)
            first_changed, last_changed = min(first_changed, first), max(last_changed, last)
    return False
