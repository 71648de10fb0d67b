"""A table that behaves like a spreadsheet: keys, ranges, the clipboard, and whole rows."""

import re
from collections.abc import Callable

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from garrhc_gui.long_work import wait_for
from garrhc_gui.tables import clipboard
from garrhc_gui.tables.frozen_table import FrozenTable
from garrhc_gui.tables.grid import Edits, Grid
from garrhc_gui.tables.grid_model import GridModel
from solver.formats.vocabulary import header_rank
from solver.model.errors import CancelledError
from solver.model.shop import Shop

_Key, _Trigger = Qt.Key, QAbstractItemView.EditTrigger
_STEPS: dict[int, tuple[int, int]] = {
    _Key.Key_Return: (1, 0),
    _Key.Key_Enter: (1, 0),
    _Key.Key_Down: (1, 0),
    _Key.Key_Up: (-1, 0),
    _Key.Key_Tab: (0, 1),
    _Key.Key_Backtab: (0, -1),
}
_SIDEWAYS: dict[int, tuple[int, int]] = {_Key.Key_Left: (0, -1), _Key.Key_Right: (0, 1)}
ROWS_WORTH_A_WORKER = 200


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "SheetView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(
        self, parent: QWidget, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QWidget:
        editor = QLineEdit(parent, frame=False)
        if suggestions := self._view.grid.suggestions(index.column()):
            editor.setCompleter(
                QCompleter(suggestions, editor, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
            )
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Moving keys end the edit. Left and right do so only if typing began it; after F2 they move the caret."""
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and isinstance(editor, QLineEdit)
        ):
            choosing = QApplication.activePopupWidget() and event.key() in (_Key.Key_Up, _Key.Key_Down)
            if not choosing and (
                event.key() in _STEPS or (event.key() in _SIDEWAYS and self._view.typed_over)
            ):
                index, text = self._view.currentIndex(), editor.text()
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
                self._view.enter(index, text, event.key())
                return True
        return super().eventFilter(editor, event)


class SheetView(FrozenTable):
    table_pasted = Signal(str)  # with headers, so it is for the importer

    def __init__(self, model: GridModel, name: str) -> None:
        super().__init__(model, name)
        self.typed_over = False
        self._tabbed_from: int | None = None
        self._place_before_reset = (0, 0)
        self.setItemDelegate(_Delegate(self))
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.pressed.connect(self._forget_tab_run)
        model.modelAboutToBeReset.connect(self._remember_place)
        model.modelReset.connect(self._return_to_place)

    @property
    def grid(self) -> Grid:
        return self.grid_model.grid

    def go_to(self, row: int, column: int) -> None:
        model = self.grid_model
        index = model.index(
            min(max(row, 0), model.rowCount() - 1), min(max(column, 0), model.columnCount() - 1)
        )
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _remember_place(self) -> None:
        self._place_before_reset = self.currentIndex().row(), self.currentIndex().column()

    def _return_to_place(self) -> None:
        if self._place_before_reset[0] >= 0:
            self.go_to(*self._place_before_reset)

    def _forget_tab_run(self) -> None:
        self._tabbed_from = None

    def finish_editing(self) -> None:
        """Before a save or a solve, so that what is on screen is what counts."""
        editor = self.indexWidget(self.currentIndex())
        if isinstance(editor, QLineEdit):
            index, text = self.currentIndex(), editor.text()
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            self.grid_model.setData(index, text)

    # Keys

    def enter(self, index: QModelIndex, text: str | None, key: int) -> None:
        row, column, down, across = index.row(), index.column(), *(_STEPS | _SIDEWAYS)[key]
        if text is not None:
            adds_row = self.grid_model.grid_row(row) == self.grid.row_count
            if self.grid_model.setData(index, text) and adds_row:
                row = self._row_just_added(row, text if column == 0 else "")
        # Like Excel, Enter returns to the column where tabbing began.
        if key == _Key.Key_Tab:
            self._tabbed_from = column if self._tabbed_from is None else self._tabbed_from
        elif key != _Key.Key_Backtab:
            column = (
                self._tabbed_from
                if key in (_Key.Key_Return, _Key.Key_Enter) and self._tabbed_from is not None
                else column
            )
            self._tabbed_from = None
        wraps = key in (_Key.Key_Tab, _Key.Key_Backtab) and self.grid.columns
        self.go_to(
            *(
                divmod(max(0, row * len(self.grid.columns) + column + across), len(self.grid.columns))
                if wraps
                else (row + down, column + across)
            )
        )

    def _row_just_added(self, row: int, name: str) -> int:
        """An operation for an earlier job joins that job's rows."""
        return (
            next((other for other in range(row, -1, -1) if self.grid_model.text(other, 0) == name), row)
            if name
            else row
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.currentIndex()
        self.typed_over = key != _Key.Key_F2
        if not current.isValid() and self.grid_model.rowCount():
            self.go_to(0, 0)
            current = self.currentIndex()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and key in (
            _Key.Key_Tab,
            _Key.Key_Backtab,
        ):
            event.ignore()
        elif key in (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Tab, _Key.Key_Backtab) and current.isValid():
            self.enter(current, None, key)
        elif key in (_Key.Key_Delete, _Key.Key_Backspace) and self.grid_model.editable:
            self.delete()
        else:
            self._tabbed_from = (
                self._tabbed_from if event.text() or key in (_Key.Key_Shift, _Key.Key_F2) else None
            )
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.typed_over = False
        super().mouseDoubleClickEvent(event)

    # Ranges

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [QItemSelectionRange(selection.at(index)) for index in range(selection.size())]

    def _selected(self) -> tuple[list[int], list[int]]:
        ranges = self._ranges()
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        return sorted(rows), sorted(
            {column for part in ranges for column in range(part.left(), part.right() + 1)}
        )

    def _fill(self, description: str, text_at: Callable[[int, int], str]) -> None:
        edits: Edits = {}
        for part in self._ranges():
            for row in range(part.top(), part.bottom() + 1):
                edits.setdefault(row, {}).update(
                    {column: text_at(row, column) for column in range(part.left(), part.right() + 1)}
                )
        if len(edits) > 1:  # a whole column's selection takes in the empty last row
            edits = {
                row: texts
                for row, texts in edits.items()
                if self.grid_model.grid_row(row) < self.grid.row_count
            }
        self._write(description, edits)

    def _write(self, description: str, edits: Edits) -> None:
        work = self.grid_model.writer(edits)
        try:
            if edits:
                self.grid_model.change(
                    description,
                    work
                    if len(edits) < ROWS_WORTH_A_WORKER
                    else lambda: wait_for(self, f"{description}…", lambda _: work()),
                )
        except CancelledError:
            return

    def copy(self) -> None:
        rows, columns = self._selected()
        rows = [row for row in rows if self.grid_model.grid_row(row) < self.grid.row_count]
        QApplication.clipboard().setText(
            clipboard.to_text([[self.grid_model.text(row, column) for column in columns] for row in rows])
        )

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        """Whole rows go; other cells are emptied."""
        if self.grid.grows and len(self._selected()[1]) == len(self.grid.columns):
            self.delete_rows()
        else:
            self._fill("Clear cells", lambda row, column: "")

    def fill_down(self) -> None:
        rows, _ = self._selected()
        if rows and (source := rows[0] if len(rows) > 1 else rows[0] - 1) >= 0:
            self._fill("Fill down", lambda row, column: self.grid_model.text(source, column))

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        block, (rows, columns) = clipboard.from_text(text), self._selected()
        top, left = (rows[0], columns[0]) if rows else (0, 0)
        if self.grid.thing == "operation" and _has_headers(block):
            self.table_pasted.emit(text)
        elif len(block) == 1 and len(block[0]) == 1 and rows:
            self._fill("Paste", lambda row, column: block[0][0])
        elif block:
            titles = [column.title.casefold() for column in self.grid.columns[left : left + len(block[0])]]
            body = block[1:] if [cell.casefold() for cell in block[0]] == titles else block
            self._write(
                "Paste", {top + offset: dict(enumerate(cells, left)) for offset, cells in enumerate(body)}
            )

    # Whole rows

    def _grid_rows(self) -> list[int]:
        return [
            row for row in map(self.grid_model.grid_row, self._selected()[0]) if row < self.grid.row_count
        ]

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
            moved = QItemSelection(
                model.index(top, columns[0]), model.index(top + rows[-1] - rows[0], columns[-1])
            )
            self.selectionModel().select(moved, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def _has_headers(block: list[list[str]]) -> bool:
    def names(role: str, cells: list[str]) -> bool:
        return any(header_rank(role, cell) is not None for cell in cells)

    rows = (cells if len(cells) > 1 else re.split("[,;]", cells[0]) for cells in block[:10])
    return len(block) > 1 and any(
        len(cells) > 1 and (names("job", cells) or names("product", cells)) for cells in rows
    )
