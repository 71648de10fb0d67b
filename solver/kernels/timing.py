"""When an operation can run under calendars, changeovers and pins, and what a schedule scores."""

from solver.kernels.arrays import FREE, PINNED, Calendars, Changeovers, Graph, Routing, Rules, Score
from solver.kernels.compiling import inlined, subroutine


@inlined
def working_span(calendars: Calendars, machine: int, ready: int, length: int) -> tuple[int, int]:
    """Start and end of `length` working ticks that begin as soon after `ready` as the machine works."""
    calendar = calendars.of_machine[machine]
    if calendar == 0 or length == 0:
        return ready, ready + length
    bucket = min(ready >> calendars.bucket_shift, calendars.span_near.shape[1] - 1)
    span = calendars.span_near[calendar, bucket] + 0
    while calendars.closes[span] <= ready:
        span += 1
    start = max(ready, calendars.opens[span])
    end = start + length
    while end > calendars.closes[span]:
        end += calendars.opens[span + 1] - calendars.closes[span]
        span += 1
    return start, end


@inlined
def changeover_length(changeovers: Changeovers, machine: int, from_family: int, to_family: int) -> int:
    families = changeovers.family_count
    key = (changeovers.table_of_machine[machine] * families + from_family) * families + to_family
    entry = key
    if len(changeovers.keys):
        entry, high = 0, len(changeovers.keys) - 1
        while entry < high:
            middle = (entry + high) >> 1
            entry, high = (middle + 1, high) if changeovers.keys[middle] < key else (entry, middle)
        if changeovers.keys[entry] != key:
            return 0
    length: int = changeovers.ticks[entry]
    return length


@inlined
def changed_over(rules: Rules, machine: int, free: int, from_family: int, to_family: int) -> int:
    """When a machine that falls free is ready for the next family."""
    length = changeover_length(rules.changeovers, machine, from_family, to_family)
    return working_span(rules.calendars, machine, free, length)[1]


@inlined
def earliest_span(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, previous: int
) -> tuple[int, int]:
    """The earliest start and end after the job's last operation and `previous` in the queue, clear of pins."""
    fixed, families = rules.fixed, rules.changeovers.family
    if fixed.kind[operation] != FREE:
        return fixed.start[operation], fixed.end[operation]
    ready = graph.end[routing.job_previous[operation]] + routing.lag[operation]
    machine, length = routing.option_machine[option], routing.option_length[option]
    if routing.option_queue[option] != machine:
        return working_span(rules.calendars, machine, ready, length)

    free, family = graph.end[previous], families[previous]
    if previous == len(routing.job_of):
        on_record = families[operation] == fixed.next_family[machine]
        free = fixed.next_family_since[machine] if on_record else fixed.machine_ready[machine]
        family = fixed.machine_family[machine]
    pin, pins_end = _first_pin_from(rules, machine, free), fixed.pin_first[machine + 1]
    while True:
        prepared = changed_over(rules, machine, free, family, families[operation])
        start, end = working_span(rules.calendars, machine, max(ready, prepared), length)
        if pin == pins_end:
            return start, end
        pinned = fixed.pinned[pin]
        if changed_over(rules, machine, end, families[operation], families[pinned]) <= fixed.start[pinned]:
            return start, end
        free, family = fixed.end[pinned], families[pinned]
        pin += 1


@inlined
def _first_pin_from(rules: Rules, machine: int, tick: int) -> int:
    fixed = rules.fixed
    low: int = fixed.pin_first[machine] + 0
    high = fixed.pin_first[machine + 1] + 0
    while low < high:
        middle = (low + high) >> 1
        if fixed.start[fixed.pinned[middle]] < tick:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def pin_miss(routing: Routing, rules: Rules, graph: Graph, operation: int) -> int:
    """By how much the job arrives too late for this operation's pinned start."""
    ready = graph.end[routing.job_previous[operation]] + routing.lag[operation]
    miss: int = max(0, ready - rules.fixed.start[operation]) if rules.fixed.kind[operation] == PINNED else 0
    return miss


@subroutine
def score_of(routing: Routing, rules: Rules, graph: Graph) -> Score:
    missed, tardiness, makespan = 0, 0.0, 0
    for job in range(len(rules.due)):
        end = graph.end[routing.job_first[job + 1] - 1]
        makespan = max(makespan, end)
        tardiness += rules.weight[job] * max(0, end - rules.due[job])
    if rules.timed:
        missed = max(0, makespan - rules.calendars.horizon)
        for operation in rules.fixed.all_pinned:
            missed += pin_miss(routing, rules, graph, operation)
    return float(missed), tardiness, float(makespan)
