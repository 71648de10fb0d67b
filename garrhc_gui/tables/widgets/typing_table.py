"""A table that takes typing and moving keys as a spreadsheet does."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QObject, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from garrhc_gui.support import keys
from garrhc_gui.tables.grids.grid import Grid
from garrhc_gui.tables.widgets.completion import CellCompleter
from garrhc_gui.tables.widgets.frozen_table import FrozenTable
from garrhc_gui.tables.widgets.grid_model import GridModel
from solver.formats.cells import AFTER, NAMES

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
_ARROWS = (_Key.Key_Up, _Key.Key_Down, *_SIDEWAYS)


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: "TypingTable") -> None:
        super().__init__(view)
        self._view = view

    def initStyleOption(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> None:
        """A cell that is partly scrolled away is drawn in what is left of it, so that 120 never reads as 20."""
        super().initStyleOption(option, index)
        if option.rect.left() < (edge := self._view.left_edge()) <= option.rect.right():
            option.rect = option.rect.adjusted(edge - option.rect.left(), 0, 0, 0)

    def createEditor(
        self, parent: QWidget, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QWidget:
        editor = QLineEdit(parent, frame=False)
        grid, row = self._view.grid, self._view.grid_model.grid_row(index.row())
        if suggestions := grid.suggestions(row, index.column()):
            is_list = grid.columns[index.column()].kind in (NAMES, AFTER)
            completer = CellCompleter(suggestions, editor, is_list=is_list)
            if not (self._view.typed_over or index.data(Qt.ItemDataRole.EditRole)):
                QTimer.singleShot(0, editor, completer.complete)
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Moving keys end the edit. Left and right do so only if typing began it; after F2 they move the caret."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and isinstance(editor, QLineEdit):
            choosing = QApplication.activePopupWidget() and event.key() in (_Key.Key_Up, _Key.Key_Down)
            if not choosing and (event.key() in _STEPS or (event.key() in _SIDEWAYS and self._view.typed_over)):
                index, text = self._view.currentIndex(), editor.text()
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
                self._view.enter(index, text, event.key())
                return True
        return super().eventFilter(editor, event)


class TypingTable(FrozenTable):
    delete_pressed = Signal()

    def __init__(self, model: GridModel, name: str) -> None:
        super().__init__(model, name)
        self.typed_over = False
        self._tabbed_from: int | None = None
        self._place_before_reset = (0, 0)
        self._leap_to: QModelIndex | None = None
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
        index = model.index(min(max(row, 0), model.rowCount() - 1), min(max(column, 0), model.columnCount() - 1))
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

    def enter(self, index: QModelIndex, text: str | None, key: int) -> None:
        row, column, down, across = index.row(), index.column(), *(_STEPS | _SIDEWAYS)[key]
        if text is not None:
            before, grid_row = self.grid, self.grid_model.grid_row(row)
            (column,) = before.understood({grid_row: {column: text}})[grid_row]
            is_taken = self.grid_model.setData(index, text)
            if (named := self.grid.column_named(before.columns[column], text.strip())) is not None:
                self.go_to(row, named)
                return
            if is_taken and grid_row == before.row_count:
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

    def _starts_editing(self, event: QKeyEvent) -> bool:
        """On macOS Qt knows no F2, and laptops hide it: there Return does it, or Control-U as in Excel."""
        key = event.key()
        if key == _Key.Key_F2 or not keys.ON_MACOS:
            return key == _Key.Key_F2
        if key in (_Key.Key_Return, _Key.Key_Enter):
            return self._tabbed_from is None  # after Tab, it still ends the row
        return key == _Key.Key_U and event.modifiers() == Qt.KeyboardModifier.MetaModifier

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.currentIndex()
        self.typed_over = not self._starts_editing(event)
        if not current.isValid() and self.grid_model.rowCount():
            self.go_to(0, 0)
            current = self.currentIndex()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and key in (_Key.Key_Tab, _Key.Key_Backtab):
            event.ignore()
        elif event.modifiers() & Qt.KeyboardModifier.ControlModifier and key in _ARROWS and current.isValid():
            self._leap(event)
        elif not self.typed_over and current.isValid():
            self.edit(current, _Trigger.EditKeyPressed, event)
        elif key in (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Tab, _Key.Key_Backtab) and current.isValid():
            self.enter(current, None, key)
        elif key in (_Key.Key_Delete, _Key.Key_Backspace):
            self.delete_pressed.emit()
        elif keys.types_with_alt(event) and current.isValid():  # Qt would take it for a shortcut, and drop it
            self.edit(current, _Trigger.AnyKeyPressed, event)
        else:
            self._tabbed_from = self._tabbed_from if event.text() or key == _Key.Key_Shift else None
            super().keyPressEvent(event)

    def _leap(self, event: QKeyEvent) -> None:
        """Ctrl and an arrow go to the table's end. Qt takes it as one plain step, so Shift selects on the way."""
        model, current = self.grid_model, self.currentIndex()
        down, across = (_STEPS | _SIDEWAYS)[event.key()]
        last_row = model.rowCount() - 1
        last_row -= model.grid_row(last_row) >= self.grid.row_count  # the blank one holds nothing to select
        self._leap_to = model.index(
            (0, current.row(), max(last_row, current.row()))[down + 1],
            (0, current.column(), model.columnCount() - 1)[across + 1],
        )
        self._tabbed_from = None
        super().keyPressEvent(
            QKeyEvent(event.type(), event.key(), event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        )
        self._leap_to = None

    def moveCursor(self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        return super().moveCursor(action, modifiers) if self._leap_to is None else self._leap_to

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A question that appears under the table must not push the row being typed out of view."""
        super().resizeEvent(event)
        bottom = self.visualRect(self.currentIndex()).bottom()
        if self.hasFocus() and event.size().height() <= bottom < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.typed_over = False
        super().mouseDoubleClickEvent(event)
