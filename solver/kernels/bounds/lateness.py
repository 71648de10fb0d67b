"""A bound on weighted lateness from the load on machines, operators and tools (Lagrangian relaxation).

Time on each resource gets a price that never rises with time. Each job alone then chooses its end: early costs more
for its work, late costs its weight. What the jobs pay, less the worth of all the time there is, bounds every schedule.
"""

import math
from typing import NamedTuple

from solver.kernels.arrays import Indices, Reals
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel


@by_reference
class Market(NamedTuple):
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
def _worth_after(market: Market, resource: int, time: float) -> float:
    period = min(max(int(time), 0), market.capacity.shape[1])
    worth: float = market.worth_after[resource, period] - (time - period) * market.price[resource, period]
    return worth


@inlined
def _cheapest(market: Market, need: int, job_end: float) -> tuple[float, int]:
    end, cheapest, chosen = job_end - market.tail[need], math.inf, 0
    for offer in range(market.offer_first[need] + 0, market.offer_first[need + 1] + 0):
        resource = market.resource[offer]
        cost = _worth_after(market, resource, end - market.work[offer]) - _worth_after(market, resource, end)
        if cost < cheapest:
            cheapest, chosen = cost, offer
    return cheapest, chosen


@inlined
def _cost_of_lateness(market: Market, job: int, end: float) -> float:
    if end <= market.due[job]:
        return 0.0
    moment = min(int(end / market.capacity.shape[1] * (len(market.left_out) - 1)), len(market.left_out) - 1)
    left_out = max(0.0, market.left_out[moment] - market.left_out_until_due[job])
    cost: float = market.weight[job] * (end - market.due[job] + left_out + market.toll)
    return cost


@inlined
def _best_end(market: Market, job: int, step: float, safe: bool) -> tuple[float, float]:
    """Ends are tried a step apart. To be `safe`, each counts the lateness of the one before."""
    end = max(market.earliest_end[job], market.due[job])
    least, best_end, lateness = math.inf, end, _cost_of_lateness(market, job, end)
    while lateness < least:
        cost = 0.0
        for need in range(market.need_first[job] + 0, market.need_first[job + 1] + 0):
            cost += _cheapest(market, need, end)[0]
        if lateness + cost < least:
            least, best_end = lateness + cost, end
        if cost <= 0:
            break
        lateness = _cost_of_lateness(market, job, end if safe else end + step)
        end += step
    return least, best_end


@inlined
def _add_load(market: Market, job: int, job_end: float) -> None:
    for need in range(market.need_first[job] + 0, market.need_first[job + 1] + 0):
        offer, end = _cheapest(market, need, job_end)[1], job_end - market.tail[need]
        begin = end - market.work[offer]
        for period in range(max(int(begin), 0), min(int(end) + 1, market.capacity.shape[1])):
            market.load[market.resource[offer], period] += min(end, period + 1.0) - max(begin, float(period))


@kernel
def bound_at_prices(market: Market, step: float, safe: bool) -> float:
    """In weight times periods. Leaves the jobs' choices in `load`."""
    resources, periods = market.capacity.shape
    bound = 0.0
    for resource in range(resources):
        for period in range(periods - 1, -1, -1):
            price = market.price[resource, period]
            market.worth_after[resource, period] = market.worth_after[resource, period + 1] + price
            market.load[resource, period] = 0.0
            bound -= price * market.capacity[resource, period]
    for job in range(len(market.due)):
        cost, end = _best_end(market, job, step, safe)
        _add_load(market, job, end)
        market.end[job] = end
        bound += cost
    return bound


@kernel
def adjust_prices(market: Market, rate: float, pooled: Indices) -> None:
    """Up where time is short, then to the nearest prices that never rise (pool adjacent violators)."""
    resources, periods = market.capacity.shape
    for resource in range(resources):
        price, pools = market.price[resource], 0
        usual = max(1e-9, market.capacity[resource].sum() / periods)
        for period in range(periods):
            mean, size = (
                price[period] + rate * (market.load[resource, period] - market.capacity[resource, period]) / usual,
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
