"""The shop as the planner entered it. Immutable, and possibly half-finished: see `problems`.

Durations are numbers in the shop's unit. Machines, groups, calendars and families go by name.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

from solver.model.calendar import WorkingTime
from solver.model.timescale import DAY, Moment, TimeScale, Unit

Goal = Literal["makespan", "lateness"]


class OperationRef(NamedTuple):
    job: int
    step: int


class Typo(NamedTuple):
    """Text in a cell that could not be read, kept until the planner mends it."""

    field: str  # the attribute that it was meant for
    text: str
    cause: str  # completes a sentence that begins with the text
    machine: str = ""  # for an option's time or setup


class Option(NamedTuple):
    machine: str  # or a group; a machine's own option wins over its group's
    time: float  # per piece
    setup: float = 0.0


class Pin(NamedTuple):
    machine: str
    start: Moment | None = None


class Actual(NamedTuple):
    """Work that is done or running. It is a fact, so no rule moves it.

    Without an end it runs for its planned length, and at least until the present.
    """

    machine: str
    start: Moment
    end: Moment | None = None
    next_family: str = ""  # the machine began changing over to it when this work ended


@dataclass(frozen=True, slots=True)
class Operation:
    name: str
    options: tuple[Option, ...] = ()
    wait: float = 0.0
    family: str = ""
    description: str = ""
    pin: Pin | None = None
    actual: Actual | None = None
    typos: tuple[Typo, ...] = ()


@dataclass(frozen=True, slots=True)
class Job:
    name: str
    operations: tuple[Operation, ...] = ()
    product: str = ""
    quantity: float = 1.0
    release: Moment | None = None
    due: Moment | None = None
    weight: float = 1.0
    typos: tuple[Typo, ...] = ()


@dataclass(frozen=True, slots=True)
class Machine:
    name: str
    group: str = ""
    calendar: str = ""
    unlimited: bool = False


@dataclass(frozen=True, slots=True)
class Shift:
    calendar: str
    days: frozenset[int] = frozenset()  # on which it starts; Monday is 0
    begin: int | None = None  # seconds after midnight
    end: int | None = None  # on the next day where it is not after `begin`
    typos: tuple[Typo, ...] = ()


@dataclass(frozen=True, slots=True)
class Downtime:
    machine: str = ""  # or a group; empty for all
    begin: Moment | None = None
    end: Moment | None = None  # a bare date includes that day
    typos: tuple[Typo, ...] = ()


@dataclass(frozen=True, slots=True)
class Changeover:
    machine: str  # or a group; empty for all. The narrowest row wins
    from_family: str
    to_family: str
    time: float = 0.0
    typos: tuple[Typo, ...] = ()


@dataclass(frozen=True)
class Shop:
    jobs: tuple[Job, ...] = ()
    machines: tuple[Machine, ...] = ()
    shifts: tuple[Shift, ...] = ()
    downtimes: tuple[Downtime, ...] = ()
    changeovers: tuple[Changeover, ...] = ()
    unit: Unit | None = None
    start: datetime | None = None
    goal: Goal | None = None  # None leaves it to `effective_goal`
    now: Moment | None = None  # when re-planning: nothing new starts before it
    name: str = field(default="", compare=False)
    notices: tuple[str, ...] = field(default=(), compare=False)  # what the reader guessed or left out

    def __repr__(self) -> str:
        return f"<Shop {self.name!r}: {len(self.jobs)} jobs, {len(self.machines)} machines>"

    @cached_property
    def scale(self) -> TimeScale:
        return TimeScale(self.unit, self.start)

    @cached_property
    def effective_goal(self) -> Goal:
        return self.goal or ("lateness" if any(job.due is not None for job in self.jobs) else "makespan")

    @cached_property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def machine_index(self) -> dict[str, int]:
        return {machine.name: index for index, machine in enumerate(self.machines)}

    @cached_property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """Each group's machines. A name that is also a machine's means that machine."""
        members: dict[str, list[str]] = {}
        for machine in self.machines:
            if machine.group and machine.group not in self.machine_index:
                members.setdefault(machine.group, []).append(machine.name)
        return {group: tuple(names) for group, names in members.items()}

    @cached_property
    def now_ticks(self) -> int:
        return 0 if self.now is None else max(0, self.scale.moment_ticks(self.now))

    def machine(self, name: str) -> Machine:
        return self.machines[self.machine_index[name]]

    def operation(self, ref: OperationRef) -> Operation:
        return self.jobs[ref.job].operations[ref.step]

    def operations(self) -> Iterator[tuple[OperationRef, Job, Operation]]:
        for job_index, job in enumerate(self.jobs):
            for step, operation in enumerate(job.operations):
                yield OperationRef(job_index, step), job, operation

    def label(self, ref: OperationRef, word: str = "job") -> str:
        return f"{word} {self.jobs[ref.job].name}, operation {self.operation(ref).name}"

    def with_job(self, index: int, job: Job) -> "Shop":
        return replace(self, jobs=(*self.jobs[:index], job, *self.jobs[index + 1 :]))

    def with_operations(self, changed: dict[OperationRef, Operation]) -> "Shop":
        """Jobs that do not change stay the same objects, which keeps edits and undo cheap."""
        steps: dict[int, list[Operation]] = {}
        for ref, operation in changed.items():
            if ref.job not in steps:
                steps[ref.job] = list(self.jobs[ref.job].operations)
            steps[ref.job][ref.step] = operation
        jobs = list(self.jobs)
        for index, operations in steps.items():
            jobs[index] = replace(jobs[index], operations=tuple(operations))
        return replace(self, jobs=tuple(jobs))

    def machine_options(self, operation: Operation) -> tuple[Option, ...]:
        """The operation's options with each group replaced by its machines."""
        if not self.groups or not any(option.machine in self.groups for option in operation.options):
            return operation.options
        by_machine: dict[str, Option] = {}
        for option in operation.options:
            if option.machine in self.groups:
                for member in self.groups[option.machine]:
                    by_machine.setdefault(member, option._replace(machine=member))
            else:
                by_machine[option.machine] = option
        return tuple(by_machine.values())

    def length(self, job: Job, operation: Operation, machine: str) -> int | None:
        """Working ticks on that machine, or None where it cannot do the operation."""
        for option in self.machine_options(operation) if self.groups else operation.options:
            if option.machine == machine:
                return self.scale.ticks(option.setup + job.quantity * option.time)
        return None

    def release_ticks(self, job: Job) -> int:
        return 0 if job.release is None else max(0, self.scale.moment_ticks(job.release))

    def due_ticks(self, job: Job) -> int | None:
        return None if job.due is None else self.scale.moment_ticks(job.due, end_of_day=True)

    def actual_span(self, job: Job, operation: Operation, actual: Actual) -> tuple[int, int]:
        start = self.scale.moment_ticks(actual.start)
        if actual.end is not None:
            return start, self.scale.moment_ticks(actual.end)
        length = self.length(job, operation, actual.machine) or 0
        return start, max(self.working_time(actual.machine).finish(start, length), self.now_ticks)

    def is_done(self, operation: Operation) -> bool:
        """Work whose recorded end lies after the present is still running."""
        end = operation.actual.end if operation.actual else None
        return end is not None and (self.now is None or self.scale.moment_ticks(end) <= self.now_ticks)

    def changeover_ticks(self, machine: str, from_family: str, to_family: str) -> int:
        if not self.changeovers:
            return 0
        for scope in (machine, self.machine(machine).group, ""):
            ticks = self._changeover_table.get((scope, from_family, to_family))
            if ticks is not None:
                return ticks
        return 0

    def changeover_start(self, before: Operation, before_end: int, after: Operation) -> int:
        """Like all new work, a changeover cannot begin in the past, unless it is on record."""
        on_record = after.actual or (before.actual and before.actual.next_family == after.family)
        return before_end if on_record else max(before_end, self.now_ticks)

    def working_time(self, machine: str) -> WorkingTime:
        return self._working_times[machine]

    @cached_property
    def _changeover_table(self) -> dict[tuple[str, str, str], int]:
        return {(row.machine, row.from_family, row.to_family): self.scale.ticks(row.time) for row in self.changeovers}

    @cached_property
    def _working_times(self) -> dict[str, WorkingTime]:
        closed: dict[str, list[tuple[int, int]]] = {}
        for row in self.downtimes:
            if row.begin is not None and row.end is not None:
                span = self.scale.moment_ticks(row.begin), self.scale.moment_ticks(row.end, end_of_day=True)
                closed.setdefault(row.machine, []).append(span)
        shared: dict[tuple[str, frozenset[str]], WorkingTime] = {}
        result = {}
        for machine in self.machines:
            scopes = frozenset({"", machine.group, machine.name} & closed.keys())
            if (machine.calendar, scopes) not in shared:
                downtime = [span for scope in scopes for span in closed[scope]]
                shared[machine.calendar, scopes] = WorkingTime(self._weekly_shifts(machine.calendar), downtime)
            result[machine.name] = shared[machine.calendar, scopes]
        return result

    def _weekly_shifts(self, calendar: str) -> list[tuple[int, int]] | None:
        if not calendar or self.start is None:
            return None
        monday = self.scale.moment_ticks(self.start.date()) - self.start.weekday() * DAY
        return [
            (
                monday + day * DAY + shift.begin,
                monday + day * DAY + shift.end + (DAY if shift.end <= shift.begin else 0),
            )
            for shift in self.shifts
            if shift.calendar == calendar and shift.begin is not None and shift.end is not None
            for day in shift.days
        ]
