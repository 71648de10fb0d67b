"""Choosing the public holidays on which the shop is closed."""

from datetime import date, timedelta

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QListWidget, QListWidgetItem, QWidget

from garrhc_gui.support.widgets import choice_box, configured, ok_and_cancel, plain_label
from garrhc_gui.tables.public_holidays import countries, public_holidays, regions
from solver.analysis.times import day_text
from solver.editing.calendars import is_closed
from solver.model.shop import Shop

_PERIODS = (("A year", 365), ("Two years", 730), ("Five years", 1826))


class HolidaysDialog(QDialog):
    def __init__(self, shop: Shop, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Public holidays")
        self._shop, self._first = shop, shop.start.date() if shop.start else date.today()
        self._days: list[date] = []
        choices = [("Choose a country", ""), *countries().items()]
        self.country = choice_box("Country", choices, QLocale.territoryToCode(QLocale().territory()))
        self.region = configured(QComboBox(), accessibleName="Region")
        self.period = choice_box("Period", _PERIODS)
        self.days = configured(QListWidget(), accessibleName="Holidays", minimumHeight=260, minimumWidth=400)
        form = QFormLayout(self)
        form.addRow("&Country", self.country)
        form.addRow("&Region", self.region)
        form.addRow(f"&From {day_text(self._first)} for", self.period)
        form.addRow(plain_label("All machines stand still on the ticked days.", faint=True))
        form.addRow(self.days)
        form.addRow(ok_and_cancel(self, "Add"))
        self.country.currentIndexChanged.connect(self._list_regions)
        self.region.currentIndexChanged.connect(self._list_days)
        self.period.currentIndexChanged.connect(self._list_days)
        self._list_regions()

    def _list_regions(self) -> None:
        country = self.country.currentData()
        self.region.clear()
        for name, code in {"The whole country": "", **(regions(country) if country else {})}.items():
            self.region.addItem(name, code)
        self.region.setEnabled(self.region.count() > 1)

    def _list_days(self) -> None:
        country, last = self.country.currentData(), self._first + timedelta(self.period.currentData())
        named = public_holidays(country, self.region.currentData() or "", self._first, last) if country else {}
        self._days = list(named)
        self.days.clear()
        for day, name in named.items():
            item = QListWidgetItem(f"{day_text(day)} {day.year}: {name}", self.days)
            item.setCheckState(Qt.CheckState.Checked)
            if is_closed(self._shop, day):
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setText(f"{item.text()} (closed already)")

    def chosen_days(self) -> list[date]:
        ticked = Qt.CheckState.Checked
        return [day for row, day in enumerate(self._days) if self.days.item(row).checkState() == ticked]
