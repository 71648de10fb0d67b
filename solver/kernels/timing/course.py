"""How an operation passes through time on a given machine, with a given operator and tools (rules 14 to 16)."""

from typing import NamedTuple

from solver.kernels.arrays import (
    ATTENDED_THROUGHOUT,
    NO_OVERLAP,
    UNATTENDED,
    UNBROKEN,
    Calendars,
    Graph,
    Indices,
    Routing,
    Rules,
)
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import entries, signed
from solver.kernels.timing.calendars import common_span, common_stretch, shared_stretch


class Course(NamedTuple):
    machine_calendar: int
    operator_calendar: int
    run_calendar: int  # once the attended part is done
    tool_count: int  # of the tools' calendars
    attended: int  # ticks of its length
    length: int
    unbroken: bool


@inlined
def traits_of(rules: Rules, option: int) -> int:
    traits: int = rules.courses.manners.traits[rules.courses.manner[option]]
    return traits


@inlined
def attended_work(routing: Routing, rules: Rules, option: int) -> int:
    throughout = traits_of(rules, option) & ATTENDED_THROUGHOUT
    work: int = routing.option_length[option] if throughout else rules.courses.setup[option]
    return work


@inlined
def course_of(routing: Routing, rules: Rules, option: int, operator: int, tool_count: int, spared: int) -> Course:
    """`spared` is 0, or the setup where it needs none."""
    traits, machine = traits_of(rules, option), routing.option_machine[option]
    calendar = signed(rules.machine_calendar[machine])
    return Course(
        calendar,
        signed(rules.resources.unit_calendar[operator]),
        signed(rules.courses.night_calendar[machine]) if traits & UNATTENDED else calendar,
        signed(tool_count),
        attended_work(routing, rules, option) - spared,
        routing.option_length[option] - spared,
        traits & UNBROKEN != 0,
    )


@subroutine
def _milestones(calendars: Calendars, tools: Indices, course: Course, ready: int, work: int) -> tuple[int, int, int]:
    """Its start, when its attended part is done, and when that much work is."""
    attended = min(work, course.attended)
    start, left_alone = common_span(
        calendars, course.machine_calendar, course.operator_calendar, tools, course.tool_count, ready, max(attended, 1)
    )
    left_alone = left_alone if attended else start
    if work == attended:
        return start, left_alone, left_alone
    _, done = common_span(calendars, course.run_calendar, 0, tools, course.tool_count, left_alone, work - attended)
    return start, left_alone, done


@inlined
def done_at(calendars: Calendars, tools: Indices, course: Course, start: int, work: int) -> int:
    return _milestones(calendars, tools, course, start, work)[2] if course.length else start


@subroutine
def _next_stretch(calendars: Calendars, tools: Indices, course: Course, tick: int) -> int:
    return common_stretch(calendars, course.machine_calendar, course.operator_calendar, tools, course.tool_count, tick)[
        1
    ]


@inlined
def run_course(calendars: Calendars, tools: Indices, course: Course, ready: int) -> tuple[int, int, int]:
    """Its earliest start, when its operator is free again, and its end."""
    if course.length == 0 or not (course.machine_calendar | course.operator_calendar | course.tool_count):
        return ready, ready + course.attended, ready + course.length
    if not course.tool_count:  # most work fits into the stretch in which it starts
        start, closes = shared_stretch(calendars, course.machine_calendar, course.operator_calendar, ready)
        if start + course.length <= closes:
            return start, start + course.attended, start + course.length
    while True:
        start, left_alone, end = _milestones(calendars, tools, course, ready, course.length)
        if not course.unbroken or end - start == course.length:
            return start, left_alone, end
        ready = _next_stretch(calendars, tools, course, start)


@subroutine
def _soonest_not_done_before(
    calendars: Calendars, tools: Indices, course: Course, ready: int, work: int, tick: int
) -> int:
    low, high = ready, tick - work
    middle = high - 1  # right at once where no pause comes between
    while low < high:
        if done_at(calendars, tools, course, middle, work) >= tick:
            high = middle
        else:
            low = middle + 1
        middle = (low + high) >> 1
    return low


@subroutine
def start_without_starving(
    routing: Routing, rules: Rules, graph: Graph, operation: int, option: int, course: Course, ready: int
) -> int:
    """The first tick from `ready` on at which it can start, and not run out of the pieces that are sent ahead."""
    arcs = routing.arcs
    for arc in entries(arcs.into_first, operation):
        if arcs.overlap_first[arc] != NO_OVERLAP:
            work = rules.courses.work_before_last_lot[
                arcs.overlap_first[arc] + signed(option) - signed(routing.option_first[operation])
            ]
            last_arrives = graph.end[arcs.source[arc]] + arcs.wait[arc]
            ready = _soonest_not_done_before(
                rules.calendars, graph.staffing.tool_calendars, course, ready, work, last_arrives
            )
    return ready
