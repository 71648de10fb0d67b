"""A Qt table model over a grid of the document's shop. Every change goes through the document as one undo step."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, cached_property

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from garrhc_gui.document.document import Document
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.colours import theme_of, translucent
from garrhc_gui.support.widgets import plain_tooltip
from garrhc_gui.tables.grids.grid import Edits, Grid
from garrhc_gui.tables.grids.marking import is_yet_to_be_typed
from garrhc_gui.tables.grids.typed_scale import with_scale_for
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.formats.sources.sheet import clean
from solver.model.errors import ShopError
from solver.model.shop import Shop

Index = QModelIndex | QPersistentModelIndex
TIDYING_SHARE = 0.05  # of the work of an edit
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
# Qt asks for every role of every cell in view, and each look at a Qt enum costs a microsecond.
_DISPLAY, _FONT = int(_Role.DisplayRole), int(_Role.FontRole)
_TEXT_ROLES = frozenset(map(int, (_Role.DisplayRole, _Role.EditRole, _Role.AccessibleTextRole)))
_ALIGNMENT, _BACKGROUND, _FOREGROUND = (
    int(_Role.TextAlignmentRole),
    int(_Role.BackgroundRole),
    int(_Role.ForegroundRole),
)
_DECORATION, _TOOLTIP, _DESCRIPTION = (
    int(_Role.DecorationRole),
    int(_Role.ToolTipRole),
    int(_Role.AccessibleDescriptionRole),
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class GridModel(QAbstractTableModel):
    refused = Signal(str)
    changed = Signal(object)  # with the shop as it was before this table changed it

    def __init__(self, document: Document, make_grid: Callable[[Shop], Grid], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self._make_grid = document, make_grid
        self.grid = make_grid(document.shop)
        self._wanted, self._typing = "", False
        self._shown_rows: Sequence[int] = range(self.grid.row_count)
        self._row_count, self._awake = self._count_with_blank(self.grid, self._shown_rows), True
        self._warning, self._italic = icon("warning"), QFont()
        self._italic.setItalic(True)
        document.shop_changed.connect(self._shop_changed)
        document.opened.connect(self._opened)

    def set_awake(self, awake: bool) -> None:
        """A table that is not in view does no work until it is."""
        self._awake = awake
        if awake and self.grid.shop is not self.document.shop:
            self.refresh()

    def _shop_changed(self) -> None:
        if self._awake:
            self.refresh()

    def _opened(self) -> None:
        self.beginResetModel()
        self.endResetModel()

    def set_filter(self, text: str) -> None:
        self._wanted = text.strip().casefold()
        self.refresh()

    def refresh(self) -> None:
        grid, old_count = self._make_grid(self.document.shop), self._row_count
        reshaped = grid.columns != self.grid.columns
        rows = self._rows_to_show(grid)
        count = self._count_with_blank(grid, rows)
        if reshaped:
            self.beginResetModel()
        elif count != old_count:
            (self.beginInsertRows if count > old_count else self.beginRemoveRows)(
                _ROOT, min(count, old_count), max(count, old_count) - 1
            )
        self.grid, self._shown_rows, self._row_count = grid, rows, count
        self.__dict__.pop("_problems", None)
        if reshaped:
            self.endResetModel()
        elif count != old_count:
            (self.endInsertRows if count > old_count else self.endRemoveRows)()
        if count and grid.columns:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, len(grid.columns) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, 0)

    def _rows_to_show(self, grid: Grid) -> Sequence[int]:
        if not self._wanted:
            return range(grid.row_count)
        if self._typing and grid.row_count == self.grid.row_count:
            return self._shown_rows  # as in a spreadsheet, a row does not vanish while it is typed in
        return [row for row in range(grid.row_count) if grid.matches(row, self._wanted)]

    def _count_with_blank(self, grid: Grid, rows: Sequence[int]) -> int:
        return len(rows) + (grid.grows and not self._wanted)

    def grid_row(self, row: int) -> int:
        """Rows past those shown count on past the grid's last."""
        return (
            self._shown_rows[row] if row < len(self._shown_rows) else self.grid.row_count + row - len(self._shown_rows)
        )

    def shown_row(self, grid_row: int) -> int | None:
        row = bisect_left(self._shown_rows, grid_row)
        return row if row < len(self._shown_rows) and self._shown_rows[row] == grid_row else None

    @cached_property
    def _problems(self) -> dict[tuple[int, int] | None, str]:
        shop = self.grid.shop
        problems = self.document.problems if shop is self.document.shop else []
        return {self.grid.cell_of(own): own.message for own in problems if not is_yet_to_be_typed(own, shop)}

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._row_count

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if index.isValid() else Qt.ItemFlag.NoItemFlags

    def text(self, row: int, column: int) -> str:
        return self.grid.text(self._shown_rows[row], column) if row < len(self._shown_rows) else ""

    def _placeholder(self, row: int, column: int) -> str:
        return self.grid.placeholder(self.grid_row(row), column)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if role in _TEXT_ROLES and row >= 0:
            return self.text(row, column) or (self._placeholder(row, column) if role == _DISPLAY else "")
        if role == _ALIGNMENT and row >= 0:
            return _RIGHT if self.grid.columns[column].numeric else None
        if role == _FONT and row >= 0:
            return self._italic if self._placeholder(row, column) and not self.text(row, column) else None
        if role == _FOREGROUND and row >= 0:
            is_faint = not self.text(row, column) or self.grid.repeats_above(self._shown_rows[row], column)
            return QApplication.palette().placeholderText() if is_faint else None
        if not 0 <= row < len(self._shown_rows):
            return None
        row = self._shown_rows[row]
        problem = self._problems.get((row, column))
        if role == _BACKGROUND:
            if problem:
                return translucent(theme_of(QApplication.palette()).alarm, 0.2)
            return QApplication.palette().alternateBase() if self.grid.is_banded(row) else None
        if not problem:
            return None
        return (
            self._warning
            if role == _DECORATION
            else plain_tooltip(problem)
            if role == _TOOLTIP
            else problem
            if role == _DESCRIPTION
            else None
        )

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            if role not in _TEXT_ROLES:
                return None
            return self.grid.row_title(self._shown_rows[section]) if section < len(self._shown_rows) else "+"
        if not 0 <= section < len(self.grid.columns):
            return None
        column = self.grid.columns[section]
        return (
            column.title
            if role in _TEXT_ROLES
            else plain_tooltip(*filter(None, (column.title, column.help)))
            if role == _TOOLTIP
            else None
        )

    def setData(self, index: Index, value: object, role: int = _Role.EditRole) -> bool:
        if role != _Role.EditRole or not index.isValid() or clean(str(value)) == self.text(index.row(), index.column()):
            return False
        edits = {index.row(): {index.column(): str(value)}}
        self._typing = index.column() > 0  # the first column can move a row to another job
        try:
            return self.change(f"Edit {self.grid.thing}", lambda: self.edited(edits))
        finally:
            self._typing = False

    def edited(self, shown: Edits, pulse: Pulse = no_pulse) -> Shop:
        """The shop with these texts in the rows as shown. It touches nothing of Qt's, so a worker may call it."""
        tidy = cache(lambda text: " ".join(clean(text).split()))
        edits = {
            self.grid_row(row): {column: tidy(text) for column, text in texts.items()}
            for row, texts in pulsing(shown.items(), pulse, 0, TIDYING_SHARE)
        }
        grid, edits = self.grid, self.grid.understood(edits)
        last = len(grid.columns) - 1
        typed = ((grid.columns[min(column, last)], text) for texts in edits.values() for column, text in texts.items())
        if grid.columns and (shop := with_scale_for(grid.shop, typed)) is not grid.shop:
            grid = grid.rescaled(shop)
        return grid.edited(edits, lambda share: pulse(TIDYING_SHARE + (1 - TIDYING_SHARE) * share))

    def change(self, description: str, make_shop: Callable[[], Shop]) -> bool:
        try:
            shop = make_shop()
        except ShopError as error:
            self.refused.emit(str(error))
            return False
        if shop == (before := self.document.shop):
            return False
        self.document.edit(description, shop=shop)
        self.changed.emit(before)
        return True
