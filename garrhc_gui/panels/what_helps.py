"""“What would help most?”: more capacity, ranked by its estimated gain."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.panels.comparison import gain_text
from garrhc_gui.panels.saved_plans import fill_rows, plans_with, row_table
from garrhc_gui.support.widgets import button, plain_label
from solver.model.schedule import Schedule
from solver.planning.what_if import Suggestion


class WhatHelps(QWidget):
    estimate_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.table = row_table("Suggestions", ("", "Change", "Estimated gain"))
        self.estimate_button = button("What would help most?", self.estimate_wanted.emit)
        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        top.setSpacing(8)
        top.addWidget(self.estimate_button)
        top.addWidget(
            plain_label(
                "Tries one more machine or shift where the shop is busiest, against the same search without.",
                wrap=True,
                faint=True,
            ),
            1,
        )
        layout.addLayout(top)
        layout.addWidget(self.table)
        self.show_suggestions([])
        document.shop_changed.connect(lambda: self.show_suggestions([]))

    def show_schedule(self, schedule: Schedule | None) -> None:
        self.estimate_button.setEnabled(schedule is not None)

    def show_suggestions(self, suggestions: list[Suggestion]) -> None:
        fill_rows(self.table, [("", item.title, gain_text(item.baseline, item.schedule)) for item in suggestions])
        self.table.horizontalHeader().setVisible(bool(suggestions))
        for row, item in enumerate(suggestions):
            self.table.setCellWidget(row, 0, button("Save as plan", lambda item=item: self.keep(item)))  # type: ignore[misc]
        self.table.setColumnWidth(0, self.fontMetrics().horizontalAdvance("Save as plan") + 24)

    def keep(self, suggestion: Suggestion) -> None:
        self._document.edit(
            "Save plan", plans=plans_with(self._document.project.plans, suggestion.title, suggestion.schedule)
        )
