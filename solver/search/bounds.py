"""Lower bounds that are cheap and true under every rule: rules left out here only make the shop easier."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import FREE, NEVER, Reals, Score, Ticks
from solver.kernels.relaxations import price_machines, run_jobs_alone
from solver.search.encoding import Encoding

# Rough counts of array entries to visit, which keep each bound to some tens of milliseconds.
PRICING_EFFORT = 20_000_000
SUBSET_EFFORT = 2_000_000
MOST_SUBSETS = 100


@dataclass(frozen=True)
class Bounds:
    makespan: int
    tardiness: float  # 0 where lateness is not the goal
    prices: Reals  # [machines] what an hour of each is worth, with mean 1
    load_bound: float  # the makespan if work could be split freely

    def met_by(self, score: Score) -> bool:
        return score[0] == 0 and score[1] <= self.tardiness * (1 + 1e-12) and score[2] <= self.makespan


def lower_bounds(encoding: Encoding) -> Bounds:
    routing, rules = encoding.routing, encoding.rules
    head, end = np.zeros(encoding.size, np.int64), np.zeros(encoding.size + 1, np.int64)
    run_jobs_alone(routing, rules, head, end)
    job_ends = end[routing.job_first[1:] - 1]
    tardiness = float((rules.weight * np.where(rules.due == NEVER, 0, np.maximum(job_ends - rules.due, 0))).sum())

    prices, scratch, loads = np.ones((3, len(encoding.shop.machines)))
    rounds = min(1000, max(3, PRICING_EFFORT // len(routing.option_length)))
    load_bound = price_machines(routing, rounds, prices, scratch, loads)
    makespan = max(int(job_ends.max()), math.ceil(load_bound * (1 - 1e-9)), *_subset_bounds(encoding, head))
    if not rules.timed:
        # Some best schedule has every time on the grid that the lengths and lags share.
        grid = math.gcd(int(np.gcd.reduce(routing.option_length)), int(np.gcd.reduce(routing.lag))) or 1
        makespan = -(-makespan // grid) * grid
    return Bounds(max(makespan, 0), tardiness, prices, load_bound)


def _tails(encoding: Encoding) -> Ticks:
    """The least time from each operation's end to its job's."""
    routing = encoding.routing
    running = np.cumsum(encoding.shortest + routing.lag[:-1])
    tails: Ticks = running[routing.job_first[1:] - 1][routing.job_of] - running
    return tails


def _subset_bounds(encoding: Encoding, head: Ticks) -> Iterator[int]:
    """Work that only a subset of the machines can do must fit between its heads and its tails."""
    routing, machine_count = encoding.routing, len(encoding.shop.machines)
    first_options = routing.option_first[:-1].astype(np.int64)
    queued = (np.maximum.reduceat(routing.option_queue, first_options) < machine_count) & (
        encoding.rules.fixed.kind == FREE
    )
    yield 0
    if not queued.any():
        return
    eligible = np.zeros((encoding.size, -(-machine_count // 64) * 64), bool)
    eligible[np.repeat(np.arange(encoding.size), encoding.option_counts), routing.option_machine] = True
    masks = np.packbits(eligible[queued], axis=1).view(np.uint64)
    head, tail, shortest = head[queued], _tails(encoding)[queued], encoding.shortest[queued]
    for subset in _promising_subsets(masks, shortest):
        inside = ~(masks & ~subset).any(axis=1)
        machines = np.flatnonzero(np.unpackbits(subset.view(np.uint8)))
        work = int(shortest[inside].sum())
        yield _packing_bound(head[inside], tail[inside], work, len(machines))
        if encoding.rules.calendars.of_machine[machines].any():
            yield _working_until(encoding, machines, int(head[inside].min()), work) + int(tail[inside].min())


def _promising_subsets(masks: NDArray[np.uint64], shortest: Ticks) -> Iterator[NDArray[np.uint64]]:
    yield np.bitwise_or.reduce(masks)
    rows = masks.view(np.dtype((np.void, masks.shape[1] * 8))).ravel() if masks.shape[1] > 1 else masks.ravel()
    _, examples, kinds = np.unique(rows, return_index=True, return_inverse=True)
    distinct = masks[examples]
    load_each = np.bincount(kinds, shortest) / np.bitwise_count(distinct).sum(axis=1)
    allowed = min(MOST_SUBSETS, max(2, SUBSET_EFFORT // (10 * masks.size)))
    seen = set()
    for subset in distinct[np.argsort(-load_each)[:allowed]]:
        # With its overlapping neighbours too: a stage of a flow shop may be no one operation's own set.
        for candidate in (subset, np.bitwise_or.reduce(distinct[(distinct & subset).any(axis=1)])):
            if candidate.tobytes() not in seen:
                seen.add(candidate.tobytes())
                yield candidate


def _packing_bound(head: Ticks, tail: Ticks, work: int, machine_count: int) -> int:
    """Each machine in use has its own first and last operation. We cannot know how many are in use."""
    most = min(machine_count, len(head))
    idle = np.cumsum(np.sort(head)[:most] + np.sort(tail)[:most])
    return int((-(-(work + idle) // np.arange(1, most + 1))).min())


def _working_until(encoding: Encoding, machines: NDArray[np.intp], begin: int, work: int) -> int:
    """The first tick by which these machines' shifts since `begin` add up to the work."""
    calendars = encoding.rules.calendars
    opens, closes = [], []
    endless = np.flatnonzero(calendars.closes == NEVER)
    for calendar in calendars.of_machine[machines].tolist():
        own = slice(endless[calendar - 2] + 1 if calendar > 1 else 0, endless[calendar - 1] + 1)
        opens.append(calendars.opens[own] if calendar else np.array([0]))
        closes.append(calendars.closes[own] if calendar else np.array([NEVER]))
    all_opens, all_closes = np.maximum(np.concatenate(opens), begin), np.concatenate(closes)
    low, high = begin, max(begin, int(all_opens.max())) + work
    while low < high:
        middle = (low + high) // 2
        if np.maximum(np.minimum(all_closes, middle) - all_opens, 0).sum(dtype=np.float64) >= work:
            high = middle
        else:
            low = middle + 1
    return low
