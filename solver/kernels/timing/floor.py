"""Timing under rules 22 to 25: crews, changeovers that need an operator, parts of lots, and loads."""

from typing import NamedTuple

from solver.kernels.arrays import (
    FLOOR_RULES,
    FOLLOWS_A_LOT,
    HANDS_OVER,
    HAS_REQUIREMENTS,
    IS_PART,
    MAY_JOIN_LOAD,
    NEVER,
    NOBODY,
    PINNED,
    SENDS_AHEAD,
    STAFFED_CHANGEOVER,
    UNATTENDED,
    UNBROKEN,
    Graph,
    Routing,
    Rules,
)
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.integers import entries, entry_count, signed
from solver.kernels.timing.calendars import common_span, worked_until, working_span
from solver.kernels.timing.changeovers import changed_over, changeover_length, changeover_pool, family_after
from solver.kernels.timing.course import course_of, done_at, run_course, start_without_starving, traits_of
from solver.kernels.timing.crews import Call, Left, attend, with_tools
from solver.kernels.timing.resources import busy_until, note_tool_calendars, preferred_in, staffed_span, try_tools

_LOAD_CRUMB = 1e-9  # the share of a capacity that adding floats may leave over
_HAS_A_COURSE = HAS_REQUIREMENTS | UNBROKEN | UNATTENDED | SENDS_AHEAD | FOLLOWS_A_LOT


class Behind(NamedTuple):
    """What an operation comes behind in its queue."""

    previous: int
    free: int
    family: int


@inlined
def continues_lot(rules: Rules, operation: int, previous: int) -> bool:
    lot = rules.courses.lot
    continues: bool = lot[operation] != 0 and lot[operation] == lot[previous]
    return continues


@inlined
def cost_of_parting(routing: Routing, rules: Rules, operation: int, option: int, previous: int) -> int:
    """The setup that a part could be spared. With a tick more, so that a lot without one is not split for nothing."""
    if not rules.courses.lot[operation]:
        return 0
    is_spared = routing.option_queue[option] == routing.option_machine[option] and continues_lot(
        rules, operation, previous
    )
    return 0 if is_spared else signed(rules.courses.setup[option]) + 1


@inlined
def load_of(routing: Routing, rules: Rules, graph: Graph, member: int) -> tuple[float, int]:
    """The room that is left in it, and its length."""
    if rules.fixed.kind[member] == PINNED:
        return rules.loads.room_beside_pin[member], routing.option_length[routing.option_first[member]]
    return graph.room[member], graph.load_length[member]


@inlined
def fits_load(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, previous: int, ready: int
) -> bool:
    """Whether it can join the load of the operation before it, as far as its tools are not concerned."""
    loads, machine = rules.loads, routing.option_machine[option]
    if (
        not loads.family[operation]
        or loads.family[operation] != loads.family[previous]
        or ready > graph.start[previous]
    ):
        return False
    room, length = load_of(routing, rules, graph, previous)
    fits: bool = (
        loads.capacity[machine] > 0
        and routing.option_queue[option] == machine
        and routing.option_length[option] <= length
        and loads.size[operation] <= room + _LOAD_CRUMB * loads.capacity[machine]
        and not (traits_of(rules, option) & UNBROKEN and graph.end[previous] - graph.start[previous] > length)
    )
    return fits


@inlined
def _hold_tools(rules: Rules, graph: Graph, operation: int, start: int, end: int) -> None:
    staffing, first = graph.staffing, signed(rules.resources.requirement_first[operation])
    for requirement in range(first + 1, signed(rules.resources.tools_end[operation])):
        staffing.unit[requirement] = staffing.tried_unit[requirement - first] if end > start else NOBODY
        staffing.begin[requirement], staffing.until[requirement] = start, end


@subroutine
def _rides_along(rules: Rules, graph: Graph, operation: int, start: int, end: int, booked: bool) -> bool:
    """With its own tools, if they are at hand all that time. The load's leader has the operator."""
    resources, staffing, calendars = rules.resources, graph.staffing, rules.calendars
    if try_tools(rules, staffing, operation, start, end, booked) > start:
        return False
    for index in range(1, resources.tools_end[operation] - signed(resources.requirement_first[operation])):
        calendar = resources.unit_calendar[staffing.tried_unit[index]]
        if worked_until(calendars, calendar, end) - worked_until(calendars, calendar, start) < end - start:
            return False
    for requirement in entries(resources.requirement_first, operation):
        staffing.unit[requirement] = NOBODY
    _hold_tools(rules, graph, operation, start, end)
    return True


