"""Timing in which every machine, operator and tool takes its work in the order of `graph.order`."""

from solver.kernels.arrays import FREE, HAS_REQUIREMENTS, NEVER, NOBODY, Graph, Indices, Routing, Rules, Score
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.integers import as_index, signed
from solver.kernels.timing.machines import time_operation
from solver.kernels.timing.precedence import put_leaders_first
from solver.kernels.timing.resources import clear_units, hold_in_turn
from solver.kernels.timing.score import score_of


@inlined
def lane_of(routing: Routing, last: Indices, option: int) -> int:
    """Its place in `last`, which holds each machine's latest operation, and at its end that of all private queues."""
    lane: int = min(signed(routing.option_queue[option]), len(last) - 1)
    return as_index(lane)


@inlined
def holds_in_turn(rules: Rules, operation: int) -> bool:
    holds: bool = rules.courses.traits[operation] & HAS_REQUIREMENTS != 0 and rules.fixed.kind[operation] == FREE
    return holds


@inlined
def _team_held(rules: Rules, graph: Graph, operation: int) -> int:
    team: int = rules.resources.team_of[graph.staffing.unit[rules.resources.requirement_first[operation]]]
    return team


@subroutine
def time_positions(
    routing: Routing, rules: Rules, graph: Graph, last: Indices, first_position: int, end_position: int, loosen: bool
) -> None:
    """Go on from where `last` and the units stand. With `loosen`, needless preferences are dropped."""
    staffing = graph.staffing
    for position in range(first_position, end_position):
        operation = graph.order[position]
        option, preferred = graph.choice[operation], staffing.preferred_team[operation]
        lane = lane_of(routing, last, option)
        graph.queue_previous[operation], last[lane] = last[lane], operation
        staffing.preferred_team[operation] = NOBODY if loosen else preferred
        for _ in range(2):
            span = time_operation(
                routing, rules, graph, operation, option, graph.queue_previous[operation], NEVER, False
            )
            graph.start[operation], graph.end[operation] = span
            if staffing.preferred_team[operation] == preferred:
                break
            held = _team_held(rules, graph, operation)
            if (held == NOBODY) | (held == preferred):
                break
            staffing.preferred_team[operation] = preferred
        if holds_in_turn(rules, operation):
            hold_in_turn(rules.resources, staffing.unit, staffing.until, staffing.unit_free, operation)


@inlined
def begin_timing(rules: Rules, graph: Graph, last: Indices) -> None:
    clear_units(rules, graph)
    for lane in range(len(last)):
        last[lane] = len(graph.order)


@inlined
def prefer_present_teams(rules: Rules, graph: Graph, first_position: int, end_position: int) -> None:
    """So that another order leaves the work with the operators that it has."""
    for position in range(first_position, end_position):
        if holds_in_turn(rules, graph.order[position]):
            graph.staffing.preferred_team[graph.order[position]] = _team_held(rules, graph, graph.order[position])


@kernel
def time_in_order(routing: Routing, rules: Rules, graph: Graph, last: Indices, leaders_first: bool) -> Score:
    """Every operation starts as early as the order allows. `last` is scratch, with an entry more than machines."""
    if leaders_first:
        put_leaders_first(rules, graph)
    begin_timing(rules, graph, last)
    time_positions(routing, rules, graph, last, 0, len(graph.order), False)
    return score_of(routing, rules, graph)
