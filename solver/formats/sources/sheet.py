"""Rows of text cells: what every file and paste becomes before it is understood."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff\ud800-\udfff]")
_FORMULA_LIKE = re.compile(r"'*[=+\-@]")
_KEPT_ZEROS = re.compile(r"'+0[0-9]*")


class Exact(str):
    """A number from a workbook, which no guess about decimal marks may touch."""

    __slots__ = ()


class Clock(str):
    """A length or a time of day that a workbook holds as such: always hours:minutes, perhaps with :seconds."""

    __slots__ = ()


class Unreadable(str):
    """A workbook cell without a value: an error such as #N/A, or a formula that was never calculated."""

    __slots__ = ()

    @property
    def cause(self) -> str:
        """Completes a sentence that begins with the cell's text."""
        if self.startswith("="):
            return "is a formula that was never calculated. Open the workbook in Excel, recalculate it, and save it"
        return "is an error in place of a value. Mend the cell in the workbook, and save it"


class Spelling(NamedTuple):
    """How a file's own names look in one encoding."""

    encoding: str
    label: str  # as a planner knows it
    names: tuple[str, ...]


@dataclass
class Sheet:
    name: str  # as in a workbook, or the file's stem
    place: str  # how messages name it
    rows: list[list[str]]  # empty rows included
    row_numbers: list[int] | None = None  # where they are not 1, 2, 3...
    separator: str = ""
    encoding: str = ""
    notices: list[str] = field(default_factory=list)
    # Hidden or filtered out, and not empty. They are in `rows` like any other.
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    from_1904: bool = False  # a bare number that stands for a date counts from 1904, which is 1,462 days later
    spellings: tuple[Spelling, ...] = ()  # where the encoding is a guess: the one taken, then its rivals

    def number(self, row: int) -> int:
        return self.row_numbers[row] if self.row_numbers else row + 1


def clean(text: str) -> str:
    """Without stray, doubled, non-breaking or invisible spaces. Line breaks stay."""
    lines = (" ".join(line.split()) for line in _INVISIBLE.sub("", text).splitlines())
    return unicodedata.normalize("NFC", "\n".join(line for line in lines if line))


def guarded(text: str) -> str:
    """For a CSV or the clipboard: an apostrophe keeps a spreadsheet from running the text as a formula."""
    return "'" + text if _FORMULA_LIKE.match(text) or _KEPT_ZEROS.fullmatch(text) else text


def unguarded(text: str) -> str:
    if text.startswith("'") and (_FORMULA_LIKE.match(text) or _KEPT_ZEROS.fullmatch(text)):
        return text[1:]
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:  # how exports keep leading zeros
        return text[2:-1]
    return text


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
