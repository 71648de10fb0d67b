"""Calendars and changeovers as lookup tables for the kernels."""

import numpy as np

from solver.kernels.arrays import NEVER, Calendars, Changeovers, FixedWork, Routing
from solver.model.calendar import WorkingTime
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.shop import Shop
from solver.model.timescale import WEEK

BUCKETS = 4096
LARGEST_DENSE_TABLE = 2_000_000
# How far past a rough estimate of the makespan the calendars are written out.
HORIZON_MARGIN = 8


def calendar_tables(shop: Shop, routing: Routing, fixed: FixedWork) -> Calendars:
    working_times = [shop.working_time(machine.name) for machine in shop.machines]
    numbers: dict[WorkingTime, int] = {}
    of_machine = [0 if own.always else numbers.setdefault(own, len(numbers) + 1) for own in working_times]
    horizon = _horizon(shop, routing, fixed, working_times) if numbers else NEVER
    shift = (min(horizon, 2**60) // BUCKETS).bit_length()
    spans: list[tuple[int, int]] = []
    span_near = np.zeros((len(numbers) + 1, BUCKETS), np.uint32)
    for working, number in numbers.items():
        own = [*working.spans(0, horizon), (horizon + 1, NEVER)]
        bucket_begins = np.arange(BUCKETS, dtype=np.int64) << shift
        span_near[number] = len(spans) + np.searchsorted([closes for _, closes in own], bucket_begins, side="right")
        spans += own
    opens, closes = np.array(spans, np.int64).reshape(-1, 2).T.copy()
    return Calendars(np.array(of_machine, np.uint32), opens, closes, span_near, shift, horizon)


def _horizon(shop: Shop, routing: Routing, fixed: FixedWork, working_times: list[WorkingTime]) -> int:
    """Any sensible schedule ends well before this. One that does not is scored like a missed pin."""
    if not shop.start:  # no shifts, so the spans are few
        return NEVER // 2
    option_counts = np.diff(routing.option_first).astype(np.int64)
    fair_share = routing.option_length / np.repeat(option_counts, option_counts)
    loads = np.bincount(routing.option_machine, fair_share, len(working_times))
    longest = np.maximum.reduceat(routing.option_length, routing.option_first[:-1].astype(np.int64))
    job_starts = routing.job_first[:-1].astype(np.int64)
    longest_job = int(np.add.reduceat(longest, job_starts).max())
    delay = int(max(np.add.reduceat(routing.lag[:-1], job_starts).max(), fixed.end.max()))
    most_steps = int(np.diff(routing.job_first).max())
    longest_changeover = max((shop.scale.ticks(row.time) for row in shop.changeovers), default=0)
    loads += longest_changeover * np.bincount(
        routing.option_machine, 1 / np.repeat(option_counts, option_counts), len(loads)
    )
    needs: dict[WorkingTime, int] = {}
    for working, load in zip(working_times, loads, strict=True):
        needs[working] = max(needs.get(working, 0), min(int(load) + longest_job, LONGEST_DATED_TICKS))
    estimate = max(working.finish(delay, need + 1) for working, need in needs.items())
    return min(HORIZON_MARGIN * estimate + (most_steps + 4) * WEEK, 2 * LONGEST_DATED_TICKS)


def changeover_tables(shop: Shop, families: list[str]) -> Changeovers:
    listed = {name for row in shop.changeovers for name in (row.from_family, row.to_family)}
    numbers = {name: number for number, name in enumerate(sorted(listed.intersection(families)), start=1)}
    count = len(numbers) + 1
    by_scope: dict[str, dict[int, int]] = {}
    for row in shop.changeovers:
        if row.from_family in numbers and row.to_family in numbers:
            pair = numbers[row.from_family] * count + numbers[row.to_family]
            by_scope.setdefault(row.machine, {})[pair] = shop.scale.ticks(row.time)

    tables: dict[tuple[str, ...], int] = {}
    of_machine = [
        tables.setdefault(tuple(scope for scope in ("", machine.group, machine.name) if scope in by_scope), len(tables))
        for machine in shop.machines
    ]
    entries = {
        table * count**2 + pair: ticks
        for scopes, table in tables.items()
        for scope in scopes
        for pair, ticks in by_scope[scope].items()
    }
    keys = np.array(sorted(entries), np.int64)
    ticks = np.array([entries[key] for key in keys.tolist()], np.int64)
    if len(tables) * count**2 <= LARGEST_DENSE_TABLE or not entries:
        dense = np.zeros(len(tables) * count**2, np.int64)
        dense[keys] = ticks
        keys, ticks = keys[:0], dense
    family = np.array([*(numbers.get(name, 0) for name in families), 0], np.uint32)
    return Changeovers(family, count, np.array(of_machine, np.uint32), keys, ticks)
