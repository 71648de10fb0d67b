"""Load by week or by day: the hours that each resource has, that the plan books, and that the due dates ask for."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, chain, groupby
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analysis.loads import changeovers_on
from solver.analysis.periods import period_around
from solver.analysis.pools import pool_of_machines, pools_of_operators, skill_used
from solver.analysis.stretches import attended_until, worked_stretches
from solver.garbage import collector_paused
from solver.model.calendar import FOREVER, Span, WorkingTime
from solver.model.rows import Operation, OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.timescale import DAY, WEEK

Grain = Literal["week", "day"]
# Work that is due later than this after the plan's finish is needed at that limit.
FURTHEST_DUE = 26 * WEEK


class Resource(NamedTuple):
    name: str
    is_skill: bool = False


class Load(NamedTuple):
    """In working ticks, from Now on."""

    resource: Resource
    span: Span  # the whole day or week
    available: int
    planned: int  # with changeovers
    needed: int  # if each job ran alone, as late as its Due allows; without one, where it is planned
    short: int  # of what is needed beyond the hours there are, the part that no earlier period has room for


class _Meter:
    """Counts a calendar's working ticks from Now. Before Now it counts on below zero, round the clock."""

    def __init__(self, hours: WorkingTime, now: int, horizon: int) -> None:
        spans = list(hours.spans(now, horizon)) or [(now, now)]
        self._now, self._opens, self._closes = now, [span[0] for span in spans], [span[1] for span in spans]
        self._before = [0, *accumulate(closes - opens for opens, closes in spans)]

    def worked(self, tick: int) -> int:
        index = bisect_right(self._opens, tick) - 1
        if index < 0:
            return min(0, tick - self._now)
        return self._before[index] + min(tick, self._closes[index]) - self._opens[index]

    def tick(self, worked: int) -> int:
        """The latest by which no more than that is worked."""
        if worked < 0:
            return self._now + worked
        index = min(bisect_right(self._before, worked), len(self._opens)) - 1
        return self._opens[index] + worked - self._before[index]


# Stretches of work as readings of a meter, by the resource that they load and that meter.
_Bookings = dict[tuple[Resource, _Meter], list[Span]]


class _Ledger:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop = schedule, (shop := schedule.shop)
        self.now, self.last = shop.now_ticks, schedule.makespan_ticks
        self._limit = max(self.now, self.last) + FURTHEST_DUE
        self.meter = cache(lambda hours: _Meter(hours, self.now, self._limit + WEEK))
        self._clock = self.meter(WorkingTime())
        self._meters = {name: self.meter(shop.working_time(name)) for name in shop.machine_index}
        self.pools = {
            name: Resource(pool) for name, pool in pool_of_machines(shop).items() if not shop.machine(name).unlimited
        }
        self.skills = pools_of_operators(shop)
        self.planned: _Bookings = defaultdict(list)
        self.needed: _Bookings = defaultdict(list)
        self.regular: _Bookings = defaultdict(list)  # the part of `unusual` that lies in the machine's own hours
        self.unusual: _Bookings = defaultdict(list)  # work that may run outside them
        self._book_work()
        for machine, pool in self.pools.items():
            for change in changeovers_on(schedule, machine):
                self._book(self.planned, pool, self._meters[machine], change.start, change.end)

    def _book(self, bookings: _Bookings, resource: Resource | None, meter: _Meter, start: int, end: int) -> int:
        if end <= self.now:
            return 0
        first, last = meter.worked(max(start, self.now)), meter.worked(end)
        if resource:
            bookings[resource, meter].append((first, last))
        return last - first

    def _book_work(self) -> None:
        """From the last to the first, so that each operation knows how late those after it can start."""
        shop, latest = self._shop, dict[OperationRef, int]()
        dues = [FOREVER if (due := shop.due_ticks(job)) is None else min(due, self._limit) for job in shop.jobs]
        ahead = [item for item in self._schedule.items() if item[1].end >= self.now]
        ahead.sort(key=lambda item: item[1][1:3])
        for ref, placed in reversed(ahead):
            operation, pool = shop.jobs[ref.job].operations[ref.step], self.pools.get(placed.machine)
            meter = self._clock if operation.runs == "unattended" else self._meters[placed.machine]
            length, attended = self._book_planned(ref, operation, placed, pool)
            end = min(dues[ref.job], latest.get(ref, FOREVER) - (operation.wait and shop.scale.ticks(operation.wait)))
            is_due = end <= self._limit
            end = int(end) if is_due else placed.end
            first = meter.worked(end) - length
            if pool and length:
                self.needed[pool, meter].append((first, first + length))
                if end > self.last:
                    self.last = max(self.last, meter.tick(first + length - 1) + 1)
            if attended:
                self.needed[self._skill(operation, placed), meter].append((first, first + attended))
            start = meter.tick(first) if length else end
            for earlier in shop.precedence.before(ref) if is_due else ():
                latest[earlier] = min(start, latest.get(earlier, start))

    def _book_planned(
        self, ref: OperationRef, operation: Operation, placed: Placement, pool: Resource | None
    ) -> tuple[int, int]:
        """Gives the work that is left of it, and how much of that its operator attends."""
        own = self._meters[placed.machine]
        if not (placed.operator or placed.tools or operation.runs == "unattended"):
            return self._book(self.planned, pool, own, placed.start, placed.end), 0
        stretches, attended = worked_stretches(self._schedule, ref), 0
        for stretch in stretches if operation.runs == "unattended" else ():
            self._book(self.unusual, pool, self._clock, *stretch)
            self._book(self.regular, pool, own, *stretch)
        if placed.operator in self.skills:
            skill, leaves = self._skill(operation, placed), attended_until(self._schedule, ref)
            attended = sum(
                self._book(self.planned, skill, self._clock, begin, min(end, leaves))
                for begin, end in stretches
                if begin < leaves
            )
        return sum(self._book(self.planned, pool, self._clock, *stretch) for stretch in stretches), attended

    def _skill(self, operation: Operation, placed: Placement) -> Resource:
        return Resource(skill_used(operation, self.skills[placed.operator]), is_skill=True)

    def hours(self) -> Iterator[tuple[Resource, _Meter]]:
        yield from ((pool, self._meters[machine]) for machine, pool in self.pools.items())
        for operator, skills in self.skills.items():
            yield from ((Resource(skill, True), self.meter(self._shop.operator_time(operator))) for skill in skills)


