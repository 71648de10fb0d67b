"""All that an operation waits for in a schedule: its dates, the work before it, its machine, operator and tools."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.timeline import Lot, Timeline

Cause = Literal[
    "start",  # of the plan, or the present
    "release",
    "earliest",
    "job",  # an operation of its own job
    "first pieces",  # that one sends ahead
    "last pieces",  # of that one, which it must not run out of
    "part",  # an operation of another job
    "machine",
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
    resource: str = ""  # the machine, operator or tool
    changeover: int = 0


class Holdups:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop, self.timeline = schedule, schedule.shop, Timeline(schedule)

    def of_material(self, ref: OperationRef) -> Iterator[Holdup]:
        """What it would wait for in an empty shop. The last is always a date."""
        for earlier, wait, lot in self.timeline.arcs_into(ref):
            if lot:
                yield from self._of_lot(ref, earlier, lot, wait)
            else:
                yield Holdup("job" if earlier.job == ref.job else "part", self._schedule[earlier].end + wait, earlier)
        release = self.timeline.release(ref)
        if release == self._shop.now_ticks:
            yield Holdup("start", release)
        else:
            yield Holdup(
                "release" if release == self._shop.release_ticks(self._shop.jobs[ref.job]) else "earliest", release
            )

    def of_resources(self, ref: OperationRef) -> Iterator[Holdup]:
        if holdup := self._of_machine(ref):
            yield holdup
        yield from self._of_crew.get(ref, ())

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
            for machine, queue in self._schedule.queues.items()
            if not self._shop.machine(machine).unlimited
            for before, ref in zip([None, *queue], queue, strict=False)
        }

    def _of_machine(self, ref: OperationRef) -> Holdup | None:
        if ref not in self._ahead:
            return None
        shop, before, machine = self._shop, self._ahead[ref], self._schedule[ref].machine
        since, change = changeover_due(self._schedule, before, ref)
        if before is None and not change:
            return None
        ready = shop.working_time(machine).finish(since, change)
        return Holdup("machine" if before else "first changeover", ready, before, machine, change)

    @cached_property
    def _of_crew(self) -> dict[OperationRef, list[Holdup]]:
        schedule = self._schedule
        queues: dict[tuple[Cause, str], list[OperationRef]] = {}
        holding = ((ref, at) for ref, at in schedule.items() if (at.operator or at.tools) and at.end > at.start)
        for ref, placed in sorted(holding, key=lambda item: item[1].start):
            if placed.operator:
                queues.setdefault(("operator", placed.operator), []).append(ref)
            for tool in placed.tools:
                queues.setdefault(("tool", tool), []).append(ref)
        found: dict[OperationRef, list[Holdup]] = {}
        for (cause, name), queue in queues.items():
            for before, ref in pairwise(queue):
                until = self.timeline.attended_until(before) if cause == "operator" else schedule[before].end
                found.setdefault(ref, []).append(Holdup(cause, until, before, name))
        return found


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
