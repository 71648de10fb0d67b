"""The plan in a planner's words, above the chart. The exact figures are in its tooltip."""

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from garrhc_gui.support.widgets import heading, plain_label, plain_tooltip
from garrhc_gui.support.wording import (
    METHOD_NAMES,
    Bounds,
    dotted,
    exact_figures,
    finish_text,
    left_out_text,
    on_time_text,
    outlook_text,
    worst_text,
)
from solver.analysis.loads import all_loads, busiest
from solver.formats.work_lists import plan_code
from solver.model.schedule import Schedule
from solver.model.settings import Method


class Headline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.main, self.details = heading(growth=1.3), plain_label(wrap=True, faint=True)
        self.main.setAccessibleName("Jobs on time, and the finish")
        self.main.setWordWrap(True)
        self._schedule: Schedule | None = None
        self._busiest = self._code = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 0)
        layout.setSpacing(0)
        for label in (self.main, self.details):
            policy = label.sizePolicy()
            policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
            label.setSizePolicy(policy)
            layout.addWidget(label)

    def show_schedule(
        self, schedule: Schedule | None, bounds: Bounds | None, method: Method | None, *, searching: bool
    ) -> None:
        self.setVisible(schedule is not None)
        if schedule is None:
            return
        if searching:  # the loads of a large shop take long, and the next schedule is on its way
            self._schedule, self._busiest, self._code, bounds = None, "", "", None
        elif schedule is not self._schedule:
            load = busiest(all_loads(schedule))
            self._schedule, self._code = schedule, f"Hand-outs call this plan {plan_code(schedule)}"
            self._busiest = f"Busiest: {load.machine}, {load.share:.0%}" if load else ""
        lacking = left_out_text(schedule)
        sign = "⚠ " * bool(schedule.late_job_count or lacking)
        self.main.setText(sign + dotted(on_time_text(schedule), lacking, finish_text(schedule)))
        self.details.setText(
            dotted(
                worst_text(schedule),
                self._busiest,
                outlook_text(schedule, bounds) if bounds else "",
                f"Made by {METHOD_NAMES[method]}" if method else "",
            )
        )
        self.setToolTip(plain_tooltip(*exact_figures(schedule, bounds), self._code))
