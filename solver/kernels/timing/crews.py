"""Operators and tools: who is free when, and who is taken (rules 16 to 18)."""

from solver.kernels.arrays import FOLLOWS_A_LOT, NEVER, NOBODY, Crews, Graph, Indices, Routing, Rules, Staffing, Ticks
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.timing.calendars import working_span
from solver.kernels.timing.course import Course, attended_work, course_of, done_at, never_dry, run_course

# A unit's number fits below this many bits.
UNIT_BITS = 20
_LONGEST_GAP = 2**40


@inlined
def _entry_before(staffing: Staffing, unit: int, tick: int) -> int:
    """The unit's last hold that is over by the tick."""
    entry = staffing.finger[unit]
    while staffing.until[entry] > tick:
        entry = staffing.earlier[entry]
    while staffing.until[staffing.later[entry]] <= tick:
        entry = staffing.later[entry]
    staffing.finger[unit] = entry
    found: int = entry
    return found


@inlined
def _busy_until(staffing: Staffing, unit: int, start: int, end: int, booked: bool) -> int:
    """Above `start` where the unit is not free from then to `end`. Unless `booked`, the lists are empty."""
    until: int = staffing.unit_free[unit]
    if booked:
        following = staffing.later[_entry_before(staffing, unit, start)]
        until = max(until, staffing.until[following] if staffing.begin[following] < end else 0)
    return until


@subroutine
def book(crews: Crews, graph: Graph, operation: int) -> None:
    """Enter its holds in the units' lists."""
    staffing = graph.staffing
    for hold in range(crews.hold_first[operation] + 0, crews.hold_first[operation + 1] + 0):
        if staffing.unit[hold] != NOBODY:
            staffing.begin[hold] = graph.start[operation]
            earlier = _entry_before(staffing, staffing.unit[hold], graph.start[operation])
            later = staffing.later[earlier]
            staffing.earlier[hold], staffing.later[hold] = earlier, later
            staffing.later[earlier] = staffing.earlier[later] = hold


@inlined
def hold_in_turn(crews: Crews, units: Indices, until: Ticks, unit_free: Ticks, operation: int) -> None:
    """Whatever is timed next comes after it on its units."""
    for hold in range(crews.hold_first[operation] + 0, crews.hold_first[operation + 1] + 0):
        unit = units[hold & 0xFFFFFFFF]
        unit_free[unit] = until[hold & 0xFFFFFFFF] if unit != NOBODY else 0


@subroutine
def clear_units(rules: Rules, graph: Graph) -> None:
    """Leave them only recorded and pinned work."""
    crews, staffing = rules.crews, graph.staffing
    for unit in range(len(crews.team_of)):
        first = len(crews.hold_pool) + 2 * unit
        staffing.unit_free[unit], staffing.finger[unit] = crews.unit_ready[unit], first
        staffing.begin[first] = staffing.until[first] = -NEVER
        staffing.begin[first + 1] = staffing.until[first + 1] = NEVER
        staffing.later[first], staffing.earlier[first + 1] = first + 1, first
    for hold in range(len(crews.hold_pool)):
        staffing.unit[hold], staffing.until[hold] = crews.fixed_unit[hold], crews.fixed_until[hold]
    for operation in rules.fixed.all_pinned:
        graph.start[operation] = rules.fixed.start[operation]
        book(crews, graph, operation)


@inlined
def _best_fit(staffing: Staffing, first: int, last: int, ready: int) -> int:
    """Of the units that are free, the one that has idled least; else the first to fall free."""
    best = NEVER
    for unit in range(first, last):
        idle = ready - staffing.unit_free[unit & 0xFFFFFFFF]
        best = min(best, (min(idle, _LONGEST_GAP) if idle >= 0 else _LONGEST_GAP - idle) << UNIT_BITS | unit)
    unit_number: int = best & (2**UNIT_BITS - 1)
    return unit_number


@inlined
def _tools_free(crews: Crews, staffing: Staffing, first_hold: int, end_hold: int) -> int:
    """A tick before which some tool of these holds has no free copy."""
    free = 0
    for hold in range(first_hold + 1, end_hold):
        pool, soonest = crews.hold_pool[hold & 0xFFFFFFFF], NEVER
        for entry in range(crews.pool_first[pool] + 0, crews.pool_first[pool + 1] + 0):
            team = crews.pool_team[entry & 0xFFFFFFFF]
            for unit in range(crews.team_first[team] + 0, crews.team_first[team + 1] + 0):
                soonest = min(soonest, staffing.unit_free[unit & 0xFFFFFFFF])
        free = max(free, soonest)
    return free


@subroutine
def _try_tools(rules: Rules, staffing: Staffing, operation: int, start: int, end: int, booked: bool) -> int:
    """Put a copy of each of its tools into `tried_unit`. Returns a tick before which no such set is free."""
    crews, first, free = rules.crews, rules.crews.hold_first[operation] + 0, 0
    for index in range(1, crews.hold_first[operation + 1] - first):
        pool, best = crews.hold_pool[first + index], (NEVER, NEVER, NEVER)
        for entry in range(crews.pool_first[pool] + 0, crews.pool_first[pool + 1] + 0):
            team = crews.pool_team[entry]
            for unit in range(crews.team_first[team] + 0, crews.team_first[team + 1] + 0):
                until = working_span(rules.calendars, crews.unit_calendar[unit], start, end - start)[1]
                begin = max(start, _busy_until(staffing, unit, start, until, booked))
                for other in range(1, index):
                    begin = NEVER // 2 if staffing.tried_unit[other] == unit else begin
                done = working_span(rules.calendars, crews.unit_calendar[unit], begin, end - start)[1]
                if (done, begin, -staffing.unit_free[unit]) < best:
                    best, staffing.tried_unit[index] = (done, begin, -staffing.unit_free[unit]), unit
        free = max(free, best[1])
    return free


