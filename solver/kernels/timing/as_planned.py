"""Timing in which work keeps its time, its people and its tools for as long as nothing is in its way.

The other timings choose people anew, and one relief that goes to other work can upset all the rest of a plan.
"""

from typing import NamedTuple

from solver.kernels.arrays import (
    ANY_TURN,
    FOLLOWS_A_LOT,
    FREE,
    NEVER,
    NOBODY,
    Flags,
    Graph,
    Indices,
    Routing,
    Rules,
    Score,
    Ticks,
)
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.integers import entries, signed
from solver.kernels.timing.changeovers import changed_over, changeover_pool
from solver.kernels.timing.floor import continues_lot, fits_load, load_of
from solver.kernels.timing.in_order import begin_timing, holds_in_turn, lane_of
from solver.kernels.timing.machines import first_pin_from, time_operation
from solver.kernels.timing.precedence import job_ready, marked_in_job
from solver.kernels.timing.resources import book, busy_until
from solver.kernels.timing.score import score_of


@by_reference
class Plan(NamedTuple):
    """A schedule that keeps every rule."""

    start: Ticks  # [n]
    end: Ticks  # [n]
    sent: Ticks  # [n]
    setter_from: Ticks  # [n] when an operator begins its changeover; else NEVER
    previous: Indices  # [n] on its machine, pinned work included
    joins_load: Flags  # [n]
    # By requirement.
    unit: Indices
    begin: Ticks
    until: Ticks


@inlined
def _follows_as_planned(rules: Rules, graph: Graph, plan: Plan, operation: int, machine: int, before: int) -> bool:
    """Whether its setup and its changeover are the same behind this operation, and done in time."""
    changeovers, planned, nothing = rules.changeovers, signed(plan.previous[operation]), len(plan.start)
    if before == nothing or rules.fixed.turn[operation] != ANY_TURN:
        return before == planned and graph.end[before] <= min(plan.start[operation], plan.setter_from[operation])
    if continues_lot(rules, operation, before) != continues_lot(rules, operation, planned):
        return False
    family, follows = changeovers.family[before], False
    if plan.setter_from[operation] != NEVER:
        is_alike = planned != nothing and family == changeovers.family[planned]
        follows = is_alike and graph.end[before] <= plan.setter_from[operation]
    elif changeover_pool(changeovers, machine, family, changeovers.entering[operation]) == NOBODY:
        follows = changed_over(rules, machine, graph.end[before], family, operation) <= plan.start[operation]
    return follows


@subroutine
def _has_its_machine(routing: Routing, rules: Rules, graph: Graph, plan: Plan, operation: int, previous: int) -> bool:
    """At its planned time. Notes the room in its load."""
    fixed, loads, option = rules.fixed, rules.loads, signed(graph.choice[operation])
    machine, start, end = signed(routing.option_machine[option]), plan.start[operation], plan.end[operation]
    if routing.option_queue[option] != machine:
        return True
    before = previous
    for pin in range(first_pin_from(rules, machine, graph.end[previous]), signed(fixed.pin_first[machine + 1])):
        pinned = signed(fixed.pinned[pin])
        if fixed.start[pinned] > start:
            if changed_over(rules, machine, end, rules.changeovers.family[operation], pinned) > fixed.start[pinned]:
                return False
            break
        before = pinned
    room, length = loads.capacity[machine], routing.option_length[option]
    if plan.joins_load[operation]:
        is_alongside = graph.start[before] == start and graph.end[before] == end
        if not (is_alongside and fits_load(routing, rules, graph, operation, option, before, start)):
            return False
        room, length = load_of(routing, rules, graph, before)
    elif not _follows_as_planned(rules, graph, plan, operation, machine, before):
        return False
    graph.room[operation], graph.load_length[operation] = room - loads.size[operation], length
    return True


@inlined
def _has_its_pieces(routing: Routing, rules: Rules, graph: Graph, plan: Plan, operation: int, moved: Flags) -> bool:
    if not marked_in_job(routing, moved, operation, 1):
        return True
    may_starve = rules.courses.traits[operation] & FOLLOWS_A_LOT
    return not may_starve and job_ready(routing, graph, operation) <= plan.start[operation]


@inlined
def _takes_its_units(rules: Rules, graph: Graph, plan: Plan, operation: int) -> bool:
    """Whether they are all free. Notes them."""
    staffing, are_free = graph.staffing, True
    for requirement in entries(rules.resources.requirement_first, operation):
        unit, begin, until = plan.unit[requirement], plan.begin[requirement], plan.until[requirement]
        staffing.unit[requirement], staffing.begin[requirement], staffing.until[requirement] = unit, begin, until
        are_free &= unit == NOBODY or busy_until(staffing, unit, begin, until, True) <= begin
    return are_free


@kernel
def time_as_planned(routing: Routing, rules: Rules, graph: Graph, plan: Plan, last: Indices, moved: Flags) -> Score:
    """Machines take their work in the order of `graph.order`. Work that cannot stay starts as early as it can.

    `moved` comes with the work that may not stay, and gets all that did not. `last` is as for `time_in_order`.
    """
    begin_timing(rules, graph, last)
    for position in range(len(graph.order)):
        operation = signed(graph.order[position])
        option = signed(graph.choice[operation])
        lane = lane_of(routing, last, option)
        previous = signed(last[lane])
        graph.queue_previous[operation], last[lane] = previous, operation
        is_free = rules.fixed.kind[operation] == FREE
        if (
            is_free
            and not moved[operation]
            and _has_its_pieces(routing, rules, graph, plan, operation, moved)
            and _has_its_machine(routing, rules, graph, plan, operation, previous)
            and _takes_its_units(rules, graph, plan, operation)
        ):
            graph.start[operation], graph.end[operation] = plan.start[operation], plan.end[operation]
            graph.sent[operation], graph.miss[operation] = plan.sent[operation], 0
        else:
            span = time_operation(routing, rules, graph, operation, option, previous, NEVER, True)
            graph.start[operation], graph.end[operation] = span
            moved[operation] |= is_free
        if holds_in_turn(rules, operation):
            book(rules.resources, graph, operation)
    return score_of(routing, rules, graph)
