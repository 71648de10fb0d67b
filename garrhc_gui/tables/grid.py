"""One table of a shop as rows of text. A grid is a view of one immutable shop; its edits return another shop."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from garrhc_gui.tables.cells import Cells
from solver.formats.files import Pulse, no_pulse
from solver.model.problem import Problem
from solver.model.rows import Typo
from solver.model.shop import Shop

_Row = TypeVar("_Row")
# Text by row, then by column. Rows past the last one are new.
Edits = dict[int, dict[int, str]]


class Column(NamedTuple):
    field: str
    title: str
    help: str = ""
    machine: str = ""  # or family, where the column stands for one
    numeric: bool = False
    width: int = 11  # in characters


class Grid(ABC):
    thing = "row"  # for the names of commands
    frozen_columns = 1
    grows = True
    columns: list[Column]

    def __init__(self, shop: Shop) -> None:
        self.shop, self.cells = shop, Cells(shop)

    @property
    @abstractmethod
    def row_count(self) -> int: ...

    @abstractmethod
    def text(self, row: int, column: int) -> str: ...

    @abstractmethod
    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop: ...

    @abstractmethod
    def cell_of(self, problem: Problem) -> tuple[int, int] | None: ...

    def inserted(self, row: int) -> Shop:
        return self.shop

    def duplicated(self, rows: list[int]) -> Shop:
        return self.shop

    def deleted(self, rows: list[int]) -> Shop:
        return self.shop

    def moved(self, rows: list[int], step: int) -> Shop:
        return self.shop

    def suggestions(self, column: int) -> list[str]:
        return []

    def row_title(self, row: int) -> str:
        return str(row + 1)

    def repeats_above(self, row: int, column: int) -> bool:
        return False

    def is_banded(self, row: int) -> bool:
        return False

    def matches(self, row: int, wanted: str) -> bool:
        return any(wanted in self.text(row, column).casefold() for column in range(len(self.columns)))

    def column_of(self, field: str, machine: str = "") -> int | None:
        return next(
            (index for index, column in enumerate(self.columns) if (column.field, column.machine) == (field, machine)),
            None,
        )


def typed_text(typos: tuple[Typo, ...], field: str, machine: str = "") -> str | None:
    return next((typo.text for typo in typos if (typo.field, typo.machine) == (field, machine)), None)


def shifted(items: Sequence[_Row], rows: list[int], step: int) -> tuple[_Row, ...]:
    """These rows one place up (-1) or down (1); unchanged where one would leave the table."""
    result = list(items)
    if rows and min(rows) + step >= 0 and max(rows) + step < len(items):
        for row in sorted(rows, reverse=step > 0):
            result[row], result[row + step] = result[row + step], result[row]
    return tuple(result)
