"""A machine and a time for every operation of a shop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from operator import attrgetter
from typing import NamedTuple

from solver.model.lots import in_parts
from solver.model.rows import OperationRef
from solver.model.shop import Shop


class Attendance(NamedTuple):
    operator: str
    start: int  # ticks
    end: int


class Placement(NamedTuple):
    machine: str
    start: int  # ticks
    end: int
    operator: str = ""  # who begins it
    tools: tuple[str, ...] = ()  # in the order in which the operation lists them
    attended: tuple[Attendance, ...] = ()  # by start; only where `operator` does not attend it alone
    changeover: Attendance | None = None  # the one before it, where that needs an operator
    load: int = 0  # on a machine with a Load capacity, counted from 1 there
    # Of a split lot, the larger first. The lot has the first one's machine, their whole span, and no one of its own.
    parts: tuple["Placement", ...] = ()

    def shifted(self, ticks: int) -> "Placement":
        def moved(own: Attendance) -> Attendance:
            return Attendance(own.operator, own.start + ticks, own.end + ticks)

        return self._replace(
            start=self.start + ticks,
            end=self.end + ticks,
            attended=tuple(map(moved, self.attended)),
            changeover=self.changeover and moved(self.changeover),
            parts=tuple(part.shifted(ticks) for part in self.parts),
        )


def lot_in(parts: Sequence[Placement]) -> Placement:
    if len(parts) == 1:
        return parts[0]
    start, end = min(part.start for part in parts), max(part.end for part in parts)
    return Placement(parts[0].machine, start, end, parts=tuple(parts))


# In the place of work that is finished, cancelled or on hold.
NOT_PLANNED = Placement("", 0, 0)


class ScheduleRow(NamedTuple):
    """One operation by name, with times in the shop's unit from its start."""

    job: str
    operation: str
    machine: str
    start: float
    end: float


