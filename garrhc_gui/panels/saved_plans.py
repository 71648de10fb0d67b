"""The project's saved plans: compare, overlay, restore."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QInputDialog,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.document.document import Document
from garrhc_gui.panels.comparison import FIGURES, figures_of
from garrhc_gui.support.widgets import ask, button
from garrhc_gui.support.wording import METHOD_NAMES
from garrhc_gui.tables.widgets.row_lists import style_as_list
from solver.formats.sources.sheet import clean
from solver.model.naming import unused_name
from solver.model.project import Plan
from solver.model.schedule import Schedule
from solver.model.settings import Method
from solver.planning.losses import tables_dropped

_UNSOLVED = ("Current", "Not solved yet", *[""] * len(FIGURES))


def _row(plan: Plan) -> tuple[str, ...]:
    return plan.name, *figures_of(plan.schedule), METHOD_NAMES[plan.method] if plan.method else ""


def plans_with(plans: tuple[Plan, ...], name: str, schedule: Schedule, method: Method | None) -> tuple[Plan, ...]:
    return (*plans, Plan(unused_name(name, {plan.name for plan in plans}), schedule, method))


def row_table(name: str, titles: tuple[str, ...]) -> QTableWidget:
    table = QTableWidget(0, len(titles))
    table.setHorizontalHeaderLabels(titles)
    style_as_list(table, name)
    return table


def fill_rows(table: QTableWidget, rows: list[tuple[str, ...]]) -> None:
    table.setRowCount(len(rows))
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            table.setItem(row, column, QTableWidgetItem(text))
    for column in range(table.columnCount() - 1):
        table.resizeColumnToContents(column)
        table.setColumnWidth(column, min(300, table.columnWidth(column) + 12))


class SavedPlans(QWidget):
    overlay_wanted = Signal(object)  # a name and a schedule, or None

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._overlaid: Plan | None = None
        self.table = row_table("Saved plans", ("Plan", *FIGURES, "Method"))
        self.save_button = button("Save current plan…", self.save_current, "With the shop as it is now")
        self.overlay_button = button("Overlay", self._toggle_overlay, "Show it as shadow bars under the current plan")
        self.overlay_button.setCheckable(True)
        self.restore_button = button("Restore", self.restore, "Bring back this schedule and the shop as it was then")
        self._plan_buttons = (
            self.overlay_button,
            self.restore_button,
            button("Rename…", self._rename),
            button("Delete", self._delete),
        )
        layout, buttons = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 2)
        layout.setSpacing(2)
        layout.addWidget(self.table)
        layout.addLayout(buttons)
        buttons.addWidget(self.save_button)
        buttons.addStretch()
        for own in self._plan_buttons:
            buttons.addWidget(own)
        self.table.itemSelectionChanged.connect(self._update_buttons)
        document.plans_changed.connect(self._plans_changed)
        document.schedule_changed.connect(self._drop_stale_overlay)
        document.busy_changed.connect(self._update_buttons)

    def _plans(self) -> tuple[Plan, ...]:
        """The plan before the last re-plan is listed until the next, or for good once it is renamed."""
        project = self._document.project
        return (*project.plans, project.before) if project.before else project.plans

    def show_schedule(self, schedule: Schedule | None) -> None:
        current = _row(Plan("Current", schedule, self._document.project.method)) if schedule else _UNSOLVED
        fill_rows(self.table, [current, *map(_row, self._plans())])
        self._update_buttons()

    def _drop_stale_overlay(self) -> None:
        if self._overlaid and all(plan is not self._overlaid for plan in self._plans()):
            self._overlaid = None
            self.overlay_wanted.emit(None)

    def _plans_changed(self) -> None:
        self._drop_stale_overlay()
        self.show_schedule(self._document.schedule)
        self.table.selectRow(len(self._document.project.plans))

    def _chosen(self) -> Plan | None:
        plans, row = self._plans(), self.table.currentRow()
        return plans[row - 1] if 0 < row <= len(plans) else None

    def _update_buttons(self) -> None:
        self.save_button.setEnabled(self._document.schedule is not None)
        for own in self._plan_buttons:
            own.setEnabled(self._chosen() is not None and not self._document.busy)
        self.overlay_button.setChecked(self._overlaid is not None and self._overlaid is self._chosen())

    def _ask_name(self, suggestion: str) -> str:
        name, confirmed = QInputDialog.getText(self, "Saved plan", "Name of the plan", text=suggestion)
        return clean(name) if confirmed else ""

    def save_current(self) -> None:
        schedule, plans = self._document.schedule, self._document.project.plans
        if schedule and (name := self._ask_name(f"Plan {len(plans) + 1}")):
            self._document.edit("Save plan", plans=plans_with(plans, name, schedule, self._document.project.method))

    def _toggle_overlay(self) -> None:
        self._overlaid = plan = self._chosen() if self.overlay_button.isChecked() else None
        self.overlay_wanted.emit(plan and (plan.name, plan.schedule))

    def restore(self) -> None:
        if (plan := self._chosen()) is None:
            return
        dropped = tables_dropped(self._document.shop, plan.schedule.shop, jobs=True)
        question = (
            f"{plan.name} brings back the shop as it was then, without these: {', '.join(dropped)}. Undo returns them."
        )
        if not dropped or ask(self, question, "Restore"):
            shop, schedule = plan.schedule.shop, plan.schedule
            self._document.edit("Restore plan", shop=shop, schedule=schedule, method=plan.method)

    def _rename(self) -> None:
        if (chosen := self._chosen()) and (name := self._ask_name(chosen.name)):
            renamed, project = replace(chosen, name=name), self._document.project
            plans = tuple(renamed if plan is chosen else plan for plan in project.plans)
            self._document.edit("Rename plan", plans=(*plans, renamed) if chosen is project.before else plans)

    def _delete(self) -> None:
        if chosen := self._chosen():
            project = self._document.project
            if chosen is project.before:
                self._document.edit("Delete plan", before=None)
            else:
                self._document.edit("Delete plan", plans=tuple(plan for plan in project.plans if plan is not chosen))
