"""A field for a date alone."""

from datetime import date, datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit

from garrhc_gui.support.widgets import configured
from solver.analysis.times import wall_clock
from solver.model.shop import Shop


def day_field(name: str, day: date) -> QDateEdit:
    field = QDateEdit(QDate(day.year, day.month, day.day))
    return configured(field, accessibleName=name, calendarPopup=True, displayFormat="ddd yyyy-MM-dd")


def day_in(field: QDateEdit) -> date:
    return date(field.date().year(), field.date().month(), field.date().day())


def day_at(shop: Shop, tick: int) -> date:
    try:
        moment = shop.scale.moment(max(tick, shop.now_ticks))
    except (ValueError, OverflowError):  # a half-finished shop may have a Now that its start or unit cannot place
        moment = shop.start or 0.0
    return moment.date() if isinstance(moment, datetime) else wall_clock().date()
