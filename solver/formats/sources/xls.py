"""The binary .xls of Excel 97 to 2003, and of the systems that still write it."""

import io
import struct
from collections.abc import Iterator

import olefile
import xlrd

from solver.formats.files import Pulse
from solver.formats.sources import cell_values
from solver.formats.sources.book import CELLS_PER_ROW, Book, Page, damaged, locked
from solver.formats.sources.cell_values import GENERAL, NumberFormat
from solver.formats.sources.limits import too_many_cells
from solver.formats.sources.sheet import Unreadable, clean

_FORMULA, _END, _PASSWORD, _SHEET, _MERGED, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0xE5, 0x809
_CELLS = (_FORMULA, 0xBD, 0xBE, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E)
_CELL_FORMATS = (0xE0, 0x43, 0x243, 0x443)
_LAST_COLUMN = 255
_COPIES = 3  # what a cell costs there and here, against one of ours
_EMPTY_TEXT_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_EMPTY_TEXT_TOKEN = b"\x17\x00"
_CALCULATE_ON_OPENING = 0x02
_Formula = tuple[int, int]  # row and column


def read_xls(data: bytes, name: str, pulse: Pulse) -> Book:
    stream = _workbook_stream(data, name) if data.startswith(olefile.MAGIC) else data
    book = Book(name, len(stream))
    unproven = _survey(stream, book)
    # Small systems write cells with no record of their formats, which xlrd takes only if it is not asked for those.
    has_formats = any(code in _CELL_FORMATS for code, _ in _records(stream, 0))
    source = xlrd.open_workbook(
        file_contents=stream, formatting_info=has_formats, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    book.from_1904 = bool(source.datemode)
    formats = [_format(source, style.format_key) for style in source.xf_list] if has_formats else []
    for index, title in enumerate(source.sheet_names()):
        pulse(index / source.nsheets)
        page = book.add_page(clean(title))
        _read_sheet(source.sheet_by_index(index), page, formats, unproven.get(index, []))
        source.unload_sheet(index)
    return book


def _workbook_stream(data: bytes, name: str) -> bytes:
    # The header's counts of sectors, and each stream's size, are believed by the loops that follow them.
    shift, tables, _, _, _, _, small_tables, _, table_lists = struct.unpack_from("<H12x8I", data, 30)
    if shift not in (9, 12) or max(tables, small_tables, table_lists) << shift > len(data):
        raise damaged(name)
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise locked(name)
        path = "Workbook" if container.exists("Workbook") else "Book"
        if max(container.get_size(path), getattr(container.root, "size", 0)) > len(data):
            raise damaged(name)
        return container.openstream(path).read()


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """From the beginning of the workbook or of a sheet to its end, without the charts within."""
    depth = 0
    while position + 4 <= len(stream):
        code, size = struct.unpack_from("<HH", stream, position)
        depth += (code == _BEGIN) - (code == _END)
        if code == _END and depth <= 0:
            return
        if depth <= 1:
            yield code, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _survey(stream: bytes, book: Book) -> dict[int, list[_Formula]]:
    """Refuses what xlrd would spend too much on. Returns, by sheet, the formulas whose result may be a placeholder."""
    positions = []
    for code, record in _records(stream, 0):
        if code == _PASSWORD:
            raise locked(book.name)
        if code == _SHEET and record[5] == 0:
            positions.append(int.from_bytes(record[:4], "little"))
    unproven: dict[int, list[_Formula]] = {}
    calculated, size, cells = False, 0, 0
    for index, position in enumerate(positions):
        widths: dict[int, int] = {}
        for code, record in _records(stream, position):
            size += 4 + len(record)
            if size > len(stream):  # sheets that share their records
                raise damaged(book.name)
            for row, column in _corners(code, record):
                if column > _LAST_COLUMN:
                    raise damaged(book.name)
                widths[row] = max(column + 1, widths.get(row, 0))
            if code == _FORMULA:
                row, column, _, result, flags = struct.unpack_from("<HHH8sH", record)
                no_text = result == _EMPTY_TEXT_RESULT and _EMPTY_TEXT_TOKEN not in record[22:]
                calculated |= not (no_text or (result == bytes(8) and flags & _CALCULATE_ON_OPENING))
                unproven.setdefault(index, []).append((row, column))
        # xlrd makes every row down to the last, and each as far as its last cell.
        cells += CELLS_PER_ROW * max(widths, default=0) + _COPIES * sum(widths.values())
        if cells > book.cells_left:
            raise too_many_cells(book.name)
    return {} if calculated else unproven


def _corners(code: int, record: bytes) -> list[tuple[int, int]]:
    """The rows and columns to which a record stretches its sheet."""
    if code == _MERGED:
        return [(bottom, 0) for _, bottom, _, _ in struct.iter_unpack("<4H", record[2:])]
    return [struct.unpack_from("<HH", record)] if code in _CELLS else []


def _format(source: xlrd.Book, number: int) -> NumberFormat:
    own = source.format_map.get(number)
    if own and own.format_str:
        return cell_values.number_format(own.format_str)
    return cell_values.BUILT_IN_FORMATS.get(number, GENERAL)


def _read_sheet(sheet: xlrd.sheet.Sheet, page: Page, formats: list[NumberFormat], unproven: list[_Formula]) -> None:
    page.hidden = bool(sheet.visibility)
    if page.hidden:
        return
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_TEXT:
                page.put(row, column, clean(str(value)))
            elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                shown = formats[sheet.cell_xf_index(row, column)] if formats else GENERAL
                page.put(row, column, cell_values.number_cell(float(value), shown, page.book.from_1904))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                page.put(row, column, cell_values.truth_cell(bool(value)))
            elif kind == xlrd.XL_CELL_ERROR:
                page.put(row, column, Unreadable(xlrd.error_text_from_code.get(int(value), "#VALUE!")))
    for row, column in unproven:
        page.put(row, column, Unreadable("=…"))
    for top, bottom, left, right in sheet.merged_cells:
        page.merge(range(top, bottom), range(left, right))
    page.hidden_rows += [range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden]
    page.hidden_columns += [
        range(at, at + 1) for at, info in sheet.colinfo_map.items() if info.hidden or not info.width
    ]
