"""A bound on weighted lateness from the load on machines, operators and tools (Lagrangian relaxation).

Time on each resource gets a price that never rises with time. Each job alone then chooses its end: early costs more
for its work, late costs its weight. What the jobs pay, less the worth of all the time there is, bounds every schedule.
"""

import math
from typing import NamedTuple

from solver.kernels.arrays import Indices, Reals
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries


@by_reference
class LagrangianRelaxation(NamedTuple):
    """Times are counted in periods. A need is one operation's work for a machine, an operator or a tool."""

    need_first: Indices  # [jobs + 1]
    tail: Reals  # [needs] from its end to the job's
    offer_first: Indices  # [needs + 1]
    resource: Indices  # [offers]
    work: Reals  # [offers]
    earliest_end: Reals  # [jobs]
    due: Reals
    weight: Reals
    # Where periods leave out nights and weekends: how much time that is until each of many moments, and until `due`.
    left_out: Reals
    left_out_until_due: Reals  # [jobs]
    toll: float  # a late job counts as so much later
    capacity: Reals  # [resources, periods]
    price: Reals  # [resources, periods + 1]; the last is for all time after, and 0
    worth_after: Reals  # [resources, periods + 1] of one unit's time from that period on
    load: Reals  # [resources, periods + 1] scratch
    end: Reals  # [jobs] as each last chose it


@inlined
def _worth_after(relaxation: LagrangianRelaxation, resource: int, time: float) -> float:
    period = min(max(int(time), 0), relaxation.capacity.shape[1])
    worth: float = relaxation.worth_after[resource, period] - (time - period) * relaxation.price[resource, period]
    return worth


@inlined
def _cheapest(relaxation: LagrangianRelaxation, need: int, job_end: float) -> tuple[float, int]:
    end, cheapest, chosen = job_end - relaxation.tail[need], math.inf, 0
    for offer in entries(relaxation.offer_first, need):
        resource = relaxation.resource[offer]
        cost = _worth_after(relaxation, resource, end - relaxation.work[offer]) - _worth_after(
            relaxation, resource, end
        )
        if cost < cheapest:
            cheapest, chosen = cost, offer
    return cheapest, chosen


@inlined
def _cost_of_lateness(relaxation: LagrangianRelaxation, job: int, end: float) -> float:
    if end <= relaxation.due[job]:
        return 0.0
    moment = min(int(end / relaxation.capacity.shape[1] * (len(relaxation.left_out) - 1)), len(relaxation.left_out) - 1)
    left_out = max(0.0, relaxation.left_out[moment] - relaxation.left_out_until_due[job])
    cost: float = relaxation.weight[job] * (end - relaxation.due[job] + left_out + relaxation.toll)
    return cost


@inlined
def _best_end(relaxation: LagrangianRelaxation, job: int, step: float, safe: bool) -> tuple[float, float]:
    """Ends are tried a step apart. To be `safe`, each counts the lateness of the one before."""
    end = max(relaxation.earliest_end[job], relaxation.due[job])
    least, best_end, lateness = math.inf, end, _cost_of_lateness(relaxation, job, end)
    while lateness < least:
        cost = 0.0
        for need in entries(relaxation.need_first, job):
            cost += _cheapest(relaxation, need, end)[0]
        if lateness + cost < least:
            least, best_end = lateness + cost, end
        if cost <= 0:
            break
        lateness = _cost_of_lateness(relaxation, job, end if safe else end + step)
        end += step
    return least, best_end


@inlined
def _add_load(relaxation: LagrangianRelaxation, job: int, job_end: float) -> None:
    for need in entries(relaxation.need_first, job):
        offer, end = _cheapest(relaxation, need, job_end)[1], job_end - relaxation.tail[need]
        begin = end - relaxation.work[offer]
        for period in range(max(int(begin), 0), min(int(end) + 1, relaxation.capacity.shape[1])):
            relaxation.load[relaxation.resource[offer], period] += min(end, period + 1.0) - max(begin, float(period))


@kernel
def bound_at_prices(relaxation: LagrangianRelaxation, step: float, safe: bool) -> float:
    """In weight times periods. Leaves the jobs' choices in `load`."""
    resources, periods = relaxation.capacity.shape
    bound = 0.0
    for resource in range(resources):
        for period in range(periods - 1, -1, -1):
            price = relaxation.price[resource, period]
            relaxation.worth_after[resource, period] = relaxation.worth_after[resource, period + 1] + price
            relaxation.load[resource, period] = 0.0
            bound -= price * relaxation.capacity[resource, period]
    for job in range(len(relaxation.due)):
        cost, end = _best_end(relaxation, job, step, safe)
        _add_load(relaxation, job, end)
        relaxation.end[job] = end
        bound += cost
    return bound


@kernel
def adjust_prices(relaxation: LagrangianRelaxation, rate: float, pooled: Indices) -> None:
    """Up where time is short, then to the nearest prices that never rise (pool adjacent violators)."""
    resources, periods = relaxation.capacity.shape
    for resource in range(resources):
        price, pools = relaxation.price[resource], 0
        usual = max(1e-9, relaxation.capacity[resource].sum() / periods)
        for period in range(periods):
            mean, size = (
                price[period]
                + rate * (relaxation.load[resource, period] - relaxation.capacity[resource, period]) / usual,
                1,
            )
            while pools and price[pools - 1] < mean:
                pools -= 1
                mean, size = (mean * size + price[pools] * pooled[pools]) / (size + pooled[pools]), size + pooled[pools]
            price[pools], pooled[pools] = mean, size
            pools += 1
        period = periods
        for pool in range(pools - 1, -1, -1):
            mean = max(0.0, price[pool])
            for _ in range(pooled[pool]):
                period -= 1
                price[period] = mean
