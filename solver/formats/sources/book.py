"""What every kind of workbook is read into. The limits, merged cells and hidden parts are dealt with here, once."""

from bisect import bisect_left
from collections import defaultdict

from solver.formats.sources import limits
from solver.formats.sources.sheet import TABLE_NAMES, Affixed, Clock, Exact, Sheet, Unreadable
from solver.model.errors import ShopError

SAVE_AS_XLSX = (
    "Open it in Excel or LibreOffice, choose File > Save As, and pick Excel Workbook (.xlsx) without a password."
)
# A few bytes can claim a billion cells by a repeat, a merge or an address. So a file gets cells for its size.
_FREE_CELLS = 5_000_000
_CELLS_PER_BYTE = 10
CELLS_PER_ROW = 16  # what a row costs by itself
_LONGEST_GAP = 1000


def damaged(name: str) -> ShopError:
    return ShopError(f"{name} is damaged, or not a workbook. {SAVE_AS_XLSX}")


def locked(name: str) -> ShopError:
    return ShopError(f"{name} has a password. {SAVE_AS_XLSX}")


class Page:
    """A sheet in the making. Rows and columns count from 0."""

    def __init__(self, book: "Book", title: str) -> None:
        self.book, self.title, self.hidden = book, title, False
        self.rows: dict[int, list[str]] = {}
        self.hidden_rows: list[range] = []
        self.hidden_columns: list[range] = []
        self._merged: list[tuple[range, range]] = []
        self._formulas: defaultdict[int, list[tuple[int, str]] | None] = defaultdict(list)

    @property
    def place(self) -> str:
        return f"{self.book.name}, sheet {self.title}" if self.title else self.book.name

    def put(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        cells = self.rows.get(row)
        if cells is None:
            if not 0 <= row < limits.MAX_ROWS:
                raise limits.too_many_rows(self.place)
            self.spend(CELLS_PER_ROW)
            cells = self.rows[row] = []
        if not 0 <= column < limits.MAX_COLUMNS:
            raise limits.too_many_columns(self.place)
        gap = column - len(cells)
        if gap < 0:
            cells[column] = text
            return
        if gap:
            self.spend(gap)
            cells += [""] * gap
        cells.append(text)

    def fill(self, rows: range, columns: range, text: str) -> None:
        if not text:
            return
        self.spend(len(rows) * len(columns))
        for row in rows:
            for column in columns:
                self.put(row, column, text)

    def merge(self, rows: range, columns: range) -> None:
        if len(rows) > 1 or len(columns) > 1:
            self._merged.append((rows, columns))

    def extend(self, other: "Page") -> None:
        """Puts the other page's rows below these."""
        below = next(reversed(self.rows)) + 1
        if below + max(other.rows) >= limits.MAX_ROWS:
            raise limits.too_many_rows(self.place)
        self.rows.update({below + row: cells for row, cells in other.rows.items()})
        self.hidden_rows += [range(below + rows.start, below + rows.stop) for rows in other.hidden_rows]
        self.hidden_columns += other.hidden_columns
        self._merged += [(range(below + rows.start, below + rows.stop), columns) for rows, columns in other._merged]

    def note_unproven_formula(self, row: int, column: int, formula: str, result: str) -> None:
        """For a workbook whose maker may have stored 0 or nothing in place of each result.

        A column in which no formula has any other result is taken as never calculated.
        """
        if result.strip("0:") and not result.startswith(("=", "1899-12-3", "1904-01-01")):
            self._formulas[column] = None
        elif (formulas := self._formulas[column]) is not None:
            formulas.append((row, formula))

    def spend(self, cells: int) -> None:
        self.book.cells_left -= cells
        if self.book.cells_left < 0:
            raise limits.too_many_cells(self.place)

    def _fill_merged(self) -> None:
        """A merged cell holds for all its rows. Across columns only a value does: text there is a title."""
        end = max(self.rows, default=0) + 1
        for rows, columns in self._merged:
            cells = self.rows.get(rows.start, ())
            text = cells[columns.start] if columns.start < len(cells) else ""
            spreads = isinstance(text, Exact | Affixed | Clock | Unreadable)
            if text:
                self.fill(range(rows.start, min(rows.stop, end)), columns if spreads else columns[:1], text)

    def sheet(self) -> Sheet:
        for column, formulas in self._formulas.items():
            for row, formula in formulas or ():
                self.put(row, column, Unreadable(f"={formula}"))
        self._fill_merged()
        filled = sorted(self.rows)
        width = max(map(len, self.rows.values()), default=0)
        if width * len(filled) > limits.MAX_CELLS:
            raise limits.too_many_cells(self.place)
        if filled and filled[-1] < 2 * len(filled) + _LONGEST_GAP:
            kept = list(range(filled[-1] + 1))
        else:  # one empty row stands for each gap
            kept = sorted({near for row in filled for near in (row - 1, row) if near >= 0})
        rows = [self.rows.get(row) or [] for row in kept]
        return Sheet(
            self.title or self.book.name.rsplit(".", 1)[0],
            self.place,
            rows,
            [row + 1 for row in kept] if kept and kept[-1] >= len(kept) else None,
            hidden_rows=frozenset(index for index in _within(self.hidden_rows, kept) if rows[index]),
            hidden_columns=self._hidden_columns_in_use(width),
            from_1904=self.book.from_1904,
        )

    def _hidden_columns_in_use(self, width: int) -> frozenset[int]:
        hidden = frozenset(_within(self.hidden_columns, list(range(width))))
        rows = self.rows.values() if hidden else ()
        return hidden & {column for cells in rows for column, text in enumerate(cells) if text}


def _within(spans: list[range], numbers: list[int]) -> list[int]:
    """The positions of those sorted numbers that lie in any of the spans."""
    positions: list[int] = []
    for span in sorted(spans, key=lambda span: span.start):
        first = max(bisect_left(numbers, span.start), positions[-1] + 1 if positions else 0)
        positions += range(first, bisect_left(numbers, span.stop))
    return positions


class Book:
    def __init__(self, name: str, size: int) -> None:
        self.name, self.from_1904 = name, False
        self.cells_left = min(limits.MAX_CELLS, _FREE_CELLS + _CELLS_PER_BYTE * size)
        self.pages: list[Page] = []
        self.warnings: list[str] = []

    def add_page(self, title: str) -> Page:
        if len(self.pages) >= limits.MAX_SHEETS:
            raise ShopError(f"{self.name} has more than the limit of {limits.MAX_SHEETS:,} sheets.")
        self.pages.append(Page(self, title))
        return self.pages[-1]

    def sheets(self) -> list[Sheet]:
        sheets = [page.sheet() for page in self.pages if not page.hidden]
        if first := next((sheet for sheet in sheets if sheet.rows), None):
            first.warnings += self.warnings
            for title in (page.title for page in self.pages if page.hidden):
                remarks = first.warnings if title.capitalize() in TABLE_NAMES else first.notices
                remarks.append(f"{self.name}: the hidden sheet {title} was not read.")
        return sheets
