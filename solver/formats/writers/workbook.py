"""Tables to .xlsx, with text that stays text and dates that are dates."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain, islice
from typing import Any, NamedTuple

from solver.formats.files import Pulse, no_pulse
from solver.formats.sources.sheet import clean, column_letter
from solver.formats.writers.delimited import Value, cell_text
from solver.model.errors import ShopError


class Styled(NamedTuple):
    """A cell of a sheet that is made to be printed."""

    value: Value
    number_format: str = ""  # of a date; its column is as wide as this text
    bold: bool = False
    ruled: bool = False  # with a line above


Table = list[Sequence[Value]]  # the first row is the header
StyledTable = Sequence[Sequence[Value | Styled]]
_EXCEL_ROWS = 2**20
_A4 = 9


def workbook_bytes(tables: Iterable[tuple[str, StyledTable]], pulse: Pulse = no_pulse, footer: str = "") -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    tables = list(tables)
    for title, rows in tables:
        if len(rows) > _EXCEL_ROWS:
            raise ShopError(f"{title} has {len(rows):,} rows, more than a sheet holds. Export to CSV instead.")
    book, titles = Workbook(write_only=True), {"history"}  # a name that Excel keeps for itself
    written, total = 0, sum(len(rows) for _, rows in tables)

    bold, left, rule = Font("Calibri", 11, bold=True), Alignment("left"), Border(top=Side("medium"))

    def styled_cell(page: Any, style: Styled) -> Any:
        cell = cell_for(page, style.value) if isinstance(style.value, str | date) else WriteOnlyCell(page, style.value)
        cell.alignment, cell.number_format = left, style.number_format or cell.number_format
        if style.bold:
            cell.font = bold
        if style.ruled:
            cell.border = rule
        return cell

    def cell_for(page: Any, value: Value | Styled) -> Any:
        if isinstance(value, Styled):
            return styled_cell(page, value)
        if isinstance(value, float) and float(f"{value:.16g}") != value:  # openpyxl would drop the last digit
            exact: Any = WriteOnlyCell(page, repr(value))
            exact.data_type = "n"
            return exact
        if not isinstance(value, str | date):
            return value
        cell: Any = WriteOnlyCell(page)
        cell.value = (_escaped(clean(value)) or None) if isinstance(value, str) else value
        if isinstance(value, str):
            cell.data_type = "s"  # or =1+1 would be a formula
        elif isinstance(value, datetime):
            cell.number_format = "yyyy-mm-dd hh:mm" + (":ss" if value.second else "")
        else:
            cell.number_format = "yyyy-mm-dd"
        return cell

    buffer = io.BytesIO()
    try:
        for title, rows in tables:
            page = book.create_sheet(_sheet_title(title, titles))
            _lay_out(page, rows)
            _set_up_printing(page, footer)
            header = [cell_for(page, value) for value in rows[0]]
            for cell in header:
                cell.font, cell.fill = bold, PatternFill("solid", fgColor="DDE6F0")
            for row in chain([header], ([cell_for(page, value) for value in row] for row in rows[1:])):
                page.append(row)
                written += 1
                if written % 512 == 0:
                    pulse(written / total)
            page.close()  # each open sheet holds a file, and macOS allows a program 256
    finally:
        book.save(buffer)  # also after a cancel: only saving closes openpyxl's temporary files
    return buffer.getvalue()


def _lay_out(page: Any, rows: StyledTable) -> None:
    for column in range(len(rows[0])):
        texts = (_as_wide_as(row[column]) for row in islice(rows, 300) if column < len(row))
        widest = max(len(text) + sum(sign > "\u2e80" for sign in text) for text in texts)
        page.column_dimensions[column_letter(column)].width = min(60, widest + 4)
    page.freeze_panes = "A2"
    page.auto_filter.ref = f"A1:{column_letter(len(rows[0]) - 1)}{len(rows)}"


def _as_wide_as(cell: Value | Styled) -> str:
    return (cell.number_format or cell_text(cell.value)) if isinstance(cell, Styled) else cell_text(cell)


def _set_up_printing(page: Any, footer: str) -> None:
    page.page_setup.orientation, page.page_setup.paperSize, page.page_setup.fitToHeight = "landscape", _A4, 0
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.print_title_rows, page.print_options.gridLines = "1:1", True
    page.page_margins.left = page.page_margins.right = 0.4  # inches
    page.oddHeader.center.text, page.oddHeader.center.size = "&A", 18
    page.oddFooter.right.text = "Page &P of &N"
    if footer:  # an & would begin a code, and Excel refuses a footer of more than 255 signs
        doubled = clean(footer).replace("\n", " ").replace("&", "&&")
        page.oddFooter.left.text = doubled if _cut(doubled, 200) == doubled else _cut(doubled, 200).rstrip("&") + "…"


def _cut(text: str, units: int) -> str:
    """Excel counts in UTF-16, where an emoji or a rare Chinese sign takes two units."""
    return text.encode("utf-16-le", "ignore")[: 2 * units].decode("utf-16-le", "ignore")


def _escaped(text: str) -> str:
    """In a workbook, _x0041_ stands for A."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text) if "_x" in text else text


def _sheet_title(wanted: str, taken: set[str]) -> str:
    stem = "".join("_" if sign in "[]:*?/\\'\n" else sign for sign in clean(wanted)) or "_"
    title, number = _cut(stem, 31), 1
    while title.casefold() in taken:
        number += 1
        title = f"{_cut(stem, 24)} ({number})"
    taken.add(title.casefold())
    return title
