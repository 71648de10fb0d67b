"""What the app's plain lists of rows have in common."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView

from garrhc_gui.support.widgets import configured
from garrhc_gui.tables.widgets.grid_model import Index
from solver.model.rows import OperationRef

_ROOT = QModelIndex()


class OperationListModel(QAbstractTableModel):
    """A row per operation, under fixed titles."""

    def __init__(self, titles: tuple[str, ...], parent: QObject) -> None:
        super().__init__(parent)
        self._titles = titles
        self.refs: list[OperationRef] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.refs)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        is_title = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._titles[section] if is_title else None


def style_as_list(table: QTableView, name: str) -> None:
    configured(
        table, accessibleName=name, tabKeyNavigation=False, wordWrap=False, showGrid=False, alternatingRowColors=True
    )
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
    configured(
        table.horizontalHeader(),
        stretchLastSection=True,
        highlightSections=False,
        defaultAlignment=Qt.AlignmentFlag.AlignLeft,
    )
