"""The annealer's smooth stand-in for the score."""

from typing import NamedTuple

from solver.kernels.arrays import Flags, Graph, Reals, Routing, Rules
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.timing.calendars import worked_until
from solver.kernels.timing.changeovers import changeover_length, family_after
from solver.kernels.timing.floor import cost_of_parting


@by_reference
class Aims(NamedTuple):
    """What each operation's end costs where the list is cut short, in place of the work that is left out.

    Times are working ticks of one calendar. The arrays are empty where the list is whole.
    """

    calendar: int
    haste: Reals  # [n] for each tick
    urgency: Reals  # [n] more for each tick, once its job can only just be on time
    relaxed_until: Reals  # [n] from then on the urgency sets in
    onset: Reals  # [n] over so many ticks


@by_reference
class Energy(NamedTuple):
    """What a tick of each of these costs, or one of them."""

    tardiness: float  # times the job's weight
    late_job: float  # times its weight; half as much for a job that is only just late
    near_miss: float  # the ticks of tardiness at which a late job costs three quarters
    overrun: float  # for each job, past `target`
    target: int
    flow: float  # for each job's end
    changeover: float
    miss: float
    moved: float
    caution: float  # beyond the horizon: the square of a delay, times the pressure
    most_gain: float  # the ticks of an earlier arrival there that count
    option_cost: Reals  # [options]
    aims: Aims


@inlined
def job_cost(rules: Rules, energy: Energy, job: int, end: int) -> float:
    late = max(0, end - rules.due[job])
    lateness = energy.tardiness * late
    if energy.late_job and late:
        lateness += energy.late_job * (1 - 0.5 * energy.near_miss / (late + energy.near_miss))
    cost: float = rules.weight[job] * lateness + energy.overrun * max(0, end - energy.target) + energy.flow * end
    return cost


@inlined
def cost_between(
    routing: Routing, rules: Rules, graph: Graph, energy: Energy, operation: int, old_end: int, new_end: int
) -> float:
    """The change in cost when one of a job's last operations ends at another time."""
    job, others = routing.job_of[operation], 0
    if routing.last_first[job + 1] > routing.last_first[job] + 1:
        for other in routing.last[routing.last_first[job] : routing.last_first[job + 1]]:
            others = max(others, graph.end[other] if other != operation else 0)
    return job_cost(rules, energy, job, max(others, new_end)) - job_cost(rules, energy, job, max(others, old_end))


@inlined
def _aim_cost(aims: Aims, operation: int, worked: float) -> float:
    onset, past = aims.onset[operation], max(0.0, worked - aims.relaxed_until[operation])
    within = min(past, onset)
    cost: float = aims.haste[operation] * worked + aims.urgency[operation] * (past - within + within**2 / (2 * onset))
    return cost


@inlined
def aim_between(rules: Rules, aims: Aims, operation: int, old_end: int, new_end: int) -> float:
    old = worked_until(rules.calendars, aims.calendar, old_end)
    new = worked_until(rules.calendars, aims.calendar, new_end)
    return _aim_cost(aims, operation, new) - _aim_cost(aims, operation, old)


@inlined
def aim_slope(rules: Rules, aims: Aims, operation: int, end: int) -> float:
    past = worked_until(rules.calendars, aims.calendar, end) - aims.relaxed_until[operation]
    slope: float = aims.haste[operation] + aims.urgency[operation] * min(1.0, max(0.0, past / aims.onset[operation]))
    return slope


@inlined
def changeover_before(routing: Routing, rules: Rules, operation: int, option: int, previous: int) -> int:
    machine, changeovers = routing.option_machine[option], rules.changeovers
    if routing.option_queue[option] != machine:
        return 0
    return changeover_length(
        changeovers, machine, family_after(rules, machine, previous), changeovers.entering[operation]
    )


@inlined
def switch_before(routing: Routing, rules: Rules, operation: int, option: int, previous: int) -> int:
    """The ticks that another predecessor could save."""
    parting = cost_of_parting(routing, rules, operation, option, previous)
    return parting + changeover_before(routing, rules, operation, option, previous)


@kernel
def energy_of(
    routing: Routing, rules: Rules, graph: Graph, energy: Energy, ends_job: Flags, part: tuple[int, int]
) -> float:
    """The energy of a timed window, but for a constant."""
    total = 0.0
    for operation in graph.order[part[0] : part[1]]:
        option, end, previous = graph.choice[operation], graph.end[operation], graph.queue_previous[operation]
        total += energy.option_cost[option] + energy.miss * graph.miss[operation]
        total += energy.changeover * switch_before(routing, rules, operation, option, previous)
        total += aim_between(rules, energy.aims, operation, 0, end)
        if ends_job[operation]:
            total += cost_between(routing, rules, graph, energy, operation, 0, end)
    return total
