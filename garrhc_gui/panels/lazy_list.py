"""A list about jobs whose rows are worded only when they come into view."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView

from garrhc_gui.support.widgets import plain_tooltip
from garrhc_gui.tables.widgets.row_lists import style_as_list

_Entry = TypeVar("_Entry")
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
ROWS_MEASURED = 20
WIDEST = 260


class _Rows(QAbstractTableModel):
    def __init__(self, titles: tuple[str, ...], parent: QObject) -> None:
        super().__init__(parent)
        self.titles, self.count = titles, 0
        self.texts: Callable[[int], tuple[str, ...]] = lambda _: ()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_title = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.titles[section] if is_title else None

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = self.texts(index.row())[index.column()]
        return plain_tooltip(text) if text and role == Qt.ItemDataRole.ToolTipRole else text


class LazyList(QTableView):
    def __init__(self, name: str, titles: tuple[str, ...], select: Callable[[tuple[str, str]], None]) -> None:
        super().__init__()
        self.rows, self._select = _Rows(titles, self), select
        self._selection_of: Callable[[int], Any] = lambda _: None
        self.setModel(self.rows)
        style_as_list(self, name)
        self.horizontalHeader().setResizeContentsPrecision(ROWS_MEASURED)
        self.clicked.connect(self._chosen)
        self.selectionModel().currentRowChanged.connect(self._chosen)

    def show_rows(
        self,
        entries: Sequence[_Entry],
        texts: Callable[[_Entry], tuple[str, ...]],
        selection: Callable[[_Entry], tuple[str, str]] | None,
    ) -> None:
        """`selection` gives the job and the operation that a click on the row selects."""
        self.rows.beginResetModel()
        self.rows.count, self.rows.texts = len(entries), cache(lambda row: texts(entries[row]))
        self._selection_of = lambda row: selection and selection(entries[row])
        self.rows.endResetModel()
        for column in range(self.rows.columnCount() - 1):
            self.resizeColumnToContents(column)
            self.setColumnWidth(column, min(WIDEST, self.columnWidth(column) + 12))

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid():
            self._select(self._selection_of(index.row()))
