"""What the two views of Operations share: a row per operation, and the commands on rows."""

from abc import abstractmethod
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter

from garrhc_gui.tables.grids.columns import OPERATIONS, Column
from garrhc_gui.tables.grids.grid import Edits, Grid, shifted
from garrhc_gui.tables.grids.operation_cells import RowReader, operation_text
from garrhc_gui.tables.grids.usage import Usage
from solver.editing.jobs import Row, with_blank_operation, with_copies, with_rows
from solver.editing.resource_references import all_names
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.model.limits import enforce_limits
from solver.model.naming import unused_name
from solver.model.problem import Problem
from solver.model.rows import Operation, OperationRef
from solver.model.shop import Shop

JOB, NAME = 0, 1
_LEADING = (
    Column("job", "Job", "Leave it empty to continue the job above. Rename a job in its first row", width=9),
    Column("name", "Operation", "A job's operations run from top to bottom", width=10),
)


class OperationsTable(Grid):
    thing, table, offered = "operation", "operations", OPERATIONS
    frozen_columns = 2

    def __init__(self, shop: Shop, usage: Usage, times: Iterable[Column]) -> None:
        super().__init__(shop)
        self._usage = usage
        self._first_rows = [0, *accumulate(map(len, map(attrgetter("operations"), shop.jobs)))]
        self.columns = [*_LEADING, *times, *usage.columns(self.table, OPERATIONS)]

    @abstractmethod
    def _with_new_machines(self, edits: Edits) -> tuple[Shop, Mapping[int, Column]]:
        """The shop with the machines that these edits bring, and the columns that they write to."""

    @abstractmethod
    def _column_at_fault(self, problem: Problem) -> int | None:
        """For a problem with an operation's machines or times."""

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
        if column == JOB:
            return self.shop.jobs[ref.job].name
        return operation_text(self.shop.operation(ref), self.columns[column], self.cells)

    def repeats_above(self, row: int, column: int) -> bool:
        return column == JOB and self.ref(row).step > 0

    def is_banded(self, row: int) -> bool:
        return self.ref(row).job % 2 == 1

    def matches(self, row: int, wanted: str) -> bool:
        ref = self.ref(row)
        job, item = self.shop.jobs[ref.job], self.shop.operation(ref)
        words = (job.name, job.product, job.customer, item.name, item.family, item.description, item.status)
        machines = (option.machine for option in item.options)
        return wanted in "\n".join((*words, *item.operator, *item.tools, *machines)).casefold()

    def suggestions(self, row: int, column: int) -> list[str]:
        shop = self.shop
        match self.columns[column].field:
            case "family":
                return self._usage.names("family")
            case "pin":
                return list(shop.machine_index)
            case "machines":
                return [*shop.groups, *shop.machine_index]
            case "operator":
                return list(shop.crews)
            case "tools":
                return self._tools()
            case "after":
                return ["start", *self._siblings(row)]
        return super().suggestions(row, column)

    def _tools(self) -> list[str]:
        return list(dict.fromkeys((*all_names(self.shop.tools), *self._usage.names("tool"))))

    def _siblings(self, row: int) -> list[str]:
        if row >= self.row_count:
            return []
        ref = self.ref(row)
        return [item.name for step, item in enumerate(self.shop.jobs[ref.job].operations) if step != ref.step]

    def cell_of(self, problem: Problem) -> tuple[int, int] | None:
        if problem.table != self.table or problem.row is None or problem.step is None:
            return None
        column = (
            self._column_at_fault(problem)
            if problem.field in ("time", "options")
            else self.column_of({"actual": "pin"}.get(problem.field, problem.field))
        )
        return self.row_of(OperationRef(problem.row, problem.step)), NAME if column is None else column

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        enforce_limits(operations=max(edits, default=0) + 1)
        shop, columns = self._with_new_machines(edits)
        reader, after = RowReader(shop, self.cells, dict.fromkeys(self._tools())), self.column_of("after")
        changed: dict[int, Operation] = {}
        for row, texts in pulsing(edits.items(), pulse):
            operation = shop.operation(self.ref(row)) if row < self.row_count else Operation("")
            typed = [(columns[column], text) for column, text in texts.items() if column != JOB and column in columns]
            changed[row] = reader.with_cells(operation, typed, self._siblings(row) if after in texts else ())
        if all(row < self.row_count and JOB not in texts and NAME not in texts for row, texts in edits.items()):
            return shop.with_operations({self.ref(row): operation for row, operation in changed.items()})
        return with_rows(shop, *(self._renamed_job(edits) or self._rows_with_jobs(edits, changed)))

    def _renamed_job(self, edits: Edits) -> tuple[dict[OperationRef, Row], list[Row]] | None:
        (row, texts), *others = edits.items()
        name = texts.get(JOB)
        if others or len(texts) > 1 or not name or row >= self.row_count or self.ref(row).step:
            return None
        if name in map(attrgetter("name"), self.shop.jobs):
            return None
        index = self.ref(row).job
        steps = enumerate(self.shop.jobs[index].operations)
        return {OperationRef(index, step): Row(name, operation) for step, operation in steps}, []

    def _rows_with_jobs(
        self, edits: Edits, changed: Mapping[int, Operation]
    ) -> tuple[dict[OperationRef, Row], list[Row]]:
        """An empty Job continues the job above."""
        jobs: dict[int, str] = {}
        rows: dict[OperationRef, Row] = {}
        added: list[Row] = []
        for row, texts in sorted(edits.items()):
            place = min(row, self.row_count + len(added))
            above = jobs.get(place - 1) or (self.text(place - 1, JOB) if place else "")
            if row < self.row_count:
                jobs[place] = texts.get(JOB, own := self.text(row, JOB)) or above or own
                rows[self.ref(row)] = Row(jobs[place], changed[row])
            elif any(texts.values()):
                jobs[place] = texts.get(JOB) or above or unused_name("Job 1", {job.name for job in self.shop.jobs})
                added.append(Row(jobs[place], changed[row]))
        return rows, added

    def inserted(self, row: int) -> Shop:
        if row < self.row_count:
            return with_blank_operation(self.shop, self.ref(row))
        return with_rows(self.shop, {}, [Row(self.text(row - 1, JOB) if row else "Job 1", Operation(""))])

    def _whole_jobs(self, refs: list[OperationRef]) -> list[int]:
        counts = Counter(ref.job for ref in refs)
        return [job for job, count in counts.items() if count == len(self.shop.jobs[job].operations)]

    def duplicated(self, rows: list[int]) -> Shop:
        """Whole jobs become new jobs; other rows are repeated within theirs."""
        enforce_limits(operations=self.row_count + len(rows))
        refs = list(map(self.ref, rows))
        whole = dict.fromkeys(self._whole_jobs(refs))
        return with_copies(self.shop, whole, (ref for ref in refs if ref.job not in whole))

    def deleted(self, rows: list[int]) -> Shop:
        return with_rows(self.shop, dict.fromkeys(map(self.ref, rows)))

    def moved(self, rows: list[int], step: int) -> Shop:
        """Operations move within their job. Whole jobs move past the next job."""
        refs = list(map(self.ref, rows))
        jobs = sorted({ref.job for ref in refs})
        if jobs == self._whole_jobs(refs):
            return replace(self.shop, jobs=shifted(self.shop.jobs, jobs, step))
        if len(jobs) > 1:
            return self.shop
        job = self.shop.jobs[jobs[0]]
        return self.shop.with_job(
            jobs[0], replace(job, operations=shifted(job.operations, [ref.step for ref in refs], step))
        )
