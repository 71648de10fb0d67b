"""One table of a shop as rows of text. A grid is a view of one immutable shop; its edits return another shop."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import TypeVar

from garrhc_gui.tables.grids.cells import Cells
from garrhc_gui.tables.grids.columns import Column
from solver.formats.files import Pulse, no_pulse
from solver.model.errors import ShopError
from solver.model.problem import Problem
from solver.model.rows import Typo
from solver.model.shop import Shop

_Row = TypeVar("_Row")
# Text by row, then by column. Rows past the last one are new.
Edits = dict[int, dict[int, str]]


class Grid(ABC):
    thing = "row"  # for the names of commands
    table = ""  # as problems name it
    offered: tuple[Column, ...] = ()  # all that it can show, the hidden ones too
    frozen_columns = 1
    grows = True
    columns: list[Column]

    def __init__(self, shop: Shop) -> None:
        self.shop, self.cells = shop, Cells(shop)

    def rescaled(self, shop: Shop) -> "Grid":
        """The same rows in a shop with another unit or start."""
        twin = copy(self)
        twin.shop, twin.cells = shop, Cells(shop)
        return twin

    @property
    @abstractmethod
    def row_count(self) -> int: ...

    @abstractmethod
    def text(self, row: int, column: int) -> str: ...

    @abstractmethod
    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop: ...

    @abstractmethod
    def cell_of(self, problem: Problem) -> tuple[int, int] | None: ...

    def understood(self, edits: Edits) -> Edits:
        """The edits in the columns that they were meant for."""
        return edits

    def inserted(self, row: int) -> Shop:
        return self.shop

    def duplicated(self, rows: list[int]) -> Shop:
        return self.shop

    def deleted(self, rows: list[int]) -> Shop:
        return self.shop

    def moved(self, rows: list[int], step: int) -> Shop:
        return self.shop

    def suggestions(self, row: int, column: int) -> list[str]:
        return list(self.columns[column].kind.words)

    def placeholder(self, row: int, column: int) -> str:
        """What an empty cell stands for or wants. It is also asked of the blank row after the last."""
        return ""

    def machines_at(self, rows: list[int], columns: list[int]) -> list[str]:
        """The machines that a selection stands for."""
        return []

    def column_named(self, column: Column, text: str) -> int | None:
        """Where typing goes on, if text that was typed in that column named another."""
        return None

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

    def _require_room(self, edits: Edits) -> None:
        width = len(self.columns)
        for texts in edits.values():
            if text := next((text for column, text in texts.items() if column >= width and text), None):
                raise ShopError(f"This table shows {width} columns, and “{text}” would land past the last.")


def typed_text(typos: tuple[Typo, ...], field: str, machine: str = "") -> str | None:
    return next((typo.text for typo in typos if (typo.field, typo.machine) == (field, machine)), None)


def shifted(items: Sequence[_Row], rows: list[int], step: int) -> tuple[_Row, ...]:
    """These rows one place up (-1) or down (1); unchanged where one would leave the table."""
    result = list(items)
    if rows and min(rows) + step >= 0 and max(rows) + step < len(items):
        for row in sorted(rows, reverse=step > 0):
            result[row], result[row + step] = result[row + step], result[row]
    return tuple(result)
