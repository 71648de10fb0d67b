"""Greedy schedules: operations come in a given order, and each takes the machine that suits it best."""

import math

from solver.kernels.arrays import Graph, Indices, Reals, Routing, Rules, Score
from solver.kernels.compiling import kernel, subroutine
from solver.kernels.decode import clear, first_gap, next_of_job, occupy
from solver.kernels.longest_paths import job_head
from solver.kernels.timing import changeover_length, score_of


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
) -> None:
    """Best is the lowest end plus `surcharge`, which is per option, in ticks, and not negative."""
    families, ready = rules.changeovers.family, job_head(routing, graph, operation)
    best_cost, best_option, best_gap = math.inf, 0, (0, 0, 0)
    for option in range(first_option, end_option):
        if ready + routing.option_length[option] + surcharge[option] >= best_cost:
            continue
        gap = first_gap(routing, rules, graph, operation, option)
        cost = gap[2] + surcharge[option]
        if rules.timed and gap[0] > routing.queue_first[routing.option_queue[option]]:
            machine, before = routing.option_machine[option], families[graph.queued[gap[0] - 1]]
            cost += changeover_surcharge * changeover_length(rules.changeovers, machine, before, families[operation])
        if cost < best_cost:
            best_cost, best_option, best_gap = cost, option, gap
    occupy(routing, graph, operation, best_option, best_gap)


@kernel
def construct(
    routing: Routing, rules: Rules, graph: Graph, sequence: Indices, surcharge: Reals, changeover_surcharge: float
) -> Score:
    clear(routing, graph)
    for position in range(len(sequence)):
        operation = next_of_job(graph, sequence[position]) + 0
        first, end = routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0
        place_best(routing, rules, graph, operation, first, end, surcharge, changeover_surcharge)
        graph.order[position] = operation
    return score_of(routing, rules, graph)
