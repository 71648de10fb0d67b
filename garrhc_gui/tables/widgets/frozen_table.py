"""A table view whose first columns stay in view. While it is scrolled, a second view of them lies on top."""

from collections.abc import Iterable

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, Qt, QTimer
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QMenu, QTableView

from garrhc_gui.support.widgets import configured
from garrhc_gui.tables.widgets.grid_model import GridModel

_Hint = QAbstractItemView.ScrollHint
WIDEST_COLUMN = 200
SAMPLED_ROWS = 60


class FrozenTable(QTableView):
    def __init__(self, model: GridModel, name: str) -> None:
        super().__init__()
        configured(self, accessibleName=name)
        self.grid_model = model
        self.frozen = configured(QTableView(self), focusPolicy=Qt.FocusPolicy.NoFocus, frameShape=QFrame.Shape.NoFrame)
        for view in (self, self.frozen):
            view.setModel(model)
            view.setWordWrap(False)
            view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
            view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
            view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
            view.horizontalHeader().setHighlightSections(False)
        self.frozen.setSelectionModel(self.selectionModel())
        self.frozen.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.frozen.setAutoScroll(False)
        self.frozen.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.frozen.customContextMenuRequested.connect(self._frozen_right_clicked)
        self.frozen.verticalHeader().hide()
        self.frozen.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.frozen.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.frozen.hide()
        self.frozen.clicked.connect(self._frozen_clicked)
        self.verticalScrollBar().valueChanged.connect(self.frozen.verticalScrollBar().setValue)
        self.frozen.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.horizontalScrollBar().valueChanged.connect(self._place_frozen)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())
        self.horizontalHeader().sectionResized.connect(self._place_frozen)
        model.modelReset.connect(self._size_columns)
        model.changed.connect(self._widen_for_current_cell)
        self._size_columns()

    def _size_columns(self) -> None:
        for index, column in enumerate(self.grid_model.grid.columns):
            example = self.grid_model.grid.placeholder(0, index)
            self.setColumnWidth(index, self._width_for(column.title, "0" * (column.width - 2), example))
        self._widen_for_first_rows()

    def _width_for(self, *texts: str) -> int:
        return min(WIDEST_COLUMN, max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 16)

    def _widen(self, column: int, rows: Iterable[int]) -> None:
        width = self._width_for(*(self.grid_model.text(row, column) for row in rows))
        self.setColumnWidth(column, max(width, self.columnWidth(column)))

    def _widen_for_first_rows(self) -> None:
        for index, column in enumerate(self.grid_model.grid.columns):
            if not column.numeric:
                self._widen(index, range(min(self.grid_model.rowCount(), SAMPLED_ROWS)))

    def _widen_for_current_cell(self) -> None:
        if (current := self.currentIndex()).isValid():
            self._widen(current.column(), [current.row()])

    def showEvent(self, event: QShowEvent) -> None:
        """A table that is out of sight learns of a new shop only when its tab is chosen."""
        super().showEvent(event)
        QTimer.singleShot(0, self, self._widen_for_first_rows)

    def _frozen_width(self) -> int:
        return sum(map(self.columnWidth, range(self.grid_model.grid.frozen_columns)))

    def left_edge(self) -> int:
        """Where the columns that scroll come into view."""
        return self.frozen.width() if self.frozen.isVisible() else 0

    def _place_frozen(self) -> None:
        width, area = self._frozen_width(), self.viewport().geometry()
        if self.horizontalScrollBar().value() == 0 or not 0 < width < area.width() - 40:
            self.frozen.hide()
            return
        for column in range(self.grid_model.grid.frozen_columns):
            self.frozen.setColumnWidth(column, self.columnWidth(column))
        self.frozen.horizontalHeader().setFixedHeight(self.horizontalHeader().height())
        self.frozen.setGeometry(area.left(), self.frameWidth(), width, area.bottom() + 1 - self.frameWidth())
        top_row = self.verticalScrollBar().value()
        self.frozen.show()
        self.frozen.verticalScrollBar().setValue(top_row)

    def _frozen_clicked(self, index: QModelIndex) -> None:
        self.setFocus()
        self.scrollTo(index)

    def _frozen_right_clicked(self, point: QPoint) -> None:
        """The commands act on the table that has the keyboard."""
        self.setFocus()
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.actions())
        menu.popup(self.frozen.viewport().mapToGlobal(point))

    def scrollTo(self, index: QModelIndex | QPersistentModelIndex, hint: _Hint = _Hint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        bar = self.horizontalScrollBar()
        if 0 <= index.column() < self.grid_model.grid.frozen_columns:
            bar.setValue(0)  # its editor must not open under the frozen view
        elif self.frozen.isVisible():
            bar.setValue(bar.value() - max(0, self._frozen_width() - self.columnViewportPosition(index.column())))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_frozen()
