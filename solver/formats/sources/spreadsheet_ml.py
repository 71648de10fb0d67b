"""XML Spreadsheet 2003, which many ERP systems save with the ending .xls."""

from bisect import bisect_right
from collections.abc import Iterable

from solver.formats.sources import cell_values
from solver.formats.sources.book import Book, Page
from solver.formats.sources.cell_values import DATE, DATE_AND_TIME, GENERAL, TIME, NumberFormat
from solver.formats.sources.sheet import Unreadable, clean
from solver.formats.sources.xml_walk import Attributes, is_true, local, walk

_NAMED_FORMATS = {
    "General Date": DATE_AND_TIME,
    **dict.fromkeys(("Long Date", "Medium Date", "Short Date"), DATE),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), TIME),
    **dict.fromkeys(("General Number", "Currency", "Euro Currency", "Fixed", "Standard", "Percent"), GENERAL),
    **dict.fromkeys(("Scientific", "Yes/No", "True/False", "On/Off"), GENERAL),
}


def read_spreadsheet_ml(pieces: Iterable[str], book: Book) -> Book:
    _Reader(book).read(pieces)
    return book


def _next_span(attributes: Attributes, before: range, more: str) -> range:
    """An element stands after the one before it, unless it has an index."""
    first = int(attributes["Index"]) - 1 if "Index" in attributes else before.stop
    return range(first, first + 1 + max(0, int(attributes.get(more, 0))))


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._page: Page
        self._text: list[str] = []
        self._formats: dict[str, NumberFormat] = {}
        self._column_styles: list[tuple[range, str]] = []
        self._style = self._row_style = self._kind = ""
        self._rows = self._columns = self._declared_columns = range(0)
        self._cell: Attributes = {}
        self._value: str | None = None
        self._in_comment = False

    def read(self, pieces: Iterable[str]) -> None:
        starts = {
            "Date1904": self._start_1904,
            "Style": self._start_style,
            "NumberFormat": self._start_format,
            "Worksheet": self._start_sheet,
            "Column": self._start_column,
            "Row": self._start_row,
            "Cell": self._start_cell,
            "Comment": self._start_comment,
            "Data": self._start_data,
            "Visible": lambda _: self._text.clear(),
        }
        ends = {"Data": self._end_data, "Comment": self._end_comment, "Cell": self._end_cell}
        walk(pieces, self._book.name, starts, {**ends, "Visible": self._end_visible}, self._text)

    def _start_1904(self, _: Attributes) -> None:
        self._book.from_1904 = True

    def _start_style(self, style: Attributes) -> None:
        style = local(style)
        self._style = style.get("ID", "")
        self._formats[self._style] = self._formats.get(style.get("Parent", ""), GENERAL)

    def _start_format(self, number_format: Attributes) -> None:
        code = local(number_format).get("Format", "")
        self._formats[self._style] = _NAMED_FORMATS.get(code) or cell_values.number_format(code)

    def _start_sheet(self, sheet: Attributes) -> None:
        self._page = self._book.add_page(clean(local(sheet).get("Name", "")))
        self._rows = self._declared_columns = range(0)
        self._column_styles = []

    def _end_visible(self) -> None:
        self._page.hidden = "Hidden" in "".join(self._text)

    def _start_column(self, column: Attributes) -> None:
        column = local(column)
        self._declared_columns = _next_span(column, self._declared_columns, "Span")
        self._column_styles.append((self._declared_columns, column.get("StyleID", "")))
        if is_true(column.get("Hidden")):
            self._page.hidden_columns.append(self._declared_columns)

    def _start_row(self, row: Attributes) -> None:
        row = local(row)
        self._rows, self._columns = _next_span(row, self._rows, "Span"), range(0)
        self._row_style = row.get("StyleID", "")
        if is_true(row.get("Hidden")):
            self._page.hidden_rows.append(self._rows)

    def _start_cell(self, cell: Attributes) -> None:
        self._cell, self._value = local(cell), None
        self._columns = _next_span(self._cell, self._columns, "MergeAcross")

    def _start_comment(self, _: Attributes) -> None:
        self._in_comment = True

    def _end_comment(self) -> None:
        self._in_comment = False

    def _start_data(self, data: Attributes) -> None:
        self._text.clear()
        if not self._in_comment:
            self._kind = local(data).get("Type", "String")

    def _end_data(self) -> None:
        if not self._in_comment:
            self._value = clean("".join(self._text))

    def _end_cell(self) -> None:
        top = self._rows.start
        self._page.put(top, self._columns.start, self._cell_text())
        self._page.merge(range(top, top + 1 + int(self._cell.get("MergeDown", 0))), self._columns)

    def _format(self) -> NumberFormat:
        style = self._cell.get("StyleID") or self._row_style
        if not style and (
            after := bisect_right(self._column_styles, self._columns.start, key=lambda own: own[0].start)
        ):
            columns, column_style = self._column_styles[after - 1]
            style = column_style if self._columns.start in columns else ""
        return self._formats.get(style, GENERAL)

    def _cell_text(self) -> str:
        value, kind = self._value, self._kind
        if "Formula" in self._cell and not value and (value is None or kind != "String"):
            return Unreadable("=" + self._cell["Formula"].lstrip("="))
        if not value:
            return ""
        if kind == "Error":
            return Unreadable(value)
        if kind == "Boolean":
            return cell_values.truth_cell(is_true(value))
        if kind == "DateTime":
            return cell_values.iso_cell(value, self._format(), self._book.from_1904)
        try:
            return (
                cell_values.number_cell(float(value), self._format(), self._book.from_1904)
                if kind == "Number"
                else value
            )
        except ValueError:
            return value
