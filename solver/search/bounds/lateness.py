"""Sets up the market of `kernels/bounds/lateness.py`, and searches for the prices that bound best."""

import numpy as np

from solver.kernels.arrays import Reals, Ticks
from solver.kernels.bounds.lateness import Market, adjust_prices, bound_at_prices
from solver.kernels.workspace import indices
from solver.search.bounds.loads import work_by_hold, work_in_shifts, worked_until
from solver.search.encoding import Encoding
from solver.search.encoding.flat import as_indices, offsets, owners
from solver.search.paths import NO_OWNER, Paths

PERIODS = 40
# Offers times ends to try, which keeps this below a tenth of a second.
EFFORT = 25_000_000
FEWEST_ROUNDS, MOST_ROUNDS = 10, 250
SEARCHING_STEP, FINEST_STEP = 1.0, 0.01  # periods
ROUNDING = 1 - 1e-9


def lateness_by_load(encoding: Encoding, paths: Paths, earliest_ends: Ticks, makespan: int) -> float:
    crews = encoding.rules.crews
    offers = len(encoding.routing.option_length) + int(np.diff(crews.pool_first)[crews.hold_pool].sum())
    rounds = min(MOST_ROUNDS, EFFORT // (offers * PERIODS))
    if rounds < FEWEST_ROUNDS or not encoding.has_dues or (paths.owner == NO_OWNER).all():
        return 0.0
    now = encoding.shop.now_ticks
    period = max(1, (makespan - now) // PERIODS + 1)
    market = _market(encoding, paths, earliest_ends, now + period * np.arange(PERIODS + 1))
    # Such a price makes a job's work as dear as the lateness of all jobs over its whole length.
    scale = market.weight.sum() / len(encoding.rules.machine_calendar) * float(encoding.stretch.mean())
    best, best_prices, scratch = 0.0, market.price.copy(), indices(PERIODS)
    for done in range(rounds):
        if (bound := bound_at_prices(market, SEARCHING_STEP, False)) > best:
            best, best_prices = bound, market.price.copy()
        adjust_prices(market, 0.3 * scale * 0.01 ** (done / rounds), scratch)
    market.price[:] = best_prices
    return max(0.0, bound_at_prices(market, max(FINEST_STEP, 3 / rounds), True) * period * ROUNDING - 1e-6 * period)


def _market(encoding: Encoding, paths: Paths, earliest_ends: Ticks, edges: Ticks) -> Market:
    routing, rules, crews = encoding.routing, encoding.rules, encoding.rules.crews
    machines, teams_of_hold = len(rules.machine_calendar), np.diff(crews.pool_first)[crews.hold_pool].astype(np.int64)
    # Each operation needs a machine, and each hold a team.
    operation = np.append(np.arange(encoding.size), owners(crews.hold_first))
    need = np.repeat(np.arange(len(operation)), np.append(encoding.option_counts, teams_of_hold))
    hold = owners(first_team := offsets(teams_of_hold))
    team = crews.pool_team[crews.pool_first[crews.hold_pool[hold]] + np.arange(len(hold)) - first_team[hold]]
    resource = np.append(routing.option_machine, machines + team)
    work = np.append(work_in_shifts(encoding), work_by_hold(encoding)[hold])

    owner = paths.owner[operation]
    needs = np.argsort(owner, kind="stable")[np.count_nonzero(owner == NO_OWNER) :]
    offers = np.lexsort((need, owner[need]))[np.count_nonzero(owner[need] == NO_OWNER) :]
    jobs, need_counts = np.unique(owner[needs], return_counts=True)
    now, period = edges[0], float(edges[1] - edges[0])
    price, worth_after, load = (np.zeros((machines + len(crews.team_first) - 1, len(edges))) for _ in range(3))
    return Market(
        need_first=offsets(need_counts),
        tail=paths.tail_to_owner[operation[needs]] / period,
        offer_first=offsets(np.bincount(need)[needs]),
        resource=as_indices(resource[offers]),
        work=work[offers] / period,
        earliest_end=(earliest_ends[jobs] - now) / period,
        due=(rules.due[jobs] - now) / period,
        weight=rules.weight[jobs],
        capacity=_capacity(encoding, edges) / period,
        price=price,
        worth_after=worth_after,
        load=load,
    )


def _capacity(encoding: Encoding, edges: Ticks) -> Reals:
    rules, crews = encoding.rules, encoding.rules.crews
    calendars = np.append(rules.machine_calendar, crews.unit_calendar[crews.team_first[:-1]]).tolist()
    by_calendar = {calendar: np.diff(worked_until(encoding, calendar, edges)) for calendar in set(calendars)}
    sizes = np.append(np.ones(len(rules.machine_calendar)), np.diff(crews.team_first))
    capacity: Reals = np.array([by_calendar[calendar] for calendar in calendars]) * sizes[:, None]
    return capacity
