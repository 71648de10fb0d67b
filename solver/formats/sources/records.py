"""Splits separated text into rows, in a file or a paste, so that no stray quotation mark swallows the rows below it."""

import csv
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from solver.formats.sources.limits import MAX_COLUMNS, too_many_columns

_NUMBER = re.compile(r"\s*-?\d[\d.,:]*\s*")


class Record(NamedTuple):
    line: int  # on which it begins, counted from 1
    cells: list[str]
    # Where a quote that opens a cell was taken as text: a later row would have closed it, or nothing would.
    quote: Literal["", "stray", "unclosed"] = ""


def split_records(text: str, separator: str, name: str | None = None) -> Iterator[Record]:
    """With the name of a file, the limit on columns holds."""
    lines = _lines(text)
    position = 0

    def feed() -> Iterator[str]:
        nonlocal position
        while position < len(lines):
            line = lines[position]
            position += 1
            if name is not None and len(line) >= MAX_COLUMNS and line.count(separator) >= MAX_COLUMNS:
                raise too_many_columns(f"{name}, line {position},")
            yield line + "\n"
        position += 1  # the reader asks for more than there is only from within a quoted cell

    reader = csv.reader(feed(), delimiter=separator, skipinitialspace=True)
    while (first := position) < len(lines):
        try:
            cells = next(reader)
        except csv.Error:  # a cell of more than 128 KB
            cells = None
        if cells is not None and position == first + 1:
            yield Record(position, cells)
            continue
        spanned, unclosed = lines[first:position], cells is None or position > len(lines)
        if cells is not None and not unclosed and not _are_rows(spanned, cells, separator):
            if name is not None and len(cells) > MAX_COLUMNS:
                raise too_many_columns(f"{name}, line {first + 1},")
            yield Record(first + 1, cells)
            continue
        yield Record(first + 1, _cells_of_line(spanned[0], separator), "unclosed" if unclosed else "stray")
        for number, line in enumerate(spanned[1:-1], first + 2):
            yield Record(number, _cells_of_line(line, separator))
        position = first + max(1, len(spanned) - 1)  # the last line may open a cell of several lines
        reader = csv.reader(feed(), delimiter=separator, skipinitialspace=True)


def pasted_rows(text: str) -> list[list[str]]:
    """Cells as a spreadsheet puts them on the clipboard. Quotes that do not enclose a whole cell are text."""
    lines = _lines(text)
    records = list(split_records(text, "\t"))
    ends = [record.line - 1 for record in records[1:]] + [len(lines)]
    return [
        _cells_of_line(lines[end - 1], "\t") if record.line == end else record.cells
        for record, end in zip(records, ends, strict=False)
    ]


def _lines(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n") if text else []


def _cells_of_line(line: str, separator: str) -> list[str]:
    sign = re.escape(separator)
    cells = re.finditer(rf' *"((?:[^"]|"")*+)" *{sign}|([^{sign}]*){sign}', line + separator)
    return [cell[2] if cell[1] is None else cell[1].replace('""', '"') for cell in cells]


def _are_rows(lines: list[str], cells: list[str], separator: str) -> bool:
    """Whether lines that quotes would make into the cells of one row are rows of their own."""
    sign = re.escape(separator)
    if not re.fullmatch(rf'(?: *"(?:[^"]|"")*+" *{sign}|[^{sign}\n]*+{sign})*+', "\n".join(lines) + separator):
        return True  # the closing quote does not end a cell
    swallowing = next((cell for cell in cells if "\n" in cell and separator in cell), None)
    if swallowing is None or separator == "\t":  # nobody can type a tab into a cell
        return swallowing is not None
    is_prose = swallowing.count(separator) == swallowing.count(separator + " ")
    first, *others = (_cells_of_line(line, separator) for line in lines if line.strip())
    numbers = _number_columns(first)

    def is_alike(row: list[str]) -> bool:
        if numbers & _number_columns(row):
            return len(row) == len(first) or not is_prose
        return len(row) == len(first) and not is_prose and numbers == _number_columns(row)

    return 2 * sum(map(is_alike, others)) >= len(others)


def _number_columns(cells: list[str]) -> set[int]:
    return {column for column, cell in enumerate(cells) if _NUMBER.fullmatch(cell)}
