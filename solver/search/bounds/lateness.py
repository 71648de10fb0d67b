"""Searches for the prices at which the relaxation of `kernels/bounds/lateness.py` bounds best."""

import numpy as np

from solver.kernels.arrays import Ticks
from solver.kernels.bounds.lateness import adjust_prices, bound_at_prices
from solver.kernels.workspace import indices
from solver.search.bounds.demand import PERIODS, Demand, capacity_between, every_option
from solver.search.bounds.loads import work_by_requirement
from solver.search.encoding import Encoding
from solver.search.paths import NO_OWNER, Paths

# Offers times ends to try, which keeps this below a tenth of a second.
EFFORT = 25_000_000
FEWEST_ROUNDS, MOST_ROUNDS = 10, 250
SEARCHING_STEP, FINEST_STEP = 1.0, 0.01  # periods
ROUNDING = 1 - 1e-9


def lateness_by_load(encoding: Encoding, paths: Paths, earliest_ends: Ticks, makespan: int) -> float:
    resources = encoding.rules.resources
    offers = len(encoding.routing.option_length) + int(np.diff(resources.pool_first)[resources.requirement_pool].sum())
    rounds = min(MOST_ROUNDS, EFFORT // (offers * PERIODS))
    if rounds < FEWEST_ROUNDS or not encoding.has_dues or (paths.owner == NO_OWNER).all():
        return 0.0
    now = encoding.shop.now_ticks
    period = max(1, (makespan - now) // PERIODS + 1)
    capacity = capacity_between(encoding, now + period * np.arange(PERIODS + 1))
    ends, due = (np.subtract(own, now, dtype=np.float64) for own in (earliest_ends, encoding.rules.due))
    tail = paths.tails_to_owner(paths.shortest)
    demand = Demand(encoding, paths, every_option(encoding), work_by_requirement(encoding, one_at_a_time=True))
    relaxation = demand.relaxation(period, capacity, tail, ends, due)
    # Such a price makes a job's work as dear as the lateness of all jobs over its whole length.
    scale = relaxation.weight.sum() / len(encoding.rules.machine_calendar) * float(encoding.stretch.mean())
    best, best_prices, scratch = 0.0, relaxation.price.copy(), indices(PERIODS)
    for done in range(rounds):
        if (bound := bound_at_prices(relaxation, SEARCHING_STEP, False)) > best:
            best, best_prices = bound, relaxation.price.copy()
        adjust_prices(relaxation, 0.3 * scale * 0.01 ** (done / rounds), scratch)
    relaxation.price[:] = best_prices
    return max(0.0, bound_at_prices(relaxation, max(FINEST_STEP, 3 / rounds), True) * period * ROUNDING - 1e-6 * period)
