"""A machine and a time for every operation of a shop."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from solver.model.shop import OperationRef, Shop


class Placement(NamedTuple):
    machine: str
    start: int  # ticks
    end: int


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
        for job, steps in enumerate(self.placements):
            for step, placement in enumerate(steps):
                yield OperationRef(job, step), placement

    def rows(self) -> list[ScheduleRow]:
        amount = self.shop.scale.amount
        return [
            ScheduleRow(job.name, operation.name, placed.machine, amount(placed.start), amount(placed.end))
            for job, steps in zip(self.shop.jobs, self.placements, strict=True)
            for operation, placed in zip(job.operations, steps, strict=True)
        ]

    @cached_property
    def makespan_ticks(self) -> int:
        return max((steps[-1].end for steps in self.placements if steps), default=0)

    @cached_property
    def tardiness_ticks(self) -> tuple[int, ...]:
        """Each job's time past its due date; 0 where it is on time or has none."""
        dues = map(self.shop.due_ticks, self.shop.jobs)
        return tuple(
            0 if due is None or not steps else max(0, steps[-1].end - due)
            for due, steps in zip(dues, self.placements, strict=True)
        )

    @cached_property
    def weighted_tardiness_ticks(self) -> float:
        return sum(job.weight * late for job, late in zip(self.shop.jobs, self.tardiness_ticks, strict=True))

    @property
    def late_job_count(self) -> int:
        return sum(late > 0 for late in self.tardiness_ticks)

    @property
    def goal_key(self) -> tuple[float, int]:
        """Lower is better, under the shop's goal."""
        lateness_counts = self.shop.effective_goal == "lateness"
        return (self.weighted_tardiness_ticks if lateness_counts else 0.0, self.makespan_ticks)

    @cached_property
    def queues(self) -> dict[str, list[OperationRef]]:
        """Each machine's operations in start order. Those of no length are in no queue."""
        queues: dict[str, list[OperationRef]] = {machine.name: [] for machine in self.shop.machines}
        for ref, placed in sorted(self.items(), key=lambda item: item[1].start):
            if placed.end > placed.start:
                queues.setdefault(placed.machine, []).append(ref)
        return queues
