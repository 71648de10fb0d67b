"""Starting work as late as a deadline for each job allows (rule 20). Machines, operators, tools and orders stay."""

from solver.kernels.arrays import (
    ANY_TURN,
    FREE,
    HAS_CREW,
    NEVER,
    NOBODY,
    Graph,
    Indices,
    Routing,
    Rules,
    Ticks,
)
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries, signed
from solver.kernels.timing.changeovers import changed_over
from solver.kernels.timing.course import course_of, done_at, run_course, start_without_starving
from solver.kernels.timing.floor import changeover_requirement, needs_machine_from
from solver.kernels.timing.precedence import job_ready
from solver.kernels.timing.resources import book_requirement, busy_until, course_as_staffed, empty_lists, first_lot_done


@inlined
def _start_from(routing: Routing, rules: Rules, graph: Graph, operation: int, ready: int) -> int:
    """Retime it in place. Returns when its setup is done."""
    option, tools = graph.choice[operation], graph.staffing.tool_calendars
    course = course_as_staffed(routing, rules, graph, operation, option)
    start, _, graph.end[operation] = run_course(rules.calendars, tools, course, ready)
    graph.start[operation], graph.sent[operation] = start, first_lot_done(rules, graph, option, course, start)
    setup = rules.courses.setup[option]
    return done_at(rules.calendars, tools, course, start, setup) if setup else start


@inlined
def _can_move(routing: Routing, rules: Rules, graph: Graph, operation: int) -> bool:
    """Not work that is fixed, handed over, a part of a lot or in a load, nor that of people with different hours."""
    resources, staffing, machine = rules.resources, graph.staffing, routing.option_machine[graph.choice[operation]]
    can_move: bool = rules.fixed.kind[operation] == FREE and not (
        rules.courses.lot[operation] or rules.loads.capacity[machine]
    )
    for spare in range(signed(resources.tools_end[operation]), changeover_requirement(rules, operation)):
        if staffing.unit[spare] != NOBODY:
            first = staffing.unit[resources.requirement_first[operation]]
            can_move &= staffing.begin[spare] == graph.start[operation]
            can_move &= resources.unit_calendar[staffing.unit[spare]] == resources.unit_calendar[first]
    return can_move


@inlined
def _delays_no_follower(routing: Routing, rules: Rules, graph: Graph, operation: int) -> bool:
    arcs = routing.arcs
    for arc in entries(arcs.out_first, operation):
        follower = arcs.target[arc]
        option = graph.choice[follower]
        course = course_as_staffed(routing, rules, graph, follower, option)
        if rules.courses.traits[follower] & HAS_CREW:  # no crew makes it quicker than its machine
            course = course_of(routing, rules, option, NOBODY, course.tool_count, 0)
        ready = job_ready(routing, graph, follower)
        if start_without_starving(routing, rules, graph, follower, option, course, ready) > graph.start[follower]:
            return False
    return True


@inlined
def _leaves_units_in_time(
    rules: Rules, graph: Graph, operation: int, next_needed: Ticks, old_end: int, set_up: int, moves: bool
) -> bool:
    """With `moves`, its requirements take the new times."""
    staffing, start = graph.staffing, graph.start[operation]
    for requirement in range(
        signed(rules.resources.requirement_first[operation]), changeover_requirement(rules, operation)
    ):
        unit, until = (
            staffing.unit[requirement],
            graph.end[operation] if staffing.until[requirement] == old_end else set_up,
        )
        if moves:
            staffing.begin[requirement], staffing.until[requirement] = start, until
        elif unit != NOBODY and (until > next_needed[unit] or busy_until(staffing, unit, start, until, True) > start):
            return False
    return True


@kernel
def start_late(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    shared: Indices,
    deadline: Ticks,
    following: Indices,
    next_needed: Ticks,
) -> None:
    """For a schedule in start order. `shared` says which machines have a queue.

    `following` is scratch for them, and `next_needed` for the units.
    """
    nothing, staffing = len(graph.order), graph.staffing
    for machine in range(len(following)):
        following[machine] = nothing
    for unit in range(len(next_needed)):
        next_needed[unit] = NEVER
    empty_lists(rules.resources, staffing)
    for operation in graph.order:
        graph.marked[operation] = _can_move(routing, rules, graph, operation)
        # Changeovers and hand-overs come out of the order of the starts, so their times are booked.
        for requirement in entries(rules.resources.requirement_first, operation):
            if staffing.unit[requirement] != NOBODY and staffing.begin[requirement] != graph.start[operation]:
                book_requirement(staffing, requirement)
    for position in range(nothing - 1, -1, -1):
        operation = graph.order[position]
        machine, latest_end = routing.option_machine[graph.choice[operation]], deadline[routing.job_of[operation]]
        queued = shared[machine] and graph.end[operation] > graph.start[operation]
        after = signed(following[machine]) if queued else nothing
        if after != nothing:
            latest_end = min(latest_end, needs_machine_from(rules, graph, after))
        low = high = graph.start[operation]
        old_end, settled = graph.end[operation], True
        if graph.marked[operation] and rules.fixed.turn[operation] == ANY_TURN:
            high, settled = max(low, latest_end), False
        while not settled:
            middle, settled = (low + high + 1) >> 1, low == high
            set_up = _start_from(routing, rules, graph, operation, middle)
            end, family = graph.end[operation], rules.changeovers.family[operation]
            fits = end <= latest_end and _leaves_units_in_time(
                rules, graph, operation, next_needed, old_end, set_up, settled
            )
            fits = fits and (after == nothing or changed_over(rules, machine, end, family, after) <= graph.start[after])
            low, high = (
                (middle, high) if fits and _delays_no_follower(routing, rules, graph, operation) else (low, middle - 1)
            )
        if queued:
            following[machine] = operation
        for requirement in entries(rules.resources.requirement_first, operation):
            if staffing.begin[requirement] == graph.start[operation]:
                next_needed[staffing.unit[requirement]] = graph.start[operation]
