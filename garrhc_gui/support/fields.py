"""Input fields that several dialogs share."""

from datetime import datetime, timedelta

from PySide6.QtCore import QDate, QDateTime, QTime, QTimeZone, Signal
from PySide6.QtWidgets import QDateTimeEdit, QDoubleSpinBox, QHBoxLayout, QWidget

from garrhc_gui.support.widgets import configured
from solver.model.limits import MAX_TICKS
from solver.model.timescale import SECONDS_PER_UNIT, TimeScale

UNIT_CHOICES = [("No unit", None), *((unit.capitalize(), unit) for unit in SECONDS_PER_UNIT)]


class DateTimeField(QDateTimeEdit):
    """Wall-clock time. Qt is told that it is UTC, so that no summer time bends it."""

    def __init__(self, name: str, moment: datetime) -> None:
        super().__init__()
        configured(self, calendarPopup=True, accessibleName=name)
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat("yyyy-MM-dd HH:mm" + (":ss" if moment.second else ""))
        self.set_moment(moment)

    def set_moment(self, moment: datetime) -> None:
        self.setDateTime(
            QDateTime(
                QDate(moment.year, moment.month, moment.day),
                QTime(moment.hour, moment.minute, moment.second),
                QTimeZone.utc(),
            )
        )

    def moment(self) -> datetime:
        day, time = self.date(), self.time()
        return datetime(day.year(), day.month(), day.day(), time.hour(), time.minute(), time.second())


class TickField(QWidget):
    """A point in a plan: a date where the shop has a start, else a number."""

    changed = Signal()

    def __init__(self, name: str, scale: TimeScale, ticks: int) -> None:
        super().__init__()
        self._scale = scale
        self._field: DateTimeField | QDoubleSpinBox
        if scale.start:
            self._field = DateTimeField(name, scale.start + timedelta(seconds=ticks))
            self._field.dateTimeChanged.connect(self.changed)
        else:
            self._field = configured(
                QDoubleSpinBox(),
                accessibleName=name,
                suffix=f" {scale.unit}" if scale.unit else "",
                maximum=MAX_TICKS / scale.ticks_per_unit,
            )
            self._field.setDecimals(3 if scale.ticks_per_unit <= 1000 else 5)
            self._field.valueChanged.connect(self.changed)
            self.set_ticks(ticks)
        self._field.setKeyboardTracking(False)
        self.setFocusProxy(self._field)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._field)

    def set_ticks(self, ticks: int) -> None:
        if isinstance(self._field, QDoubleSpinBox):
            self._field.setValue(self._scale.amount(ticks))
        elif self._scale.start:
            self._field.set_moment(self._scale.start + timedelta(seconds=ticks))

    def ticks(self) -> int:
        self._field.interpretText()
        return self._scale.moment_ticks(
            self._field.value() if isinstance(self._field, QDoubleSpinBox) else self._field.moment()
        )
