"""The figures above the chart."""

from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from garrhc_gui.support.widgets import heading, plain_label
from garrhc_gui.support.wording import finish_text, lateness_text, quality_text
from solver.analysis.loads import busiest, machine_loads
from solver.model.schedule import Schedule


class Headline(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.main, self.details = heading(growth=1.35), plain_label(wrap=True, faint=True)
        self.main.setAccessibleName("Finish and late jobs")
        layout = QGridLayout(self)
        layout.setContentsMargins(8, 4, 8, 0)
        layout.setVerticalSpacing(0)
        for label in (self.main, self.details):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            layout.addWidget(label)

    def show_schedule(self, schedule: Schedule | None, bounds: tuple[float, float] | None) -> None:
        self.setVisible(schedule is not None)
        if schedule is None:
            return
        scale, late = schedule.shop.scale, lateness_text(schedule)
        self.main.setText(
            "  ·  ".join(filter(None, (finish_text(schedule), "⚠ " * bool(schedule.late_job_count) + late)))
        )
        bottleneck = busiest(machine_loads(schedule))
        details = (
            f"Weighted lateness {scale.duration_text(schedule.weighted_tardiness_ticks)}"
            if schedule.late_job_count
            else "",
            quality_text(schedule, *bounds) if bounds else "",
            f"Busiest: {bottleneck.machine}, {bottleneck.share:.0%}" if bottleneck else "",
        )
        self.details.setText("  ·  ".join(filter(None, details)))
