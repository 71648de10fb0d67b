"""One more pin in an encoding, without encoding the shop again."""

from dataclasses import replace

import numpy as np

from solver.kernels.arrays import PINNED
from solver.model.fixed_work import FixedPlace
from solver.search.encoding import Encoding
from solver.search.encoding.fixed import sent_from_pin
from solver.search.encoding.flat import offsets
from solver.search.encoding.loads import with_pinned_loads
from solver.search.encoding.resources import book_pin


def ready_for_pin(encoding: Encoding, number: int) -> Encoding:
    """Like every operation that is fixed in time, it gets a queue of its own."""
    routing, queue = encoding.routing, encoding.routing.option_queue.copy()
    queue[routing.option_first[number] : routing.option_first[number + 1]] = len(routing.queue_first) - 1
    queue_first = np.append(routing.queue_first, routing.queue_first[-1:] + 1)
    return replace(encoding, routing=routing._replace(option_queue=queue, queue_first=queue_first))


def with_pin(encoding: Encoding, number: int, place: FixedPlace) -> Encoding:
    fixed, resources, placed = encoding.rules.fixed, encoding.rules.resources, place.placed
    kind, start, end, sent = fixed.kind.copy(), fixed.start.copy(), fixed.end.copy(), fixed.sent.copy()
    kind[number], start[number], end[number] = PINNED, placed.start, placed.end
    pinned, counts, machine = fixed.pinned, np.diff(fixed.pin_first), encoding.shop.machine_index[placed.machine]
    if placed.end > placed.start and not encoding.shop.each_machine[machine].unlimited:
        first, last = fixed.pin_first[machine : machine + 2].tolist()
        pinned = np.insert(pinned, first + int(np.searchsorted(start[pinned[first:last]], placed.start)), number)
        counts[machine] += 1
    everywhere = np.append(fixed.all_pinned, np.uint32(number))
    sent[number] = sent_from_pin(encoding.graph, number, placed)
    fixed = fixed._replace(
        kind=kind, start=start, end=end, sent=sent, pin_first=offsets(counts), pinned=pinned, all_pinned=everywhere
    )
    resources = resources._replace(
        fixed_unit=resources.fixed_unit.copy(),
        fixed_begin=resources.fixed_begin.copy(),
        fixed_until=resources.fixed_until.copy(),
    )
    book_pin(resources, encoding.units, number, place)
    graph = replace(encoding.graph, fixed=encoding.graph.fixed | {number: place})
    loads = with_pinned_loads(graph, encoding.rules.loads)
    return replace(
        encoding, graph=graph, rules=encoding.rules._replace(timed=True, fixed=fixed, resources=resources, loads=loads)
    )
