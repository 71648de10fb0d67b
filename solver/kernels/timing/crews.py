"""Several people, shares of a person, and hand-overs (rules 22 and 23).

Attended work is done in legs. A leg has one crew, and lasts until one of them or the machine stops working. Without
hand-overs, and once an operation's requirements are used up, the last leg goes on to the end.
"""

from typing import NamedTuple

from solver.kernels.arrays import NEVER, NOBODY, Resources, Rules, Staffing
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, entries, signed
from solver.kernels.timing.calendars import CLOSES, common_span, common_stretch, span_at
from solver.kernels.timing.resources import busy_until

ONLY_LOOK = -1  # in place of a requirement to write to


class Call(NamedTuple):
    """A call for people."""

    pool: int
    first_team: int  # of the first of them; NOBODY for any
    people: int
    slots: int  # of each who has several, once the setup is done
    hands_over: bool
    calendar: int  # the machine's
    tool_count: int  # of the tools' calendars
    limit: int  # past this tick it gives up
    booked: bool  # the units' lists are in use
    # The requirements that it may use: one, and then a range.
    first: int
    second: int
    end: int


class Left(NamedTuple):
    """Working ticks."""

    work: int
    setup: int


@inlined
def with_tools(call: Call, tool_count: int) -> Call:
    pool, team, people, slots, hands_over, calendar, _, limit, booked, first, second, end = call
    return Call(pool, team, people, slots, hands_over, calendar, tool_count, limit, booked, first, second, end)


@inlined
def _after(call: Call, requirement: int) -> int:
    return call.second if requirement == call.first else requirement + 1


@subroutine
def _take_slots(
    resources: Resources, staffing: Staffing, call: Call, person: int, span: tuple[int, int, int], requirement: int
) -> tuple[int, int]:
    """All of them from the first tick of the span to its second, and the call's share to its third.

    Returns a tick before which that is not possible, and the next requirement to write to.
    """
    begin, set_up, until = span
    count = signed(resources.slot_count[person])
    wanted, soonest = min(count, call.slots) if until > set_up else 0, NEVER
    for index in range(count):
        slot = as_index(resources.further_slots[person] + index - 1 if index else person)
        held_until, busy = set_up, busy_until(staffing, slot, begin, until, call.booked) if wanted else NEVER
        if busy <= begin:
            held_until, wanted = until, wanted - 1
        elif set_up > begin and busy_until(staffing, slot, begin, set_up, call.booked) > begin:
            return busy_until(staffing, slot, begin, set_up, call.booked), requirement
        else:
            soonest = min(soonest, busy)
        if held_until > begin and requirement != ONLY_LOOK:
            staffing.unit[requirement], staffing.begin[requirement] = slot, begin
            staffing.until[requirement], requirement = held_until, _after(call, requirement)
    return soonest if wanted else begin, requirement


@subroutine
def _leg(
    rules: Rules, staffing: Staffing, call: Call, calendar: int, others: int, tick: int, left: Left, to_the_end: bool
) -> tuple[int, int, int, int]:
    """Its begin, when the setup is done, its end, and its work; in that calendar and so many of `tool_calendars`."""
    calendars, listed = rules.calendars, staffing.tool_calendars
    begin, closes = common_stretch(calendars, call.calendar, calendar, listed, others, tick)
    if begin + left.work <= closes or not to_the_end:
        work = min(left.work, closes - begin)
        return begin, begin + min(left.setup, work), begin + work, work
    set_up = (
        common_span(calendars, call.calendar, calendar, listed, others, begin, left.setup)[1] if left.setup else begin
    )
    return (
        begin,
        set_up,
        common_span(calendars, call.calendar, calendar, listed, others, begin, left.work)[1],
        left.work,
    )


@inlined
def _is_in(staffing: Staffing, people: int, person: int) -> bool:
    found = False
    for seat in range(people):
        found |= staffing.next_crew[seat] == person
    return found


