"""Between a shop's values and the text in a cell, in the planner's own number and date style."""

from datetime import date

from PySide6.QtCore import QLocale

from solver.formats.dates import parse_date
from solver.formats.numbers import number_text, parse_amount, parse_duration, parse_number, stated_seconds
from solver.formats.writers.delimited import cell_text
from solver.model.shop import Shop
from solver.model.timescale import Moment


class Cells:
    """Each `read_` method raises a ValueError that completes the sentence “4o” ..."""

    def __init__(self, shop: Shop) -> None:
        self._shop, locale = shop, QLocale()
        self.decimal_mark = "," if locale.decimalPoint() == "," else "."
        date_format = locale.dateFormat(QLocale.FormatType.ShortFormat)
        self._durations: dict[str, float] = {}  # a large paste repeats few texts
        self._day_first = date_format.find("d") < date_format.find("M")

    def _mark(self, _: str) -> str:
        return self.decimal_mark

    def number(self, value: float) -> str:
        return number_text(float(f"{value:.10g}"), self.decimal_mark)

    def moment(self, moment: Moment | None) -> str:
        return cell_text(moment) if moment is None or isinstance(moment, date) else self.number(moment)

    def read_amount(self, text: str) -> float:
        return parse_amount(text, self._mark)

    def read_duration(self, text: str) -> float:
        if text not in self._durations:
            self._durations[text] = parse_duration(text, self._shop.unit, self._mark)
        return self._durations[text]

    def read_moment(self, text: str) -> Moment:
        if ":" not in text and stated_seconds(text, self._mark) is not None:
            return self.read_duration(text)
        try:
            return parse_number(text, self._mark)
        except ValueError:
            return parse_date(text, lambda _: self._day_first)
