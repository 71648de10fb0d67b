"""Moves on the tree of critical paths to the late jobs: short ones within a block, and to another machine."""

import math

from solver.kernels.arrays import Graph
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.longest_paths import job_head, queue_head
from solver.kernels.disjunctive.model import Model, arc_length, first_open_slot
from solver.kernels.integers import as_index, entries, entry_count, signed
from solver.kernels.rng import RandomState, below
from solver.kernels.tabu.job_tails import NO_PATH, JobTails, cost_with, row_part
from solver.kernels.tabu.memory import NO_PARTNER, STEP, Move, Tabu, arc_key, better_of
from solver.kernels.vectors import all_of, larger, plus

ON_A_PATH, ENDS_A_BLOCK = 1, 2  # bits of `Graph.marked`
SLOTS_TRIED = 3  # on another machine


@inlined
def _start(graph: Graph, operation: int) -> int:
    start: int = graph.end[operation] - graph.length[operation]
    return start


@inlined
def _estimate_shift(model: Model, graph: Graph, tails: JobTails, front: int, back: int, to_back: bool) -> float:
    """The front operation of these slots goes to their back, or the back one to their front."""
    first, following, cost = graph.queued[front], signed(graph.queue_next[graph.queued[back]]), 0.0
    machine = signed(model.routing.option_machine[graph.choice[first]])
    for part in range(tails.vectors):
        previous, paths = signed(graph.queue_previous[first]), all_of(NO_PATH)
        end = graph.end[previous]
        for slot in range(front, back + 1):
            old_slot = (front if slot == back else slot + 1) if to_back else (back if slot == front else slot - 1)
            operation = signed(graph.queued[as_index(old_slot)])
            start = max(end + arc_length(model, machine, previous, operation), job_head(graph, operation))
            previous, end = operation, start + graph.length[operation]
            paths = larger(paths, plus(all_of(end), row_part(tails, tails.from_end, operation, part)))
        end += arc_length(model, machine, previous, following)
        paths = larger(paths, plus(all_of(end), row_part(tails, tails.from_start, following, part)))
        cost += cost_with(
            tails, part, plus(all_of(_start(graph, first)), row_part(tails, tails.from_start, first, part)), paths
        )
    return cost


@inlined
def _offer_shift(
    rng: RandomState,
    model: Model,
    graph: Graph,
    tails: JobTails,
    tabu: Tabu,
    front: int,
    back: int,
    to_back: bool,
    best: Move,
) -> Move:
    estimate = _estimate_shift(model, graph, tails, front, back, to_back)
    if estimate > best.value:
        return best
    operation, step = graph.queued[front if to_back else back], tabu.counters[STEP]
    if estimate >= tabu.best_cost[0]:
        for slot in range(front, back):
            arc = arc_key(graph.queued[slot + 1], operation) if to_back else arc_key(operation, graph.queued[slot])
            if tabu.arc_free_at[arc] > step:
                return best
    return better_of(rng, best, estimate, operation, graph.choice[operation], back if to_back else front, NO_PARTNER)


@inlined
def _best_shift(
    rng: RandomState, model: Model, graph: Graph, tails: JobTails, tabu: Tabu, last: int, depth: int, best: Move
) -> Move:
    """Of this operation ahead of those before it in its block, and of those behind it.

    In a plain model, a move that changes neither end of a block shortens no path.
    """
    back, nothing, first = signed(graph.slot[last]), len(graph.order), last
    for front in range(back - 1, back - 1 - depth, -1):
        previous = graph.queue_previous[first]
        if not model.movable[previous] or queue_head(graph, first) < _start(graph, first):
            break
        first, follower, leader = previous, graph.job_next[previous], graph.job_previous[last]
        if model.plain and not graph.marked[last] & ENDS_A_BLOCK and queue_head(graph, first) > job_head(graph, first):
            continue
        # No path can lead from an operation to one that starts before it ends.
        if follower == nothing or (graph.end[follower] > _start(graph, last) and follower != last):
            best = _offer_shift(rng, model, graph, tails, tabu, front, back, True, best)
        if front < back - 1 and (leader == nothing or (graph.end[first] > _start(graph, leader) and leader != first)):
            best = _offer_shift(rng, model, graph, tails, tabu, front, back, False, best)
    return best


