"""What a spreadsheet does with ranges, the clipboard and whole rows."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, Signal
from PySide6.QtWidgets import QApplication

from garrhc_gui.support.long_work import wait_for
from garrhc_gui.tables.grids.grid import Edits
from garrhc_gui.tables.widgets import clipboard
from garrhc_gui.tables.widgets.grid_model import GridModel
from garrhc_gui.tables.widgets.typing_table import TypingTable
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.formats.headers import header_rank
from solver.model.errors import CancelledError
from solver.model.shop import Shop

_Outcome = TypeVar("_Outcome")
ROWS_WORTH_A_WORKER = 200


class SheetView(TypingTable):
    table_pasted = Signal(str)  # with headers, so it is for the importer
    columns_wanted = Signal(list)  # fields of hidden columns that a paste has headers for

    def __init__(self, model: GridModel, name: str) -> None:
        super().__init__(model, name)
        self.delete_pressed.connect(self.delete)

    # Ranges

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [QItemSelectionRange(selection.at(index)) for index in range(selection.size())]

    def _selected(self) -> tuple[list[int], list[int]]:
        ranges = self._ranges()
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        return sorted(rows), sorted({column for part in ranges for column in range(part.left(), part.right() + 1)})

    def selected_machines(self) -> list[str]:
        rows, columns = self._selected()
        return self.grid.machines_at(list(map(self.grid_model.grid_row, rows)), columns)

    def _fill(self, description: str, text_in: Callable[[int], str]) -> None:
        """Gives every selected cell the text for its column."""
        edits: Edits = {}
        for part in self._ranges():
            texts = {column: text_in(column) for column in range(part.left(), part.right() + 1)}
            for row in range(part.top(), part.bottom() + 1):
                edits.setdefault(row, {}).update(texts)
        if len(edits) > 1:  # a whole column's selection takes in the empty last row
            edits = {row: texts for row, texts in edits.items() if self.grid_model.grid_row(row) < self.grid.row_count}
        self._write(description, edits)

    def _write(self, description: str, edits: Edits) -> None:
        work = partial(self.grid_model.edited, edits)
        with suppress(CancelledError):
            if edits:
                self.grid_model.change(description, lambda: self._run(description, len(edits), work))

    def _run(self, description: str, row_count: int, work: Callable[[Pulse], _Outcome]) -> _Outcome:
        if row_count < ROWS_WORTH_A_WORKER:
            return work(no_pulse)
        return wait_for(self, f"{description}: {row_count:,} rows…", work)

    def copy(self) -> bool:
        """False where the planner cancelled it."""
        (rows, columns), model = self._selected(), self.grid_model
        rows = [row for row in rows if model.grid_row(row) < self.grid.row_count]

        def as_text(pulse: Pulse) -> str:
            return clipboard.to_text([model.text(row, column) for column in columns] for row in pulsing(rows, pulse))

        try:
            QApplication.clipboard().setText(self._run("Copy", len(rows), as_text))
        except CancelledError:
            return False
        return True

    def cut(self) -> None:
        if self.copy():
            self.delete()

    def delete(self) -> None:
        """Whole rows go; other cells are emptied."""
        if self.grid.grows and len(self._selected()[1]) == len(self.grid.columns):
            self.delete_rows()
        else:
            self._fill("Clear cells", lambda _: "")

    def fill_down(self) -> None:
        rows, _ = self._selected()
        if rows and (source := rows[0] if len(rows) > 1 else rows[0] - 1) >= 0:
            self._fill("Fill down", partial(self.grid_model.text, source))

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        block, (rows, columns) = clipboard.from_text(text), self._selected()
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        if self.grid.thing == "operation" and _has_headers(block):
            self.table_pasted.emit(text)
        elif len(block) == 1 and len(block[0]) == 1 and rows:
            self._fill("Paste", lambda _: block[0][0])
        elif block:
            headed = self._headed_columns(block)
            places = headed or range(left, left + max(map(len, block)))
            body = enumerate(block[1:] if headed else block, top)
            self._write("Paste", {row: dict(zip(places, cells, strict=False)) for row, cells in body})

    def _headed_columns(self, block: list[list[str]]) -> list[int]:
        """Cells under the table's own titles go to those columns, in whatever order, and also to hidden ones."""
        titled = {column.title.casefold(): column for column in (*self.grid.offered, *self.grid.columns)}
        titles = [cell.strip().casefold() for cell in block[0]]
        if len(block) < 2 or len(set(titles) & titled.keys()) < max(map(len, block)):
            return []
        self.columns_wanted.emit([titled[title].field for title in titles if titled[title].optional])
        return [self.grid.column_of(titled[title].field, titled[title].machine) or 0 for title in titles]

    # Whole rows

    def _grid_rows(self) -> list[int]:
        return [row for row in map(self.grid_model.grid_row, self._selected()[0]) if row < self.grid.row_count]

    def _change_rows(self, verb: str, change: Callable[[list[int]], Shop]) -> bool:
        rows = self._grid_rows()
        return bool(rows) and self.grid_model.change(
            f"{verb} {self.grid.thing}{'s' * (len(rows) > 1)}", lambda: change(rows)
        )

    def insert_row(self) -> None:
        row = min(self._grid_rows(), default=self.grid.row_count)
        self.grid_model.change(f"Insert {self.grid.thing}", lambda: self.grid.inserted(row))

    def duplicate_rows(self) -> None:
        self._change_rows("Duplicate", self.grid.duplicated)

    def delete_rows(self) -> None:
        rows, column = self._selected()[0], self.currentIndex().column()
        if self._change_rows("Delete", self.grid.deleted):
            self.go_to(rows[0], column)

    def move_rows(self, step: int) -> None:
        (rows, columns), model = self._selected(), self.grid_model
        moving = [[model.text(row, column) for column in range(self.grid.frozen_columns)] for row in rows]
        if self._change_rows("Move", lambda chosen: self.grid.moved(chosen, step)):
            candidates = range(rows[0] + step, model.rowCount() if step > 0 else -1, step)
            top = next(
                (
                    row
                    for row in candidates
                    if [model.text(row, column) for column in range(self.grid.frozen_columns)] == moving[0]
                ),
                rows[0],
            )
            self.go_to(top, columns[0])
            moved = QItemSelection(model.index(top, columns[0]), model.index(top + rows[-1] - rows[0], columns[-1]))
            self.selectionModel().select(moved, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def _has_headers(block: list[list[str]]) -> bool:
    def names(role: str, cells: list[str]) -> bool:
        return any(header_rank(role, cell) is not None for cell in cells)

    rows = (cells if len(cells) > 1 else re.split("[,;]", cells[0]) for cells in block[:10])
    return len(block) > 1 and any(len(cells) > 1 and (names("job", cells) or names("product", cells)) for cells in rows)
