"""Finds which rows of an export stand for which jobs and operations, by the names that its cells hold."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.formats.numbers import number_text
from solver.formats.sources.sheet import clean, unguarded
from solver.model.naming import loose_name
from solver.model.rows import Job
from solver.model.shop import Shop

Rows = Sequence[Sequence[str]]
# A column names the operations if it has this share of them.
ENOUGH_OPERATIONS = 0.9
JOB_COLUMNS_TRIED = 3


class RowOf(NamedTuple):
    job: str
    operations: tuple[str, ...]  # all of the job's, where it has one row; none where the row cannot be told


def _key(text: str) -> str:
    return loose_name(clean(unguarded(text)))


def rows_of_work(rows: Rows, export: Shop) -> dict[int, RowOf]:
    """By position in `rows`. Empty where no column holds the export's jobs."""
    width, jobs = max(map(len, rows), default=0), {_key(job.name): job for job in export.jobs}
    keys = [[*map(_key, row), *[""] * (width - len(row))] for row in rows]
    by_column = [_jobs_by_row(keys, column, jobs) for column in range(width)]
    by_column.sort(key=lambda found: -len({job.name for job in found.values()}))
    readings = [_by_name(keys, found, column) for found in by_column[:JOB_COLUMNS_TRIED] for column in range(width)]
    readings = [found for found in readings if _operation_count(found) >= ENOUGH_OPERATIONS * export.operation_count]
    readings += [_by_position(keys, found) for found in by_column[:JOB_COLUMNS_TRIED]]
    marks = {
        (job.name, operation.name): (
            {_key(option.machine) for option in operation.options},
            {_key(number_text(option.time, mark)) for option in operation.options for mark in ".,"},
        )
        for _, job, operation in export.operations()
    }

    def agreement(found: dict[int, RowOf]) -> int:
        """Small numbers in any column may look like names. The right rows also hold the machines and times."""
        pairs = ((keys[index], marks[job, name]) for index, (job, names) in found.items() for name in names)
        return sum(1 + sum(not own.isdisjoint(row) for own in wanted) for row, wanted in pairs)

    return max(readings, key=agreement, default={})


def is_row_by_row(found: dict[int, RowOf], export: Shop) -> bool:
    """False for a table whose jobs stand side by side, of which one column finds only one."""
    return 2 * len({row.job for row in found.values()}) > len(export.jobs)


def coverage(found: dict[int, RowOf]) -> tuple[int, int]:
    """Of a workbook's sheets, the one with most operations is meant, and then the one with most rows for them."""
    return _operation_count(found), len(found)


def _operation_count(found: dict[int, RowOf]) -> int:
    return len({(job, operation) for job, operations in found.values() for operation in operations})


def _jobs_by_row(keys: list[list[str]], column: int, jobs: dict[str, Job]) -> dict[int, Job]:
    """An order of several parts is named with the part. An empty cell continues the job above."""
    orders = {name.partition(" ")[0] for name in jobs if " " in name}
    found: dict[int, Job] = {}
    for index, row in enumerate(keys):
        job = jobs.get(cell := row[column]) if row[column] else found.get(index - 1) if any(row) else None
        if row[column] and cell.partition(" ")[0] in orders:
            job = next((jobs[name] for other in row if (name := f"{cell} {other}") in jobs), job)
        if job:
            found[index] = job
    return found


def _by_name(keys: list[list[str]], jobs: dict[int, Job], column: int) -> dict[int, RowOf]:
    """A second visit is `Deburr (2)`. Other rows that repeat a name are alternatives of one operation."""
    found, seen, names = {}, Counter[tuple[str, str]](), dict[str, dict[str, str]]()
    for index, job in jobs.items():
        if job.name not in names:
            names[job.name] = {_key(operation.name): operation.name for operation in job.operations}
        own, cell = names[job.name], keys[index][column]
        if cell in own:
            seen[job.name, cell] += 1
            found[index] = RowOf(job.name, (own.get(f"{cell} ({seen[job.name, cell]})", own[cell]),))
    return found


def _by_position(keys: list[list[str]], jobs: dict[int, Job]) -> dict[int, RowOf]:
    """For operations without names. A row goes to the next one whose machine it names, which holds in any order."""
    rows_of: dict[str, list[int]] = {}
    for index, job in jobs.items():
        rows_of.setdefault(job.name, []).append(index)
    found = {}
    for indices in rows_of.values():
        job = jobs[indices[0]]
        waiting = list(job.operations)
        for index in indices:
            cells = set(keys[index])
            fitting = [own for own in waiting if any(_key(option.machine) in cells for option in own.options)]
            if len(indices) == 1:
                found[index] = RowOf(job.name, tuple(own.name for own in waiting))
            elif operation := next(iter(fitting or waiting * (len(indices) == len(job.operations))), None):
                waiting.remove(operation)
                found[index] = RowOf(job.name, (operation.name,))
            else:
                found[index] = RowOf(job.name, ())
    return found
