"""Load by week or by day. A click shows the work in a cell, and offers overtime there."""

from functools import partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.document.document import Document
from garrhc_gui.drawing.load_cells import KEY, load_text, paint_load, period_title
from garrhc_gui.panels.lazy_list import LazyList
from garrhc_gui.support.colours import theme_of
from garrhc_gui.support.widgets import button, configured, plain_label, plain_tooltip
from garrhc_gui.support.wording import due_text
from garrhc_gui.tables.widgets.grid_model import Index
from solver.analysis.batches import lot_names
from solver.analysis.capacity import Grain, Load, by_resource, load_rows, work_in
from solver.analysis.times import when
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


class _Loads(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[list[Load]] = []
        self.titles: list[str] = []

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if role != _Role.DisplayRole:
            return None
        return self.titles[section] if orientation == Qt.Orientation.Horizontal else self.rows[section][0].resource.name

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        if role not in (_Role.AccessibleTextRole, _Role.ToolTipRole):
            return None
        text = load_text(self.rows[index.row()][index.column()])
        return plain_tooltip(text) if role == _Role.ToolTipRole else text


class _Cells(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, theme = index.model(), theme_of(option.palette)
        assert isinstance(model, _Loads)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, theme.accent)
            painter.fillRect(option.rect.adjusted(2, 2, -2, -2), theme.paper)
        paint_load(painter, QRectF(option.rect), model.rows[index.row()][index.column()], theme)


class LoadGrid(QWidget):
    overtime_wanted = Signal(str, object)  # a machine, and a tick on the day

    def __init__(self, document: Document, grain: Grain) -> None:
        super().__init__()
        self._grain: Grain = grain
        self._schedule: Schedule | None = None
        self._overtime: tuple[str, int] | None = None
        self.loads = _Loads(self)
        self.grid = configured(QTableView(), accessibleName=f"Load by {grain}", showGrid=False, tabKeyNavigation=False)
        self.grid.setModel(self.loads)
        self.grid.setItemDelegate(_Cells(self.grid))
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.grid.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("100%  ▲ 1,000 h") + 24)
        self.grid.selectionModel().currentChanged.connect(self._show_work)
        self.note = plain_label(wrap=True)
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.work = LazyList("The work in it", ("Job", "Operation", "Machine", "Starts", "Due"), document.select)
        self.overtime_button = button("Overtime…", self._ask_overtime, "Add working time there")
        layout, side, top = QHBoxLayout(self), QVBoxLayout(), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        top.addWidget(self.note, 1)
        top.addWidget(self.overtime_button)
        side.addLayout(top)
        side.addWidget(self.work, 1)
        layout.addWidget(self.grid, 3)
        layout.addLayout(side, 2)
        document.busy_changed.connect(self.overtime_button.setDisabled)

    def show_schedule(self, schedule: Schedule | None) -> None:
        self._schedule = schedule and schedule.by_part
        self.loads.beginResetModel()
        self.loads.rows = rows = (
            by_resource(load_rows(schedule, self._grain)) if schedule and schedule.shop.start else []
        )
        self.loads.titles = [period_title(schedule.shop, load) for load in rows[0]] if schedule and rows else []
        self.loads.endResetModel()
        self._show_work(QModelIndex())

    def _show_work(self, index: QModelIndex) -> None:
        plan, self._overtime = self._schedule, None
        self.work.setVisible(index.isValid())
        if plan and index.isValid():
            load, shop = self.loads.rows[index.row()][index.column()], plan.shop
            refs = work_in(plan, load)

            def texts(ref: OperationRef) -> tuple[str, ...]:
                job, (machine, start) = shop.jobs[ref.job], plan[ref][:2]
                return job.name, shop.operation(ref).name, machine, when(shop.scale, start), due_text(shop, job)

            self.work.show_rows(refs, texts, partial(lot_names, shop))
            self.note.setText(f"{load.resource.name}: {load_text(load)}")
            machines = (
                *(plan[ref].machine for ref in refs),
                *shop.groups.get(load.resource.name, [load.resource.name]),
            )
            if machine := next(
                (own for own in machines if own in shop.machine_index and shop.machine(own).calendar), ""
            ):
                self._overtime = machine, load.span[0]
        else:
            self.note.setText(f"{KEY} Click a cell for the work in it.")
        self.overtime_button.setVisible(self._overtime is not None)

    def _ask_overtime(self) -> None:
        if self._overtime:
            self.overtime_wanted.emit(*self._overtime)
