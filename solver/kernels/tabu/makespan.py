"""Tabu search for the makespan."""

import math
from typing import NamedTuple

from solver.kernels.arrays import NEVER, Flags, Genes, Graph, Score
from solver.kernels.compiling import inlined, kernel
from solver.kernels.disjunctive.longest_paths import random_last_operation, trace_path, update_tails
from solver.kernels.disjunctive.model import Model, exact_score, update_heads
from solver.kernels.disjunctive.queues import load, move
from solver.kernels.integers import signed
from solver.kernels.rng import RandomState, uniform
from solver.kernels.tabu.block_moves import BACKWARD, FORWARD, best_shift_inward, best_shift_outward
from solver.kernels.tabu.machine_moves import best_reassignment, option_in_queue
from solver.kernels.tabu.memory import BEST_MAKESPAN, BEST_STEP, NO_PARTNER, STEP, Move, Tabu, forbid_passed_arcs
from solver.kernels.timing.precedence import read_genes
from solver.kernels.timing.resources import clear_units


class Tenures(NamedTuple):
    """For how many steps a move may not be undone: so many, and so many more per operation on the critical path."""

    reassigned: tuple[float, float]
    shifted: tuple[float, float]
    arc: tuple[float, float]


@inlined
def best_move(rng: RandomState, model: Model, graph: Graph, tabu: Tabu, path_length: int) -> Move:
    best = Move(math.inf, 0, 0, 0, NO_PARTNER, 0)
    block_back = 0
    for index in range(path_length):
        operation = graph.path[index]
        if index + 1 < path_length and graph.queue_previous[operation] == graph.path[index + 1]:
            continue
        if index > block_back:
            front, back = signed(graph.slot[operation]), signed(graph.slot[graph.path[block_back]])
            # In a plain model, no new first operation helps a block that starts at zero, nor a last one the last block.
            if graph.end[operation] > graph.length[operation] or not model.plain:
                best = best_shift_inward(rng, model, graph, tabu, front, back, FORWARD, best)
                best = best_shift_outward(rng, model, graph, tabu, back, front, BACKWARD, best)
            if block_back > 0 or not model.plain:
                best = best_shift_inward(rng, model, graph, tabu, back, front, BACKWARD, best)
                best = best_shift_outward(rng, model, graph, tabu, front, back, FORWARD, best)
        block_back = index + 1
    for index in range(path_length):
        best = best_reassignment(rng, model, graph, tabu, signed(graph.path[index]), best)
    return best


@inlined
def _movable_path(rng: RandomState, model: Model, graph: Graph, makespan: int) -> int:
    """A random critical path, back to where it meets fixed work. Returns its length."""
    length = trace_path(rng, model.routing, graph, random_last_operation(rng, model.routing, graph, makespan))
    for index in range(0 if model.plain else length):
        if not model.movable[graph.path[index]]:
            return index
    return length


@inlined
def _until(rng: RandomState, tabu: Tabu, tenure: tuple[float, float], path_length: int) -> int:
    step: int = tabu.counters[STEP]
    return step + 1 + int((tenure[0] + tenure[1] * path_length) * (0.5 + uniform(rng)))


@inlined
def _forbid_return(rng: RandomState, graph: Graph, tabu: Tabu, tenures: Tenures, chosen: Move, path: int) -> None:
    if chosen.option != graph.choice[chosen.operation]:
        tabu.operation_free_at[chosen.operation] = _until(rng, tabu, tenures.reassigned, path)
    else:
        tabu.operation_free_at[chosen.operation] = _until(rng, tabu, tenures.shifted, path)
        forbid_passed_arcs(graph, tabu, chosen, _until(rng, tabu, tenures.arc, path))


@inlined
def best_score(tabu: Tabu) -> Score:
    return tabu.best_score[0], tabu.best_score[1], tabu.best_score[2], tabu.best_score[3]


@kernel
def begin_search(model: Model, graph: Graph, tabu: Tabu, genes: Genes) -> None:
    load(model.routing, graph, genes)
    clear_units(model.rules, tabu.timed)
    # Skipping ahead lets every old ban lapse.
    tabu.counters[STEP] += 1000 + 10 * len(graph.order)
    tabu.counters[BEST_STEP], tabu.counters[BEST_MAKESPAN], tabu.best_score[0] = tabu.counters[STEP], NEVER, math.inf


@kernel
def search(
    rng: RandomState,
    model: Model,
    graph: Graph,
    tabu: Tabu,
    tenures: Tenures,
    steps: int,
    patience: int,
    bound: Score,
    halt: Flags,
) -> bool:
    """Go on for some steps. True once the search is over: at the bound, or `patience` steps past its last gain."""
    routing, counters = model.routing, tabu.counters
    first_changed, last_changed = 0, len(graph.order) - 1
    workload = 0.0
    for option in graph.choice:
        workload += tabu.option_cost[option]
    for _step in range(steps):
        makespan = update_heads(model, graph, tabu.timed, first_changed)
        if makespan <= counters[BEST_MAKESPAN] or model.has_dues or not model.plain:
            score = exact_score(model, graph, tabu.timed)
            if score < best_score(tabu) or (score == best_score(tabu) and workload < tabu.best_cost[0] - 1e-6):
                counters[BEST_STEP], counters[BEST_MAKESPAN], tabu.best_cost[0] = counters[STEP], makespan, workload
                for index, value in enumerate(score):
                    tabu.best_score[index] = value
                read_genes(routing, graph, tabu.best)
                if score <= bound:
                    return True
        if counters[STEP] - counters[BEST_STEP] >= patience or halt[0]:
            return True
        update_tails(routing, graph, last_changed if model.plain else len(graph.order) - 1)
        counters[STEP] += 1
        path_length = _movable_path(rng, model, graph, makespan)
        chosen = best_move(rng, model, graph, tabu, path_length)
        first_changed, last_changed = len(graph.order), -1
        left_queue = routing.option_queue[graph.choice[chosen.operation]]
        left_slot = signed(graph.slot[chosen.operation])
        for turn in range(0 if not chosen.ties else 1 if chosen.partner == NO_PARTNER else 2):
            if turn:
                option = option_in_queue(routing, chosen.partner, left_queue)
                chosen = Move(chosen.value, chosen.partner, option, left_slot, NO_PARTNER, chosen.ties)
            _forbid_return(rng, graph, tabu, tenures, chosen, path_length)
            workload += tabu.option_cost[chosen.option] - tabu.option_cost[graph.choice[chosen.operation]]
            first, last, _ = move(routing, graph, chosen.operation, chosen.option, chosen.slot)
            first_changed, last_changed = min(first_changed, first), max(last_changed, last)
    return False
