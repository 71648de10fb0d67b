"""Trials are retimed up to a horizon in the list. What they do to the work beyond it is priced."""

from solver.kernels.annealing.energy import Energy, changeover_before
from solver.kernels.annealing.prices import Prices, calendar_of, smooth_time
from solver.kernels.annealing.trial import Trial
from solver.kernels.arrays import Graph, Routing, Rules
from solver.kernels.compiling import subroutine
from solver.kernels.integers import entries


@subroutine
def set_horizon(
    rules: Rules, graph: Graph, trial: Trial, prices: Prices, cursor: int, horizon: int, timed_end: int
) -> None:
    resources = rules.resources
    for lane in range(len(prices.beyond)):
        prices.beyond[lane] = len(graph.order)
    for position in range(timed_end - 1, horizon - 1, -1):
        prices.beyond[trial.lane[graph.order[position]]] = graph.order[position]
    for team in range(len(prices.far)):
        prices.near[team] = prices.far[team] = -1.0
    for operation in graph.order[cursor : horizon if len(resources.requirement_pool) else cursor]:
        for requirement in entries(resources.requirement_first, operation):
            team = resources.team_of[graph.staffing.unit[requirement]]
            prices.far[team] = prices.of_requirement[requirement]
            prices.near[team] = prices.of_requirement[requirement] if prices.near[team] < 0 else prices.near[team]
    for team in range(len(prices.far)):
        prices.near[team] = max(0.0, prices.near[team])
        prices.far[team] = 0.0 if horizon == timed_end else max(0.0, prices.far[team])


@subroutine
def arrival_cost(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    prices: Prices,
    energy: Energy,
    operation: int,
    arrival: int,
    work: int,
    price: float,
) -> float:
    """For an operation beyond the horizon that has to wait for `work` ticks more from the arrival on.

    Up to its start the arc's own price applies, and from then on the operation's whole price. Prices hold for small
    changes: a long delay also reaches work that has slack today, and a long gain is lost on other arcs.
    """
    calendar = calendar_of(routing, rules, graph, operation)
    delay = smooth_time(rules, prices, calendar, graph.start[operation], arrival) + prices.stretch[calendar] * work
    steep = max(0.0, prices.whole[operation] - price) + energy.caution * prices.pressure[graph.rank[operation]] * delay
    cost: float = price * max(delay, -energy.most_gain) + steep * max(0.0, delay)
    return cost


@subroutine
def cost_of_lanes(routing: Routing, rules: Rules, graph: Graph, trial: Trial, prices: Prices, energy: Energy) -> float:
    """The cost of the state in which `trial.last` leaves the machines to the work beyond the horizon."""
    cost = 0.0
    for lane in range(len(prices.beyond) - 1):
        operation, previous = prices.beyond[lane], trial.last[lane]
        if operation != len(graph.order):
            changeover = changeover_before(routing, rules, operation, graph.choice[operation], previous)
            cost += energy.changeover * changeover + arrival_cost(
                routing,
                rules,
                graph,
                prices,
                energy,
                operation,
                graph.end[previous],
                changeover,
                prices.from_queue[operation],
            )
    return cost
