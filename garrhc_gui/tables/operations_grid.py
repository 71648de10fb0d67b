"""The Operations table: a row per operation, a column per machine."""

import operator
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from garrhc_gui.tables.grid import Column, Edits, Grid, shifted
from garrhc_gui.tables.machine_edits import with_machine
from garrhc_gui.tables.operation_cells import operation_text, with_cells
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.model.limits import enforce_limits
from solver.model.naming import unused_name
from solver.model.problem import Problem
from solver.model.rows import Job, Operation, OperationRef
from solver.model.shop import Shop

JOB, NAME = 0, 1
_TIME_HELP = (
    "Time per piece. Leave it empty where this cannot do the operation. For a setup of its own, write setup + time."
)
_NEW_MACHINE = Column(
    "new", "+ Machine", "Type a time here to add a machine. Double-click a header to name it.", numeric=True, width=10
)
EXTRAS = (
    Column("setup", "Setup", "Working time before the first piece", numeric=True, width=7),
    Column(
        "wait",
        "Wait",
        "Clock time before the job's next operation can start, such as cooling or transport",
        numeric=True,
        width=7,
    ),
    Column("family", "Family", "Changeovers depend on it: a colour, a material, a tool", width=9),
    Column("description", "Description", width=22),
    Column("pin", "Pin", "A machine, or machine @ start. Also shows work that is done or running", width=30),
)
EVERY_MACHINE = Column("machine", "Every machine of a group")
_Rows = list[tuple[str, Operation]]


def extras_in(jobs: Iterable[Job]) -> set[str]:
    """The optional columns that these jobs need."""
    used: set[str] = set()
    machines: set[str] = set()
    for operation in (operation for job in jobs for operation in job.operations):
        used.update(field for field in ("wait", "family", "description", "pin") if getattr(operation, field))
        used.update(typo.field for typo in operation.typos)
        machines.update((option.machine for option in operation.options), (typo.machine for typo in operation.typos))
        if operation.actual:
            used.add("pin")
        if "setup" not in used and any(map(operator.itemgetter(2), operation.options)):
            used.add("setup")
    return used | {f"{EVERY_MACHINE.field} {name}" for name in machines}


def _time_columns(shop: Shop, extras: set[str]) -> list[str]:
    """A group stands in for its machines, unless they have times of their own."""
    names: list[str] = []
    for machine in shop.machines:
        names += [machine.group] * (machine.group in shop.groups)
        if machine.group not in shop.groups or {EVERY_MACHINE.field, f"{EVERY_MACHINE.field} {machine.name}"} & extras:
            names.append(machine.name)
    return list(dict.fromkeys(names))


