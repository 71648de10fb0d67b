"""The shop's unit, start and goal, and the settings that few shops need."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QWidget

from garrhc_gui.support.fields import UNIT_CHOICES, DateTimeField
from garrhc_gui.support.widgets import button, choice_box, configured, ok_and_cancel, plain_label
from garrhc_gui.tables.grids.cells import Cells
from garrhc_gui.tables.grids.typed_scale import with_typos_reread
from solver.analysis.times import this_morning, when
from solver.editing.units import converted
from solver.model.errors import ShopError
from solver.model.shop import Shop
from solver.model.timescale import TimeScale

_GOALS = (
    ("Automatic: lateness once a job has a due date", None),
    ("Finish everything as early as possible", "makespan"),
    ("As little lateness as possible, then finish early", "lateness"),
    ("As few late jobs as possible, then little lateness", "late jobs"),
)


def settings_summary(shop: Shop) -> str:
    if not shop.unit:
        return "Unit and start…"
    return f"In {shop.unit}" + (f", from {when(shop.scale, 0)}" if shop.start else "") + "…"


class _OptionalLength(QLineEdit):
    """A length of time, or nothing for a setting that is off."""

    def __init__(self, name: str, length: float | None, shop: Shop) -> None:
        super().__init__("" if length is None else Cells(shop).duration(length))
        self._first_text = self.text()
        configured(self, accessibleName=name, placeholderText="Off. Such as 4 h, or 1 d" if shop.unit else "Off")

    def length(self, shop: Shop, shown: float | None) -> float | None:
        """`shown` is what it held at first, in that shop's unit."""
        if self.text() == self._first_text:
            return shown
        try:
            return Cells(shop).read_duration(self.text().strip()) if self.text().strip() else None
        except ValueError as error:
            raise ShopError(f"{self.accessibleName()}: “{self.text()}” {error}.") from error


class ShopSettingsDialog(QDialog):
    def __init__(self, shop: Shop, parent: QWidget, *, needs_start: str = "") -> None:
        """`needs_start` names what cannot do without one."""
        super().__init__(parent)
        self.setWindowTitle("Unit, start and goal")
        self._shop = shop
        self.unit = choice_box("Unit", UNIT_CHOICES, shop.unit)
        self.convert = QCheckBox()
        self.dated = configured(QCheckBox("The plan starts on"), checked=bool(shop.start))
        self.start = DateTimeField("Start", shop.start or this_morning())
        self.start.setEnabled(bool(shop.start))
        self.goal = choice_box("Goal", _GOALS, shop.goal)
        self.just_in_time = _OptionalLength("Just in time", shop.just_in_time, shop)
        self.freeze = _OptionalLength("Freeze", shop.freeze, shop)
        self.more = button("Just in time and freeze…", self._show_more)
        self.hand_over = configured(QCheckBox("Operators &hand work over"), checked=shop.hand_over)
        self.hand_over.setToolTip("When one goes home or is absent, another who fits and is free goes on with the work")
        self._forget = QCheckBox("Forget the present time, and what is done or running")
        self.fault = plain_label(wrap=True)
        self.dated.toggled.connect(self._dated_toggled)
        self.unit.currentIndexChanged.connect(self._unit_changed)
        self._form = form = QFormLayout(self)
        form.setSizeConstraint(QFormLayout.SizeConstraint.SetFixedSize)
        if needs_start:
            form.addRow(plain_label(f"{needs_start} need to know the unit of your times, and when the plan starts."))
        form.addRow("&Times are in", self.unit)
        form.addRow("", self.convert)
        form.addRow(self.dated, self.start)
        form.addRow("&Goal", self.goal)
        form.addRow("", self.hand_over)
        form.setRowVisible(self.hand_over, bool(shop.operators))
        form.addRow("", self.more)
        self._rare: list[QWidget] = []
        for title, field, meaning in (
            ("&Just in time", self.just_in_time, "Work starts as late as it can, to end this long before it is due."),
            ("&Freeze", self.freeze, "A re-plan leaves machine and turn to work that starts within this time."),
        ):
            self._rare += [field, note := plain_label(meaning, wrap=True, faint=True)]
            form.addRow(title, field)
            form.addRow("", note)
        if shop.now is not None:
            form.addRow(self._forget)
        form.addRow(self.fault)
        form.addRow(ok_and_cancel(self))
        form.setRowVisible(self.fault, False)
        self._show_more(shown=(shop.just_in_time, shop.freeze) != (None, None))
        self._unit_changed()
        if needs_start:
            configured(self.dated, checked=True, enabled=False)

    def _show_more(self, *, shown: bool = True) -> None:
        for widget in self._rare:
            self._form.setRowVisible(widget, shown)
        if self.more.hasFocus():
            self.just_in_time.setFocus()
        self._form.setRowVisible(self.more, not shown)

    def _dated_toggled(self, dated: bool) -> None:
        self.start.setEnabled(dated)
        if dated and self.unit.currentData() is None:
            self.unit.setCurrentIndex(self.unit.findData("minutes"))

    def _unit_changed(self) -> None:
        old, new = self._shop.unit, self.unit.currentData()
        self._form.setRowVisible(self.convert, differs := bool(old and new and old != new))
        if differs:
            three = TimeScale(new).amount(TimeScale(old).ticks(3))
            self.convert.setText(f"Convert the times: 3 {old} become {three:,.6g} {new}, not 3")

    def accept(self) -> None:
        try:
            self.edited_shop()
        except ShopError as error:
            self.fault.setText(str(error))
            self._form.setRowVisible(self.fault, True)
        else:
            super().accept()

    def edited_shop(self) -> Shop:
        shop, unit = self._shop, self.unit.currentData()
        if self._forget.isChecked():
            recorded = {ref: replace(item, actual=None) for ref, _, item in shop.operations() if item.actual}
            shop = replace(shop.with_operations(recorded), now=None)
        if self.convert.isChecked() and unit and unit != shop.unit:
            shop = converted(shop, unit)
        start = self.start.moment() if self.dated.isChecked() else None
        shop = replace(shop, unit=unit, start=start, goal=self.goal.currentData(), hand_over=self.hand_over.isChecked())
        just_in_time, freeze = self.just_in_time.length(shop, shop.just_in_time), self.freeze.length(shop, shop.freeze)
        return with_typos_reread(replace(shop, just_in_time=just_in_time, freeze=freeze))
