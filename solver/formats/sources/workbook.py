"""From .xlsx to sheets of text."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time, timedelta
from typing import Any

from solver.formats.files import FILE_LIMIT_TEXT, Pulse
from solver.formats.sources.sheet import Exact, Sheet, Unreadable, clean
from solver.model.errors import CancelledError, ShopError
from solver.model.limits import MAX_FILE_BYTES, MAX_MACHINES

SAVE_AS_XLSX = (
    "Open it in Excel or LibreOffice, choose File > Save As, and pick Excel Workbook (.xlsx) without a password."
)
_MOST_COLUMNS = MAX_MACHINES + 100
_MOST_ROWS = 2**20
_MOST_CELLS = 110_000_000
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
# openpyxl gives None both for an empty cell and for a formula without a stored result.
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+\d+)"((?:(?!t="str")[^<>])*)><f[^<>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>'
)


def read_workbook(data: bytes, name: str, pulse: Pulse) -> list[Sheet]:
    import openpyxl  # slow to import, and the window should not wait for it

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "mimetype" in archive.namelist() or "xl/workbook.bin" in archive.namelist():
            raise ShopError(f"{name} is not in the .xlsx format. {SAVE_AS_XLSX}")
        # zipfile stops at a member's declared size, so the declared sizes can be trusted.
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise ShopError(f"{name} unpacks to more than {FILE_LIMIT_TEXT}.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = [
                _read_sheet(page, archive, name, pulse) for page in book.worksheets if page.sheet_state == "visible"
            ]
    except (ShopError, CancelledError, MemoryError):
        raise
    except Exception as error:  # a damaged archive raises errors of a dozen libraries
        raise ShopError(f"{name} is damaged, or not a workbook. {SAVE_AS_XLSX}") from error
    if sheets:
        hidden = [page.title for page in book.worksheets if page.sheet_state != "visible"]
        sheets[0].notices += [f"{name}: the hidden sheet {title} was not read." for title in hidden]
    return sheets


def _read_sheet(page: Any, archive: zipfile.ZipFile, file_name: str, pulse: Pulse) -> Sheet:
    sheet = Sheet(page.title, f"{file_name}, sheet {page.title}", [])
    xml = archive.read(page._worksheet_path)
    row_count, cell_count = max(1, xml.count(b"<row")), 0
    page.reset_dimensions()  # other programs write wrong ones
    for cells in page.iter_rows():
        row = ["" if cell.value is None else _text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        sheet.rows.append(row)
        cell_count += len(cells)
        if len(row) > _MOST_COLUMNS or len(sheet.rows) > _MOST_ROWS or cell_count > _MOST_CELLS:
            raise ShopError(
                f"{sheet.place} has more rows or columns than the limit of {MAX_MACHINES:,} machines needs."
            )
        if len(sheet.rows) % 256 == 0:
            pulse(min(1.0, len(sheet.rows) / row_count))
    _mark_uncalculated(sheet, xml)
    _fill_merged(sheet, xml)
    return sheet


def _put(sheet: Sheet, row: int, column: int, text: str) -> None:
    if row < len(sheet.rows) and column < _MOST_COLUMNS:
        cells = sheet.rows[row]
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text


def _mark_uncalculated(sheet: Sheet, xml: bytes) -> None:
    from openpyxl.utils import coordinate_to_tuple

    for match in _UNCALCULATED.finditer(xml) if b"<f" in xml else ():
        row, column = coordinate_to_tuple(match[1].decode())
        _put(sheet, row - 1, column - 1, Unreadable("=" + (match[3] or b"").decode()))


def _fill_merged(sheet: Sheet, xml: bytes) -> None:
    """A merged cell holds for all its rows. Across columns only a number does: text there is a title."""
    from openpyxl.utils import range_boundaries

    filled = 0
    for match in _MERGED.finditer(xml):
        left, top, right, bottom = (int(edge or 0) - 1 for edge in range_boundaries(match[1].decode()))
        text = sheet.rows[top][left] if top < len(sheet.rows) and left < len(sheet.rows[top]) else ""
        columns = range(left, min(right if isinstance(text, Exact) else left, _MOST_COLUMNS) + 1)
        for row in range(top, min(bottom + 1, len(sheet.rows)) if text else top):
            filled += columns.stop
            if filled > _MOST_CELLS:
                raise ShopError(f"{sheet.place} has more merged cells than any shop within the limits needs.")
            for column in columns:
                _put(sheet, row, column, text)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, str):
        return Unreadable(value) if cell.data_type == "e" and value != "#N/A" else clean(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        if value != int(value):
            return Exact(repr(value))
        padded = re.fullmatch("0{2,}", cell.number_format or "")
        return Exact(str(int(value)).zfill(len(padded[0]) if padded else 0))
    if isinstance(value, datetime) and value.year <= 1900:  # a duration of a day or more, shown as a clock time
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(abs(round(value.total_seconds(), 3)), 60)
        clock = f"{int(minutes) // 60}:{int(minutes) % 60:02}" + (
            f":{seconds:06.3f}".removesuffix(".000") if seconds else ""
        )
        return ("-" if value < timedelta() else "") + clock
    if isinstance(value, datetime):
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        shows_time = value.time() != time() or "h" in (cell.number_format or "").lower()
        return str(value if shows_time else value.date())
    return str(value)
