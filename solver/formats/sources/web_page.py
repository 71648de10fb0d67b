"""The tables of a web page, which is what many ERP systems mean by an Excel export."""

import re
from html.parser import HTMLParser

from solver.formats.files import Pulse, pulsing
from solver.formats.sources import cell_values
from solver.formats.sources.book import Book, Page, damaged
from solver.formats.sources.limits import MAX_COLUMNS, MAX_DEPTH, MAX_ROWS, too_deep, too_many_columns
from solver.formats.sources.sheet import Unreadable, clean, marking_errors, unguarded

_LONGEST_TAG = 2**15
_LONGEST_COMMENT = 2**22  # or script
_EMBEDDED_PICTURE = re.compile(r"(?<=;base64,)[\w+/=\s]{1000,}")
_HEADINGS = ("caption", "h1", "h2", "h3", "h4")
_LINE_BREAKS = ("br", "p", "div", "li")
_EMPTY_TAGS = ("br", "img", "input", "hr", "wbr")
_Attributes = dict[str, str | None]


def read_web_page(text: str, book: Book, pulse: Pulse) -> Book:
    parser = _Parser(book)
    text = _EMBEDDED_PICTURE.sub("", text)
    for start in pulsing(range(0, len(text), _LONGEST_TAG), pulse):
        parser.feed(text[start : start + _LONGEST_TAG])
        # The parser starts what is unfinished anew with each piece, and `close` would do so for each of its signs.
        in_tag = not parser.in_code and not parser.rawdata.startswith("<!")
        if len(parser.rawdata) > (_LONGEST_TAG if in_tag else _LONGEST_COMMENT):
            raise damaged(book.name)
    if parser.tables:
        book.warnings.append(f"{book.name} ends in the middle of a table. Check that its last rows are there.")
    while parser.tables:
        parser.handle_endtag("table")
    _name_pages(book)
    return book


def _name_pages(book: Book) -> None:
    book.pages = [page for page in book.pages if page.rows]
    taken: set[str] = set()
    for number, page in enumerate(book.pages, 1):
        if len(book.pages) > 1 and (not page.title or page.title in taken):
            page.title = f"Table {number}"
        taken.add(page.title)


def _is_hidden(attributes: _Attributes) -> bool:
    return "hidden" in attributes or bool(
        re.search(r"(?i)display\s*:\s*none|visibility\s*:\s*hidden", attributes.get("style") or "")
    )


def _is_footnote(before: list[str]) -> bool:
    """Raised text is a footnote's mark, except after an abbreviation, as in N° or m²."""
    return not re.search(r"(?<![^\W\d])[^\W\d]{1,2}$", "".join(before[-1:])[-3:])


def _span(attributes: _Attributes, key: str) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", attributes.get(key) or "")
    return max(1, int(digits[1])) if digits else 1


