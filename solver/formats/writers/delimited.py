"""Tables to CSV, with text that stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from solver.formats.numbers import number_text
from solver.formats.sources.delimited import SEPARATORS
from solver.formats.sources.sheet import guarded

Value = str | float | date | datetime | None


def cell_text(value: Value, decimal_mark: str = ".") -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    return value.isoformat() if isinstance(value, date) else number_text(value, decimal_mark)


def csv_bytes(rows: Iterable[Sequence[Value]], *, decimal_comma: bool = False) -> bytes:
    """UTF-8 with the mark that Excel needs; with decimal commas, semicolons separate."""
    buffer, mark = io.StringIO(), "," if decimal_comma else "."
    plain, quoting = (
        csv.writer(buffer, delimiter=";" if decimal_comma else ",", quoting=style)
        for style in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    for row in rows:
        cells = [guarded(value) if isinstance(value, str) else cell_text(value, mark) for value in row]
        # In a table of one column, a reader would take any such sign for the separator.
        (quoting if len(cells) == 1 and any(sign in cells[0] for sign in SEPARATORS) else plain).writerow(cells)
    return buffer.getvalue().encode("utf-8-sig", errors="replace")
