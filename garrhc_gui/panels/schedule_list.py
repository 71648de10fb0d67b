"""The schedule as a list that sorts by any column."""

from collections.abc import Callable

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QTableView

from garrhc_gui.document.document import Document
from garrhc_gui.support.wording import state_text
from garrhc_gui.tables.widgets.grid_model import Index
from garrhc_gui.tables.widgets.row_lists import OperationListModel, style_as_list
from solver.analysis.batches import lot_names
from solver.analysis.stretches import crew_text
from solver.analysis.times import when
from solver.model.lots import PartedShop
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop

JOB, OPERATION, MACHINE, START, END, LATE, STATE, OPERATOR, TOOL = range(9)
_TITLES = ("Job", "Operation", "Machine", "Start", "End", "Job is late by", "State", "Operator", "Tool")


class _Model(OperationListModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(_TITLES, parent)
        self.schedule: Schedule | None = None
        self._order = START, Qt.SortOrder.AscendingOrder

    def show_schedule(self, schedule: Schedule | None) -> None:
        self.beginResetModel()
        self.schedule, self.refs = schedule, []
        if schedule:
            by_start = sorted((ref for ref, _ in schedule.items()), key=lambda ref: schedule[ref].start)
            self.refs = sorted(
                by_start,
                key=_sort_key(schedule, self._order[0]),
                reverse=self._order[1] == Qt.SortOrder.DescendingOrder,
            )
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        self.show_schedule(self.schedule)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        return (
            _texts(self.schedule, self.refs[index.row()])[index.column()]
            if role == Qt.ItemDataRole.DisplayRole and self.schedule
            else None
        )


def _texts(schedule: Schedule, ref: OperationRef) -> tuple[str, ...]:
    shop, placed, late = schedule.shop, schedule[ref], schedule.tardiness_ticks[ref.job]
    operation, scale = shop.operation(ref), shop.scale
    return (
        shop.jobs[ref.job].name,
        operation.name,
        placed.machine,
        when(scale, placed.start),
        when(scale, placed.end),
        scale.duration_text(late) if late else "",
        state_text(schedule.shop, operation),
        crew_text(schedule, ref),
        ", ".join(placed.tools),
    )


def _sort_key(schedule: Schedule, column: int) -> Callable[[OperationRef], int | str]:
    keys: dict[int, Callable[[OperationRef], int | str]] = {
        JOB: lambda ref: ref.job,
        MACHINE: lambda ref: schedule.shop.machine_index[schedule[ref].machine],
        START: lambda ref: schedule[ref].start,
        END: lambda ref: schedule[ref].end,
        LATE: lambda ref: schedule.tardiness_ticks[ref.job],
    }
    return keys.get(column, lambda ref: _texts(schedule, ref)[column])


class ScheduleList(QTableView):
    def __init__(self, document: Document) -> None:
        super().__init__()
        style_as_list(self, "Schedule")
        self._document, self._model = document, _Model(self)
        self.setModel(self._model)
        for column in (START, END, LATE):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("Wed 28 Mar 20:00") + 20)
        self.setSortingEnabled(True)
        self.sortByColumn(START, Qt.SortOrder.AscendingOrder)
        self.selectionModel().currentRowChanged.connect(self._row_chosen)
        self._model.modelReset.connect(self._follow_selection)
        document.selection_changed.connect(self._follow_selection)

    def show_schedule(self, schedule: Schedule | None) -> None:
        self._model.show_schedule(schedule and schedule.by_part)
        self.setColumnHidden(OPERATOR, not (schedule and schedule.shop.operators))
        self.setColumnHidden(TOOL, not (schedule and schedule.shop.each_tool))

    def _row_chosen(self, current: QModelIndex) -> None:
        if current.isValid() and self._model.schedule and self.hasFocus():
            self._document.select(lot_names(self._model.schedule.shop, self._model.refs[current.row()]))

    def _follow_selection(self) -> None:
        shop, refs = self._model.schedule.shop if self._model.schedule else Shop(), self._model.refs
        lot = self._document.selected_in(shop.whole if isinstance(shop, PartedShop) else shop)
        parts = shop.parts_of(lot) if lot and isinstance(shop, PartedShop) else [lot]
        if (first := parts[0]) is None or first not in refs:
            self.clearSelection()
        elif not any(refs[index.row()] in parts for index in self.selectedIndexes()):
            self.selectRow(refs.index(first))