@dataclass(frozen=True, repr=False)
class Schedule:
    shop: Shop
    placements: tuple[tuple[Placement, ...], ...]  # by job, then by step

    def __getitem__(self, ref: OperationRef) -> Placement:
        return self.placements[ref.job][ref.step]

    def items(self) -> Iterator[tuple[OperationRef, Placement]]:
        """The work that is planned."""
        for job, steps in enumerate(self.placements):
            for step, placement in enumerate(steps):
                if placement.machine:
                    yield OperationRef(job, step), placement

    @cached_property
    def split_lots(self) -> dict[OperationRef, tuple[Placement, ...]]:
        if not any(map(attrgetter("parts"), chain.from_iterable(self.placements))):
            return {}
        return {ref: placed.parts for ref, placed in self.items() if placed.parts}

    @property
    def by_part(self) -> "Schedule":
        """With each part of a split lot as an operation, in a `PartedShop`. Itself where no lot is split."""
        return self._by_part if self.split_lots else self

    @cached_property
    def _by_part(self) -> "Schedule":
        placements = tuple(tuple(part for at in steps for part in at.parts or (at,)) for steps in self.placements)
        counts = {ref: len(parts) for ref, parts in self.split_lots.items()}
        return Schedule(in_parts(self.shop, counts, self._parts_in_a_row()), placements)

    def _parts_in_a_row(self) -> set[tuple[OperationRef, int]]:
        """The lots and positions of the parts that directly follow another of their lot, and so have no setup."""
        unlimited = {machine.name for machine in self.shop.each_machine if machine.unlimited}
        queued = sorted(
            (part.machine, part.start, ref, position)
            for ref, placed in self.items()
            for position, part in enumerate(placed.parts or (placed,))
            if part.end > part.start and part.machine not in unlimited
        )
        return {after[2:] for before, after in pairwise(queued) if (before[0], before[2]) == (after[0], after[2])}

    @cached_property
    def loads(self) -> dict[tuple[str, int], list[OperationRef]]:
        """By machine and number. The first of each sets its length and has its operator."""
        shop, loads = self.shop, dict[tuple[str, int], list[OperationRef]]()

        def lead(ref: OperationRef) -> tuple[int, bool, bool]:
            job, operation, placed = shop.jobs[ref.job], shop.operation(ref), self[ref]
            course = shop.course(job, operation, placed.machine, "", placed.tools)
            return course.length, bool(placed.operator), course.end(placed.start) == placed.end

        for ref, placed in self.items() if shop.ovens else ():
            if placed.load:
                loads.setdefault((placed.machine, placed.load), []).append(ref)
        return {key: sorted(refs, key=lead, reverse=True) if refs[1:] else refs for key, refs in loads.items()}

    def rows(self) -> list[ScheduleRow]:
        """One for each operation, and for each part of a split lot."""
        amount = self.shop.scale.amount
        return [
            ScheduleRow(job.name, operation.name, placed.machine, amount(placed.start), amount(placed.end))
            for job, steps in zip(self.shop.jobs, self.placements, strict=True)
            for operation, whole in zip(job.operations, steps, strict=True)
            for placed in whole.parts or (whole,)
            if placed.machine
        ]

    @cached_property
    def job_ends(self) -> tuple[int | None, ...]:
        """None for a job of which nothing is planned."""
        if self.shop.precedence.is_chains and not self.shop.has_overlaps:
            return tuple(steps[-1].end if steps else None for steps in self.placements)
        return tuple(max((at.end for at in steps if at.machine), default=None) for steps in self.placements)

    @cached_property
    def makespan_ticks(self) -> int:
        return max((end for end in self.job_ends if end is not None), default=0)

    @cached_property
    def tardiness_ticks(self) -> tuple[int, ...]:
        """Each job's time past its due date; 0 where it is on time or has none."""
        dues = map(self.shop.due_ticks, self.shop.jobs)
        return tuple(
            0 if due is None or end is None else max(0, end - due) for due, end in zip(dues, self.job_ends, strict=True)
        )

    @cached_property
    def weighted_tardiness_ticks(self) -> float:
        return sum(job.weight * late for job, late in zip(self.shop.jobs, self.tardiness_ticks, strict=True))

    @cached_property
    def late_job_count(self) -> int:
        return sum(late > 0 for late in self.tardiness_ticks)

    @property
    def late_weight(self) -> float:
        return sum(job.weight for job, late in zip(self.shop.jobs, self.tardiness_ticks, strict=True) if late)

    @property
    def goal_key(self) -> tuple[float, ...]:
        """Lower is better, under the shop's goal. Under the goals of release 1 it is a pair, as it was then."""
        return self.goal_figures if self.shop.effective_goal == "late jobs" else self.goal_figures[1:]

    @property
    def goal_figures(self) -> tuple[float, float, int]:
        """The weight of late jobs, the weighted lateness and the finish; 0 for what the goal leaves aside."""
        goal = self.shop.effective_goal
        return (
            self.late_weight if goal == "late jobs" else 0.0,
            0.0 if goal == "makespan" else self.weighted_tardiness_ticks,
            self.makespan_ticks,
        )

    @cached_property
    def queues(self) -> dict[str, list[OperationRef]]:
        """Each machine's operations in start order. Those of no length are in no queue."""
        queues: dict[str, list[OperationRef]] = {machine.name: [] for machine in self.shop.each_machine}
        for ref, placed in sorted(self.items(), key=lambda item: item[1].start):
            if placed.end > placed.start:
                queues.setdefault(placed.machine, []).append(ref)
        return queues


def by_name(schedule: Schedule) -> dict[tuple[str, str], Placement]:
    """The planned work by the names of its job and operation, which outlast edits."""
    return {
        (job.name, operation.name): placed
        for job, steps in zip(schedule.shop.jobs, schedule.placements, strict=True)
        for operation, placed in zip(job.operations, steps, strict=True)
        if placed.machine
    }


def planned_by_name(plan: Schedule, shop: Shop) -> dict[tuple[str, str], Placement]:
    """An earlier plan's work on the clock of a shop whose start may have moved since."""
    placements = by_name(plan)
    if not (shop.start and plan.shop.start) or shop.start == plan.shop.start:
        return placements
    offset = shop.scale.moment_ticks(plan.shop.start)
    return {key: at.shifted(offset) for key, at in placements.items()}
