"""Greedy schedules: operations come in a given order, and each takes the machine that suits it best."""

import math

from solver.kernels.arrays import NO_HOME, Graph, Indices, Reals, Routing, Rules, Score
from solver.kernels.compiling import kernel, subroutine
from solver.kernels.integers import signed
from solver.kernels.timing.changeovers import changeover_length
from solver.kernels.timing.decode import clear, first_gap, first_plain_gap, occupy
from solver.kernels.timing.precedence import job_ready, order_of_sequence, put_leaders_first
from solver.kernels.timing.score import score_of


@subroutine
def place_best(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    operation: int,
    first_option: int,
    end_option: int,
    surcharge: Reals,
    changeover_surcharge: float,
    goes_last: bool,
) -> None:
    """Best is the lowest end plus `surcharge`, which is per option, in ticks, and not negative."""
    changeovers, ready = rules.changeovers, job_ready(routing, graph, operation)
    best_cost, best_option, best_gap, noted = math.inf, first_option, (0, 0, 0), first_option
    # The timing notes holds and misses as it goes, so the best option is timed once more unless it came last.
    for candidate in range(first_option, end_option + 1):
        option = candidate if candidate < end_option else best_option
        if candidate == end_option:
            if noted == option or not rules.timed:
                break
        elif ready + routing.option_length[option] + surcharge[option] >= best_cost:
            continue
        if rules.timed or goes_last:
            gap, noted = first_gap(routing, rules, graph, operation, option, goes_last), option
        else:
            gap = first_plain_gap(routing, graph, operation, option)
        cost = gap[2] + surcharge[option]
        if rules.timed and gap[0] > routing.queue_first[routing.option_queue[option]]:
            machine, before = routing.option_machine[option], changeovers.family[graph.queued[gap[0] - 1]]
            cost += changeover_surcharge * changeover_length(
                changeovers, machine, before, changeovers.entering[operation]
            )
        if cost < best_cost:
            best_cost, best_option, best_gap = cost, option, gap
    occupy(routing, rules, graph, operation, best_option, best_gap)


@subroutine
def build(
    routing: Routing,
    rules: Rules,
    graph: Graph,
    sequence: Indices,
    home: Indices,
    surcharge: Reals,
    changeover_surcharge: float,
) -> Score:
    """An operation that has a `home` takes that option, and fills no gap."""
    order_of_sequence(routing, graph, sequence)
    put_leaders_first(rules, graph)
    clear(rules, graph)
    for operation in graph.order:
        first, end = signed(routing.option_first[operation]), signed(routing.option_first[operation + 1])
        stays = home[operation] != NO_HOME
        if stays:
            first, end = signed(home[operation]), home[operation] + 1
        place_best(routing, rules, graph, signed(operation), first, end, surcharge, changeover_surcharge, stays)
    return score_of(routing, rules, graph)


construct = kernel(build)
