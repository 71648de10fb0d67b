"""From genes to a schedule: each operation takes the first idle gap on its machine that fits."""

from solver.kernels.arrays import Genes, Graph, Indices, Routing, Rules, Score, Ticks
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.timing import changed_over, earliest_span, score_of

# Trying every gap would take quadratic time on long queues. Past this many, only the last ones are tried.
GAPS_TRIED = 128


@inlined
def clear(routing: Routing, graph: Graph) -> None:
    for queue in range(len(graph.queue_size)):
        graph.queue_size[queue] = 0
    for job in range(len(graph.job_cursor)):
        graph.job_cursor[job] = routing.job_first[job]


@inlined
def next_of_job(graph: Graph, job: int) -> int:
    operation: int = graph.job_cursor[job]
    graph.job_cursor[job] = operation + 1
    return operation


@inlined
def first_ending_after(queued: Indices, end: Ticks, first: int, count: int, tick: int) -> int:
    """The first slot of a queue whose operation ends after `tick`. A binary search without branches."""
    slot, remaining = first + 0, count + 0
    if remaining == 0:
        return slot
    while remaining > 1:
        half = remaining >> 1
        slot += half if end[queued[(slot + half - 1) & 0xFFFFFFFF]] <= tick else 0
        remaining -= half
    return slot + (1 if end[queued[slot & 0xFFFFFFFF]] <= tick else 0)


@inlined
def _next_gap(slot: int, first_tried: int, last: int) -> int:
    return slot + 1 if slot - first_tried != GAPS_TRIED else max(slot + 1, last - GAPS_TRIED)


@inlined
def first_gap(routing: Routing, rules: Rules, graph: Graph, operation: int, option: int) -> tuple[int, int, int]:
    """Slot, start and end."""
    queue, length = routing.option_queue[option], routing.option_length[option]
    first, count = routing.queue_first[queue] + 0, graph.queue_size[queue] + 0
    ready = graph.end[routing.job_previous[operation]] + routing.lag[operation]
    slot = first_tried = first_ending_after(graph.queued, graph.end, first, count, ready)
    last = first + count
    if not rules.timed:
        start = ready
        while slot < last and start + length > graph.start[graph.queued[slot]]:
            slot = _next_gap(slot, first_tried, last)
            start = graph.end[graph.queued[slot - 1]]
        return slot, start, start + length

    families = rules.changeovers.family
    while True:
        previous = graph.queued[slot - 1] + 0 if slot > first else len(routing.job_of)
        following = graph.queued[slot] + 0 if slot < last else len(routing.job_of)
        if slot == last or max(ready, graph.end[previous]) + length <= graph.start[following]:
            start, end = earliest_span(routing, rules, graph, operation, option, previous)
            if slot == last:
                return slot, start, end
            machine = routing.option_machine[option]
            if changed_over(rules, machine, end, families[operation], families[following]) <= graph.start[following]:
                return slot, start, end
        slot = _next_gap(slot, first_tried, last)


@inlined
def occupy(routing: Routing, graph: Graph, operation: int, option: int, gap: tuple[int, int, int]) -> None:
    slot, graph.start[operation], graph.end[operation] = gap
    queue = routing.option_queue[option]
    carried = operation + 0
    for later in range(slot, routing.queue_first[queue] + 1 + graph.queue_size[queue]):
        graph.queued[later], carried = carried, graph.queued[later] + 0
    graph.queue_size[queue] += 1
    graph.choice[operation] = option


@kernel
def decode(routing: Routing, rules: Rules, graph: Graph, genes: Genes) -> Score:
    clear(routing, graph)
    for position in range(len(genes.sequence)):
        operation = next_of_job(graph, genes.sequence[position])
        option = genes.choice[operation]
        occupy(routing, graph, operation, option, first_gap(routing, rules, graph, operation, option))
        graph.order[position] = operation
    return score_of(routing, rules, graph)


@kernel
def encode(routing: Routing, graph: Graph, genes: Genes) -> None:
    """Write the decoded schedule back, with OS in start order."""
    sort_by(graph.order, graph.start, graph.spare)
    read_genes(routing, graph, genes)


@inlined
def read_genes(routing: Routing, graph: Graph, genes: Genes) -> None:
    for position in range(len(graph.order)):
        genes.sequence[position] = routing.job_of[graph.order[position]]
        genes.choice[position] = graph.choice[position]


@subroutine
def sort_by(items: Indices, key: Ticks, spare: Indices) -> None:
    """A stable merge sort that is quick on nearly sorted input. Numpy's would allocate."""
    count, width = len(items), 1
    while width < count:
        for middle in range(width, count, 2 * width):
            if key[items[middle - 1]] <= key[items[middle]]:
                continue
            for index in range(width):
                spare[index] = items[middle - width + index]
            left, right, last, target = 0, middle, min(middle + width, count), middle - width
            while left < width:
                if right < last and key[items[right]] < key[spare[left]]:
                    items[target] = items[right]
                    right += 1
                else:
                    items[target] = spare[left]
                    left += 1
                target += 1
        width *= 2
