"""Greedy schedules in which no machine idles while work waits for it.

A machine that falls free takes the operation with the highest apparent tardiness cost with setups
(Lee, Bhaskaran and Pinedo, 1997). Time grows with operations times jobs.
"""

import math
from typing import NamedTuple

from solver.kernels.arrays import NEVER, Graph, Indices, Reals, Routing, Rules, Score, Ticks
from solver.kernels.compiling import inlined, kernel
from solver.kernels.construct import place_best
from solver.kernels.decode import clear
from solver.kernels.longest_paths import job_head
from solver.kernels.timing import changeover_length, score_of, working_span


class Priorities(NamedTuple):
    worth: Reals  # [n] logarithm of weight per work
    latest_start: Reals  # [n]
    foresight: float  # the slack, in ticks, that costs one unit of priority
    changeover_cost: float  # priority per tick
    surcharge: Reals  # [options] priority


class Floor(NamedTuple):
    clock: Ticks  # [machines] when each next looks for work
    family: Indices  # [machines]
    waiting_count: Indices  # [machines]
    waiting: Indices  # [options, 2] operation and option, laid out like `Graph.queued`


@inlined
def _is_private(routing: Routing, operation: int) -> bool:
    for option in range(routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0):
        if routing.option_queue[option] != routing.option_machine[option]:
            return True
    return False


@inlined
def _pick(
    routing: Routing, rules: Rules, graph: Graph, floor: Floor, priorities: Priorities, machine: int
) -> tuple[int, int]:
    """An operation and its option; or -1, having put the machine's clock forward to the next arrival."""
    now, first = floor.clock[machine], routing.queue_first[machine] + 0
    highest, chosen, next_arrival, kept = -math.inf, (-1, -1), NEVER, first
    for entry in range(first, first + floor.waiting_count[machine]):
        operation, option = floor.waiting[entry, 0] + 0, floor.waiting[entry, 1] + 0
        if graph.job_cursor[routing.job_of[operation]] != operation:
            continue  # another machine took it
        floor.waiting[kept, 0], floor.waiting[kept, 1] = operation, option
        kept += 1
        ready = job_head(routing, graph, operation)
        if ready > now:
            next_arrival = min(next_arrival, ready)
            continue
        change = changeover_length(
            rules.changeovers, machine, floor.family[machine], rules.changeovers.family[operation]
        )
        priority = (
            priorities.worth[operation] - max(priorities.latest_start[operation] - now, 0.0) / priorities.foresight
        )
        priority -= priorities.changeover_cost * change + priorities.surcharge[option]
        if priority > highest:
            highest, chosen = priority, (operation, option)
    floor.waiting_count[machine] = kept - first
    if chosen[0] < 0:
        floor.clock[machine] = (
            next_arrival if next_arrival == NEVER else working_span(rules.calendars, machine, next_arrival, 1)[0]
        )
    return chosen


@inlined
def _offer(routing: Routing, rules: Rules, graph: Graph, floor: Floor, operation: int) -> None:
    ready = job_head(routing, graph, operation)
    for option in range(routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0):
        machine = routing.option_machine[option]
        first = routing.queue_first[machine] + 0
        entry = first + floor.waiting_count[machine]
        floor.waiting[entry, 0], floor.waiting[entry, 1] = operation, option
        floor.waiting_count[machine] += 1
        free = graph.end[graph.queued[first + graph.queue_size[machine] - 1]] if graph.queue_size[machine] else 0
        floor.clock[machine] = min(floor.clock[machine], working_span(rules.calendars, machine, max(ready, free), 1)[0])


@kernel
def dispatch(routing: Routing, rules: Rules, graph: Graph, floor: Floor, priorities: Priorities) -> Score:
    clear(routing, graph)
    for machine in range(len(floor.clock)):
        floor.clock[machine], floor.family[machine], floor.waiting_count[machine] = NEVER, 0, 0
    placed, started_jobs, arriving, nothing = 0, 0, len(routing.job_of), len(routing.job_of)
    while placed < len(routing.job_of):
        if arriving == nothing and started_jobs < len(graph.job_cursor):
            arriving, started_jobs = routing.job_first[started_jobs] + 0, started_jobs + 1
        if arriving != nothing and not _is_private(routing, arriving):
            _offer(routing, rules, graph, floor, arriving)
            arriving = nothing
            continue
        if arriving != nothing:  # it need wait for no machine
            operation, first, last = (
                arriving,
                routing.option_first[arriving] + 0,
                routing.option_first[arriving + 1] + 0,
            )
        else:
            machine = 0
            for other in range(len(floor.clock)):
                machine = other if floor.clock[other] < floor.clock[machine] else machine
            operation, first = _pick(routing, rules, graph, floor, priorities, machine)
            if operation < 0:
                continue
            last, floor.family[machine] = first + 1, rules.changeovers.family[operation]
        place_best(routing, rules, graph, operation, first, last, priorities.surcharge, 0.0)
        if arriving == nothing:
            machine = routing.option_machine[first] + 0
            floor.clock[machine] = working_span(
                rules.calendars, machine, max(floor.clock[machine], graph.end[operation]), 1
            )[0]
        graph.job_cursor[routing.job_of[operation]] += 1
        graph.order[placed] = operation
        placed, arriving = placed + 1, routing.job_next[operation] + 0
    return score_of(routing, rules, graph)
