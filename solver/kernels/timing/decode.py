"""From genes to a schedule: each operation takes the first idle gap on its machine that fits."""

from solver.kernels.arrays import (
    FREE,
    HAS_REQUIREMENTS,
    IS_PART,
    MAY_JOIN_LOAD,
    NEVER,
    STAFFED_CHANGEOVER,
    Genes,
    Graph,
    Indices,
    Routing,
    Rules,
    Score,
    Ticks,
)
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.integers import as_index, signed
from solver.kernels.timing.changeovers import changed_over
from solver.kernels.timing.floor import fits_load, may_go_between
from solver.kernels.timing.machines import time_operation
from solver.kernels.timing.precedence import job_ready, order_of_sequence, put_leaders_first
from solver.kernels.timing.resources import book, clear_units
from solver.kernels.timing.score import score_of

# Trying every gap would take quadratic time on long queues. Past this many, only the last ones are tried.
GAPS_TRIED = 128


@inlined
def clear(rules: Rules, graph: Graph) -> None:
    for queue in range(len(graph.queue_size)):
        graph.queue_size[queue] = 0
    clear_units(rules, graph)


@inlined
def first_ending_after(queued: Indices, end: Ticks, first: int, count: int, tick: int) -> int:
    """The first slot of a queue whose operation ends after `tick`. A binary search without branches."""
    slot, remaining = signed(first), signed(count)
    if remaining == 0:
        return slot
    while remaining > 1:
        half = remaining >> 1
        slot += half if end[queued[as_index(slot + half - 1)]] <= tick else 0
        remaining -= half
    return slot + (1 if end[queued[as_index(slot)]] <= tick else 0)


@inlined
def _next_gap(slot: int, first_tried: int, last: int) -> int:
    return slot + 1 if slot - first_tried != GAPS_TRIED else max(slot + 1, last - GAPS_TRIED)


@inlined
def _slots_from(routing: Routing, graph: Graph, option: int, ready: int) -> tuple[int, int, int]:
    """The queue's first slot, the first worth trying, and the one past its last."""
    queue = routing.option_queue[option]
    first, count = signed(routing.queue_first[queue]), signed(graph.queue_size[queue])
    return first, first_ending_after(graph.queued, graph.end, first, count, ready), first + count


@inlined
def first_plain_gap(routing: Routing, graph: Graph, operation: int, option: int) -> tuple[int, int, int]:
    """Slot, start and end, in a shop without timed rules."""
    start, length = job_ready(routing, graph, operation), routing.option_length[option]
    queue = routing.option_queue[option]
    last = signed(routing.queue_first[queue]) + graph.queue_size[queue]
    if graph.queue_size[queue] == 0:
        return last, start, start + length
    latest = graph.queued[as_index(last - 1)]
    if start + length > graph.start[latest]:  # the usual case: no gap is late enough
        start = max(start, graph.end[latest])
        return last, start, start + length
    first_tried = _slots_from(routing, graph, option, start)[1]
    slot = first_tried
    while slot < last and start + length > graph.start[graph.queued[slot]]:
        slot = _next_gap(slot, first_tried, last)
        start = graph.end[graph.queued[slot - 1]]
    return slot, start, start + length


@inlined
def first_gap(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, goes_last: bool
) -> tuple[int, int, int]:
    """Slot, start and end. Notes what `time_operation` does."""
    ready, length, nothing = job_ready(routing, graph, operation), routing.option_length[option], len(routing.job_of)
    first, first_tried, last = _slots_from(routing, graph, option, ready)
    slot, turn, traits = last if goes_last else first_tried, rules.fixed.turn, rules.courses.traits[operation]
    while True:
        previous = signed(graph.queued[slot - 1]) if slot > first else nothing
        following = signed(graph.queued[slot]) if slot < last else nothing
        limit = graph.start[following] if slot < last else NEVER
        has_room = max(ready, graph.end[previous]) + length <= limit
        if traits & MAY_JOIN_LOAD and graph.end[previous] <= limit:
            has_room |= fits_load(routing, rules, graph, operation, option, previous, ready)
        if slot == last or (has_room and turn[operation] <= turn[following]):
            start, end = time_operation(routing, rules, graph, operation, option, previous, limit, True)
            machine, family = signed(routing.option_machine[option]), rules.changeovers.family[operation]
            fits = slot == last or (end <= limit and changed_over(rules, machine, end, family, following) <= limit)
            if fits and slot < last and rules.courses.traits[following] & (STAFFED_CHANGEOVER | IS_PART):
                fits = may_go_between(rules, graph, machine, previous, signed(operation), end, following)
            if fits:
                return slot, start, end
        slot = _next_gap(slot, first_tried, last)


@inlined
def _take_slot(routing: Routing, graph: Graph, operation: int, option: int, gap: tuple[int, int, int]) -> None:
    slot, graph.start[operation], graph.end[operation] = gap
    queue = routing.option_queue[option]
    carried = signed(operation)
    for later in range(slot, routing.queue_first[queue] + 1 + graph.queue_size[queue]):
        graph.queued[later], carried = carried, signed(graph.queued[later])
    graph.queue_size[queue] += 1
    graph.choice[operation] = option


@inlined
def occupy(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, gap: tuple[int, int, int]
) -> None:
    _take_slot(routing, graph, operation, option, gap)
    if rules.timed and rules.courses.traits[operation] & HAS_REQUIREMENTS and rules.fixed.kind[operation] == FREE:
        book(rules.resources, graph, operation)


@subroutine
def fill_plain_gaps(routing: Routing, graph: Graph, genes: Genes) -> None:
    """`decode`, for a shop without timed rules."""
    order_of_sequence(routing, graph, genes.sequence)
    for queue in range(len(graph.queue_size)):
        graph.queue_size[queue] = 0
    for operation in graph.order:
        option = genes.choice[operation]
        _take_slot(routing, graph, operation, option, first_plain_gap(routing, graph, operation, option))


@subroutine
def fill_timed_gaps(routing: Routing, rules: Rules, graph: Graph, genes: Genes) -> None:
    order_of_sequence(routing, graph, genes.sequence)
    put_leaders_first(rules, graph)
    clear(rules, graph)
    for position in range(len(graph.order)):
        operation = signed(graph.order[position])
        option = signed(genes.choice[operation])
        occupy(routing, rules, graph, operation, option, first_gap(routing, rules, graph, operation, option, False))


@kernel
def decode(routing: Routing, rules: Rules, graph: Graph, genes: Genes) -> Score:
    if rules.timed:
        fill_timed_gaps(routing, rules, graph, genes)
    else:
        fill_plain_gaps(routing, graph, genes)
    return score_of(routing, rules, graph)
