"""Periods in a planner's words, with the days that they mean."""

from collections.abc import Iterable
from datetime import datetime

from PySide6.QtWidgets import QComboBox

from solver.analysis.periods import NamedPeriod, period_span, span_text
from solver.model.schedule import Schedule


def period_text(schedule: Schedule, period: NamedPeriod, whole: str, clock: datetime | None = None) -> str:
    span = period_span(schedule, period, clock)
    return f"{period.capitalize()}: {span_text(schedule.shop.scale, span)}" if span else whole


def offer_periods(box: QComboBox, schedule: Schedule, periods: Iterable[NamedPeriod], whole: str) -> None:
    """The choice stays, while the days that it means follow the plan. `whole` is the name of `all`."""
    chosen = box.currentData()
    box.blockSignals(True)
    box.clear()
    for period in periods:
        if schedule.shop.start or period == "all":
            box.addItem(period_text(schedule, period, whole), period)
    box.setCurrentIndex(max(0, box.findData(chosen)))
    box.blockSignals(False)
    box.setVisible(box.count() > 1)
