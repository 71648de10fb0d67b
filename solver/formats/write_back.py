"""Writes the planner's own export again, with the plan in four more columns."""

import csv
import io
import re
import warnings
from collections.abc import Sequence
from copy import copy
from datetime import datetime
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple

from solver.formats.export_rows import RowOf, Rows, coverage, is_row_by_row, rows_of_work
from solver.formats.exports import stamp_of, stored_choices
from solver.formats.files import Pulse, no_pulse, read_bytes, write_atomically
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load
from solver.formats.sources.sheet import Exact, Sheet, column_letter, guarded, unguarded
from solver.formats.writers.delimited import Value, cell_text, csv_bytes
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.errors import ShopError
from solver.model.project import Project, Source
from solver.model.schedule import Schedule, by_name

ADDED = ("Planned machine", "Planned start", "Planned end", "Job finish")
ENDINGS = (".csv", ".xlsx")
# A signed number, a lone sign, and the way in which exports keep leading zeros.
_HARMLESS = re.compile(r'[+-]?[\d.,]*|="[^"]*"')


class _Additions(NamedTuple):
    column: int  # the first that is free
    cells: dict[int, Sequence[Value]]  # by row, with the header's
    missed: int  # planned operations that have no row


def export_of(project: Project, project_path: Path | None) -> Path:
    """It may have moved with the project, to another folder or computer."""
    if not (project.source and project.source.path):
        raise ShopError("This project was not imported from a file, so there is no export to write the plan into.")
    path = Path(project.source.path)
    beside = [project_path.parent / PureWindowsPath(project.source.path).name] if project_path else []
    if found := next((own for own in (path, *beside) if own.exists()), None):
        return found
    raise ShopError(f"The project's export, {path}, is not there. Put it back, or update the project from a new one.")


def write_back(project: Project, plan: Schedule, export: Path, out: Path, pulse: Pulse = no_pulse) -> list[str]:
    """Gives notices. An export that is written in its own format keeps its other sheets, its looks and its encoding."""
    source, ending = project.source, out.suffix.lower()
    assert source
    if ending not in ENDINGS:
        raise ShopError(f"{out}: the ending must be {' or '.join(ENDINGS)}.")
    if out.exists() and (out.samefile(export) or out.parent.samefile(export)):
        raise ShopError(f"{out} is the export itself, which is never written over. Choose another name.")
    sheets = load(export, stored_choices(project, ImportChoices()), pulse)
    readings = [] if isinstance(sheets, Project) else [(own, rows_of_work(own.rows, source.export)) for own in sheets]
    if not any(is_row_by_row(found, source.export) for _, found in readings):
        raise ShopError(f"{export.name} has no rows that name the project's jobs, so the plan has no place in it.")
    notices = [f"{export.name} has changed since the project was updated from it."] * (stamp_of(export) != source.stamp)
    sheet, found = max(readings, key=lambda reading: coverage(reading[1]))
    if ending == ".csv" and export.is_file() and len(sheet.separator) == 1 and sheet.separator != " ":
        data, added = _into_text(read_bytes(export), sheet, source, plan)
    else:
        added = _additions(sheet.rows, found, plan)
        is_alike = ending == ".xlsx" == export.suffix.lower()
        if not (data := _into_workbook(read_bytes(export), sheet, added) if is_alike else b""):
            notices += [f"The formats of {export.name} could not be kept, only its cells."] * is_alike
            tables = [(own.name, _table(own, added if own is sheet else None)) for own, _ in readings if own.rows]
            data = workbook_bytes(tables, pulse) if ending == ".xlsx" else csv_bytes(_table(sheet, added))
    write_atomically(out, data, pulse)
    return notices + [f"{added.missed:,} of the planned operations have no row in {export.name}."] * bool(added.missed)


