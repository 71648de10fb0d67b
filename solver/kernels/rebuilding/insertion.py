"""Putting work back where it costs least: one operation, or a whole job on all its machines at once."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Indices
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.model import Model, arc_length
from solver.kernels.integers import entries, signed
from solver.kernels.rebuilding.objective import Objective, added_lateness, lateness_at
from solver.kernels.rebuilding.queues import Queues, Worklist, is_queued, job_head, job_tail, put_in

NO_OPTION = -1


class Place(NamedTuple):
    end: int  # of the operation there
    path: int  # the longest through it and on along the machine
    old_path: int  # the longest through the arc that it splits
    workload: int  # that it adds


@inlined
def _overrun(target: int, path: int, old_path: int) -> int:
    return max(0, path - target) - max(0, old_path - target)


@inlined
def _place(queues: Queues, previous: int, following: int, head: int, before: int, length: int, after: int) -> Place:
    """For an operation of that length, with those changeovers before and after it."""
    free, split, tail = queues.end[previous], queues.changeover[following], queues.tail[following]
    end = max(head, free + before) + length
    return Place(end, end + after + tail, free + split + tail, before + length + after - split)


@inlined
def _own_cost(objective: Objective, target: int, operation: int, place: Place, tail: int) -> float:
    """All but the lateness of other work."""
    workload = objective.workload_weight * place.workload
    if len(objective.weight):
        return workload + lateness_at(objective, operation, place.end)
    return workload + _overrun(target, max(place.path, place.end + tail), place.old_path)


@inlined
def _front(model: Model, queues: Queues, option: int) -> tuple[int, int]:
    """The two operations around the first place of a queue that other work may take."""
    previous = nothing = len(model.fixed_end)
    following = signed(queues.first[model.routing.option_machine[option]]) if is_queued(model, option) else nothing
    while following != nothing and not model.movable[following]:
        previous, following = following, signed(queues.following[following])
    return previous, following


@subroutine
def insert_operation(
    model: Model, queues: Queues, worklist: Worklist, objective: Objective, target: int, operation: int
) -> None:
    """Only places that delay nothing before it in its job, up to the first that delays nothing after it, are tried.

    These close no cycle (Mastrolilli and Gambardella, 2000).
    """
    routing, nothing = model.routing, len(model.fixed_end)
    head, tail = job_head(model, queues, operation), job_tail(model, queues, operation)
    least, best_option, best_previous = math.inf, NO_OPTION, nothing
    for option in entries(routing.option_first, operation):
        machine, length = signed(routing.option_machine[option]), routing.option_length[option]
        if not is_queued(model, option):
            cost = _own_cost(objective, target, operation, Place(head + length, 0, 0, 0), tail)
            if cost < least:
                least, best_option, best_previous = cost, option, nothing
            continue
        if objective.workload_weight * length >= least:
            continue
        previous, following = _front(model, queues, option)
        while following != nothing and queues.end[following] <= head:
            previous, following = following, signed(queues.following[following])
        while True:
            # The changeovers from one family lie together in memory, and rule out most places by themselves.
            after = arc_length(model, machine, operation, following)
            place = _place(queues, previous, following, head, 0, length, after)
            if _own_cost(objective, target, operation, place, tail) < least:
                before = arc_length(model, machine, previous, operation)
                place = _place(queues, previous, following, head, before, length, after)
                cost = _own_cost(objective, target, operation, place, tail)
                if len(objective.weight):
                    cost += added_lateness(model, queues, objective, following, place.end + after, least - cost)
                if cost < least:
                    least, best_option, best_previous = cost, option, previous
            if queues.tail[following] <= tail:
                break
            previous, following = following, signed(queues.following[following])
    put_in(model, queues, worklist, operation, best_option, best_previous)


@inlined
def _behind(model: Model, queues: Queues, worklist: Worklist, operation: int, leader: int) -> tuple[int, int]:
    """The leader's next operation on a machine that this one can use, and the option for that; or NO_OPTION."""
    routing = model.routing
    while model.movable[leader] and not worklist.is_out[leader]:
        for option in entries(routing.option_first, operation):
            if routing.option_queue[option] == routing.option_queue[queues.choice[leader]]:
                return leader, option
        leader = signed(routing.job_next[leader])
    return leader, NO_OPTION


@inlined
def _follow(
    model: Model,
    queues: Queues,
    worklist: Worklist,
    objective: Objective,
    target: int,
    run: tuple[int, int],
    leader: int,
    places: Indices,
) -> float:
    """The cost of each operation right behind the leader's on the same machine. With no leader, they go first.

    `places` gets their options and predecessors. Infinity where they cannot follow.
    """
    routing, goes_first = model.routing, leader == len(model.fixed_end)
    end = job_head(model, queues, run[0]) - routing.lag[run[0]]
    path = old_path = workload = 0
    for operation in range(max(run[0], 0), run[1]):
        option = signed(queues.choice[operation])
        if goes_first or not is_queued(model, option):
            previous, following = _front(model, queues, option)
        else:
            previous, option = _behind(model, queues, worklist, operation, leader)
            if option == NO_OPTION:
                return math.inf
            following, leader = signed(queues.following[previous]), signed(routing.job_next[previous])
        machine, length, head = (
            signed(routing.option_machine[option]),
            routing.option_length[option],
            end + routing.lag[operation],
        )
        place = Place(head + length, head + length, 0, 0)
        if is_queued(model, option):
            before, after = (
                arc_length(model, machine, previous, operation),
                arc_length(model, machine, operation, following),
            )
            place = _place(queues, previous, following, head, before, length, after)
        end, path, old_path = place.end, max(path, place.path), max(old_path, place.old_path)
        workload += place.workload
        places[0, operation], places[1, operation] = option, previous
    return objective.workload_weight * workload + _overrun(target, path, old_path)


@subroutine
def insert_job(
    model: Model,
    queues: Queues,
    worklist: Worklist,
    objective: Objective,
    target: int,
    run: tuple[int, int],
    places: Indices,
) -> None:
    """For the makespan. It follows another job through the shop, which closes no cycle. `places` is scratch, [2, n].

    In a flow shop these are the insertions of Nawaz, Enscore and Ham (1983), at the cost of Taillard's (1990).
    """
    routing, nothing, first = model.routing, len(model.fixed_end), run[0]
    while first < run[1] - 1 and not is_queued(model, signed(queues.choice[first])):
        first += 1
    best_leader, least = nothing, _follow(model, queues, worklist, objective, target, run, nothing, places)
    for option in entries(routing.option_first, first):
        leader = _front(model, queues, option)[1]
        while leader != nothing:
            cost = _follow(model, queues, worklist, objective, target, run, leader, places)
            if cost < least:
                best_leader, least = leader, cost
            leader = signed(queues.following[leader])
    _follow(model, queues, worklist, objective, target, run, best_leader, places)
    for operation in range(run[1] - 1, run[0] - 1, -1):  # two that go first on one machine must keep their order
        put_in(model, queues, worklist, operation, signed(places[0, operation]), signed(places[1, operation]))
