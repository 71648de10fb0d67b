"""Cells on the clipboard as Excel has them: tabs between cells, quotes round those with line breaks."""

import csv
import io
from collections.abc import Iterable

from solver.formats.sources.records import pasted_rows
from solver.formats.sources.sheet import guarded, unguarded


def to_text(rows: Iterable[list[str]]) -> str:
    buffer = io.StringIO()
    for row in rows:
        csv.writer(buffer, delimiter="\t", lineterminator="\n").writerow(
            map(guarded, row) if any(row) or len(row) > 1 else ()
        )
    return buffer.getvalue()


def from_text(text: str) -> list[list[str]]:
    return [list(map(unguarded, row)) for row in pasted_rows(text)]
