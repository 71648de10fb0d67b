"""Operators and tools: who is free when, and who is taken (rules 16 to 18)."""

from solver.kernels.arrays import (
    FOLLOWS_A_LOT,
    NEVER,
    NOBODY,
    Graph,
    Indices,
    Resources,
    Routing,
    Rules,
    Staffing,
    Ticks,
)
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, entry_count, signed
from solver.kernels.timing.calendars import working_span
from solver.kernels.timing.course import Course, attended_work, course_of, done_at, run_course, start_without_starving

# A unit's number fits below this many bits.
UNIT_BITS = 20
_LONGEST_GAP = 2**40


@inlined
def _entry_before(staffing: Staffing, unit: int, tick: int) -> int:
    """The unit's last booking that is over by the tick."""
    entry = staffing.finger[unit]
    while staffing.until[entry] > tick:
        entry = staffing.earlier[entry]
    while staffing.until[staffing.later[entry]] <= tick:
        entry = staffing.later[entry]
    staffing.finger[unit] = entry
    found: int = entry
    return found


@inlined
def busy_until(staffing: Staffing, unit: int, start: int, end: int, booked: bool) -> int:
    """Above `start` where the unit is not free from then to `end`. Unless `booked`, the lists are empty."""
    until: int = staffing.unit_free[unit]
    if booked:
        following = staffing.later[_entry_before(staffing, unit, start)]
        until = max(until, staffing.until[following] if staffing.begin[following] < end else 0)
    return until


@inlined
def book_requirement(staffing: Staffing, requirement: int) -> None:
    earlier = _entry_before(staffing, staffing.unit[requirement], staffing.begin[requirement])
    later = staffing.later[earlier]
    staffing.earlier[requirement], staffing.later[requirement] = earlier, later
    staffing.later[earlier] = staffing.earlier[later] = requirement


@subroutine
def book(resources: Resources, graph: Graph, operation: int) -> None:
    """Enter its requirements in the units' lists."""
    staffing = graph.staffing
    for requirement in entries(resources.requirement_first, operation):
        if staffing.unit[requirement] != NOBODY:
            book_requirement(staffing, requirement)


@inlined
def hold_in_turn(resources: Resources, units: Indices, until: Ticks, unit_free: Ticks, operation: int) -> None:
    """Whatever is timed next comes after it on its units."""
    for requirement in entries(resources.requirement_first, operation):
        unit = units[as_index(requirement)]
        unit_free[unit] = max(unit_free[unit], until[as_index(requirement)]) if unit != NOBODY else 0


@inlined
def empty_lists(resources: Resources, staffing: Staffing) -> None:
    for unit in range(len(resources.team_of)):
        first = len(resources.requirement_pool) + 2 * unit
        staffing.unit_free[unit], staffing.finger[unit] = resources.unit_ready[unit], first
        staffing.begin[first] = staffing.until[first] = -NEVER
        staffing.begin[first + 1] = staffing.until[first + 1] = NEVER
        staffing.later[first], staffing.earlier[first + 1] = first + 1, first


@subroutine
def clear_units(rules: Rules, graph: Graph) -> None:
    """Leave them only recorded and pinned work."""
    resources, staffing = rules.resources, graph.staffing
    empty_lists(resources, staffing)
    for requirement in range(len(resources.requirement_pool)):
        staffing.unit[requirement] = resources.fixed_unit[requirement]
        staffing.begin[requirement] = resources.fixed_begin[requirement]
        staffing.until[requirement] = resources.fixed_until[requirement]
    for operation in rules.fixed.all_pinned:
        graph.start[operation], graph.end[operation] = rules.fixed.start[operation], rules.fixed.end[operation]
        book(resources, graph, operation)


