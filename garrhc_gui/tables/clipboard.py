"""Cells on the clipboard as Excel has them: tabs between cells, quotes round those with line breaks."""

import csv
import io
from collections.abc import Iterable

from solver.formats.sources.sheet import guarded, unguarded


def to_text(rows: Iterable[list[str]]) -> str:
    buffer = io.StringIO()
    for row in rows:
        csv.writer(buffer, delimiter="\t", lineterminator="\n").writerow(
            map(guarded, row) if any(row) or len(row) > 1 else ()
        )
    return buffer.getvalue()


def from_text(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter="\t", strict=True))
    except csv.Error:  # a lone quote, as in 3" pipe, is just text
        rows = [line.split("\t") for line in text.splitlines()]
    return [list(map(unguarded, row)) or [""] for row in rows]
