"""Greedy schedules in which no machine idles while work waits for it.

A machine that falls free takes the operation with the highest apparent tardiness cost with setups
(Lee, Bhaskaran and Pinedo, 1997). Time grows with operations times jobs.
"""

import math
from typing import NamedTuple

from solver.kernels.arrays import ANY_TURN, NEVER, Graph, Indices, Reals, Routing, Rules, Score, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries, signed
from solver.kernels.starts.construct import place_best
from solver.kernels.timing.calendars import working_span
from solver.kernels.timing.changeovers import changeover_length
from solver.kernels.timing.decode import clear
from solver.kernels.timing.precedence import count_predecessors, job_ready, neighbours
from solver.kernels.timing.score import score_of

PLACED = -1  # in `Graph.waiting`


@by_reference
class Priorities(NamedTuple):
    worth: Reals  # [n] logarithm of weight per work
    latest_start: Reals  # [n]
    foresight: float  # the slack, in ticks, that costs one unit of priority
    changeover_cost: float  # priority per tick
    surcharge: Reals  # [options] priority


@by_reference
class Floor(NamedTuple):
    clock: Ticks  # [machines] when each next looks for work
    family: Indices  # [machines]
    waiting_count: Indices  # [machines]
    waiting: Indices  # [options, 2] operation and option, laid out like `Graph.queued`
    ready: Ticks  # [n] of the operations that wait


@inlined
def _waits_for_no_machine(routing: Routing, rules: Rules, operation: int) -> bool:
    for option in entries(routing.option_first, operation):
        if routing.option_queue[option] != routing.option_machine[option]:
            return True
    leads: bool = rules.fixed.turn[operation] != ANY_TURN
    return leads


@inlined
def _next_working(rules: Rules, machine: int, tick: int) -> int:
    return tick if tick == NEVER else working_span(rules.calendars, rules.machine_calendar[machine], tick, 1)[0]


@inlined
def _pick(
    routing: Routing, rules: Rules, graph: Graph, floor: Floor, priorities: Priorities, machine: int
) -> tuple[int, int]:
    """An operation and its option; or -1, having put the machine's clock forward to the next arrival."""
    now, first = floor.clock[machine], signed(routing.queue_first[machine])
    highest, chosen, next_arrival, kept = -math.inf, (-1, -1), NEVER, first
    for entry in range(first, first + floor.waiting_count[machine]):
        operation, option = signed(floor.waiting[entry, 0]), signed(floor.waiting[entry, 1])
        if graph.waiting[operation] == PLACED:
            continue  # another machine took it
        floor.waiting[kept, 0], floor.waiting[kept, 1] = operation, option
        kept += 1
        if floor.ready[operation] > now:
            next_arrival = min(next_arrival, floor.ready[operation])
            continue
        family = rules.changeovers.family[operation]
        change = changeover_length(rules.changeovers, machine, floor.family[machine], family)
        slack = max(priorities.latest_start[operation] - now, 0.0)
        priority = priorities.worth[operation] - slack / priorities.foresight
        priority -= priorities.changeover_cost * change + priorities.surcharge[option]
        if priority > highest:
            highest, chosen = priority, (operation, option)
    floor.waiting_count[machine] = kept - first
    if chosen[0] < 0:
        floor.clock[machine] = _next_working(rules, machine, next_arrival)
    return chosen


@inlined
def _offer(routing: Routing, rules: Rules, graph: Graph, floor: Floor, operation: int) -> None:
    floor.ready[operation] = ready = job_ready(routing, graph, operation)
    for option in entries(routing.option_first, operation):
        machine = routing.option_machine[option]
        first = signed(routing.queue_first[machine])
        entry = first + floor.waiting_count[machine]
        floor.waiting[entry, 0], floor.waiting[entry, 1] = operation, option
        floor.waiting_count[machine] += 1
        free = graph.end[graph.queued[first + graph.queue_size[machine] - 1]] if graph.queue_size[machine] else 0
        floor.clock[machine] = min(floor.clock[machine], _next_working(rules, machine, max(ready, free)))


@kernel
def dispatch(routing: Routing, rules: Rules, graph: Graph, floor: Floor, priorities: Priorities) -> Score:
    clear(rules, graph)
    for machine in range(len(floor.clock)):
        floor.clock[machine], floor.waiting_count[machine] = NEVER, 0
        floor.family[machine] = rules.fixed.machine_family[machine]
    count_predecessors(routing, graph.waiting)
    arrivals, arrived, placed = graph.spare, 0, 0
    for operation in range(len(routing.job_of) - 1, -1, -1):
        arrivals[arrived] = operation
        arrived += 1 if graph.waiting[operation] == 0 else 0
    while placed < len(routing.job_of):
        machine = -1
        if arrived:
            arrived -= 1
            operation = signed(arrivals[arrived])
            first, last = signed(routing.option_first[operation]), signed(routing.option_first[operation + 1])
            if not _waits_for_no_machine(routing, rules, operation):
                _offer(routing, rules, graph, floor, operation)
                continue
        else:
            machine = 0
            for other in range(len(floor.clock)):
                machine = other if floor.clock[other] < floor.clock[machine] else machine
            operation, first = _pick(routing, rules, graph, floor, priorities, machine)
            if operation < 0:
                continue
            last, floor.family[machine] = first + 1, rules.changeovers.family[operation]
        place_best(routing, rules, graph, operation, first, last, priorities.surcharge, 0.0, False)
        if machine >= 0:
            floor.clock[machine] = _next_working(rules, machine, max(floor.clock[machine], graph.end[operation]))
        graph.order[placed], graph.waiting[operation] = operation, PLACED
        placed += 1
        for follower in neighbours(routing, operation, -1)[0]:
            graph.waiting[follower] -= 1
            arrivals[arrived] = follower
            arrived += 1 if graph.waiting[follower] == 0 else 0
    return score_of(routing, rules, graph)
