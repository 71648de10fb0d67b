"""A layout's reading of a table, and the rewriting of any layout as a row per operation and machine."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import islice, takewhile
from typing import NamedTuple

from solver.formats.tables.choices import Fault, LayoutName, Question
from solver.formats.tables.layout import Layout, Origin
from solver.formats.tables.roles import IGNORE
from solver.formats.tables.sample import Sample, is_total
from solver.model.limits import enforce_limits


class Fit(IntEnum):
    POSSIBLE = 1
    LIKELY = 2
    CLEAR = 3
    CERTAIN = 4


class Visit(NamedTuple):
    """One operation of a job, wherever it stands in the sheet."""

    job: str
    row: int
    cells: dict[str, str]  # by role
    columns: dict[str, int]  # where they came from


@dataclass
class Offer:
    name: LayoutName
    label: str  # the reading, in a planner's words
    fit: Fit
    evidence: str
    layout: Layout  # the planner's sheet, with the roles that this reading gives its columns
    example: str = ""  # the first job, so read
    questions: list[Question] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    visits: Callable[[], Iterator[Visit]] | None = None  # None where a row is an operation already
    also_uses: tuple[Layout, ...] = ()
    unvouched: tuple[int, ...] = ()  # columns taken for machines, though their headers do not say so

    def __post_init__(self) -> None:
        if self.visits and (first := list(islice(self.visits(), 12))):
            own = takewhile(lambda visit: visit.job == first[0].job, first)
            self.example = f"{first[0].job}: " + " → ".join(
                f"{visit.cells['machine']} ({visit.cells['time']})" for visit in own
            )

    def as_rows(self) -> Layout:
        return _rewritten(self.layout, self.visits()) if self.visits else self.layout


def job_rows(layout: Layout) -> Iterator[tuple[str, int, list[str]]]:
    """Of a table with a row per job: each job's name, row and cells. Jobs without a column are numbered."""
    column = layout.column("job") if "job" in layout.roles else layout.column("product")
    rows = ((index, cells) for index, cells in layout.body() if cells != layout.headers and not is_total(cells))
    for number, (index, cells) in enumerate(rows, 1):
        yield f"J{number}" if column is None else cells[column], index, cells


def with_job_column(layout: Layout, among: Iterable[int]) -> Layout:
    """Where each job has one row, a first column that never repeats names them."""
    first = next(iter(among), None)
    if first is None or layout.columns("job", "product") or not layout.sample[first].is_unique:
        return layout
    cells = layout.sample[first]
    numbered = bool(cells.wholes) and (cells.wholes in ([*range(len(cells.cells))], [*range(1, len(cells.cells) + 1)]))
    return layout.with_roles({first: "job"}) if cells.holds_names or numbered else layout


def _rewritten(source: Layout, visits: Iterable[Visit]) -> Layout:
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
