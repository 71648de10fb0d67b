"""Any shop as a disjunctive graph in shift time: moves are estimated on the graph, and then timed by the rules.

Shift time counts the working ticks of the shop's main calendar, so nights and weekends take no time in it.
"""

from typing import NamedTuple

from solver.kernels.arrays import NEVER, Calendars, Flags, Graph, Routing, Rules, Score, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.longest_paths import bind_head, job_head, update_ends
from solver.kernels.integers import signed
from solver.kernels.timing.calendars import worked_until
from solver.kernels.timing.changeovers import changeover_length, family_after
from solver.kernels.timing.decode import first_ending_after
from solver.kernels.timing.machines import time_operation
from solver.kernels.timing.precedence import job_end
from solver.kernels.timing.score import score_of

PACE_BITS = 10


@by_reference
class Model(NamedTuple):
    routing: Routing  # with lengths, waits and releases in shift time
    clock_routing: Routing  # the shop's own
    rules: Rules  # the shop's own, without operators and tools
    plain: bool  # `routing` says all that these rules do, so that longest paths are exact
    has_dues: bool
    calendar: int  # the main one
    clock: Calendars  # its inverse as calendar 1: for each span, where it opens and closes in shift time, and when
    pace: Ticks  # [machines] shift time for a working tick, shifted left by PACE_BITS
    ready: Ticks  # [machines] when recorded work and the past are over
    fixed_end: Ticks  # [n] of recorded and pinned work, and 0 for all other
    movable: Flags  # [n + 1] 0 for such work, for what has to go first on its machine, and for no operation


@inlined
def arc_length(model: Model, machine: int, previous: int, following: int) -> int:
    """The changeover between two neighbours on a machine. Before the first one it counts from tick 0."""
    if model.plain:
        return 0
    rules, nothing = model.rules, len(model.fixed_end)
    family = family_after(rules, machine, previous)
    ticks = changeover_length(rules.changeovers, machine, family, rules.changeovers.entering[following])
    length: int = ticks * model.pace[machine] >> PACE_BITS
    return length + (model.ready[machine] if (previous == nothing) & (following != nothing) else 0)


@inlined
def clock_end(model: Model, end: int) -> int:
    """The first tick of the clock by which so much shift time has passed."""
    return worked_until(model.clock, 1, end - 1) + 1 if model.calendar else end


@subroutine
def _time_by_rules(model: Model, graph: Graph, timed: Graph, first_position: int) -> int:
    """Whatever holds an operation up beyond its arcs counts as part of its length, so that the heads are exact."""
    routing, rules = model.clock_routing, model.rules
    for position in range(max(first_position, 0), len(graph.order)):
        operation = signed(graph.order[position])
        option, previous = signed(graph.choice[operation]), signed(graph.queue_previous[operation])
        start, end = time_operation(routing, rules, timed, operation, option, previous, NEVER, False)
        timed.start[operation], timed.end[operation] = start, end
        if routing.branching:
            bind_head(model.routing, graph, operation)
        machine = routing.option_machine[option]
        changeover = arc_length(model, machine, previous, operation) if routing.option_queue[option] == machine else 0
        head = max(job_head(graph, operation), graph.end[previous] + changeover)
        # The tests that keep moves from closing a cycle need every length to be positive.
        length = max(1, worked_until(rules.calendars, model.calendar, end) - head)
        graph.changeover[operation], graph.length[operation], graph.end[operation] = changeover, length, head + length
    makespan = 0
    for last in routing.last:
        makespan = max(makespan, graph.end[last])
    return makespan


@inlined
def update_heads(model: Model, graph: Graph, timed: Graph, first_position: int) -> int:
    """From that position of the order on. Returns the makespan. Unless the model is plain, `timed` gets clock times."""
    if model.plain:
        return update_ends(model.routing, graph, first_position)
    return _time_by_rules(model, graph, timed, first_position)


@subroutine
def exact_score(model: Model, graph: Graph, timed: Graph) -> Score:
    """By the clock, after `update_heads`."""
    rules = model.rules
    if not model.plain:
        return score_of(model.clock_routing, rules, timed)
    late_weight, tardiness, makespan = 0.0, 0.0, 0
    for job in range(len(rules.due)):
        end = clock_end(model, job_end(model.routing, graph, job))
        makespan = max(makespan, end)
        tardiness += rules.weight[job] * max(0, end - rules.due[job])
        late_weight += rules.weight[job] if end > rules.due[job] else 0.0
    return 0.0, late_weight if rules.counts_late_jobs else 0.0, tardiness, float(makespan)


@inlined
def first_open_slot(model: Model, graph: Graph, first: int, count: int, head: int) -> int:
    """Of a queue: the first that delays nothing before an operation with that head, and passes no started work."""
    slot = first_ending_after(graph.queued, graph.end, first, count, head)
    while not model.plain and slot < first + count and not model.movable[graph.queued[slot]]:
        slot += 1
    return slot
