"""Random changes for the annealer to try. Each returns False where it found none, or closed a cycle."""

import math

from solver.kernels.arrays import FREE, Graph, Routing, Rules
from solver.kernels.chance import RandomState, below, uniform
from solver.kernels.compiling import inlined
from solver.kernels.decode import first_ending_after
from solver.kernels.edits import MOST_MOVES, Journal, try_move
from solver.kernels.longest_paths import job_head
from solver.kernels.mutation import another_option

FAMILY_REACH = 12


@inlined
def _short_distance(state: RandomState, limit: int) -> int:
    """From 1 to the limit, each order of magnitude about as likely."""
    return max(1, min(limit, int(math.exp(uniform(state) ** 2 * math.log(limit + 1.0)))))


@inlined
def _slots(routing: Routing, graph: Graph, option: int) -> tuple[int, int]:
    queue = routing.option_queue[option]
    first = routing.queue_first[queue] + 0
    return first, first + graph.queue_size[queue]


@inlined
def _slack_window(routing: Routing, graph: Graph, operation: int) -> tuple[int, int]:
    """Between these ticks, the operation troubles neither neighbour in its job."""
    following = routing.job_next[operation]
    ready = job_head(routing, graph, operation)
    if following == len(routing.job_of):
        return ready, graph.end[operation] + graph.length[operation]
    return ready, max(ready, graph.start[following] - routing.lag[following])


@inlined
def shift(state: RandomState, routing: Routing, graph: Graph, journal: Journal, operation: int) -> bool:
    """Earlier or later in its own queue."""
    option, slot = graph.choice[operation], graph.slot[operation] + 0
    first, last = _slots(routing, graph, option)
    room_before, room_after = slot - first, last - 1 - slot
    if room_before + room_after == 0:
        return False
    earlier = room_after == 0 or (room_before > 0 and below(state, 2) == 0)
    distance = _short_distance(state, room_before if earlier else room_after)
    return try_move(routing, graph, journal, operation, option, slot - distance if earlier else slot + distance)


@inlined
def _other_option(state: RandomState, routing: Routing, graph: Graph, operation: int) -> int:
    """Quick ones come up more often."""
    current = graph.choice[operation]
    return min(another_option(state, routing, operation, current), another_option(state, routing, operation, current))


@inlined
def _slot_in_window(state: RandomState, routing: Routing, graph: Graph, operation: int, option: int) -> int:
    ready, deadline = _slack_window(routing, graph, operation)
    first, last = _slots(routing, graph, option)
    low = first_ending_after(graph.queued, graph.end, first, last - first, ready)
    high = first_ending_after(graph.queued, graph.end, first, last - first, deadline)
    return min(last, low + below(state, max(high - low, 0) + 1) + (1 if below(state, 8) == 0 else 0))


@inlined
def reassign(
    state: RandomState, routing: Routing, graph: Graph, journal: Journal, operation: int, exchange: bool
) -> bool:
    """To another machine; in an exchange, the operation that was there takes its place."""
    old_option, old_slot = graph.choice[operation] + 0, graph.slot[operation] + 0
    option = _other_option(state, routing, graph, operation)
    if routing.option_queue[option] == routing.option_queue[old_option]:
        return option != old_option and try_move(routing, graph, journal, operation, option, old_slot)
    slot = _slot_in_window(state, routing, graph, operation, option)
    if exchange and slot < _slots(routing, graph, option)[1]:
        other = graph.queued[slot]
        for return_option in range(routing.option_first[other] + 0, routing.option_first[other + 1] + 0):
            if routing.option_queue[return_option] == routing.option_queue[old_option]:
                return try_move(routing, graph, journal, operation, option, slot) and try_move(
                    routing, graph, journal, other, return_option, old_slot
                )
    return try_move(routing, graph, journal, operation, option, slot)


@inlined
def join_family(
    state: RandomState, routing: Routing, rules: Rules, graph: Graph, journal: Journal, operation: int
) -> bool:
    """Next to a nearby operation of its family, on any of its machines."""
    families = rules.changeovers.family
    option = _other_option(state, routing, graph, operation) if below(state, 2) else graph.choice[operation] + 0
    first, last = _slots(routing, graph, option)
    same_queue = routing.option_queue[option] == routing.option_queue[graph.choice[operation]]
    direction = 2 * below(state, 2) - 1
    slot = (
        graph.slot[operation] + 2 * direction
        if same_queue
        else _slot_in_window(state, routing, graph, operation, option)
    )
    for _ in range(FAMILY_REACH):
        if not first <= slot < last:
            break
        if families[graph.queued[slot]] == families[operation]:
            target = slot + (1 if direction < 0 else -1 if same_queue else 0)
            return try_move(routing, graph, journal, operation, option, target)
        slot += direction
    return False


@inlined
def _slot_at(routing: Routing, graph: Graph, operation: int, tick: int) -> int:
    """Where in its own queue it would start at about that tick."""
    first, last = _slots(routing, graph, graph.choice[operation])
    slot: int = graph.slot[operation] + 0
    while slot > first and graph.start[graph.queued[slot - 1]] > tick:
        slot -= 1
    if slot == graph.slot[operation]:
        while slot + 1 < last and graph.start[graph.queued[slot + 1]] < tick:
            slot += 1
    return slot


@inlined
def shift_job(
    state: RandomState, routing: Routing, rules: Rules, graph: Graph, journal: Journal, operation: int, earlier: bool
) -> bool:
    """Hurry a job up to this operation, or let it wait from here on. Single moves cannot: its own order blocks them."""
    job = routing.job_of[operation]
    first, last = routing.job_first[job] + 0, routing.job_first[job + 1] - 1
    distance = int((graph.end[last] + 1) * 0.5 * 0.02 ** uniform(state))
    if earlier:
        first = max(first, operation - MOST_MOVES + 1)
        ready = job_head(routing, graph, first)
        for step in range(first, operation + 1):
            tick = max(ready, graph.start[step] - distance) if rules.fixed.kind[step] == FREE else graph.start[step]
            if not try_move(routing, graph, journal, step, graph.choice[step], _slot_at(routing, graph, step, tick)):
                return False
            ready = tick + graph.length[step] + routing.lag[step + 1]
        return True
    last = min(last, operation + MOST_MOVES - 1)
    for step in range(last, operation - 1, -1):
        tick = graph.start[step] + distance
        if not try_move(routing, graph, journal, step, graph.choice[step], _slot_at(routing, graph, step, tick)):
            return False
    return True
