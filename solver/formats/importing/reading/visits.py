"""Rewrites a table of any layout as a row per operation and machine."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.formats.importing.layout import Layout, Origin
from solver.formats.importing.roles import IGNORE
from solver.formats.importing.sample import Sample, is_total
from solver.model.limits import enforce_limits


class Visit(NamedTuple):
    """One operation of a job, wherever it stands in the sheet."""

    job: str
    row: int
    cells: dict[str, str]  # by role
    columns: dict[str, int]  # where they came from


def job_rows(layout: Layout) -> Iterator[tuple[str, int, list[str]]]:
    """Of a table with a row per job: each job's name, row and cells. Jobs without a column are numbered."""
    column = layout.column("job") if "job" in layout.roles else layout.column("product")
    rows = ((index, cells) for index, cells in layout.body() if cells != layout.headers and not is_total(cells))
    for number, (index, cells) in enumerate(rows, 1):
        yield f"J{number}" if column is None else cells[column], index, cells


def as_long_table(source: Layout, visits: Iterable[Visit]) -> Layout:
    listed: list[Visit] = []
    for visit in visits:
        listed.append(visit)
        enforce_limits(operations=len(listed), place=source.sheet.place)
    own = list(dict.fromkeys(("machine", "time", *(role for visit in listed for role in visit.cells))))
    used = {column for visit in listed for column in visit.columns.values()}
    carried = [
        column
        for column, role in enumerate(source.roles)
        if column not in used
        and role not in (IGNORE, "job", "machine_times", "routing", *own)
        and not (role == "product" and "job" not in source.roles)
    ]
    owner = "product" if "product" in source.roles and "job" not in source.roles else "job"
    rows: list[list[str]] = []
    origins: list[Origin] = []
    for visit in listed:
        cells = source.sheet.rows[visit.row]
        rows.append(
            [visit.job, *(visit.cells.get(role, "") for role in own), *(_cell(cells, column) for column in carried)]
        )
        origins.append((visit.row, (source.column(owner), *map(visit.columns.get, own), *carried)))
    headers = [role.capitalize() for role in (owner, *own)] + [source.headers[column] for column in carried]
    roles = [owner, *own, *(source.roles[column] for column in carried)]
    sheet = replace(source.sheet, rows=rows, row_numbers=None, left_out={}, inputs={})
    return Layout(
        sheet,
        "operations",
        -1,
        headers,
        roles,
        len(roles),
        Sample(sheet, -1, len(roles)),
        source=source,
        origins=origins,
    )


def _cell(cells: Sequence[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""
