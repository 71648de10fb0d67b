"""What a delay of each operation costs, by all that it holds up.

The prices let a trial be judged without retiming all that follows it. They are per tick of smooth time: a calendar's
working time, stretched to the pace of the clock, so that a cost does not jump at the end of a shift.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.annealing.energy import Energy, aim_slope, changeover_before, cost_between
from solver.kernels.annealing.trial import Trial
from solver.kernels.arrays import FREE, NEVER, NOBODY, PINNED, Graph, Indices, Reals, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.disjunctive.longest_paths import bind_head
from solver.kernels.integers import entries, entry_count
from solver.kernels.timing.calendars import worked_until
from solver.kernels.timing.in_order import holds_in_turn
from solver.kernels.timing.precedence import job_ready
from solver.kernels.workspace import indices, ticks


@by_reference
class Prices(NamedTuple):
    stretch: Reals  # [calendars] ticks of the clock per working tick
    whole: Reals  # [n]
    # Its parts: through what follows it in its job, on its machine, and with its operator and tools.
    via_job: Reals  # [n + 1]
    via_queue: Reals  # [n + 1]
    via_units: Reals  # [n + 1]
    off_queue: Reals  # [n] all of it but the part through its machine
    from_queue: Reals  # [n] the part that it passes on to its predecessor on the machine
    pressure: Reals  # [n] by position: the price of delaying all from there on, per machine
    of_requirement: Reals  # [requirements] of one unit of that team at that time
    near: Reals  # [teams] of one unit, at the cursor
    far: Reals  # [teams] and at the horizon
    beyond: Indices  # [lanes] the first operation past the horizon
    holder: Indices  # [n] scratch: who last had one of its units
    held_until: Ticks  # [n] scratch
    unit_holder: Indices  # [units] scratch


def new_prices(routing: Routing, rules: Rules, stretch: Reals) -> Prices:
    count, resources = len(routing.job_of), rules.resources
    whole, via_job, via_queue, via_units, off_queue, from_queue, pressure = (np.zeros(count + 1) for _ in range(7))
    return Prices(
        stretch,
        whole,
        via_job,
        via_queue,
        via_units,
        off_queue,
        from_queue,
        pressure,
        of_requirement=np.zeros(len(resources.requirement_pool)),
        near=np.zeros(len(resources.team_first) - 1),
        far=np.zeros(len(resources.team_first) - 1),
        beyond=indices(len(rules.machine_calendar) + 1),
        holder=indices(count),
        held_until=ticks(count),
        unit_holder=indices(len(resources.team_of)),
    )


@inlined
def smooth_time(rules: Rules, prices: Prices, calendar: int, begin: int, end: int) -> float:
    worked = worked_until(rules.calendars, calendar, end) - worked_until(rules.calendars, calendar, begin)
    smooth: float = prices.stretch[calendar] * worked
    return smooth


@inlined
def calendar_of(routing: Routing, rules: Rules, graph: Graph, operation: int) -> int:
    calendar: int = rules.machine_calendar[routing.option_machine[graph.choice[operation]]]
    return calendar


@inlined
def _note_holders(rules: Rules, graph: Graph, prices: Prices, cursor: int, end: int) -> None:
    resources, staffing, nothing = rules.resources, graph.staffing, len(graph.order)
    for unit in range(len(resources.team_of)):
        prices.unit_holder[unit] = nothing
    for operation in graph.order[cursor:end]:
        prices.holder[operation], prices.held_until[operation] = nothing, -NEVER
        if holds_in_turn(rules, operation):
            for requirement in entries(resources.requirement_first, operation):
                unit = staffing.unit[requirement]
                if unit == NOBODY:
                    continue
                waited_for = (
                    staffing.begin[requirement] <= graph.start[operation] and prices.unit_holder[unit] != operation
                )
                if waited_for and staffing.unit_free[unit] > prices.held_until[operation]:
                    prices.holder[operation] = prices.unit_holder[unit]
                    prices.held_until[operation] = staffing.unit_free[unit]
                prices.unit_holder[unit] = operation
                staffing.unit_free[unit] = max(staffing.unit_free[unit], staffing.until[requirement])
    for team in range(len(prices.far)):
        prices.far[team] = 0.0


@inlined
def _price_holds(rules: Rules, graph: Graph, prices: Prices, operation: int) -> None:
    """A running mean, since it is chance which of a team's units is waited for."""
    resources = rules.resources
    for requirement in entries(resources.requirement_first, operation):
        team = resources.team_of[graph.staffing.unit[requirement]]
        size = entry_count(resources.team_first, team)
        prices.far[team] += (prices.via_units[operation] - prices.far[team]) / (2 * size + 2)
        prices.of_requirement[requirement] = prices.far[team]