@subroutine
def _pick(
    rules: Rules, staffing: Staffing, call: Call, only_team: int, others: int, tick: int, left: Left, to_the_end: bool
) -> tuple[int, int]:
    """Who ends the work first, or with hand-overs who can begin first and stays longest; and when they begin."""
    resources, best, chosen, chosen_begin = rules.resources, (NEVER, NEVER), NOBODY, NEVER
    for entry in entries(resources.pool_first, call.pool):
        team = resources.pool_team[as_index(entry)]
        if only_team != NOBODY and only_team != team:
            continue
        calendar = signed(resources.unit_calendar[resources.team_first[team]])
        apart = rules.never_meet[calendar, call.calendar]
        for other in range(call.tool_count, others):
            apart |= rules.never_meet[calendar, staffing.tool_calendars[other]]
        # That spares the walk through all their shifts up to the horizon.
        timed_from, leg, soonest = -1, (0, 0, 0, 0), max(tick, rules.horizon) if apart else tick
        for person in entries(resources.team_first, team):
            alone = resources.slot_count[as_index(person)] == 1
            ready = max(soonest, staffing.unit_free[as_index(person)]) if alone else soonest
            lead = 0 if call.hands_over else left.work
            if call.people > 1 and _is_in(staffing, call.people, person):
                continue
            while ready + lead <= best[0] and ready + left.work <= call.limit:
                if ready != timed_from:
                    timed_from, leg = ready, _leg(rules, staffing, call, calendar, others, ready, left, to_the_end)
                begin, set_up, until, _ = leg
                if call.booked or not alone:
                    ready = _take_slots(resources, staffing, call, person, (begin, set_up, until), ONLY_LOOK)[0]
                if ready <= begin:
                    key = (begin, -until) if call.hands_over else (until, -begin)
                    # Among equals of one team, the one who has idled least.
                    is_tighter = resources.team_of[chosen] == team and (
                        staffing.unit_free[as_index(person)] > staffing.unit_free[chosen]
                    )
                    if key < best or (key == best and is_tighter):
                        best, chosen, chosen_begin = key, person, begin
                    break
    return chosen, chosen_begin


@inlined
def _gather(rules: Rules, staffing: Staffing, call: Call, tick: int, left: Left, is_first: bool, is_last: bool) -> int:
    """Fill `next_crew`, and return when they are all there. Those of `crew` who have not stopped working stay."""
    listed = staffing.tool_calendars
    while tick + left.work <= call.limit:
        if not is_first:
            tick = common_stretch(rules.calendars, call.calendar, 0, listed, call.tool_count, tick)[0]
        for seat in range(call.people):
            staffing.next_crew[seat] = NOBODY if is_first or staffing.leaves_at[seat] <= tick else staffing.crew[seat]
        together = tick
        for seat in range(call.people):
            if staffing.next_crew[seat] == NOBODY:
                team = call.first_team if is_first and not seat else NOBODY
                others = call.tool_count + (0 if call.hands_over else seat)
                staffing.next_crew[seat], begin = _pick(rules, staffing, call, team, others, tick, left, is_last)
                together = max(together, begin)
            listed[call.tool_count + seat] = rules.resources.unit_calendar[staffing.next_crew[seat]]
        if together == tick or call.people == 1:
            return together
        tick = together
    return NEVER


@subroutine
def attend(rules: Rules, staffing: Staffing, call: Call, ready: int, needed: Left, lot: int) -> tuple[int, int, int]:
    """Start, end, and when the work of `lot` is done. The end is NEVER where it is past the call's limit."""
    resources, calendars, others = rules.resources, rules.calendars, call.tool_count + call.people
    tick, left, requirement, start, sent = ready, needed, call.first, NEVER, NEVER
    while left.work:
        is_first = requirement == call.first
        unused = call.end - call.second + 1 if is_first else call.end - requirement
        is_last = not call.hands_over or unused < 2 * call.people * resources.most_slots
        tick = _gather(rules, staffing, call, tick, left, is_first, is_last)
        if tick > call.limit - left.work:
            return NEVER, NEVER, NEVER
        begin, set_up, until, work = _leg(rules, staffing, call, 0, others, tick, left, is_last)
        free, written = begin, requirement
        for seat in range(call.people):
            person = signed(staffing.next_crew[seat])
            person_free, written = _take_slots(resources, staffing, call, person, (begin, set_up, until), written)
            free, calendar = max(free, person_free), resources.unit_calendar[person]
            staffing.crew[seat] = person
            staffing.leaves_at[seat] = (
                calendars.spans[span_at(calendars, calendar, begin), CLOSES] if calendar else NEVER
            )
        if free > begin:  # one who would have to stay is booked, so it all begins later
            tick, left, requirement = free, needed, call.first
            continue
        done = needed.work - left.work
        if done < lot <= done + work:
            sent = common_span(calendars, call.calendar, 0, staffing.tool_calendars, others, begin, lot - done)[1]
        start, tick, requirement = begin if is_first else start, until, written
        left = Left(left.work - work, max(0, left.setup - work))
    for spare in range(requirement, call.end):
        staffing.unit[spare] = NOBODY
    return start, tick, sent
