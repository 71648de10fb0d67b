"""Moves to another machine, estimated from heads and tails.

An operation goes to its best place there (Mastrolilli and Gambardella, 2000), or trades places with one that is there.
"""

from solver.kernels.arrays import NEVER, Graph, Routing
from solver.kernels.compiling import inlined
from solver.kernels.disjunctive.longest_paths import job_head, job_tail
from solver.kernels.disjunctive.model import Model, arc_length, first_open_slot
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.rng import RandomState
from solver.kernels.tabu.memory import BEST_MAKESPAN, NO_PARTNER, STEP, Move, Tabu, better_of
from solver.kernels.timing.precedence import neighbours

NO_OPTION = -1
# In lengths of the operation. Dearer machines are not looked at, which pays where there are dozens.
MOST_ADDED_COST = 2.0


@inlined
def _path_through(
    model: Model, graph: Graph, operation: int, option: int, previous: int, following: int, head: int, tail: int
) -> int:
    """Between those two in the option's queue. `head` and `tail` are those through its job."""
    routing, start, after = model.routing, graph.end[as_index(previous)], graph.tail[as_index(following)]
    machine = signed(routing.option_machine[option])
    if not model.plain and routing.option_queue[option] == machine:
        start += arc_length(model, machine, previous, operation)
        after += arc_length(model, machine, operation, following)
    length: int = max(head, start) + routing.option_length[option] + max(tail, after)
    return length


@inlined
def best_reassignment(rng: RandomState, model: Model, graph: Graph, tabu: Tabu, operation: int, best: Move) -> Move:
    routing, nothing = model.routing, len(graph.order)
    head, tail = job_head(graph, operation), job_tail(graph, operation)
    current, step, record = graph.choice[operation], tabu.counters[STEP], tabu.counters[BEST_MAKESPAN]
    most_added = MOST_ADDED_COST * routing.option_length[current]
    held = tabu.operation_free_at[operation] > step
    for option in entries(routing.option_first, operation):
        length = routing.option_length[option]
        added_cost = tabu.option_cost[option] - tabu.option_cost[current]
        if added_cost > most_added or option == current or head + length + tail + added_cost > best.value:
            continue
        # Slots from the first that delays nothing before the operation, to the first that delays
        # nothing after it, close no cycle, and the best slot is among them.
        queue = routing.option_queue[option]
        first, count = signed(routing.queue_first[queue]), signed(graph.queue_size[queue])
        count -= 1 if queue == routing.option_queue[current] else 0  # two options may share a private queue
        slot = first_open_slot(model, graph, first, count, head)
        previous = signed(graph.queued[as_index(slot - 1)]) if slot > first and not model.plain else nothing
        shortest, best_slot = NEVER, slot
        while True:
            following = signed(graph.queued[as_index(slot)]) if slot < first + count else nothing
            estimate = _path_through(model, graph, operation, option, previous, following, head, tail)
            best_slot = slot if estimate < shortest else best_slot
            shortest = min(shortest, estimate)
            if slot < first + count:
                beyond = signed(graph.queue_next[following])
                in_its_place = _path_through(model, graph, operation, option, previous, beyond, head, tail)
                if in_its_place + added_cost <= best.value:
                    best = _offer_exchange(rng, model, graph, tabu, operation, option, following, in_its_place, best)
            if graph.tail[following] <= tail:
                break
            previous = following
            slot += 1
        if not held or shortest < record:
            best = better_of(rng, best, shortest + added_cost, operation, option, best_slot, NO_PARTNER)
    return best


@inlined
def _offer_exchange(
    rng: RandomState,
    model: Model,
    graph: Graph,
    tabu: Tabu,
    operation: int,
    option: int,
    partner: int,
    through_operation: int,
    best: Move,
) -> Move:
    """An exchange shifts only the difference of two lengths, so it can balance machines that are all but full."""
    routing = model.routing
    current, cost = graph.choice[operation], tabu.option_cost
    held = max(tabu.operation_free_at[operation], tabu.operation_free_at[partner]) > tabu.counters[STEP]
    allowed = tabu.counters[BEST_MAKESPAN] if held else NEVER
    if through_operation >= allowed or routing.strand_of[partner] == routing.strand_of[operation]:
        return best
    previous, following = signed(graph.queue_previous[operation]), signed(graph.queue_next[operation])
    head = max(job_head(graph, partner), graph.end[previous])
    tail = max(job_tail(graph, partner), graph.tail[following])
    added_cost = cost[option] - cost[current] - cost[graph.choice[partner]]
    if head + routing.option_length[routing.option_first[partner]] + tail + added_cost > best.value:
        return best  # even on its quickest machine, so the search for its option is spared
    partners_option = option_in_queue(routing, partner, routing.option_queue[current])
    if partners_option == NO_OPTION:
        return best
    through_partner = _path_through(model, graph, partner, partners_option, previous, following, head, tail)
    estimate = max(through_operation, through_partner)
    value = estimate + added_cost + cost[partners_option]
    if value > best.value or estimate >= allowed:
        return best
    if not (_may_replace(routing, graph, operation, partner) and _may_replace(routing, graph, partner, operation)):
        return best
    # The operation moves first, to the side of the partner on which it closes no cycle.
    behind = 0 if _starts_before(graph, signed(routing.job_previous[operation]), partner) else 1
    if routing.branching:
        for earlier in neighbours(routing, operation, 1)[0]:
            behind |= 0 if _starts_before(graph, signed(earlier), partner) else 1
        for later in neighbours(routing, operation, -1)[0]:
            if behind and not _starts_before(graph, partner, signed(later)):
                return best
    return better_of(rng, best, value, operation, option, graph.slot[partner] + behind, partner)


@inlined
def option_in_queue(routing: Routing, operation: int, queue: int) -> int:
    found = NO_OPTION
    for option in entries(routing.option_first, operation):
        found = option if routing.option_queue[as_index(option)] == queue else found
    return found


@inlined
def _may_replace(routing: Routing, graph: Graph, operation: int, other: int) -> bool:
    """In the other's place, all its predecessors start before all its successors, so it closes no cycle."""
    ahead, behind, safe = signed(graph.queue_previous[other]), signed(graph.queue_next[other]), True
    for earlier in neighbours(routing, operation, 1)[0]:
        safe &= earlier != other and _starts_before(graph, signed(earlier), behind)
    for later in neighbours(routing, operation, -1)[0]:
        safe &= later != other and _starts_before(graph, ahead, signed(later))
    return safe


@inlined
def _starts_before(graph: Graph, first: int, second: int) -> bool:
    """Also where either is no operation."""
    in_order: bool = graph.end[first] - graph.length[first] < graph.end[second] - graph.length[second]
    return in_order or max(first, second) == len(graph.choice)
