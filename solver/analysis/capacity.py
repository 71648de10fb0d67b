"""Load by week or by day: the hours that each resource has, that the plan books, and that the due dates ask for."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analysis.batches import load_of, room_taken
from solver.analysis.loads import changeovers_on
from solver.analysis.meter import FURTHEST_DUE, Meter
from solver.analysis.periods import period_around
from solver.analysis.pools import pool_of_machines, pools_of_operators, skill_used
from solver.analysis.stretches import attended_stretches, runs_unattended, worked_stretches
from solver.garbage import collector_paused
from solver.model.calendar import FOREVER, Span, WorkingTime, merged
from solver.model.rows import OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.timescale import DAY, WEEK

Grain = Literal["week", "day"]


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


# Stretches of work as readings of a meter, by the resource that they load, that meter, and the share that they take.
_Bookings = dict[tuple[Resource, Meter, float], list[Span]]


class _Ledger:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop = schedule, (shop := schedule.shop)
        self.now, self.last = shop.now_ticks, schedule.makespan_ticks
        self._limit = max(self.now, self.last) + FURTHEST_DUE
        self.meter = cache(lambda hours: Meter(hours, self.now, self._limit + WEEK))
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
                meter = self._meters[machine]
                # One that waits for its operator lasts longer than it takes.
                end = min(change.end, meter.tick(meter.worked(change.start) + change.length))
                self._book(self.planned, pool, meter, change.start, end if change.start >= self.now else change.end)

    def _book(
        self, bookings: _Bookings, resource: Resource | None, meter: Meter, start: int, end: int, share: float = 1.0
    ) -> int:
        if end <= self.now:
            return 0
        first, last = meter.worked(max(start, self.now)), meter.worked(end)
        if resource:
            bookings[resource, meter, share].append((first, last))
        return last - first

    def _book_work(self) -> None:
        """From the last to the first, so that each operation knows how late those after it can start."""
        shop, latest = self._shop, dict[OperationRef, int]()
        dues = [FOREVER if (due := shop.due_ticks(job)) is None else min(due, self._limit) for job in shop.jobs]
        ahead = [item for item in self._schedule.items() if item[1].end >= self.now]
        ahead.sort(key=lambda item: item[1][1:3])
        for ref, placed in reversed(ahead):
            operation, pool = shop.jobs[ref.job].operations[ref.step], self.pools.get(placed.machine)
            unattended, share = runs_unattended(self._schedule, ref), self._share_of_machine(ref, placed)
            meter = self._clock if unattended else self._meters[placed.machine]
            length = self._book_machine(ref, placed, pool, share, unattended=unattended)
            end = min(dues[ref.job], latest.get(ref, FOREVER) - (operation.wait and shop.scale.ticks(operation.wait)))
            is_due = end <= self._limit
            end = int(end) if is_due else placed.end
            first = meter.worked(end) - length
            if pool and length:
                self.needed[pool, meter, share].append((first, first + length))
                if end > self.last:
                    self.last = max(self.last, meter.tick(first + length - 1) + 1)
            for skill, hands, attended in (
                self._book_people(ref, placed) if placed.operator or placed.changeover else ()
            ):
                self.needed[skill, meter, hands].append((first, first + attended))
            start = meter.tick(first) if length else end
            for earlier in shop.precedence.before(ref) if is_due else ():
                latest[earlier] = min(start, latest.get(earlier, start))

    def _share_of_machine(self, ref: OperationRef, placed: Placement) -> float:
        """The operations of a load share its hours by the room that they take."""
        plan = self._schedule
        return room_taken(plan, [ref]) / room_taken(plan, load_of(plan, ref)) if placed.load else 1.0

    def _book_machine(
        self, ref: OperationRef, placed: Placement, pool: Resource | None, share: float, *, unattended: bool
    ) -> int:
        """Gives the work that is left of it."""
        own = self._meters[placed.machine]
        if not (placed.operator or placed.tools or placed.load or unattended):
            return self._book(self.planned, pool, own, placed.start, placed.end)
        stretches = worked_stretches(self._schedule, ref)
        for stretch in stretches if unattended else ():
            self._book(self.unusual, pool, self._clock, *stretch, share)
            self._book(self.regular, pool, own, *stretch, share)
        return sum(self._book(self.planned, pool, self._clock, *stretch, share) for stretch in stretches)

    def _book_people(self, ref: OperationRef, placed: Placement) -> list[tuple[Resource, float, int]]:
        """Gives for each skill how many people it takes on average, and for how many working ticks."""
        shop, taken = self._shop, defaultdict[Resource, float](float)
        spans: dict[Resource, list[Span]] = defaultdict(list)
        for name, start, end, share in attended_stretches(self._schedule, ref):
            if name in self.skills and end > self.now:
                skill = Resource(skill_used(shop, shop.operation(ref), placed.machine, self.skills[name]), True)
                taken[skill] += share * self._book(self.planned, skill, self._clock, start, end, share)
                spans[skill].append((max(start, self.now), end))
        lengths = {skill: sum(end - start for start, end in merged(own)) for skill, own in spans.items()}
        return [(skill, taken[skill] / length, length) for skill, length in lengths.items()]

    def hours(self) -> Iterator[tuple[Resource, Meter]]:
        yield from ((pool, self._meters[machine]) for machine, pool in self.pools.items())
        for operator, skills in self.skills.items():
            yield from ((Resource(skill, True), self.meter(self._shop.operator_time(operator))) for skill in skills)


def _by_period(bookings: _Bookings, ends: list[int]) -> dict[Resource, NDArray[np.int64]]:
    """The first period takes all that lies before it."""
    sums: dict[Resource, NDArray[np.int64]] = defaultdict(lambda: np.zeros(len(ends), np.int64))
    readings_of = cache(lambda meter: np.array([meter.worked(end) for end in ends]))
    for (resource, meter, share), spans in bookings.items():
        readings = readings_of(meter)
        first, last = np.fromiter(chain.from_iterable(spans), np.int64).reshape(-1, 2).T
        ticks = np.diff(_passed(first, readings) - _passed(last, readings), prepend=0)
        sums[resource] += ticks if share == 1 else np.rint(share * ticks).astype(np.int64)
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
    ledger, length = _Ledger(schedule.by_part), WEEK if grain == "week" else DAY
    first = period_around(schedule.shop.scale, ledger.now, length)[0]
    last = max(ledger.now + 1, ledger.last, min(span[1], ledger.last + FURTHEST_DUE) if span else 0)
    ends = list(range(first + length, last + length, length))
    chosen = range(len(ends))[
        slice(bisect_right(ends, span[0]), bisect_left(ends, span[1]) + 1) if span else slice(None)
    ]
    if span and span[1] <= ledger.now:
        return []
    hours: _Bookings = {(*key, 1.0): [(0, FOREVER // 2**20)] * count for key, count in Counter(ledger.hours()).items()}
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
    """The operations that the plan has on that resource in that period, by start. The schedule is `by_part`."""
    shop, (name, is_skill) = schedule.shop, load.resource
    begin, end = max(load.span[0], shop.now_ticks), load.span[1]
    pools, skills = pool_of_machines(shop), pools_of_operators(shop)

    def belongs(ref: OperationRef, placed: Placement) -> bool:
        if not is_skill:
            return pools[placed.machine] == name
        return any(
            own.operator in skills
            and own.end > begin
            and skill_used(shop, shop.operation(ref), placed.machine, skills[own.operator]) == name
            for own in attended_stretches(schedule, ref)
        )

    found = [(at.start, ref) for ref, at in schedule.items() if at.start < end and at.end > begin and belongs(ref, at)]
    return [ref for _, ref in sorted(found)]