class OperationsGrid(Grid):
    thing = "operation"
    frozen_columns = 2

    def __init__(self, shop: Shop, extras: set[str], *, adds_machines: bool = True) -> None:
        super().__init__(shop)
        self._first_rows = [0, *accumulate(len(job.operations) for job in shop.jobs)]
        names = _time_columns(shop, extras)
        self.columns = [
            Column("job", "Job", "Leave it empty to continue the job above. Rename a job in its first row", width=9),
            Column("name", "Operation", "A job's operations run from top to bottom", width=10),
            *(
                Column(
                    "time", name, ("Any machine of this group. " * (name in shop.groups)) + _TIME_HELP, name, True, 6
                )
                for name in names
            ),
            *(column for column in EXTRAS if column.field in extras),
            *[_NEW_MACHINE] * adds_machines,
        ]

    @property
    def row_count(self) -> int:
        return self._first_rows[-1]

    def ref(self, row: int) -> OperationRef:
        job = bisect_right(self._first_rows, row) - 1
        return OperationRef(job, row - self._first_rows[job])

    def row_of(self, ref: OperationRef) -> int:
        return self._first_rows[ref.job] + ref.step

    def text(self, row: int, column: int) -> str:
        ref = self.ref(row)
        return (
            self.shop.jobs[ref.job].name
            if column == JOB
            else operation_text(self.shop.operation(ref), self.columns[column], self.cells)
        )

    def repeats_above(self, row: int, column: int) -> bool:
        return column == JOB and self.ref(row).step > 0

    def is_banded(self, row: int) -> bool:
        return self.ref(row).job % 2 == 1

    def matches(self, row: int, wanted: str) -> bool:
        ref = self.ref(row)
        job, operation = self.shop.jobs[ref.job], self.shop.operation(ref)
        words = (
            job.name,
            job.product,
            operation.name,
            operation.family,
            operation.description,
            *(option[0] for option in operation.options),
        )
        return wanted in "\n".join(words).casefold()

    def suggestions(self, column: int) -> list[str]:
        field = self.columns[column].field
        if field == "family":
            return sorted({operation.family for job in self.shop.jobs for operation in job.operations} - {""})
        return list(self.shop.machine_index) if field == "pin" else []

    def cell_of(self, problem: Problem) -> tuple[int, int] | None:
        if problem.table != "operations" or problem.row is None or problem.step is None:
            return None
        field = {"actual": "pin"}.get(problem.field, problem.field)
        column = self.column_of(field, problem.machine if field == "time" else "")
        return self.row_of(OperationRef(problem.row, problem.step)), NAME if column is None else column

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        enforce_limits(operations=max(edits, default=0) + 1)
        shop, columns = self._with_new_machines(edits)
        changed: dict[int, Operation] = {}
        for row, texts in pulsing(edits.items(), pulse):
            operation = self.shop.operation(self.ref(row)) if row < self.row_count else Operation("")
            typed = [(columns[column], text) for column, text in texts.items() if column != JOB and column in columns]
            changed[row] = with_cells(operation, typed, shop, self.cells)
        if all(row < self.row_count and JOB not in texts for row, texts in edits.items()):
            return shop.with_operations({self.ref(row): operation for row, operation in changed.items()})
        if renamed := self._renamed_job(edits):
            return renamed
        rows = list(self._rows)
        for row, texts in sorted(edits.items()):
            above = rows[min(row, len(rows)) - 1][0] if rows and row else ""
            if row < self.row_count:
                rows[row] = (texts.get(JOB, rows[row][0]) or above or rows[row][0], changed[row])
            elif any(texts.values()):
                rows.append(
                    (texts.get(JOB) or above or unused_name("Job 1", {job.name for job in shop.jobs}), changed[row])
                )
        return _regrouped(shop, rows)

    def _with_new_machines(self, edits: Edits) -> tuple[Shop, dict[int, Column]]:
        """Text in the last column, or pasted past it, makes machines."""
        shop, columns = self.shop, dict(enumerate(self.columns[:-1]))
        new_columns = sorted(
            {column for texts in edits.values() for column, text in texts.items() if text and column not in columns}
        )
        enforce_limits(machines=len(shop.machines) + len(new_columns))
        for column in new_columns:
            shop = with_machine(shop)
            columns[column] = Column("time", "", machine=shop.machines[-1].name)
        return shop, columns

    def _renamed_job(self, edits: Edits) -> Shop | None:
        (row, texts), *others = edits.items()
        name = texts.get(JOB)
        if (
            others
            or len(texts) > 1
            or not name
            or row >= self.row_count
            or self.ref(row).step
            or any(job.name == name for job in self.shop.jobs)
        ):
            return None
        index = self.ref(row).job
        return self.shop.with_job(index, replace(self.shop.jobs[index], name=name))

    @cached_property
    def _rows(self) -> _Rows:
        return [(job.name, operation) for job in self.shop.jobs for operation in job.operations]

    def inserted(self, row: int) -> Shop:
        if row >= self.row_count:
            return self.edited({row: {NAME: ""} if self.row_count else {JOB: "Job 1"}})
        return _regrouped(self.shop, [*self._rows[:row], (self._rows[row][0], Operation("")), *self._rows[row:]])

    def duplicated(self, rows: list[int]) -> Shop:
        """Whole jobs become new jobs; other rows are repeated within theirs."""
        chosen, jobs, job_names = set(rows), [], {job.name for job in self.shop.jobs}
        enforce_limits(operations=self.row_count + len(rows))
        for first, job in zip(self._first_rows, self.shop.jobs, strict=False):
            steps = [step for step in range(len(job.operations)) if first + step in chosen]
            if steps and len(steps) == len(job.operations):
                jobs += [job, job_copy(job, job_names)]
            elif steps:
                names, copies = {operation.name for operation in job.operations}, []
                for step in steps:
                    names.add(name := unused_name(job.operations[step].name, names))
                    copies.append(replace(job.operations[step], name=name, pin=None, actual=None))
                jobs.append(
                    replace(
                        job, operations=(*job.operations[: steps[-1] + 1], *copies, *job.operations[steps[-1] + 1 :])
                    )
                )
            else:
                jobs.append(job)
        return replace(self.shop, jobs=tuple(jobs))

    def deleted(self, rows: list[int]) -> Shop:
        gone = set(rows)
        return _regrouped(self.shop, [entry for row, entry in enumerate(self._rows) if row not in gone])

    def moved(self, rows: list[int], step: int) -> Shop:
        """Operations move within their job. Whole jobs move past the next job."""
        refs = [self.ref(row) for row in rows]
        jobs = sorted({ref.job for ref in refs})
        if len(refs) == sum(len(self.shop.jobs[job].operations) for job in jobs):
            return replace(self.shop, jobs=shifted(self.shop.jobs, jobs, step))
        if len(jobs) > 1:
            return self.shop
        job = self.shop.jobs[jobs[0]]
        return self.shop.with_job(
            jobs[0], replace(job, operations=shifted(job.operations, [ref.step for ref in refs], step))
        )


def job_copy(job: Job, taken: set[str]) -> Job:
    taken.add(name := unused_name(job.name, taken))
    return replace(
        job, name=name, operations=tuple(replace(operation, pin=None, actual=None) for operation in job.operations)
    )


def _regrouped(shop: Shop, rows: _Rows) -> Shop:
    """Jobs from rows. A job that has lost its last operation goes; one that never had any stays."""
    by_job: dict[str, list[Operation]] = {}
    for name, operation in rows:
        by_job.setdefault(name, []).append(operation)
    known, jobs = {job.name: job for job in shop.jobs}, []
    for name, operations in by_job.items():
        job = known.get(name) or Job(name)
        if len(operations) != len(job.operations) or not all(map(operator.is_, operations, job.operations)):
            job = replace(job, operations=_named(operations))
        jobs.append(job)
    return replace(shop, jobs=(*jobs, *(job for job in shop.jobs if not job.operations and job.name not in by_job)))


def _named(operations: list[Operation]) -> tuple[Operation, ...]:
    taken = {operation.name for operation in operations}
    for step, operation in enumerate(operations):
        if not operation.name:
            taken.add(name := unused_name(str(step + 1), taken))
            operations[step] = replace(operation, name=name)
    return tuple(operations)