@inlined
def _estimate_reassignment(
    model: Model, graph: Graph, tails: JobTails, operation: int, option: int, previous: int, following: int
) -> float:
    routing, cost = model.routing, 0.0
    machine, left = signed(routing.option_machine[option]), signed(routing.option_machine[graph.choice[operation]])
    queued = routing.option_queue[option] == machine
    arrival = graph.end[previous] + (arc_length(model, machine, previous, operation) if queued else 0)
    end = max(arrival, job_head(graph, operation)) + routing.option_length[option]
    passed_on = end + arc_length(model, machine, operation, following)
    ahead, left_behind = signed(graph.queue_previous[operation]), signed(graph.queue_next[operation])
    closes_up = max(graph.end[ahead] + arc_length(model, left, ahead, left_behind), job_head(graph, left_behind))
    for part in range(tails.vectors):
        paths = plus(all_of(end), row_part(tails, tails.from_end, operation, part))
        paths = larger(paths, plus(all_of(passed_on), row_part(tails, tails.from_start, following, part)))
        paths = larger(paths, plus(all_of(closes_up), row_part(tails, tails.from_start, left_behind, part)))
        old_paths = plus(all_of(_start(graph, operation)), row_part(tails, tails.from_start, operation, part))
        cost += cost_with(tails, part, old_paths, paths)
    return cost


@inlined
def _best_reassignment(
    rng: RandomState, model: Model, graph: Graph, tails: JobTails, tabu: Tabu, operation: int, best: Move
) -> Move:
    routing = model.routing
    head, current, nothing = job_head(graph, operation), graph.choice[operation], len(graph.order)
    held, follower = tabu.operation_free_at[operation] > tabu.counters[STEP], graph.job_next[operation]
    for option in entries(routing.option_first, operation):
        if option == current:
            continue
        queue, added_cost = routing.option_queue[option], tabu.option_cost[option] - tabu.option_cost[current]
        first = signed(routing.queue_first[queue])
        count = graph.queue_size[queue] - (1 if queue == routing.option_queue[current] else 0)
        earliest = first_open_slot(model, graph, first, count, head)
        previous = signed(graph.queued[earliest - 1]) if earliest > first else nothing
        for slot in range(earliest, min(earliest + SLOTS_TRIED, first + count + 1)):
            following = signed(graph.queued[slot]) if slot < first + count else nothing
            estimate = _estimate_reassignment(model, graph, tails, signed(operation), option, previous, following)
            if not held or estimate < tabu.best_cost[0]:
                best = better_of(rng, best, estimate + added_cost, operation, option, slot, NO_PARTNER)
            if following == follower or (follower != nothing and _start(graph, following) >= graph.end[follower]):
                break
            previous = following
    return best


@inlined
def _mark_paths(rng: RandomState, model: Model, graph: Graph, tails: JobTails) -> int:
    """A critical path to each late job. Leaves their operations in `graph.path`, and returns how many."""
    routing, nothing, count = model.routing, len(graph.order), 0
    for last in routing.last:
        operation = last if graph.end[last] > tails.due[routing.job_of[last]] else graph.job_previous[nothing]
        graph.marked[operation] |= ENDS_A_BLOCK * model.movable[operation]
        while model.movable[operation] and not graph.marked[operation] & ON_A_PATH:
            graph.marked[operation] |= ON_A_PATH
            graph.path[as_index(count)] = operation
            count += 1
            by_job, by_queue = job_head(graph, operation), queue_head(graph, operation)
            in_block = by_queue + (below(rng, 2) if by_queue == by_job else 0) > by_job
            operation = graph.queue_previous[operation] if in_block else graph.job_previous[operation]
            graph.marked[operation] |= 0 if in_block else ENDS_A_BLOCK * model.movable[operation]
    return count


@inlined
def best_move(rng: RandomState, model: Model, graph: Graph, tails: JobTails, tabu: Tabu, depth: int) -> Move:
    best, path = Move(math.inf, 0, 0, 0, NO_PARTNER, 0), graph.path[: _mark_paths(rng, model, graph, tails)]
    for operation in path:
        best = _best_shift(rng, model, graph, tails, tabu, operation, depth, best)
        if entry_count(model.routing.option_first, operation) > 1:
            best = _best_reassignment(rng, model, graph, tails, tabu, operation, best)
        graph.marked[operation] = 0
    return best
