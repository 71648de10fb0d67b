"""Easier problems whose answers bound the real one: each job alone, and load without order."""

import math

from solver.kernels.arrays import FREE, NEVER, Reals, Routing, Rules, Ticks
from solver.kernels.compiling import kernel
from solver.kernels.timing import working_span


@kernel
def run_jobs_alone(routing: Routing, rules: Rules, head: Ticks, end: Ticks) -> None:
    """When each operation is ready, and done, at the earliest. `end` has n + 1 entries."""
    for operation in range(len(routing.job_of)):
        head[operation] = ready = end[routing.job_previous[operation]] + routing.lag[operation]
        if rules.fixed.kind[operation] != FREE:
            end[operation] = rules.fixed.end[operation]
            continue
        end[operation] = NEVER
        for option in range(routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0):
            machine, length = routing.option_machine[option], routing.option_length[option]
            if ready + length >= end[operation]:
                break
            free = rules.fixed.machine_ready[machine] if routing.option_queue[option] == machine else 0
            end[operation] = min(end[operation], working_span(rules.calendars, machine, max(ready, free), length)[1])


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
            for option in range(routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0):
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