def _cell_text(shown: str, attributes: _Attributes) -> str:
    """Excel and LibreOffice keep a number beside its rounded form."""
    if error := attributes.get("x:err"):
        return Unreadable(error)
    exact = attributes.get("x:num") or attributes.get("sdval") or ""
    is_number = re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?", exact) and re.fullmatch(r"-?[\d.,' ]+", shown)
    if is_number and not re.match(r"0\d|\d+\.\d\d?\.", shown):  # neither kept zeros nor a date
        return cell_values.number_cell(float(exact))
    if not shown and (formula := attributes.get("x:fmla")) and "x:str" not in attributes:
        return Unreadable("=" + formula.lstrip("="))
    # Excel would calculate such a cell on opening.
    return Unreadable(shown) if re.match(r"=[A-Z$(]", shown) else marking_errors(unguarded(shown))


class _Table:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.row, self.column, self.declared_columns = -1, 0, 0
        self.in_row = self.row_is_hidden = self.group_is_hidden = False
        self.taken_until: dict[int, int] = {}  # by column: the first row below a cell that spans rows
        self.cell: _Attributes | None = None
        self.text: list[str] = []
        self.unseen: list[str] = []  # within a cell: the tag whose text is no part of it, as often as that is open

    def start_row(self, attributes: _Attributes) -> None:
        self.end_cell()
        self.row, self.column, self.in_row = self.row + 1, 0, True
        self.row_is_hidden = self.group_is_hidden or _is_hidden(attributes)
        if self.row_is_hidden:
            self.page.hidden_rows.append(range(self.row, self.row + 1))

    def declare_columns(self, attributes: _Attributes) -> None:
        first, self.declared_columns = self.declared_columns, self.declared_columns + _span(attributes, "span")
        if _is_hidden(attributes):
            self.page.hidden_columns.append(range(first, self.declared_columns))

    def start_cell(self, attributes: _Attributes) -> None:
        self.end_cell()
        if not self.in_row:
            self.start_row({})
        self.cell, self.text, self.unseen = attributes, [], []

    def end_cell(self) -> None:
        if self.cell is None:
            return
        first = self.column
        while self.taken_until.get(self.column, 0) > self.row:
            self.column += 1
        rows = range(self.row, min(self.row + _span(self.cell, "rowspan"), max(MAX_ROWS, self.row + 1)))
        columns = range(self.column, self.column + _span(self.cell, "colspan"))
        if columns.start >= MAX_COLUMNS:
            raise too_many_columns(self.page.place)
        self.page.spend(self.column - first + (len(columns) if len(rows) > 1 else 0))
        self.page.put(self.row, self.column, _cell_text(clean("".join(self.text)), self.cell))
        self.page.merge(rows, columns)
        if len(rows) > 1:
            self.taken_until.update(dict.fromkeys(columns[:MAX_COLUMNS], rows.stop))
        if _is_hidden(self.cell) and not self.row_is_hidden:
            self.page.hidden_columns.append(columns)
        self.cell, self.column = None, columns.stop


class _Parser(HTMLParser):
    def __init__(self, book: Book) -> None:
        super().__init__()
        self._book = book
        self.tables: list[_Table] = []  # those that are open, the innermost last
        self._heading: list[str] | None = None
        self._title = ""
        self.in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        table = self.tables[-1] if self.tables else None
        if tag in ("script", "style"):
            self.in_code = True
        elif tag == "table":
            if len(self.tables) >= MAX_DEPTH:
                raise too_deep(self._book.name)
            self.tables.append(_Table(self._book.add_page(self._title)))
            self._title, self._heading = "", None
        elif tag in _HEADINGS and not (table and table.cell is not None):
            self._heading = []
        elif table is None:
            return
        elif tag in ("td", "th"):
            table.start_cell(dict(attrs))
        elif tag == "tr":
            table.start_row(dict(attrs))
        elif tag == "col":
            table.declare_columns(dict(attrs))
        elif tag in ("thead", "tbody", "tfoot"):
            table.group_is_hidden = _is_hidden(dict(attrs))
        elif table.unseen:
            table.unseen += [tag] * (tag == table.unseen[0])
        elif tag not in _EMPTY_TAGS and (_is_hidden(dict(attrs)) or (tag == "sup" and _is_footnote(table.text))):
            table.unseen = [tag]
        elif tag in _LINE_BREAKS:
            table.text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("script", "style"):
            self.in_code = False
        elif tag in _HEADINGS and self._heading is not None:
            title, self._heading = clean("".join(self._heading))[:100], None
            if tag == "caption" and self.tables:
                self.tables[-1].page.title = title
            else:
                self._title = title
        elif self.tables and self.tables[-1].unseen[:1] == [tag]:
            self.tables[-1].unseen.pop()
        elif self.tables and tag in ("td", "th", "tr", "table"):
            self.tables[-1].end_cell()
            self.tables[-1].in_row &= tag != "tr"
            if tag == "table":
                self._settle(self.tables.pop().page)

    def handle_data(self, data: str) -> None:
        if self.in_code:
            return
        if self.tables and self.tables[-1].cell is not None:
            if not self.tables[-1].unseen:
                self.tables[-1].text.append(data.replace("\r", " ").replace("\n", " "))
        elif self._heading is not None:
            self._heading.append(data)

    def _settle(self, page: Page) -> None:
        """A table may only frame one cell's text, or go on with the table before it, as the pages of a list do."""
        pages = self._book.pages
        if page is not pages[-1]:
            return
        rows, before = list(page.rows.values()), pages[-2] if len(pages) > 1 else None
        if not rows:
            pages.pop()
        elif self.tables and len(rows) == 1 and len(rows[0]) == 1:
            self.tables[-1].text.append(pages.pop().rows.popitem()[1][0])
        elif before and before.rows and page.title in ("", before.title):
            header = next(iter(before.rows.values()))
            if rows[0] == header or (len(before.rows) == 1 and len(header) == max(map(len, rows)) > 1):
                before.extend(pages.pop())
