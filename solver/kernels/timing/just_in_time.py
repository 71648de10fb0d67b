"""Starting work as late as a deadline for each job allows (rule 20). Machines, operators, tools and orders stay."""

from solver.kernels.arrays import ANY_TURN, FREE, NEVER, NOBODY, SENDS_AHEAD, Graph, Indices, Routing, Rules, Ticks
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries, signed
from solver.kernels.timing.course import run_course, start_without_starving
from solver.kernels.timing.machines import changed_over
from solver.kernels.timing.precedence import job_ready
from solver.kernels.timing.resources import course_as_staffed, first_lot_done, released_at


@inlined
def _start_from(routing: Routing, rules: Rules, graph: Graph, operation: int, ready: int) -> int:
    """Retime it in place. Returns when its operator is free again."""
    option, tools = graph.choice[operation], graph.staffing.tool_calendars
    course = course_as_staffed(routing, rules, graph, operation, option)
    graph.start[operation], left_alone, graph.end[operation] = run_course(rules.calendars, tools, course, ready)
    graph.sent[operation] = first_lot_done(rules, graph, option, course, graph.start[operation])
    return left_alone


@inlined
def _delays_no_follower(routing: Routing, rules: Rules, graph: Graph, operation: int) -> bool:
    arcs = routing.arcs
    for arc in entries(arcs.out_first, operation):
        follower = arcs.target[arc]
        option = graph.choice[follower]
        course = course_as_staffed(routing, rules, graph, follower, option)
        ready = job_ready(routing, graph, follower)
        if start_without_starving(routing, rules, graph, follower, option, course, ready) > graph.start[follower]:
            return False
    return True


@inlined
def _leaves_units_in_time(rules: Rules, graph: Graph, operation: int, left_alone: int) -> bool:
    for requirement in entries(rules.resources.requirement_first, operation):
        unit = graph.staffing.unit[requirement]
        until = released_at(rules.resources, requirement, left_alone, graph.end[operation])
        if unit != NOBODY and until > graph.staffing.unit_free[unit]:
            return False
    return True


@kernel
def start_late(
    routing: Routing, rules: Rules, graph: Graph, shared: Indices, deadline: Ticks, following: Indices
) -> None:
    """For a schedule in start order. `shared` says which machines have a queue; `following` is scratch for them."""
    nothing, staffing = len(graph.order), graph.staffing
    for machine in range(len(following)):
        following[machine] = nothing
    for unit in range(len(staffing.unit_free)):
        staffing.unit_free[unit] = NEVER  # here: when it is next needed
    for sender in range(nothing):
        if rules.courses.traits[sender] & SENDS_AHEAD:
            course = course_as_staffed(routing, rules, graph, sender, graph.choice[sender])
            graph.sent[sender] = first_lot_done(rules, graph, graph.choice[sender], course, graph.start[sender])
    for position in range(nothing - 1, -1, -1):
        operation = graph.order[position]
        machine, latest_end = routing.option_machine[graph.choice[operation]], deadline[routing.job_of[operation]]
        queued = shared[machine] and graph.end[operation] > graph.start[operation]
        after = signed(following[machine]) if queued else nothing
        low = high = graph.start[operation]
        if rules.fixed.kind[operation] == FREE and rules.fixed.turn[operation] == ANY_TURN:
            high = max(low, latest_end if after == nothing else min(latest_end, graph.start[after]))
        settled = rules.fixed.kind[operation] != FREE
        while not settled:
            middle, settled = (low + high + 1) >> 1, low == high
            left_alone = _start_from(routing, rules, graph, operation, middle)
            end, family = graph.end[operation], rules.changeovers.family[operation]
            fits = end <= latest_end and _leaves_units_in_time(rules, graph, operation, left_alone)
            fits = fits and (after == nothing or changed_over(rules, machine, end, family, after) <= graph.start[after])
            low, high = (
                (middle, high) if fits and _delays_no_follower(routing, rules, graph, operation) else (low, middle - 1)
            )
        if queued:
            following[machine] = operation
        for requirement in entries(rules.resources.requirement_first, operation):
            staffing.unit_free[staffing.unit[requirement]] = graph.start[operation]