@inlined
def _note_tool_calendars(crews: Crews, staffing: Staffing, hold_count: int) -> int:
    count = 0
    for index in range(1, hold_count):
        staffing.tool_calendars[count] = calendar = crews.unit_calendar[staffing.tried_unit[index]]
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
    crews, staffing, tool_count = rules.crews, graph.staffing, 0
    hold_count = (crews.hold_first[operation + 1] + 0) - (crews.hold_first[operation] + 0)
    hold_count = hold_count if routing.option_length[option] else 0
    while True:
        course = course_of(routing, rules, operation, option, operator, tool_count)
        follows = rules.courses.traits[operation] & FOLLOWS_A_LOT
        begin = never_dry(routing, rules, graph, operation, option, course, ready) if follows else ready
        start, left_alone, end = run_course(rules.calendars, staffing.tool_calendars, course, begin)
        if end > limit:
            return start, left_alone, end, end
        free = _busy_until(staffing, operator, start, left_alone, booked)
        if tool_count:  # the copies stay, since their downtime has just changed the span
            for index in range(1, hold_count):
                free = max(free, _busy_until(staffing, staffing.tried_unit[index], start, end, booked))
            tool_count = 0 if free > start else tool_count
        elif hold_count > 1 and free <= start:
            free = _try_tools(rules, staffing, operation, start, end, booked)
            tool_count = _note_tool_calendars(crews, staffing, hold_count) if free <= start else 0
            if tool_count:
                continue
        if free <= start:
            return start, left_alone, end, first_lot_done(rules, graph, option, course, start)
        ready = free


@subroutine
def staffed_span(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, ready: int, limit: int, filling: bool
) -> tuple[int, int]:
    """With the operator who lets it end first. Notes its holds and `sent`. The end is NEVER where it is past `limit`.

    With `filling` it may use the units' idle gaps. Else it comes after all that they have had in turn.
    """
    crews, staffing, length = rules.crews, graph.staffing, routing.option_length[option]
    first_hold, end_hold = crews.hold_first[operation] + 0, crews.hold_first[operation + 1] + 0
    needed = first_hold < end_hold and attended_work(routing, rules, operation, option) > 0
    pool = crews.hold_pool[first_hold] + 0 if needed else NOBODY
    wished = staffing.wished_team[operation] + 0 if needed else NOBODY
    booked, best = filling or len(rules.fixed.all_pinned) > 0, (NEVER, NEVER)
    earliest = max(ready, _tools_free(crews, staffing, first_hold, end_hold)) if length else ready
    tried_calendar, tried_from = -1, 0
    for entry in range(crews.pool_first[pool] + 0, crews.pool_first[pool + 1] + 0):
        team = crews.pool_team[entry & 0xFFFFFFFF]
        if wished != NOBODY and wished != team:
            continue
        first, last = crews.team_first[team] + 0, crews.team_first[team + 1] + 0
        if not filling and last > first + 1:
            first = _best_fit(staffing, first, last, ready)
            last = first + 1
        soonest = 0
        if last > first + 1:  # none of them can end it sooner than one who is free
            course = course_of(routing, rules, operation, option, first & 0xFFFFFFFF, 0)
            soonest = run_course(rules.calendars, staffing.tool_calendars, course, ready)[2]
        for operator in range(first, last):
            if soonest > limit:
                break
            begin = max(earliest, staffing.unit_free[operator & 0xFFFFFFFF])
            calendar = crews.unit_calendar[operator & 0xFFFFFFFF] + 0
            # One who has the same hours, and is free no sooner, cannot end it sooner.
            if (begin + length > limit) | ((calendar == tried_calendar) & (begin >= tried_from)):
                continue
            tried_calendar, tried_from = -1 if booked else calendar, begin
            start, left_alone, end, sent = _span_with(
                routing, rules, graph, operation, option, operator & 0xFFFFFFFF, begin, limit, booked
            )
            if end <= limit:
                best, limit, graph.sent[operation] = (start, end), end - 1, sent
                for hold in range(first_hold, end_hold):
                    tool = staffing.tried_unit[hold - first_hold] + 0 if length else NOBODY
                    staffing.unit[hold] = operator if hold == first_hold else tool
                    staffing.until[hold] = left_alone if hold == first_hold else end
    return best


@subroutine
def course_as_staffed(routing: Routing, rules: Rules, graph: Graph, operation: int, option: int) -> Course:
    """With the units that it has."""
    crews, staffing, first = rules.crews, graph.staffing, rules.crews.hold_first[operation] + 0
    hold_count = crews.hold_first[operation + 1] - first
    for index in range(hold_count):
        staffing.tried_unit[index] = staffing.unit[first + index]
    operator = staffing.unit[first] + 0 if hold_count else NOBODY
    return course_of(routing, rules, operation, option, operator, _note_tool_calendars(crews, staffing, hold_count))


@inlined
def first_lot_done(rules: Rules, graph: Graph, option: int, course: Course, start: int) -> int:
    lot = rules.courses.first_lot[option]
    return done_at(rules.calendars, graph.staffing.tool_calendars, course, start, lot) if lot else start
