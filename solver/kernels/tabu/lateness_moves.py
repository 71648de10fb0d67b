"""Moves on the tree of critical paths to the late jobs: short ones within a block, and to another machine."""

import math

from solver.kernels.arrays import Graph, Routing, Rules
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.longest_paths import job_head
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.rng import RandomState, below
from solver.kernels.tabu.job_tails import NO_PATH, JobTails, cost_with, row_part
from solver.kernels.tabu.memory import NO_PARTNER, STEP, Move, Tabu, arc_key, better_of
from solver.kernels.timing.decode import first_ending_after
from solver.kernels.vectors import all_of, larger, plus

ON_A_PATH, ENDS_A_BLOCK = 1, 2  # bits of `Graph.marked`
SLOTS_TRIED = 3  # on another machine


@inlined
def _start(graph: Graph, operation: int) -> int:
    start: int = graph.end[operation] - graph.length[operation]
    return start


@inlined
def _estimate_shift(graph: Graph, tails: JobTails, front: int, back: int, to_back: bool) -> float:
    """The front operation of these slots goes to their back, or the back one to their front."""
    first, following, cost = graph.queued[front], graph.queue_next[graph.queued[back]], 0.0
    for part in range(tails.vectors):
        end, paths = graph.end[graph.queue_previous[first]], all_of(NO_PATH)
        for slot in range(front, back + 1):
            old_slot = (front if slot == back else slot + 1) if to_back else (back if slot == front else slot - 1)
            operation = graph.queued[as_index(old_slot)]
            end = max(end, job_head(graph, operation)) + graph.length[operation]
            paths = larger(paths, plus(all_of(end), row_part(tails, tails.from_end, operation, part)))
        paths = larger(paths, plus(all_of(end), row_part(tails, tails.from_start, following, part)))
        cost += cost_with(
            tails, part, plus(all_of(_start(graph, first)), row_part(tails, tails.from_start, first, part)), paths
        )
    return cost


@inlined
def _offer_shift(
    rng: RandomState, graph: Graph, tails: JobTails, tabu: Tabu, front: int, back: int, to_back: bool, best: Move
) -> Move:
    estimate = _estimate_shift(graph, tails, front, back, to_back)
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
def _best_shift(rng: RandomState, graph: Graph, tails: JobTails, tabu: Tabu, last: int, depth: int, best: Move) -> Move:
    """Of this operation ahead of those before it in its block, and of those behind it.

    A move that changes neither end of a block shortens no path.
    """
    back, nothing, first = signed(graph.slot[last]), len(graph.order), last
    for front in range(back - 1, back - 1 - depth, -1):
        previous = graph.queue_previous[first]
        if previous == nothing or graph.end[previous] < _start(graph, first):
            break
        first, follower, leader = previous, graph.job_next[previous], graph.job_previous[last]
        if not graph.marked[last] & ENDS_A_BLOCK and graph.end[graph.queue_previous[first]] > job_head(graph, first):
            continue
        # No path can lead from an operation to one that starts before it ends.
        if follower == nothing or (graph.end[follower] > _start(graph, last) and follower != last):
            best = _offer_shift(rng, graph, tails, tabu, front, back, True, best)
        if front < back - 1 and (leader == nothing or (graph.end[first] > _start(graph, leader) and leader != first)):
            best = _offer_shift(rng, graph, tails, tabu, front, back, False, best)
    return best


@inlined
def _estimate_reassignment(graph: Graph, tails: JobTails, operation: int, end: int, following: int) -> float:
    left_behind, cost = graph.queue_next[operation], 0.0
    closes_up = max(graph.end[graph.queue_previous[operation]], job_head(graph, left_behind))
    for part in range(tails.vectors):
        after = larger(
            row_part(tails, tails.from_end, operation, part), row_part(tails, tails.from_start, following, part)
        )
        paths = larger(
            plus(all_of(end), after), plus(all_of(closes_up), row_part(tails, tails.from_start, left_behind, part))
        )
        old_paths = plus(all_of(_start(graph, operation)), row_part(tails, tails.from_start, operation, part))
        cost += cost_with(tails, part, old_paths, paths)
    return cost


@inlined
def _best_reassignment(
    rng: RandomState, routing: Routing, graph: Graph, tails: JobTails, tabu: Tabu, operation: int, best: Move
) -> Move:
    head, current, nothing = job_head(graph, operation), graph.choice[operation], len(graph.order)
    held, follower = tabu.operation_free_at[operation] > tabu.counters[STEP], graph.job_next[operation]
    for option in entries(routing.option_first, operation):
        if option == current:
            continue
        queue, added_cost = routing.option_queue[option], tabu.option_cost[option] - tabu.option_cost[current]
        first = signed(routing.queue_first[queue])
        count = graph.queue_size[queue] - (1 if queue == routing.option_queue[current] else 0)
        earliest, start = first_ending_after(graph.queued, graph.end, first, count, head), head
        for slot in range(earliest, min(earliest + SLOTS_TRIED, first + count + 1)):
            following = signed(graph.queued[slot]) if slot < first + count else nothing
            estimate = _estimate_reassignment(graph, tails, operation, start + routing.option_length[option], following)
            if not held or estimate < tabu.best_cost[0]:
                best = better_of(rng, best, estimate + added_cost, operation, option, slot, NO_PARTNER)
            if following == follower or (follower != nothing and _start(graph, following) >= graph.end[follower]):
                break
            start = graph.end[following]
    return best


@inlined
def _mark_paths(rng: RandomState, routing: Routing, rules: Rules, graph: Graph) -> int:
    """A critical path to each late job. Leaves their operations in `graph.path`, and returns how many."""
    nothing, count = len(graph.order), 0
    graph.marked[nothing] = ON_A_PATH
    for last in routing.last:
        operation = last if graph.end[last] > rules.due[routing.job_of[last]] else graph.job_previous[nothing]
        graph.marked[operation] |= ENDS_A_BLOCK
        while not graph.marked[operation] & ON_A_PATH:
            graph.marked[operation] |= ON_A_PATH
            graph.path[as_index(count)] = operation
            count += 1
            by_job, by_queue = job_head(graph, operation), graph.end[graph.queue_previous[operation]]
            in_block = by_queue + (below(rng, 2) if by_queue == by_job else 0) > by_job
            operation = graph.queue_previous[operation] if in_block else graph.job_previous[operation]
            graph.marked[operation] |= 0 if in_block else ENDS_A_BLOCK
    return count


@inlined
def best_move(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, tails: JobTails, tabu: Tabu, depth: int
) -> Move:
    best, path = Move(math.inf, 0, 0, 0, NO_PARTNER, 0), graph.path[: _mark_paths(rng, routing, rules, graph)]
    for operation in path:
        best = _best_shift(rng, graph, tails, tabu, operation, depth, best)
        if routing.option_first[operation + 1] > routing.option_first[operation] + 1:
            best = _best_reassignment(rng, routing, graph, tails, tabu, operation, best)
        graph.marked[operation] = 0
    graph.marked[len(graph.order)] = 0
    return best
