"""Work that only some machines, operators or tools can do must fit between its heads and its tails."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import HAS_CREW, Indices, Ticks
from solver.search.bounds.loads import work_by_option, work_by_requirement, work_in_shifts, worked_until
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners

# A rough count of array entries to visit, which keeps this to some tens of milliseconds.
SUBSET_EFFORT = 2_000_000
MOST_SUBSETS = 100


def makespan_by_load(encoding: Encoding, head: Ticks, tail: Ticks) -> int:
    routing, rules, resources = encoding.routing, encoding.rules, encoding.rules.resources
    first_options = routing.option_first[:-1].astype(np.int64)
    queued = np.minimum.reduceat(routing.option_queue == routing.option_machine, first_options)
    masks = _masks(owners(routing.option_first), routing.option_machine, encoding.size)[queued]
    work = (
        np.minimum.reduceat(work_by_option(encoding, routing.option_length), first_options)[queued],
        np.minimum.reduceat(work_in_shifts(encoding), first_options)[queued],
    )
    bound = max(_subset_bounds(encoding, rules.machine_calendar, masks, head[queued], tail[queued], *work), default=0)

    held = work_by_requirement(encoding)
    if held.any():
        members = np.array([(pool, unit) for pool, units in enumerate(encoding.units.pools) for unit in units]).T
        masks = _masks(members[0], members[1], len(encoding.units.pools))[resources.requirement_pool[held > 0]]
        holder, held = owners(resources.requirement_first)[held > 0], held[held > 0]
        calendars, shared = resources.unit_calendar, encoding.has_trait(HAS_CREW)
        bound = max(bound, *_subset_bounds(encoding, calendars, masks, head[holder], tail[holder], held, held, shared))
    return bound


def _masks(rows: Ticks, members: Indices, row_count: int) -> NDArray[np.uint64]:
    eligible = np.zeros((row_count, (int(members.max()) // 64 + 1) * 64), bool)
    eligible[rows, members] = True
    return np.packbits(eligible, axis=1).view(np.uint64)


def _subset_bounds(
    encoding: Encoding,
    calendars: Indices,
    masks: NDArray[np.uint64],
    head: Ticks,
    tail: Ticks,
    work: Ticks,
    shift_work: Ticks,
    shared: bool = False,
) -> Iterator[int]:
    """Where work is `shared`, one operation may be the first, or the last, of several units."""
    for subset in _promising_subsets(masks, work) if len(masks) else ():
        inside = ~(masks & ~subset).any(axis=1)
        own = calendars[np.flatnonzero(np.unpackbits(subset.view(np.uint8)))]
        heads, tails = (np.full(len(own), each[inside].min()) if shared else each[inside] for each in (head, tail))
        yield _packing_bound(heads, tails, int(work[inside].sum()), len(own))
        if own.any():
            until = _working_until(encoding, own, int(head[inside].min()), int(shift_work[inside].sum()))
            yield until + int(tail[inside].min())


def _promising_subsets(masks: NDArray[np.uint64], work: Ticks) -> Iterator[NDArray[np.uint64]]:
    yield np.bitwise_or.reduce(masks)
    rows = masks.view(np.dtype((np.void, masks.shape[1] * 8))).ravel() if masks.shape[1] > 1 else masks.ravel()
    _, examples, kinds = np.unique(rows, return_index=True, return_inverse=True)
    distinct = masks[examples]
    load_each = np.bincount(kinds, work) / np.bitwise_count(distinct).sum(axis=1)
    allowed = min(MOST_SUBSETS, max(2, SUBSET_EFFORT // (10 * masks.size)))
    seen = set()
    for subset in distinct[np.argsort(-load_each)[:allowed]]:
        # With its overlapping neighbours too: a stage of a flow shop may be no one operation's own set.
        for candidate in (subset, np.bitwise_or.reduce(distinct[(distinct & subset).any(axis=1)])):
            if candidate.tobytes() not in seen:
                seen.add(candidate.tobytes())
                yield candidate


def _packing_bound(head: Ticks, tail: Ticks, work: int, count: int) -> int:
    """Each machine or unit in use has its own first and last operation. We cannot know how many are in use."""
    most = min(count, len(head))
    idle = np.cumsum(np.sort(head)[:most] + np.sort(tail)[:most])
    return int((-(-(work + idle) // np.arange(1, most + 1))).min())


def _working_until(encoding: Encoding, calendars: Indices, begin: int, work: int) -> int:
    """The first tick by which these calendars' shifts since `begin` add up to the work."""
    distinct = list(zip(*(part.tolist() for part in np.unique(calendars, return_counts=True)), strict=True))
    low, high = begin, max(begin, encoding.rules.horizon + 1) + work
    while low < high:
        ticks = np.append(begin, low + np.arange(64) * ((high - low) // 64 + 1))
        worked = sum(count * worked_until(encoding, calendar, ticks).astype(np.float64) for calendar, count in distinct)
        assert isinstance(worked, np.ndarray)
        too_soon = int(np.count_nonzero(worked[1:] - worked[0] < work))
        low, high = int(ticks[too_soon]) + 1 if too_soon else low, int(ticks[too_soon + 1]) if too_soon < 64 else high
    return low
