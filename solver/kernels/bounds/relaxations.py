"""Each job alone, and load without order."""

import math

from solver.kernels.arrays import FREE, NEVER, NO_OVERLAP, UNATTENDED, Graph, Indices, Reals, Routing, Rules
from solver.kernels.compiling import kernel
from solver.kernels.integers import entries, signed
from solver.kernels.timing.calendars import working_span
from solver.kernels.timing.course import traits_of
from solver.kernels.timing.precedence import job_ready


@kernel
def run_jobs_alone(routing: Routing, rules: Rules, graph: Graph) -> None:
    """The earliest that each operation of `graph.order` is ready, as its `start`, and ends. Operators are left out."""
    arcs, courses = routing.arcs, rules.courses
    for operation in graph.order:
        graph.start[operation] = ready = job_ready(routing, graph, operation)
        graph.sent[operation] = graph.end[operation] = NEVER
        first = signed(routing.option_first[operation])
        for option in range(first, signed(routing.option_first[operation + 1])):
            machine, length = routing.option_machine[option], routing.option_length[option]
            if ready + length >= graph.end[operation] and not routing.branching:
                break
            free = rules.fixed.machine_ready[machine] if routing.option_queue[option] == machine else 0
            start, end = working_span(rules.calendars, rules.machine_calendar[machine], max(ready, free), length)
            end = start + length if traits_of(rules, option) & UNATTENDED else end
            for arc in entries(arcs.into_first, operation):
                if arcs.overlap_first[arc] != NO_OVERLAP:
                    last_lot = length - courses.work_before_last_lot[arcs.overlap_first[arc] + option - first]
                    end = max(end, graph.end[arcs.source[arc]] + arcs.wait[arc] + last_lot)
            start = max(start, end - length) if len(rules.calendars.span_near) == 1 else start
            graph.sent[operation] = min(graph.sent[operation], start + courses.first_lot[option])
            graph.end[operation] = min(graph.end[operation], end)
        if rules.fixed.kind[operation] != FREE:
            graph.sent[operation] = rules.fixed.start[operation] + courses.first_lot[first]
            graph.end[operation] = rules.fixed.end[operation]


@kernel
def pass_back(routing: Routing, order: Indices, duration: Reals, wait_share: float, latest: Reals) -> None:
    """Turn each operation's own latest end into its latest start, given all that follows. `order` is topological.

    Along an arc that sends ahead, only the ends are tied.
    """
    arcs = routing.arcs
    for position in range(len(order) - 1, -1, -1):
        operation = order[position]
        latest[operation] -= duration[operation]
        for arc in entries(arcs.into_first, operation):
            source = arcs.source[arc]
            if source < len(order):
                overlap = 0.0 if arcs.overlap_first[arc] == NO_OVERLAP else duration[operation]
                latest[source] = min(latest[source], latest[operation] + overlap - wait_share * arcs.wait[arc])


@kernel
def price_machines(routing: Routing, rounds: int, best_prices: Reals, prices: Reals, loads: Reals) -> float:
    """Find prices of machine time, with mean 1, under which the cheapest routing costs most.

    That cost per machine bounds the makespan: it is the dual of the load-balancing linear program.
    Prices rise on overloaded machines by multiplicative weights.
    """
    machines, best = len(prices), 0.0
    for machine in range(machines):
        prices[machine] = best_prices[machine] = 1.0
    for step in range(rounds):
        for machine in range(machines):
            loads[machine] = 0.0
        total = 0.0
        for operation in range(len(routing.job_of)):
            cheapest, chosen = math.inf, 0
            for option in entries(routing.option_first, operation):
                queue, length = routing.option_queue[option], routing.option_length[option]
                cost = prices[queue] * length if queue < machines else 0.0
                if cost < cheapest:
                    cheapest, chosen = cost, option
            total += cheapest
            if routing.option_queue[chosen] < machines:
                loads[routing.option_queue[chosen]] += routing.option_length[chosen]
        if total == 0:
            break
        if total > best * machines:
            best = total / machines
            for machine in range(machines):
                best_prices[machine] = prices[machine]
        rate, price_sum = 0.3 * 0.003 ** (step / rounds), 0.0
        for machine in range(machines):
            prices[machine] *= math.exp(rate * min(loads[machine] * machines / total - 1, 2.0))
            price_sum += prices[machine]
        for machine in range(machines):
            prices[machine] *= machines / price_sum
    return best