@inlined
def _best_fit(staffing: Staffing, first: int, last: int, ready: int) -> int:
    """Of the units that are free, the one that has idled least; else the first to fall free."""
    best = NEVER
    for unit in range(first, last):
        idle = ready - staffing.unit_free[as_index(unit)]
        best = min(best, (min(idle, _LONGEST_GAP) if idle >= 0 else _LONGEST_GAP - idle) << UNIT_BITS | unit)
    unit_number: int = best & (2**UNIT_BITS - 1)
    return unit_number


@inlined
def _tools_free(resources: Resources, staffing: Staffing, first_requirement: int, end_requirement: int) -> int:
    """A tick before which some tool of these requirements has no free copy."""
    free = 0
    for requirement in range(first_requirement + 1, end_requirement):
        pool, soonest = resources.requirement_pool[as_index(requirement)], NEVER
        for entry in entries(resources.pool_first, pool):
            team = resources.pool_team[as_index(entry)]
            for unit in entries(resources.team_first, team):
                soonest = min(soonest, staffing.unit_free[as_index(unit)])
        free = max(free, soonest)
    return free


@subroutine
def try_tools(rules: Rules, staffing: Staffing, operation: int, start: int, end: int, booked: bool) -> int:
    """Put a copy of each of its tools into `tried_unit`. Returns a tick before which no such set is free."""
    resources, first, free = rules.resources, signed(rules.resources.requirement_first[operation]), 0
    for index in range(1, resources.tools_end[operation] - first):
        pool, best = resources.requirement_pool[first + index], (NEVER, NEVER, NEVER)
        for entry in entries(resources.pool_first, pool):
            team = resources.pool_team[entry]
            for unit in entries(resources.team_first, team):
                until = working_span(rules.calendars, resources.unit_calendar[unit], start, end - start)[1]
                begin = max(start, busy_until(staffing, unit, start, until, booked))
                for other in range(1, index):
                    begin = NEVER // 2 if staffing.tried_unit[other] == unit else begin
                done = working_span(rules.calendars, resources.unit_calendar[unit], begin, end - start)[1]
                if (done, begin, -staffing.unit_free[unit]) < best:
                    best, staffing.tried_unit[index] = (done, begin, -staffing.unit_free[unit]), unit
        free = max(free, best[1])
    return free


@inlined
def note_tool_calendars(resources: Resources, staffing: Staffing, requirement_count: int) -> int:
    count = 0
    for index in range(1, requirement_count):
        staffing.tool_calendars[count] = calendar = resources.unit_calendar[staffing.tried_unit[index]]
        count += 1 if calendar else 0
    return count


@inlined
def _span_with(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    operation: int,
    option: int,
    operator: int,
    ready: int,
    limit: int,
    booked: bool,
) -> tuple[int, int, int, int]:
    """Start, when the operator is free again, end, and when the first lot is done. Past `limit` it gives up."""
    resources, staffing, tool_count = rules.resources, graph.staffing, 0
    requirement_count = entry_count(resources.requirement_first, operation)
    requirement_count = requirement_count if routing.option_length[option] else 0
    while True:
        course = course_of(routing, rules, option, operator, tool_count, 0)
        follows = rules.courses.traits[operation] & FOLLOWS_A_LOT
        begin = start_without_starving(routing, rules, graph, operation, option, course, ready) if follows else ready
        start, left_alone, end = run_course(rules.calendars, staffing.tool_calendars, course, begin)
        if end > limit:
            return start, left_alone, end, end
        free = busy_until(staffing, operator, start, left_alone, booked)
        if tool_count:  # the copies stay, since their downtime has just changed the span
            for index in range(1, requirement_count):
                free = max(free, busy_until(staffing, staffing.tried_unit[index], start, end, booked))
            tool_count = 0 if free > start else tool_count
        elif requirement_count > 1 and free <= start:
            free = try_tools(rules, staffing, operation, start, end, booked)
            tool_count = note_tool_calendars(resources, staffing, requirement_count) if free <= start else 0
            if tool_count:
                continue
        if free <= start:
            return start, left_alone, end, first_lot_done(rules, graph, option, course, start)
        ready = free