@inlined
def changeover_requirement(rules: Rules, operation: int) -> int:
    """The first of those that are for its changeover; else past its last."""
    staffed = rules.courses.traits[operation] & STAFFED_CHANGEOVER
    return signed(rules.resources.requirement_first[operation + 1]) - (rules.resources.most_slots if staffed else 0)


@inlined
def needs_machine_from(rules: Rules, graph: Graph, operation: int) -> int:
    """Its start, or that of its changeover where an operator is booked for that."""
    first = changeover_requirement(rules, operation)
    is_staffed = first < rules.resources.requirement_first[operation + 1] and graph.staffing.unit[first] != NOBODY
    tick: int = graph.staffing.begin[first] if is_staffed else graph.start[operation]
    return tick


@inlined
def _has_pins(rules: Rules, machine: int) -> bool:
    """Pins are in no queue, so one may lie between two neighbours there."""
    return entry_count(rules.fixed.pin_first, machine) > 0


@subroutine
def may_go_between(
    rules: Rules, graph: Graph, machine: int, previous: int, operation: int, end: int, following: int
) -> bool:
    """Whether the following operation keeps its setup, and its changeover the operator and the time that it has."""
    if continues_lot(rules, following, previous) or continues_lot(rules, following, operation):
        return False
    changeovers, needed_from = rules.changeovers, needs_machine_from(rules, graph, following)
    if needed_from < graph.start[following]:
        is_alike = changeovers.family[operation] == family_after(rules, machine, previous)
        return is_alike and end <= needed_from and not _has_pins(rules, machine)
    return (
        changeover_pool(changeovers, machine, changeovers.family[operation], changeovers.entering[following]) == NOBODY
    )


@inlined
def _changed_over_by_hand(
    rules: Rules, graph: Graph, operation: int, machine: int, behind: Behind, limit: int, booked: bool
) -> int:
    changeovers, resources, family = rules.changeovers, rules.resources, rules.changeovers.entering[operation]
    is_on_record = behind.previous == len(rules.fixed.kind) and family == rules.fixed.next_family[machine]
    pool = NOBODY if is_on_record else changeover_pool(changeovers, machine, behind.family, family)
    if pool == NOBODY:
        return changed_over(rules, machine, behind.free, behind.family, operation)
    first, calendar, slots = (
        changeover_requirement(rules, operation),
        signed(rules.machine_calendar[machine]),
        resources.most_slots,
    )
    call = Call(
        pool, NOBODY, 1, slots, False, calendar, 0, min(limit, NEVER - 1), booked, first, first + 1, first + slots
    )
    work = changeover_length(changeovers, machine, behind.family, family)
    return attend(rules, graph.staffing, call, behind.free, Left(work, 0), 0)[1]


@subroutine
def _span_with_team(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, call: Call, ready: int, spared: int
) -> tuple[int, int]:
    """Notes its units and `sent`. The end is NEVER where it is past the call's limit."""
    resources, staffing, calendars, tools = (
        rules.resources,
        graph.staffing,
        rules.calendars,
        graph.staffing.tool_calendars,
    )
    listed, lot = signed(resources.tools_end[operation]) - call.first, rules.courses.first_lot[option]
    tool_count = 0
    while True:
        course = course_of(routing, rules, option, NOBODY, tool_count, spared)
        if rules.courses.traits[operation] & FOLLOWS_A_LOT:  # no crew makes it quicker than its machine
            ready = start_without_starving(routing, rules, graph, operation, option, course, ready)
        if not call.people:
            start, left_alone, end = run_course(calendars, tools, course, ready)
            sent = done_at(calendars, tools, course, start, lot) if lot else start
        else:
            needed = Left(course.attended, rules.courses.setup[option] - spared)
            start, left_alone, sent = attend(rules, staffing, with_tools(call, tool_count), ready, needed, lot)
            end = left_alone
            if left_alone != NEVER and course.length > course.attended:
                rest = course.length - course.attended
                end = common_span(calendars, course.run_calendar, 0, tools, tool_count, left_alone, rest)[1]
                if lot > course.attended:
                    rest = lot - course.attended
                    sent = common_span(calendars, course.run_calendar, 0, tools, tool_count, left_alone, rest)[1]
        if end > call.limit:
            return NEVER, NEVER
        free = start
        if course.unbroken and end - start > course.length:
            free = max(start + 1, min(staffing.until[call.first], end - course.length))
        elif tool_count:  # the copies stay, since their downtime has just changed the span
            for index in range(1, listed):
                free = max(free, busy_until(staffing, staffing.tried_unit[index], start, end, call.booked))
        elif listed > 1 and end > start:
            free = try_tools(rules, staffing, operation, start, end, call.booked)
            tool_count = note_tool_calendars(resources, staffing, listed) if free <= start else 0
            if tool_count:
                continue
        if free <= start:
            graph.sent[operation] = sent if lot else start
            _hold_tools(rules, graph, operation, start, end)
            return start, end
        ready, tool_count = free, 0


