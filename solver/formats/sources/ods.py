"""OpenDocument spreadsheets, as an archive (.ods) or flat (.fods)."""

import re
from collections.abc import Iterable

from solver.formats.sources import cell_values
from solver.formats.sources.archive import Archive
from solver.formats.sources.book import Book, Page, damaged, locked
from solver.formats.sources.sheet import Unreadable, clean, marking_errors
from solver.formats.sources.xml_walk import Attributes, local, walk

_MANIFEST = "META-INF/manifest.xml"
_VALUES = ("value", "string-value", "date-value", "time-value", "boolean-value")
_AROUND_A_NUMBER = re.compile(r'((?:[^\d"]{1,20}(?:\d{1,4}[-/])?)?)(\d(?:[\d.,]{0,40}\d)?)([^\d"]{0,40})')
_ASIDES = ("annotation", "frame", "custom-shape", "shapes")  # their text is not the cell's


def read_ods(archive: Archive) -> Book:
    def refuse(_: Attributes) -> None:
        raise locked(archive.name)

    if _MANIFEST in archive:
        walk(archive.pieces(_MANIFEST), archive.name, {"encryption-data": refuse})
    return read_open_document(archive.pieces("content.xml"), Book(archive.name, archive.size))


def read_open_document(pieces: Iterable[bytes] | Iterable[str], book: Book) -> Book:
    _Reader(book).read(pieces)
    if not book.pages:
        raise damaged(book.name)
    return book


def _count(attributes: Attributes, key: str) -> int:
    return max(1, int(attributes.get(key, 1)))


def _format_shown(shown: str) -> cell_values.NumberFormat:
    """A cell holds its number as it is shown, which tells the format's leading zeros, prefix and unit."""
    if not (parts := _AROUND_A_NUMBER.fullmatch(shown)):
        return cell_values.GENERAL
    prefix, number, unit = parts.groups()
    digits = "0.0" if not number.isdigit() else "0" * len(number) if number[0] == "0" else "0"
    return cell_values.number_format(f'"{prefix}"{digits}"{unit}"')


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._page: Page
        self._text: list[str] = []
        self._lines: list[str] = []
        self._style, self._aside = "", 0
        self._hidden_styles: set[str] = set()
        self._rows = self._columns = self._declared_columns = range(0)
        self._cell: Attributes = {}
        self._is_error = False

    def read(self, pieces: Iterable[bytes] | Iterable[str]) -> None:
        starts = {
            "style": self._start_style,
            "table-properties": self._start_table_properties,
            "null-date": self._start_null_date,
            "table": self._start_table,
            "table-column": self._start_column,
            "table-row": self._start_row,
            "table-cell": self._start_cell,
            "covered-table-cell": self._start_cell,
            "p": lambda _: self._text.clear(),
            "s": lambda _: self._text.append(" "),
            "tab": lambda _: self._text.append(" "),
            "line-break": lambda _: self._text.append("\n"),
            **dict.fromkeys(_ASIDES, self._start_aside),
        }
        ends = {"table-cell": self._end_cell, "p": self._end_line, **dict.fromkeys(_ASIDES, self._end_aside)}
        walk(pieces, self._book.name, starts, ends, self._text)

    def _start_style(self, style: Attributes) -> None:
        self._style = local(style).get("name", "")

    def _start_table_properties(self, properties: Attributes) -> None:
        if local(properties).get("display") == "false":
            self._hidden_styles.add(self._style)

    def _start_null_date(self, null_date: Attributes) -> None:
        self._book.from_1904 = local(null_date).get("date-value", "").startswith("1904")

    def _start_aside(self, _: Attributes) -> None:
        self._aside += 1

    def _end_aside(self) -> None:
        self._aside -= 1

    def _start_table(self, table: Attributes) -> None:
        if not self._aside:  # a chart has a table of its own
            table = local(table)
            self._page = self._book.add_page(clean(table.get("name", "")))
            self._page.hidden = table.get("style-name") in self._hidden_styles
            self._rows = self._declared_columns = range(0)

    def _start_column(self, column: Attributes) -> None:
        if not self._aside:
            column, first = local(column), self._declared_columns.stop
            self._declared_columns = range(first, first + _count(column, "number-columns-repeated"))
            if column.get("visibility", "visible") != "visible":
                self._page.hidden_columns.append(self._declared_columns)

    def _start_row(self, row: Attributes) -> None:
        if not self._aside:
            row, first = local(row), self._rows.stop
            self._rows, self._columns = range(first, first + _count(row, "number-rows-repeated")), range(0)
            if row.get("visibility", "visible") != "visible":
                self._page.hidden_rows.append(self._rows)

    def _start_cell(self, cell: Attributes) -> None:
        if not self._aside:
            # LibreOffice marks an error by a second value-type, under a prefix of its own.
            self._is_error = any(key.endswith(":value-type") and kind == "error" for key, kind in cell.items())
            self._cell, first = local(cell), self._columns.stop
            self._columns = range(first, first + _count(self._cell, "number-columns-repeated"))
            self._lines.clear()

    def _end_line(self) -> None:
        if not self._aside:
            self._lines.append("".join(self._text))

    def _end_cell(self) -> None:
        if self._aside or self._page.hidden:
            return
        top, left = self._rows.start, self._columns.start
        self._page.fill(self._rows, self._columns, self._cell_text())
        self._page.merge(
            range(top, top + _count(self._cell, "number-rows-spanned")),
            range(left, left + _count(self._cell, "number-columns-spanned")),
        )

    def _cell_text(self) -> str:
        cell, shown = self._cell, clean("\n".join(self._lines))
        kind = cell.get("value-type")
        if self._is_error or ("formula" in cell and isinstance(marking_errors(shown), Unreadable)):
            return Unreadable(shown or "#VALUE!")
        # Whoever calculates a formula also writes how its result looks.
        if "formula" in cell and not self._lines and all(cell.get(key, "") in ("", "0", "0.0") for key in _VALUES):
            return Unreadable("=" + cell["formula"].partition("=")[2])
        if kind in ("float", "percentage", "currency") and cell.get("value"):
            return cell_values.number_cell(float(cell["value"]), _format_shown(shown if kind == "float" else ""))
        if kind in ("date", "time") and (value := cell.get(f"{kind}-value")):
            return cell_values.iso_cell(value, cell_values.DATE_AND_TIME if ":" in shown else cell_values.DATE)
        if kind == "boolean":
            return cell_values.truth_cell(cell.get("boolean-value") == "true")
        return clean(cell.get("string-value", "")) or shown
