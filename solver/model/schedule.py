"""A machine and a time for every operation of a shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.model.rows import OperationRef
from solver.model.shop import Shop


class Placement(NamedTuple):
    machine: str
    start: int  # ticks
    end: int
    operator: str = ""
    tools: tuple[str, ...] = ()  # in the order in which the operation lists them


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

    def rows(self) -> list[ScheduleRow]:
        amount = self.shop.scale.amount
        return [
            ScheduleRow(job.name, operation.name, placed.machine, amount(placed.start), amount(placed.end))
            for job, steps in zip(self.shop.jobs, self.placements, strict=True)
            for operation, placed in zip(job.operations, steps, strict=True)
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
    return {key: at._replace(start=at.start + offset, end=at.end + offset) for key, at in placements.items()}
