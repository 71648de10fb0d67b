"""When an operation can run on a machine, under its changeovers, its pins and its turns (rules 6 to 8 and 19)."""

from solver.kernels.arrays import (
    ANY_TURN,
    FREE,
    HAS_CREW,
    NOBODY,
    PINNED,
    STARTED_TURN,
    Graph,
    Routing,
    Rules,
)
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.indirect import span_from
from solver.kernels.integers import signed
from solver.kernels.timing.calendars import working_span
from solver.kernels.timing.changeovers import changed_over
from solver.kernels.timing.course import course_of, start_without_starving
from solver.kernels.timing.floor import Behind
from solver.kernels.timing.precedence import job_ready
from solver.kernels.timing.resources import course_as_staffed


@subroutine
def _note_pin(routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, ready: int) -> None:
    start = rules.fixed.start[operation]
    if rules.courses.traits[operation]:
        course, graph.sent[operation] = (
            course_as_staffed(routing, rules, graph, operation, option),
            rules.fixed.sent[operation],
        )
        if rules.courses.traits[operation] & HAS_CREW:  # the first one's hours say nothing of the pace
            course = course_of(routing, rules, option, NOBODY, course.tool_count, 0)
        ready = start_without_starving(routing, rules, graph, operation, option, course, ready)
    graph.miss[operation] = max(0, ready - start)


@inlined
def time_operation(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, previous: int, limit: int, filling: bool
) -> tuple[int, int]:
    """The earliest start and end after what it waits for and after `previous` in the queue, clear of pins.

    Notes its `miss`, and what `staffed_span` does, for which `limit` and `filling` are.
    """
    fixed, ready, traits = rules.fixed, job_ready(routing, graph, operation), rules.courses.traits[operation]
    if fixed.kind[operation] != FREE:
        if fixed.kind[operation] == PINNED:
            _note_pin(routing, rules, graph, signed(operation), signed(option), ready)
        return fixed.start[operation], fixed.end[operation]

    machine, length = routing.option_machine[option], routing.option_length[option]
    queued, free, family = (
        routing.option_queue[option] == machine,
        graph.end[previous],
        rules.changeovers.family[previous],
    )
    if previous == len(routing.job_of):
        on_record = rules.changeovers.family[operation] == fixed.next_family[machine]
        free = fixed.next_family_since[machine] if on_record else fixed.machine_ready[machine]
        family = fixed.machine_family[machine]
    pin, pins_end, last = 0, 0, signed(previous)
    if queued and len(fixed.pinned):
        pin, pins_end = first_pin_from(rules, machine, free), signed(fixed.pin_first[machine + 1])
    while True:
        if traits:
            place, behind = (
                (routing, rules, graph, signed(operation), signed(option)),
                Behind(last, free, signed(family)),
            )
            start, end = span_from(graph.span_by_traits, (*place, behind, ready, signed(limit), bool(filling)))
        else:
            begin = max(ready, changed_over(rules, machine, free, family, operation)) if queued else ready
            start, end = working_span(rules.calendars, rules.machine_calendar[machine], begin, length)
        if pin == pins_end or end > limit:
            break
        pinned = fixed.pinned[pin]
        in_turn = fixed.turn[operation] <= fixed.turn[pinned]
        if (
            in_turn
            and changed_over(rules, machine, end, rules.changeovers.family[operation], pinned) <= fixed.start[pinned]
        ):
            break
        last, free, family = signed(pinned), fixed.end[pinned], rules.changeovers.family[pinned]
        pin += 1
    if fixed.turn[operation] != ANY_TURN:
        graph.miss[operation] = _out_of_turn(rules, operation, machine, previous, start) if queued else 0
    return start, end


@subroutine
def _out_of_turn(rules: Rules, operation: int, machine: int, previous: int, start: int) -> int:
    fixed = rules.fixed
    behind = fixed.turn[previous] > fixed.turn[operation]
    if fixed.turn[operation] == STARTED_TURN:  # a pin may put off frozen work, but not this
        for pin in range(signed(fixed.pin_first[machine]), first_pin_from(rules, machine, start)):
            behind |= fixed.turn[fixed.pinned[pin]] > fixed.turn[operation]
    return start if behind else 0


@inlined
def first_pin_from(rules: Rules, machine: int, tick: int) -> int:
    fixed = rules.fixed
    low: int = signed(fixed.pin_first[machine])
    high = signed(fixed.pin_first[machine + 1])
    while low < high:
        middle = (low + high) >> 1
        if fixed.start[fixed.pinned[middle]] < tick:
            low = middle + 1
        else:
            high = middle
    return low