@inlined
def _span_alone(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    operation: int,
    option: int,
    ready: int,
    spared: int,
    limit: int,
    booked: bool,
) -> tuple[int, int]:
    resources, manners, manner = rules.resources, rules.courses.manners, rules.courses.manner[option]
    first, course = signed(resources.requirement_first[operation]), course_of(routing, rules, option, NOBODY, 0, spared)
    needed = course.attended and first < resources.requirement_first[operation + 1]
    pool = signed(manners.pool[manner]) if needed else NOBODY
    people, hands_over = signed(manners.people[manner]) if pool else 0, manners.traits[manner] & HANDS_OVER != 0
    team = preferred_in(resources, graph.staffing, operation, pool) if pool else NOBODY
    # Those who stay together to the end must suit each other, so each team has a try at being the first.
    tries = range(0, 0) if team or hands_over or people < 2 else entries(resources.pool_first, pool)
    span, best_end = (NEVER, NEVER), NEVER
    for entry in range(tries.start if len(tries) > 1 else tries.stop, tries.stop + 1):
        tried = signed(resources.pool_team[entry]) if entry < tries.stop else team
        call = Call(
            pool,
            tried,
            people,
            signed(manners.slots[manner]),
            hands_over,
            course.machine_calendar,
            0,
            min(limit, best_end, NEVER - 1),
            booked,
            first,
            signed(resources.tools_end[operation]),
            changeover_requirement(rules, operation),
        )
        span = _span_with_team(routing, rules, graph, operation, option, call, ready, spared)
        if span[1] < best_end:
            team, best_end = tried, span[1]
    return span


@subroutine
def _floor_span(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    operation: int,
    option: int,
    behind: Behind,
    ready: int,
    limit: int,
    filling: bool,
) -> tuple[int, int]:
    """Like `staffed_span`, from the changeover on. It joins the load before it wherever it can."""
    traits, machine, previous = rules.courses.traits[operation], signed(routing.option_machine[option]), behind.previous
    booked, queued = filling or len(rules.fixed.all_pinned) > 0, routing.option_queue[option] == machine
    if traits & MAY_JOIN_LOAD:
        start, end = graph.start[previous], graph.end[previous]
        if fits_load(routing, rules, graph, operation, option, previous, ready) and (
            not traits & HAS_REQUIREMENTS or _rides_along(rules, graph, operation, start, end, booked)
        ):
            room, graph.load_length[operation] = load_of(routing, rules, graph, previous)
            graph.room[operation] = room - rules.loads.size[operation]
            return start, end
        graph.room[operation] = rules.loads.capacity[machine] - rules.loads.size[operation]
        graph.load_length[operation] = routing.option_length[option]
        ready = max(ready, graph.staffing.waits_until[operation]) if rules.loads.capacity[machine] else ready
    for requirement in entries(rules.resources.requirement_first, operation):
        graph.staffing.unit[requirement] = NOBODY
    if queued and traits & STAFFED_CHANGEOVER:
        ready = max(ready, _changed_over_by_hand(rules, graph, operation, machine, behind, limit, booked))
        if ready > limit:
            return NEVER, NEVER
    elif queued:
        ready = max(ready, changed_over(rules, machine, behind.free, behind.family, operation))
    spared = (
        rules.courses.setup[option] if traits & IS_PART and queued and continues_lot(rules, operation, previous) else 0
    )
    if traits & _HAS_A_COURSE:
        return _span_alone(routing, rules, graph, operation, option, ready, spared, limit, booked)
    return working_span(rules.calendars, rules.machine_calendar[machine], ready, routing.option_length[option] - spared)


@kernel
def span_by_traits(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    operation: int,
    option: int,
    behind: Behind,
    ready: int,
    limit: int,
    filling: bool,
) -> tuple[int, int]:
    """The start and the end of an operation that has traits. Other kernels call this one by its address."""
    if rules.courses.traits[operation] & FLOOR_RULES:
        return _floor_span(routing, rules, graph, operation, option, behind, ready, limit, filling)
    machine = routing.option_machine[option]
    if routing.option_queue[option] == machine:
        ready = max(ready, changed_over(rules, machine, behind.free, behind.family, operation))
    return staffed_span(routing, rules, graph, operation, option, ready, limit, filling)
