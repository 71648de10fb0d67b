"""One sheet of a file in the import preview. The first row holds each column's role; bad cells can be mended."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from garrhc_gui.support.appearance import icon
from garrhc_gui.support.colours import theme_of, translucent
from garrhc_gui.support.widgets import choice_box, configured, plain_tooltip
from garrhc_gui.tables.grid_model import Index
from solver.formats.sources.sheet import clean
from solver.formats.tables.choices import Fault
from solver.formats.tables.layout import IGNORE, MACHINE_TIMES, ROLES, Layout

_ROOT = QModelIndex()
_ROLE_TITLES = {
    IGNORE: "Not used",
    MACHINE_TIMES: "A machine's times",
    "time": "Time per piece",
    "order_time": "Time for the order",
    "total_time": "Total with setup",
    "time_unit": "Unit of the time",
    "alternative": "Another machine",
}


def _role_title(layout: Layout, role: str) -> str:
    if layout.table == "changeovers":
        return {"time": "Time", MACHINE_TIMES: "To this family", IGNORE: "Not used"}.get(role, role.capitalize())
    return _ROLE_TITLES.get(role, role.capitalize())


class SheetModel(QAbstractTableModel):
    role_chosen = Signal(int, str)
    cell_mended = Signal()

    def __init__(self, layout: Layout, faults: list[Fault], parent: QWidget) -> None:
        super().__init__(parent)
        self.sheet_layout = layout
        self._faults = {
            (fault.row, fault.column): fault.message for fault in faults if fault.sheet == layout.sheet.name
        }
        self._warning = icon("warning")

    def row_of(self, sheet_row: int) -> int:
        return sheet_row - self.sheet_layout.header_row

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else max(1, self.row_of(len(self.sheet_layout.sheet.rows)))

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet_layout.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        layout = self.sheet_layout
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return layout.column_name(section)
        return str(layout.sheet.number(section + layout.header_row)) if section else "Read as"

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        layout, column, roles = self.sheet_layout, index.column(), Qt.ItemDataRole
        row = index.row() + layout.header_row
        if role in (roles.DisplayRole, roles.EditRole):
            if index.row() == 0:
                return _role_title(layout, layout.roles[column]) + "  ▾"
            return str(layout.sheet.rows[row][column]) if column < len(layout.sheet.rows[row]) else ""
        if role == roles.ForegroundRole and layout.roles[column] == IGNORE:
            return QApplication.palette().placeholderText()
        theme, fault = (
            theme_of(QApplication.palette()),
            self._faults.get((row, column)) or self._faults.get((row, None)),
        )
        if role == roles.BackgroundRole and (fault or index.row() == 0):
            return translucent(theme.alarm if fault else theme.accent, 0.2)
        if role == roles.DecorationRole and (row, column) in self._faults:
            return self._warning
        return plain_tooltip(fault) if fault and role == roles.ToolTipRole else None

    def setData(self, index: Index, value: object, role: int = Qt.ItemDataRole.EditRole) -> bool:
        if index.row() == 0 or value == self.data(index):
            return False
        cells = self.sheet_layout.sheet.rows[index.row() + self.sheet_layout.header_row]
        cells += [""] * (index.column() + 1 - len(cells))
        cells[index.column()] = clean(str(value))
        self.cell_mended.emit()
        return True


class _RoleDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model, column = index.model(), index.column()
        assert isinstance(model, SheetModel)
        layout = model.sheet_layout
        roles = (IGNORE, *ROLES[layout.table], *[MACHINE_TIMES] * (layout.table in ("operations", "changeovers")))
        box = choice_box(
            "Role of the column", ((_role_title(layout, role), role) for role in roles), layout.roles[column]
        )
        box.setParent(parent)
        box.setMaxVisibleItems(len(roles))
        box.activated.connect(lambda: model.role_chosen.emit(column, box.currentData()))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor was made with the role already chosen."""


class SheetPreview(QTableView):
    def __init__(self) -> None:
        super().__init__()
        configured(
            self,
            accessibleName="The file's rows, with each column's role in the first",
            wordWrap=False,
            tabKeyNavigation=False,
        )
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.setItemDelegateForRow(0, _RoleDelegate(self))
        self.clicked.connect(self._offer_roles)

    def show_model(self, model: SheetModel) -> None:
        self.setModel(model)
        self.resizeColumnsToContents()
        for column in range(model.columnCount()):
            self.setColumnWidth(column, min(240, self.columnWidth(column) + 12))

    def _offer_roles(self, index: QModelIndex) -> None:
        if index.row() == 0:
            self.edit(index)
            if isinstance(box := self.indexWidget(index), QComboBox):
                box.showPopup()
