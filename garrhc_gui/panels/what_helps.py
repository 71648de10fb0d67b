"""“What would help most?”: more capacity, ranked by its estimated gain, and applied with a click."""

from datetime import date
from functools import partial

from PySide6.QtCore import QDate, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.panels.comparison import gain_text
from garrhc_gui.panels.saved_plans import fill_rows, plans_with, row_table
from garrhc_gui.support.days import day_field, day_in
from garrhc_gui.support.widgets import button, plain_label
from solver.analysis.times import day_at
from solver.model.schedule import Schedule
from solver.planning.changes import changes_between
from solver.planning.what_if import Suggestion

APPLY, SAVE = range(2)
_HINT = "Tries more capacity where the shop is busiest, split lots and earlier deliveries."
_NO_HELP = "Nothing that was tried gives a better plan."


class WhatHelps(QWidget):
    estimate_wanted = Signal()
    apply_wanted = Signal(object)  # the Schedule, with its shop

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._estimated_from: Schedule | None = None
        self.table = row_table("Suggestions", ("", "", "Change", "Moves", "Gain"))
        self.estimate_button = button("What would help most?", self.estimate_wanted.emit)
        self.on_day, self.day = QCheckBox("Try overtime on"), day_field("Date of the overtime", date.today())
        self.day.setEnabled(False)
        self.note = plain_label(wrap=True, faint=True)
        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        top.setSpacing(8)
        for widget in (self.estimate_button, self.on_day, self.day):
            top.addWidget(widget)
        top.addWidget(self.note, 1)
        layout.addLayout(top)
        layout.addWidget(self.table)
        self.show_suggestions([])
        self.on_day.toggled.connect(self.day.setEnabled)
        document.schedule_changed.connect(self._drop_if_stale)
        document.busy_changed.connect(self.table.setDisabled)

    def overtime_day(self) -> date | None:
        return day_in(self.day) if self.on_day.isChecked() and not self.on_day.isHidden() else None

    def show_schedule(self, schedule: Schedule | None) -> None:
        self.estimate_button.setEnabled(schedule is not None)
        has_shifts = bool(schedule and any(machine.calendar for machine in schedule.shop.machines))
        for widget in (self.on_day, self.day):
            widget.setVisible(has_shifts)
        if schedule and not self.on_day.isChecked():
            today = day_at(schedule.shop, 0)
            self.day.setDate(QDate(today.year, today.month, today.day))

    def show_suggestions(self, suggestions: list[Suggestion]) -> None:
        """Those of a plan that was undone or edited meanwhile are dropped: Apply would bring it back."""
        self._estimated_from = suggestions[0].origin if suggestions else None
        was_tried = bool(suggestions) and not self._is_stale()
        suggestions = _worth_showing(suggestions) if was_tried else []
        fill_rows(self.table, list(map(_row, suggestions)))
        self.table.horizontalHeader().setVisible(bool(suggestions))
        self.note.setText(_NO_HELP if was_tried and not suggestions else _HINT)
        for row, item in enumerate(suggestions):
            tip = "Make this change, and take the plan that these figures are of"
            self.table.setCellWidget(row, APPLY, button("Apply", partial(self.apply_wanted.emit, item.schedule), tip))
            self.table.setCellWidget(row, SAVE, button("Save as plan", partial(self.keep, item)))
        for column, text in ((APPLY, "Apply"), (SAVE, "Save as plan")):
            self.table.setColumnWidth(column, self.fontMetrics().horizontalAdvance(text) + 24)

    def keep(self, suggestion: Suggestion) -> None:
        plans = plans_with(self._document.project.plans, suggestion.title, suggestion.schedule, "plus")
        self._document.edit("Save plan", plans=plans)

    def _is_stale(self) -> bool:
        return self._document.project.schedule is not self._estimated_from or self._document.out_of_date

    def _drop_if_stale(self) -> None:
        if self.table.rowCount() and self._is_stale():
            self.show_suggestions([])


def _worth_showing(suggestions: list[Suggestion]) -> list[Suggestion]:
    """Mere searching gains something too. It gets a row of its own, and no change is credited with it."""
    _, _, searched, plan = suggestions[0]
    helping = [item for item in suggestions if item.schedule.goal_key < searched.goal_key]
    longer = Suggestion("No change, only a longer search", searched, plan, plan)
    return helping + [longer] * (searched.goal_key < plan.goal_key)


def _row(item: Suggestion) -> tuple[str, ...]:
    moved = len(changes_between(item.origin, item.schedule).moved)
    beyond = ", beyond the longer search" * (item.baseline.goal_key < item.origin.goal_key)
    return "", "", item.title, f"{moved:,}", gain_text(item.baseline, item.schedule) + beyond
