"""All that an operation waits for in a schedule: dates, material, earlier work, its machine, people and tools."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import pairwise
from operator import itemgetter
from typing import Literal, NamedTuple

from solver.analysis.batches import leaders_on, load_of
from solver.model.course import Course
from solver.model.rows import OperationRef, Supply
from solver.model.schedule import Attendance, Schedule
from solver.model.shop import Shop
from solver.model.timeline import Lot, Timeline

Cause = Literal[
    "start",  # of the plan, or the present
    "release",
    "earliest",
    "material",  # a delivery
    "job",  # an operation of its own job
    "first pieces",  # that one sends ahead
    "last pieces",  # of that one, which it must not run out of
    "part",  # an operation of another job
    "machine",
    "load",  # other work that goes into the oven with it
    "first changeover",
    "operator",
    "tool",
    "pin",
    "recorded",
    "just in time",
]
QUEUES: tuple[Cause, ...] = ("machine", "operator", "tool")


class Holdup(NamedTuple):
    cause: Cause
    until: int
    by: OperationRef | None = None
    resource: str = ""  # the machine, operator, tool or item
    changeover: int = 0


class Holdups:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop, self.timeline = schedule, schedule.shop, Timeline(schedule)

    def of_material(self, ref: OperationRef) -> Iterator[Holdup]:
        """What it would wait for in an empty shop. The last is always a date."""
        takings = self._shop.material.takings.get(ref, ())
        for earlier, wait, lot in self.timeline.arcs_into(ref):
            if lot:
                yield from self._of_lot(ref, earlier, lot, wait)
            elif earlier.job == ref.job:
                yield Holdup("job", self._schedule[earlier].end + wait, earlier)
            else:
                maker = self._shop.jobs[earlier.job].name
                item = next((own.item for own, _ in takings if own.from_job == maker), "")
                yield Holdup("part", self._schedule[earlier].end + wait, earlier, item)
        release = self.timeline.release(ref)
        if release == self._shop.now_ticks:
            yield Holdup("start", release)
        elif release == self._shop.material.ready.get(ref):
            yield Holdup("material", release, None, last_delivery(self._shop, ref).item)
        else:
            yield Holdup(
                "release" if release == self._shop.release_ticks(self._shop.jobs[ref.job]) else "earliest", release
            )

    def of_resources(self, ref: OperationRef) -> Iterator[Holdup]:
        leader, *_ = load = load_of(self._schedule, ref)
        if holdup := self._of_machine(leader):
            yield holdup
        for member in load:
            yield from self._of_crew(member)
        if load[1:] and (last := max(load, key=self._ready)) != ref and self._ready(last) > self._ready(ref):
            yield Holdup("load", self._ready(last), last, self._schedule[ref].machine)

    def opening_course(self, ref: OperationRef) -> Course:
        """Its course in the hours of all who begin it. That of the plan knows a crew only from the start on."""
        shop, placed = self._shop, self._schedule[leader := self.timeline.leader(ref)]
        if not placed.attended:
            return self.timeline.course(ref)
        crew = (shop.operator_time(own.operator) for own in placed.attended if own.start <= placed.start)
        hours = reduce(shop.hours.together, crew)
        return shop.course(shop.jobs[leader.job], shop.operation(leader), placed.machine, hours, placed.tools)

    def _ready(self, ref: OperationRef) -> int:
        return max(holdup.until for holdup in self.of_material(ref))

    def _of_lot(self, ref: OperationRef, earlier: OperationRef, lot: Lot, wait: int) -> Iterator[Holdup]:
        before, course = self._schedule[earlier], self.timeline.course(ref)
        yield Holdup("first pieces", lot.sent_at + wait, earlier)
        last = before.end + wait
        fed_from = bisect_left(range(last), last, key=lambda start: course.done_at(start, lot.dry_after))
        yield Holdup("last pieces", fed_from, earlier)

    @cached_property
    def _ahead(self) -> dict[OperationRef, OperationRef | None]:
        """On its machine. None for the first."""
        return {
            ref: before
            for machine in self._schedule.queues
            if not self._shop.machine(machine).unlimited
            for before, ref in pairwise([None, *leaders_on(self._schedule, machine)])
            if ref
        }

    def _of_machine(self, ref: OperationRef) -> Holdup | None:
        if ref not in self._ahead:
            return None
        shop, before, machine = self._shop, self._ahead[ref], self._schedule[ref].machine
        since, change = changeover_due(self._schedule, before, ref)
        if before is None and not change:
            return None
        ready = shop.working_time(machine).finish(since, change)
        if attended := attended_changeover(self._schedule, ref):
            came = shop.hours.together(shop.working_time(machine), shop.operator_time(attended.operator))
            busy = self._last_freed("operator", attended.operator, attended.start, ref)
            if busy and came.next_start(busy.until) > came.next_start(since):
                return busy._replace(until=attended.end, changeover=change)
            ready = attended.end
        return Holdup("machine" if before else "first changeover", ready, before, machine, change)

    def _of_crew(self, ref: OperationRef) -> Iterator[Holdup]:
        placed = self._schedule[ref]
        people = [own.operator for own in placed.attended if own.start <= placed.start] or [placed.operator]
        held: list[tuple[Cause, str]] = [("operator", name) for name in people if name]
        held += [("tool", name) for name in placed.tools]
        for cause, name in held if placed.end > placed.start else ():
            if holdup := self._last_freed(cause, name, placed.start, ref):
                yield holdup

    def _last_freed(self, cause: Cause, name: str, tick: int, ref: OperationRef) -> Holdup | None:
        """By other work, up to that tick."""
        releases = self._releases.get((cause, name), [])
        for place in reversed(range(bisect_right(releases, tick, key=itemgetter(0)))):
            if releases[place][1] != ref:
                return Holdup(cause, *releases[place], name)
        return None

    @cached_property
    def _releases(self) -> dict[tuple[Cause, str], list[tuple[int, OperationRef]]]:
        """When each operator and tool is let go, and by which operation, in order."""
        found: dict[tuple[Cause, str], list[tuple[int, OperationRef]]] = defaultdict(list)
        for ref, placed in self._schedule.items():
            for holding in self.timeline.holdings(ref) if placed.operator or placed.changeover else ():
                found["operator", holding.operator].append((holding.end, ref))
            for tool in placed.tools if placed.end > placed.start else ():
                found["tool", tool].append((placed.end, ref))
        return {key: sorted(own) for key, own in found.items()}


def last_delivery(shop: Shop, ref: OperationRef) -> Supply:
    """Of an operation that takes from one."""
    dated = (supply for supply, _ in shop.material.takings[ref] if supply.date is not None and not supply.from_job)
    return max(dated, key=lambda supply: shop.scale.moment_ticks(supply.date or 0))


def attended_changeover(schedule: Schedule, ref: OperationRef) -> Attendance | None:
    """The one before it, or before its load."""
    return next(filter(None, (schedule[member].changeover for member in load_of(schedule, ref))), None)


def changeover_due(schedule: Schedule, before: OperationRef | None, ref: OperationRef) -> tuple[int, int]:
    """When the machine is free to change over for an operation, and the working time that this takes."""
    shop, machine, operation = schedule.shop, schedule[ref].machine, schedule.shop.operation(ref)
    if before:
        family = shop.operation(before).family
        since = shop.changeover_start(shop.operation(before), schedule[before].end, operation)
    else:
        family, since = shop.machine(machine).set_up_for, shop.now_ticks
        if not family or any(shop.operation(other).actual for other in schedule.queues[machine]):
            return since, 0
    return since, 0 if ref in shop.precedence.started else shop.changeover_ticks(machine, family, operation.family)
