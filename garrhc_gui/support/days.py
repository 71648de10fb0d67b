"""A field for a date alone."""

from datetime import date

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit

from garrhc_gui.support.widgets import configured


def day_field(name: str, day: date) -> QDateEdit:
    field = QDateEdit(QDate(day.year, day.month, day.day))
    return configured(field, accessibleName=name, calendarPopup=True, displayFormat="ddd yyyy-MM-dd")


def day_in(field: QDateEdit) -> date:
    return date(field.date().year(), field.date().month(), field.date().day())