def _by_period(bookings: _Bookings, ends: list[int]) -> dict[Resource, NDArray[np.int64]]:
    """The first period takes all that lies before it."""
    sums: dict[Resource, NDArray[np.int64]] = defaultdict(lambda: np.zeros(len(ends), np.int64))
    readings_of = cache(lambda meter: np.array([meter.worked(end) for end in ends]))
    for (resource, meter), spans in bookings.items():
        readings = readings_of(meter)
        first, last = np.fromiter(chain.from_iterable(spans), np.int64).reshape(-1, 2).T
        sums[resource] += np.diff(_passed(first, readings) - _passed(last, readings), prepend=0)
    return sums


def _passed(marks: NDArray[np.int64], readings: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each reading, by how much it has passed the marks, summed."""
    marks = np.sort(marks)
    count = np.searchsorted(marks, readings)
    passed: NDArray[np.int64] = count * readings - np.append(0, np.cumsum(marks))[count]
    return passed


@collector_paused()
def load_rows(schedule: Schedule, grain: Grain = "week", span: Span | None = None) -> list[Load]:
    """By resource, then by period: all from Now until nothing is planned or needed, or those that touch the span.

    The shop must have a start. Unlimited machines are left out.
    """
    ledger, length = _Ledger(schedule), WEEK if grain == "week" else DAY
    first = period_around(schedule.shop.scale, ledger.now, length)[0]
    last = max(ledger.now + 1, ledger.last, min(span[1], ledger.last + FURTHEST_DUE) if span else 0)
    ends = list(range(first + length, last + length, length))
    chosen = range(len(ends))[
        slice(bisect_right(ends, span[0]), bisect_left(ends, span[1]) + 1) if span else slice(None)
    ]
    if span and span[1] <= ledger.now:
        return []
    hours: _Bookings = {key: [(0, FOREVER // 2**20)] * count for key, count in Counter(ledger.hours()).items()}
    available, planned, needed, unusual, regular = (
        _by_period(own, ends) for own in (hours, ledger.planned, ledger.needed, ledger.unusual, ledger.regular)
    )
    loads, periods = [], [(end - length, end) for end in ends]
    for resource, own in available.items():
        there_are = own + unusual[resource] - regular[resource]
        excess = needed[resource] - there_are
        # Each hour is short once: in the period in which the demand so far first outruns the hours so far.
        short = np.diff(np.maximum.accumulate(np.maximum(0, np.cumsum(excess))), prepend=0)
        figures = np.column_stack((there_are, planned[resource], needed[resource], short)).tolist()
        loads += [Load(resource, periods[at], *figures[at]) for at in chosen]
    return loads


def by_resource(loads: list[Load]) -> list[list[Load]]:
    """A row of periods for each, the most overloaded first, and then the busiest."""
    rows = [list(own) for _, own in groupby(loads, key=lambda load: load.resource)]

    def pressure(row: list[Load]) -> tuple[int, float]:
        short = sum(load.short for load in row)
        return short, sum(load.planned for load in row) / max(1, sum(load.available for load in row))

    return sorted(rows, key=pressure, reverse=True)


def work_in(schedule: Schedule, load: Load) -> list[OperationRef]:
    """The operations that the plan has on that resource in that period, in the order of their starts."""
    shop, (name, is_skill) = schedule.shop, load.resource
    begin, end = max(load.span[0], shop.now_ticks), load.span[1]
    pools, skills = pool_of_machines(shop), pools_of_operators(shop)

    def belongs(ref: OperationRef, placed: Placement) -> bool:
        if not is_skill:
            return pools[placed.machine] == name
        is_theirs = placed.operator in skills and skill_used(shop.operation(ref), skills[placed.operator]) == name
        return is_theirs and attended_until(schedule, ref) > begin

    found = [(at.start, ref) for ref, at in schedule.items() if at.start < end and at.end > begin and belongs(ref, at)]
    return [ref for _, ref in sorted(found)]
