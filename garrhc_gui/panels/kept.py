"""Did we keep the plan? It also offers a machine's true pace as its Efficiency."""

from PySide6.QtCore import Signal

from garrhc_gui.document.document import Document
from garrhc_gui.hand_outs.text_tables import KEPT_HEADERS, kept_summary, kept_texts
from garrhc_gui.panels.period_list import PeriodList
from garrhc_gui.support.period_choice import offer_periods
from garrhc_gui.support.widgets import button, menu_text, plain_tooltip
from solver.analysis.kept import Slowness, kept_rows, slow_machines
from solver.analysis.periods import period_span
from solver.model.schedule import Schedule


class KeptPanel(PeriodList):
    efficiency_wanted = Signal(str, float)  # a row of Machines, and its new Efficiency

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Plan kept", KEPT_HEADERS)
        self._slow: Slowness | None = None
        self.efficiency_button = button("", self._set_efficiency)
        self._top.addWidget(self.efficiency_button)
        document.busy_changed.connect(self.efficiency_button.setDisabled)

    def show_schedule(self, schedule: Schedule | None) -> None:
        if schedule is None or (issued := self._document.project.issued) is None:
            return
        offer_periods(self.period, schedule, ("all", "yesterday", "this week", "last week"), "All until now")
        shop = schedule.shop
        rows = kept_rows(shop, issued, period_span(schedule, self.period.currentData()))
        self.list.show_rows(rows, lambda row: kept_texts(shop, row), None)
        for column in (-2, -1):
            self.list.setColumnHidden(len(KEPT_HEADERS) + column, not any(row.work_taken for row in rows))
        self._slow = slow = None if self._document.out_of_date else next(iter(slow_machines(shop)), None)
        self.efficiency_button.setVisible(slow is not None)
        pace = ""
        if slow:
            pace = f" On {slow.machine}, {slow.timed} operations took {slow.factor - 1:.0%} longer than planned."
            self.efficiency_button.setText(f"Plan {menu_text(slow.machine)} at {slow.efficiency:.0%}")
            self.efficiency_button.setToolTip(plain_tooltip("Set its Efficiency to that, and re-plan"))
        self.summary.setText(kept_summary(rows) + pace)

    def _set_efficiency(self) -> None:
        if self._slow:
            self.efficiency_wanted.emit(self._slow.machine, self._slow.efficiency)