@inlined
def _share_out(routing: Routing, rules: Rules, graph: Graph, prices: Prices, operation: int, blur: float) -> None:
    """Among its predecessors. One that leaves a slack of `blur` more than the tightest gets nothing."""
    calendar, start, previous = (
        calendar_of(routing, rules, graph, operation),
        graph.start[operation],
        graph.queue_previous[operation],
    )
    option, whole = graph.choice[operation], prices.whole[operation]
    job_slack = smooth_time(rules, prices, calendar, job_ready(routing, graph, operation), start)
    if routing.branching:
        bind_head(routing, graph, operation)
    if rules.fixed.kind[operation] != FREE:
        prices.via_job[graph.job_previous[operation]] += whole if job_slack < 0 else 0.0
        return
    queue_slack = unit_slack = float(NEVER)
    if routing.option_queue[option] == routing.option_machine[option]:
        queue_slack = smooth_time(rules, prices, calendar, graph.end[previous], start)
        queue_slack -= prices.stretch[calendar] * changeover_before(routing, rules, operation, option, previous)
    if prices.held_until[operation] > 0:
        unit_slack = smooth_time(rules, prices, calendar, prices.held_until[operation], start)
    loosest = min(job_slack, queue_slack, unit_slack) + blur
    by_job, by_queue, by_units = (
        max(0.0, loosest - job_slack),
        max(0.0, loosest - queue_slack),
        max(0.0, loosest - unit_slack),
    )
    whole /= max(by_job + by_queue + by_units, 1e-9)
    prices.via_job[graph.job_previous[operation]] += whole * by_job
    prices.via_queue[previous] = prices.from_queue[operation] = whole * by_queue
    prices.via_units[prices.holder[operation]] += whole * by_units


@subroutine
def price_delays(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    part: tuple[int, int],
    blur: float,
) -> None:
    """For the list from the cursor to its end. The units must stand at the cursor."""
    cursor, end = part
    for operation in graph.order[cursor:end]:
        prices.via_job[operation] = prices.via_queue[operation] = prices.via_units[operation] = 0.0
    _note_holders(rules, graph, prices, cursor, end)
    pressure, width = 0.0, int(blur) + 1
    for position in range(end - 1, cursor - 1, -1):
        operation, own = graph.order[position], 0.0
        if rules.fixed.kind[operation] == FREE:
            if trial.ends_job[operation]:
                done = graph.end[operation]
                own = cost_between(routing, rules, graph, energy, operation, done - width, done + width) / (2 * width)
            if len(energy.aims.haste):
                own += (
                    aim_slope(rules, energy.aims, operation, graph.end[operation])
                    / prices.stretch[energy.aims.calendar]
                )
            prices.off_queue[operation] = own + prices.via_job[operation] + prices.via_units[operation]
            prices.whole[operation] = prices.off_queue[operation] + prices.via_queue[operation]
            _price_holds(rules, graph, prices, operation)
        else:
            prices.whole[operation] = energy.miss if rules.fixed.kind[operation] == PINNED else 0.0
        _share_out(routing, rules, graph, prices, operation, blur)
        pressure += own / len(rules.machine_calendar)
        prices.pressure[position] = pressure
