"""Packing operations, in the order of a list, into the first time at which all that they need is free.

A pass runs forward or backward in time. Taking its result from the other end makes a list for the other direction
that is no longer, and often shorter (justification; Valls, Ballestín and Quintanilla, 2005).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import Graph, Indices, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed

FORWARD, BACKWARD = 1, -1


@by_reference
class Packing(NamedTuple):
    """Times are in slots. A resource is a machine, the private queues as one, or a team."""

    length: Ticks  # [options]
    attended: Ticks  # [options]
    wait: Ticks  # by arc, like `Arcs.wait`
    out_wait: Ticks
    release: Ticks  # [n]
    team: Indices  # [requirements]
    capacity: NDArray[np.uint16]  # [resources]
    free: NDArray[np.uint16]  # [resources, slots]
    used: Ticks  # [1] the slots that the last pass touched
    count_before: Indices  # [slots + 1] scratch


@inlined
def _need(
    routing: Routing, rules: Rules, packing: Packing, operation: int, option: int, index: int, direction: int
) -> tuple[int, int, int]:
    """Its machine, then its requirements: the resource, from when after its start, and for how long."""
    machines, length = len(rules.machine_calendar), packing.length[option]
    if index == 0:
        return min(signed(routing.option_queue[option]), machines), 0, length
    held = packing.attended[option] if index == 1 else length
    team = packing.team[as_index(rules.resources.requirement_first[operation] + index - 1)]
    return machines + 1 + team, 0 if direction > 0 else length - held, held


@inlined
def _first_free(packing: Packing, resource: int, begin: int, length: int, limit: int) -> int:
    """Each try looks from its last slot back, so a taken one lets it skip far."""
    checked = begin
    while begin + length <= limit:
        slot = begin + length - 1
        while slot >= checked and packing.free[as_index(resource), as_index(slot)]:
            slot -= 1
        if slot < checked:
            break
        begin, checked = slot + 1, begin + length
    return begin


@inlined
def _ready(routing: Routing, graph: Graph, packing: Packing, operation: int, direction: int) -> int:
    arcs, ready = routing.arcs, 0
    first, other, wait = (
        (arcs.into_first, arcs.source, packing.wait)
        if direction > 0
        else (arcs.out_first, arcs.target, packing.out_wait)
    )
    for arc in entries(first, operation):
        ready = max(ready, graph.end[other[as_index(arc)]] + wait[as_index(arc)])
    return ready


@subroutine
def pack(routing: Routing, rules: Rules, graph: Graph, packing: Packing, direction: int, limit: int) -> int:
    """Returns the makespan, or more than the limit where it gives up."""
    for resource in range(len(packing.capacity)):
        row, capacity = packing.free[resource], packing.capacity[resource]
        for slot in range(packing.used[0]):
            row[slot] = capacity
    makespan, limit = 0, min(limit, packing.free.shape[1])
    packing.used[0] = limit
    for operation in graph.order:
        option, start = graph.choice[operation], _ready(routing, graph, packing, operation, direction)
        needs = (rules.resources.requirement_first[operation + 1] + 1) - (
            signed(rules.resources.requirement_first[operation])
        )
        index = agreed = 0
        while agreed < needs:
            resource, offset, length = _need(routing, rules, packing, operation, option, index, direction)
            free = _first_free(packing, resource, start + offset, length, limit) - offset
            agreed, start, index = agreed + 1 if free == start else 1, free, index + 1 if index + 1 < needs else 0
        graph.end[operation] = end = start + packing.length[option]
        makespan = max(makespan, end + (0 if direction > 0 else packing.release[operation]))
        if makespan > limit:
            return 2**31
        for index in range(needs):
            resource, offset, length = _need(routing, rules, packing, operation, option, index, direction)
            slots = packing.free[as_index(resource), start + offset : start + offset + length]
            for slot in range(len(slots)):
                slots[slot] -= 1
    return makespan


@subroutine
def turn_round(graph: Graph, packing: Packing, makespan: int) -> None:
    """The list for the other direction: by end, the last first. A counting sort."""
    before, count = packing.count_before, len(graph.order)
    for slot in range(makespan + 2):
        before[slot] = 0
    for position in range(count):
        graph.spare[position] = operation = graph.order[count - 1 - position]
        before[as_index(makespan + 1 - graph.end[operation])] += 1
    for slot in range(makespan):
        before[slot + 1] += before[slot]
    for operation in graph.spare[:count]:
        slot = as_index(makespan - graph.end[operation])
        graph.order[before[slot]] = operation
        before[slot] += 1
