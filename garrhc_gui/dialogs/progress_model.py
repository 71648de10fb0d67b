"""What is done or running, as a table that the planner corrects before re-planning."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from PySide6.QtCore import QLocale, QSortFilterProxyModel, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from garrhc_gui.tables.grids.cells import Cells
from garrhc_gui.tables.grids.typed_dates import read_recent_time
from garrhc_gui.tables.widgets.grid_model import Index
from garrhc_gui.tables.widgets.row_lists import OperationListModel
from solver.analysis.facts import is_guess
from solver.model.problem import moment_fault
from solver.model.rows import Actual, OperationRef
from solver.model.schedule import Schedule, planned_by_name
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.guesses import marked
from solver.planning.progress import followers_of, guessed_progress

JOB, OPERATION, STATE, MACHINE, START, END = range(6)
STATES = NOT_STARTED, RUNNING, DONE = "Not started", "Running", "Done"
_TITLES = ("Job", "Operation", "State", "Machine", "Started", "Ends or ended")


class ProgressModel(OperationListModel):
    refused = Signal(str)

    def __init__(self, shop: Shop, schedule: Schedule, parent: QWidget) -> None:
        super().__init__(_TITLES, parent)
        self.shop, self._schedule, self._cells = shop, schedule, Cells(shop)
        self._planned = planned_by_name(schedule, shop)
        self._corrections: dict[OperationRef, Actual | None] = {}
        self._now = 0
        self.progress: dict[OperationRef, Actual] = {}

    def set_now(self, now: int) -> None:
        """Running work comes first, then what is next, then what is done, latest first."""
        self.beginResetModel()
        self._now = now
        merged = guessed_progress(self.shop, self._schedule, now) | self._corrections
        self.progress = {ref: actual for ref, actual in merged.items() if actual}

        def place(ref: OperationRef) -> tuple[int, int]:
            planned = self._planned.get((self.shop.jobs[ref.job].name, self.shop.operation(ref).name))
            up_next = all(earlier in self.progress for earlier in self.shop.precedence.before(ref))
            group = {RUNNING: 0, DONE: 1, NOT_STARTED: 2 if up_next else 3}[self._state(ref)]
            return group, abs(planned.start - now) if planned else 0

        self.refs = sorted(self.shop.precedence.planned(), key=place)
        self.endResetModel()

    def _state(self, ref: OperationRef) -> str:
        actual = self.progress.get(ref)
        if actual is None:
            return RUNNING if ref in self.shop.precedence.started else NOT_STARTED
        return RUNNING if actual.end is None or self.shop.scale.moment_ticks(actual.end) > self._now else DONE

    def _is_guess(self, ref: OperationRef) -> bool:
        """Its state, as opposed to only one of its times."""
        actual = self.progress.get(ref)
        if actual and self._state(ref) == DONE:
            return actual.guessed in ("end", "both")
        return is_guess(replace(self.shop.operation(ref), actual=actual))

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.column() == STATE or (index.column() > STATE and self.refs[index.row()] in self.progress)
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if editable else super().flags(index)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        ref = self.refs[index.row()]
        if role == Qt.ItemDataRole.FontRole and self._is_guess(ref):
            font = QFont()
            font.setItalic(True)
            return font
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return None
        actual, texts = (
            self.progress.get(ref),
            [self.shop.jobs[ref.job].name, self.shop.operation(ref).name, self._state(ref), "", "", ""],
        )
        if role == Qt.ItemDataRole.DisplayRole and self._is_guess(ref):
            texts[STATE] += ", by the plan"
        if actual:
            open_end = "when it is done" if role == Qt.ItemDataRole.DisplayRole else ""
            texts[MACHINE:] = (
                actual.machine,
                self._cells.moment(actual.start),
                self._cells.moment(actual.end) or open_end,
            )
        elif planned := self._planned.get((texts[JOB], texts[OPERATION])):
            texts[MACHINE] = planned.machine
        return texts[index.column()]

    def setData(self, index: Index, value: object, role: int = Qt.ItemDataRole.EditRole) -> bool:
        ref, column, text = self.refs[index.row()], index.column(), str(value).strip()
        if text == self.data(index, Qt.ItemDataRole.EditRole):
            if not (column == STATE and self._is_guess(ref)):
                return False
            self._correct(ref, self._confirmed(ref, self.progress[ref]))
        elif column == STATE:
            self._set_state(ref, text)
        else:
            try:
                moment = self._moment(text, column) if column == START or (column == END and text) else None
            except ValueError as error:
                self.refused.emit(f"“{text}” {error}.")
                return False
            if fault := moment_fault(self.shop.scale, moment):
                self.refused.emit(f"{fault}.")
                return False
            change: dict[str, Any] = {Actual._fields[column - MACHINE]: text if column == MACHINE else moment}
            actual = self.progress[ref]._replace(**change)
            is_end_told = column == END or actual.end is None
            actual = marked(actual, start=False if column == START else None, end=False if is_end_told else None)
            self._correct(ref, self._confirmed(ref, actual) if column == MACHINE else actual)
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.refs) - 1, END))
        return True

    def _moment(self, text: str, column: int) -> Moment:
        """A time of day or a weekday is taken to be near the present."""
        now = self.shop.scale.moment(self._now)
        if not isinstance(now, datetime) or not (":" in text or text.isalpha()):
            return self._cells.read_moment(text)
        date_format = QLocale().dateFormat(QLocale.FormatType.ShortFormat)
        day_first = date_format.find("d") < date_format.find("M")
        return read_recent_time(text, now, day_first=day_first, days_ahead=3 * (column == END))

    def _confirmed(self, ref: OperationRef, actual: Actual) -> Actual:
        """The planner vouches for its state. How long finished work took is still not known."""
        return marked(actual, start=None, end=False) if self._state(ref) == DONE else marked(actual, start=False)

    def _correct(self, ref: OperationRef, actual: Actual | None) -> None:
        self._corrections[ref] = actual
        if actual:
            self.progress[ref] = actual
        else:
            self.progress.pop(ref, None)

    def _set_state(self, ref: OperationRef, state: str) -> None:
        """What follows unfinished work has not started, unless that is known, or pieces are sent ahead to it."""
        job, scale = self.shop.jobs[ref.job], self.shop.scale
        if state == NOT_STARTED or (state == RUNNING and not self.shop.operation(ref).send_ahead):
            for later in followers_of(self.shop, [ref]):
                if later in self.progress and self.progress[later].guessed == "both":
                    self._correct(later, None)
        planned = self._planned.get((job.name, job.operations[ref.step].name))
        known = self.progress.get(ref)
        machine = known.machine if known else planned.machine if planned else self.machines_for(ref)[0]
        start = min(self._now, scale.moment_ticks(known.start) if known else planned.start if planned else self._now)
        holds = (known.operator, known.tools) if known else planned[3:5] if planned else ("", ())
        actual = Actual(machine, scale.moment(start), scale.moment(self._now) if state == DONE else None, "", *holds)
        is_start_known = known is not None and known.guessed in ("", "end")
        self._correct(ref, None if state == NOT_STARTED else marked(actual, start=state == DONE and not is_start_known))

    def machines_for(self, ref: OperationRef) -> list[str]:
        return [option.machine for option in self.shop.machine_options(self.shop.operation(ref))]


class ChoiceDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        if isinstance(model, QSortFilterProxyModel):
            index, model = model.mapToSource(index), model.sourceModel()
        if index.column() not in (STATE, MACHINE) or not isinstance(model, ProgressModel):
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(STATES if index.column() == STATE else model.machines_for(model.refs[index.row()]))
        box.activated.connect(lambda: self.commitData.emit(box))
        return box
