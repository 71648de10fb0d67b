"""A check of a large schedule that is quick enough for Stop.

It tests whole arrays against the encoded rules and shares no code with the kernels. It can only clear a schedule:
whatever it doubts goes to the checker.
"""

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import FREE, RECORDED, Calendars, Changeovers, Indices, Ticks
from solver.model.checker import checked
from solver.model.schedule import Schedule
from solver.search.encoding import Encoding


def checked_schedule(encoding: Encoding, choice: Indices, start: Ticks, end: Ticks) -> Schedule:
    schedule = encoding.schedule(choice, start, end)
    return schedule if encoding.is_large and is_cleared(encoding, choice, start, end) else checked(schedule)


def is_cleared(encoding: Encoding, choice: Indices, start: Ticks, end: Ticks) -> bool:
    routing, fixed = encoding.routing, encoding.rules.fixed
    if ((choice < routing.option_first[:-1]) | (choice >= routing.option_first[1:])).any():
        return False
    machine = routing.option_machine[choice]
    ready = np.maximum(np.append(end, 0)[routing.job_previous[:-1]] + routing.lag[:-1], encoding.shop.now_ticks)
    stays_fixed = (fixed.kind == FREE) | ((start == fixed.start) & (end == fixed.end))
    timely = (start >= ready) & _takes(encoding.rules.calendars, machine, start, end, routing.option_length[choice])
    return bool((stays_fixed & (timely | (fixed.kind == RECORDED))).all()) and _queues_hold(
        encoding, machine, start, end
    )


def _takes(calendars: Calendars, machine: Indices, start: Ticks, end: Ticks, length: Ticks) -> NDArray[np.bool_]:
    """Where work of this length fills the span, from a working tick to a working tick."""
    at_start, after_start, before_end, at_end = _worked(calendars, machine, np.stack((start, start + 1, end - 1, end)))
    tight = (after_start > at_start) & (at_end > before_end) & (end <= calendars.horizon)
    takes: NDArray[np.bool_] = np.where(length == 0, start == end, tight & (at_end - at_start == length))
    return takes


def _queues_hold(encoding: Encoding, machine: Indices, start: Ticks, end: Ticks) -> bool:
    shop, rules = encoding.shop, encoding.rules
    unlimited = np.array([item.unlimited for item in shop.machines])
    queued = np.flatnonzero((end > start) & ~unlimited[machine])
    queued = queued[np.argsort(start[queued])]
    queued = queued[np.argsort(machine[queued].astype(np.uint16), kind="stable")]  # 16 bits sort in linear time
    neighbours = machine[queued[:-1]] == machine[queued[1:]]
    before, after = queued[:-1][neighbours], queued[1:][neighbours]
    if (start[after] < end[before]).any():
        return False
    if not rules.changeovers.ticks.any():
        return True

    planned = rules.fixed.kind[after] != RECORDED
    before, after, family = before[planned], after[planned], rules.changeovers.family
    on_record = (rules.fixed.kind[before] == RECORDED) & (family[after] == rules.fixed.next_family[machine[after]])
    since = np.where(on_record, end[before], np.maximum(end[before], shop.now_ticks))
    at_first, at_last = _worked(rules.calendars, machine[after], np.stack((since, start[after])))
    needed = _changeover_lengths(rules.changeovers, machine[after], family[before], family[after])
    return bool((at_last - at_first >= needed).all())


def _worked(calendars: Calendars, machine: Indices, ticks: Ticks) -> Ticks:
    """Working time from the shop's start to each tick. `ticks` has a column per entry of `machine`."""
    worked, calendar = ticks.copy(), calendars.of_machine[machine].astype(np.uint16)
    by_calendar = np.split(np.argsort(calendar, kind="stable"), np.cumsum(np.bincount(calendar))[:-1])
    span_ends = np.flatnonzero(calendars.opens > calendars.horizon) + 1
    for columns, first, last in zip(by_calendar[1:], [0, *span_ends], span_ends, strict=False):
        opens, closes, own = calendars.opens[first:last], calendars.closes[first:last], ticks[:, columns]
        earlier = np.append(0, np.cumsum((closes - opens)[:-1]))
        span = np.searchsorted(closes[:-1], own, side="right")
        worked[:, columns] = earlier[span] + np.maximum(own - opens[span], 0)
    return worked


def _changeover_lengths(changeovers: Changeovers, machine: Indices, from_family: Indices, to_family: Indices) -> Ticks:
    count = changeovers.family_count
    keys = (changeovers.table_of_machine[machine].astype(np.int64) * count + from_family) * count + to_family
    if not len(changeovers.keys):
        return changeovers.ticks[keys]
    entries = np.searchsorted(changeovers.keys[:-1], keys)
    return np.where(changeovers.keys[entries] == keys, changeovers.ticks[entries], 0)