def _additions(rows: Rows, found: dict[int, RowOf], plan: Schedule) -> _Additions:
    planned, moment = by_name(plan), plan.shop.scale.moment
    finishes = {
        job.name: moment(end) for job, end in zip(plan.shop.jobs, plan.job_ends, strict=True) if end is not None
    }
    cells: dict[int, Sequence[Value]] = {}
    for index, (job, operations) in found.items():
        lots = (planned[job, operation] for operation in operations if (job, operation) in planned)
        placed = [part for lot in lots for part in lot.parts or (lot,)]
        span = (
            (moment(min(at.start for at in placed)), moment(max(at.end for at in placed))) if placed else (None, None)
        )
        cells[index] = ", ".join(dict.fromkeys(at.machine for at in placed)), *span, finishes.get(job)
    first = min(found, default=0)
    # The header is the fullest row above the work, and the last of several.
    for header in sorted(range(first), key=lambda index: sum(map(bool, rows[index])))[-1:]:
        cells[header] = ADDED
    written = {(job, operation) for job, operations in found.values() for operation in operations}
    width = max(map(len, rows[min(cells, default=0) : max(cells, default=0) + 1]), default=0)
    return _Additions(width, cells, len(planned.keys() - written))


def _into_text(content: bytes, sheet: Sheet, source: Source, plan: Schedule) -> tuple[bytes, _Additions]:
    encoding = sheet.encoding or "utf-8"
    text = content.decode(encoding, errors="replace")
    rows = list(csv.reader(io.StringIO(text.removeprefix("\ufeff"), newline=""), delimiter=sheet.separator))
    added, buffer = _additions(rows, rows_of_work(rows, source.export), plan), io.StringIO()
    writer = csv.writer(buffer, delimiter=sheet.separator, lineterminator="\r\n" if "\r\n" in text else "\n")
    mark = "," if sheet.separator == ";" else "."
    for index, row in enumerate(rows):
        if index in added.cells:
            row += [""] * (added.column - len(row)) + [cell_text(value, mark) for value in added.cells[index]]
        writer.writerow(cell if _HARMLESS.fullmatch(cell) else guarded(unguarded(cell)) for cell in row)
    try:
        return ("\ufeff" * text.startswith("\ufeff") + buffer.getvalue()).encode(encoding), added
    except UnicodeEncodeError:  # a machine's name, which the export's code page lacks
        return buffer.getvalue().encode("utf-8-sig", errors="replace"), added


def _into_workbook(content: bytes, sheet: Sheet, added: _Additions) -> bytes:
    """Empty where openpyxl cannot open it."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(content), rich_text=True)
        page: Any = book[sheet.name]
    except Exception:  # it refuses some workbooks that we read, and has no error class for that
        return b""
    first = max(added.column, page.max_column if page.max_column < added.column + 50 else 0) + 1
    for index, values in added.cells.items():
        for column, value in enumerate(values, first):
            cell = page.cell(sheet.number(index), column, value or None if isinstance(value, str) else value)
            if isinstance(value, datetime):
                cell.number_format = "yyyy-mm-dd hh:mm"
            elif value and isinstance(value, str):
                cell.data_type = "s"  # or =1+1 would be a formula
            if values is ADDED:
                beside = page.cell(sheet.number(index), added.column)
                cell.font, cell.fill = copy(beside.font), copy(beside.fill)
                page.column_dimensions[column_letter(column - 1)].width = 18
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _table(sheet: Sheet, added: _Additions | None) -> Table:
    width = max(map(len, sheet.rows)) + len(ADDED) * bool(added)
    rows: Table = []
    for index, row in enumerate(sheet.rows):
        cells: list[Value] = [float(cell) if isinstance(cell, Exact) else cell for cell in row]
        if added and index in added.cells:
            cells += [*[""] * (added.column - len(cells)), *added.cells[index]]
        rows.append(cells + [""] * (width - len(cells)))
    return [list(map(cell_text, rows[0])), *rows[1:]]  # a workbook's first row is its header