@inlined
def preferred_in(resources: Resources, staffing: Staffing, operation: int, pool: int) -> int:
    """Its preferred team, unless that serves only another of its machines."""
    preferred = signed(staffing.preferred_team[operation])
    if preferred == NOBODY or pool == resources.requirement_pool[resources.requirement_first[operation]]:
        return preferred
    for entry in entries(resources.pool_first, pool):
        if resources.pool_team[entry] == preferred:
            return preferred
    return NOBODY


@inlined
def staffed_span(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, ready: int, limit: int, filling: bool
) -> tuple[int, int]:
    """With the operator who lets it end first. Notes its units and `sent`. The end is NEVER where it is past `limit`.

    With `filling` it may use the units' idle gaps. Else it comes after all that they have had in turn.
    """
    resources, staffing, length = rules.resources, graph.staffing, routing.option_length[option]
    first_requirement, end_requirement = (
        signed(resources.requirement_first[operation]),
        signed(resources.requirement_first[operation + 1]),
    )
    needed = first_requirement < end_requirement and attended_work(routing, rules, option) > 0
    pool = signed(rules.courses.manners.pool[rules.courses.manner[option]]) if needed else NOBODY
    preferred = preferred_in(resources, staffing, operation, pool) if needed else NOBODY
    booked, best = filling or len(rules.fixed.all_pinned) > 0, (NEVER, NEVER)
    earliest = max(ready, _tools_free(resources, staffing, first_requirement, end_requirement)) if length else ready
    tried_calendar, tried_from = -1, 0
    for entry in entries(resources.pool_first, pool):
        team = resources.pool_team[as_index(entry)]
        if preferred != NOBODY and preferred != team:
            continue
        first, last = signed(resources.team_first[team]), signed(resources.team_first[team + 1])
        if not filling and last > first + 1:
            first = _best_fit(staffing, first, last, ready)
            last = first + 1
        soonest = 0
        if last > first + 1:  # none of them can end it sooner than one who is free
            course = course_of(routing, rules, option, as_index(first), 0, 0)
            soonest = run_course(rules.calendars, staffing.tool_calendars, course, ready)[2]
        for operator in range(first, last):
            if soonest > limit:
                break
            begin = max(earliest, staffing.unit_free[as_index(operator)])
            calendar = signed(resources.unit_calendar[as_index(operator)])
            # One who has the same hours, and is free no sooner, cannot end it sooner.
            if (begin + length > limit) | ((calendar == tried_calendar) & (begin >= tried_from)):
                continue
            tried_calendar, tried_from = -1 if booked else calendar, begin
            start, left_alone, end, sent = _span_with(
                routing, rules, graph, operation, option, as_index(operator), begin, limit, booked
            )
            if end <= limit:
                best, limit, graph.sent[operation] = (start, end), end - 1, sent
                for requirement in range(first_requirement, end_requirement):
                    tool = signed(staffing.tried_unit[requirement - first_requirement]) if length else NOBODY
                    staffing.unit[requirement] = operator if requirement == first_requirement else tool
                    staffing.begin[requirement] = start
                    staffing.until[requirement] = left_alone if requirement == first_requirement else end
    return best


@subroutine
def course_as_staffed(routing: Routing, rules: Rules, graph: Graph, operation: int, option: int) -> Course:
    """With the units that it has."""
    resources, staffing, first = rules.resources, graph.staffing, signed(rules.resources.requirement_first[operation])
    requirement_count = resources.tools_end[operation] - first
    for index in range(requirement_count):
        staffing.tried_unit[index] = staffing.unit[first + index]
    operator = signed(staffing.unit[first]) if requirement_count else NOBODY
    return course_of(routing, rules, option, operator, note_tool_calendars(resources, staffing, requirement_count), 0)


@inlined
def first_lot_done(rules: Rules, graph: Graph, option: int, course: Course, start: int) -> int:
    lot = rules.courses.first_lot[option]
    return done_at(rules.calendars, graph.staffing.tool_calendars, course, start, lot) if lot else start
