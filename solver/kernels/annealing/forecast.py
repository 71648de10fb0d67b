"""What a trade of runs will cost, told from the prices before the list is touched. Most trials end here.

Only the two lanes are retimed, in working ticks, with each operation's job taken as it is.
"""

from solver.kernels.annealing.energy import Energy
from solver.kernels.annealing.prices import Prices
from solver.kernels.annealing.runs import Cuts, option_on
from solver.kernels.annealing.trial import Trial
from solver.kernels.arrays import NEVER, Graph, Routing, Rules
from solver.kernels.compiling import inlined
from solver.kernels.integers import as_index, signed
from solver.kernels.timing.calendars import worked_until
from solver.kernels.timing.changeovers import changeover_length, family_after
from solver.kernels.timing.precedence import job_ready


@inlined
def _cost_of_end(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    prices: Prices,
    energy: Energy,
    operation: int,
    calendar: int,
    end: int,
) -> float:
    """At its price, and dearer where it uses up its slack. In working ticks of that calendar."""
    follower, price = graph.job_next[operation], prices.off_queue[operation]
    if follower == len(graph.order):
        job = routing.job_of[operation]
        latest, full_price = rules.due[job], energy.tardiness * rules.weight[job]
    else:
        latest, full_price = graph.start[follower] - graph.lag_after[operation], prices.whole[follower]
    cost: float = price * (end - worked_until(rules.calendars, calendar, graph.end[operation]))
    if full_price > price and latest != NEVER:
        latest = worked_until(rules.calendars, calendar, max(latest, graph.end[operation]))
        cost += (full_price - price) * max(0, end - latest)
    return cost


@inlined
def forecast(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    trial: Trial,
    prices: Prices,
    energy: Energy,
    machines: tuple[int, int],
    side: int,
    counts: tuple[int, int],
    cuts: Cuts,
) -> float:
    own_end, first, end = cuts
    cost, nothing, changeovers = 0.0, len(graph.order), rules.changeovers
    for lane in range(side + 1):
        machine, calendar = (
            machines[1] if lane else machines[0],
            rules.machine_calendar[machines[1] if lane else machines[0]],
        )
        # Which of its places are given up, and how many operations come in.
        out, past = (first, end) if lane else (0, own_end if side else end)
        coming = own_end if lane else end - first if side else end
        previous = graph.order[trial.places[lane, as_index(out - 1)]] if out else trial.last_at_cursor[machine]
        free = worked_until(rules.calendars, calendar, max(graph.end[previous], rules.fixed.machine_ready[machine]))
        family, old_free, old_family = (
            family_after(rules, machine, previous),
            free,
            family_after(rules, machine, previous),
        )
        changed, priced = 0, 0.0
        for index in range(max(out, 0), past):
            operation = graph.order[trial.places[lane, index]]
            changed -= changeover_length(changeovers, machine, old_family, changeovers.entering[operation])
            previous, old_family = operation, changeovers.family[operation]
        if past > out:
            old_free = worked_until(rules.calendars, calendar, graph.end[previous])
        for index in range(coming):
            between = index - (end - first)  # on one lane: the other run, those between, the own run
            place = (
                index
                if lane
                else first + index
                if between < 0
                else between + own_end
                if between < first - own_end
                else between + own_end - first
            )
            operation = graph.order[trial.places[0 if lane else side, as_index(place)]]
            option = option_on(routing, graph, operation, machine)
            changeover = changeover_length(changeovers, machine, family, changeovers.entering[operation])
            free = max(free + changeover, worked_until(rules.calendars, calendar, job_ready(routing, graph, operation)))
            free += routing.option_length[option]
            family, changed = changeovers.family[operation], changed + changeover
            priced += _cost_of_end(routing, rules, graph, prices, energy, operation, calendar, free)
            cost += energy.option_cost[option] - energy.option_cost[graph.choice[operation]]
        following = (
            signed(graph.order[trial.places[lane, as_index(past)]])
            if past < (counts[1] if lane else counts[0])
            else nothing
        )
        old_changeover = changeover_length(changeovers, machine, old_family, changeovers.entering[as_index(following)])
        changeover = changeover_length(changeovers, machine, family, changeovers.entering[as_index(following)])
        if following == nothing:
            priced += prices.via_queue[previous] * (free - old_free) if previous != nothing else 0.0
        else:
            price, start = prices.from_queue[following], worked_until(rules.calendars, calendar, graph.start[following])
            priced += price * (free + changeover - old_free - old_changeover)
            priced += max(0.0, prices.whole[following] - price) * max(0, free + changeover - start)
        cost += prices.stretch[calendar] * priced + energy.changeover * (changed + changeover - old_changeover)
    return cost
