"""The shop's unit, start and goal."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QWidget

from garrhc_gui.support.fields import UNIT_CHOICES, DateTimeField, this_morning
from garrhc_gui.support.widgets import choice_box, configured, ok_and_cancel, plain_label
from garrhc_gui.tables.operation_cells import with_typos_reread
from solver.analysis.times import when
from solver.model.shop import Shop

_GOALS = (
    ("Automatic: lateness once a job has a due date", None),
    ("Finish everything as early as possible", "makespan"),
    ("As little lateness as possible, then finish early", "lateness"),
)


def settings_summary(shop: Shop) -> str:
    if not shop.unit:
        return "Unit and start…"
    return f"In {shop.unit}" + (f", from {when(shop.scale, 0)}" if shop.start else "") + "…"


class ShopSettingsDialog(QDialog):
    def __init__(self, shop: Shop, parent: QWidget, *, needs_start: bool = False) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unit, start and goal")
        self._shop = shop
        self.unit = choice_box("Unit", UNIT_CHOICES, shop.unit)
        self.dated = configured(QCheckBox("The plan starts on"), checked=bool(shop.start))
        self.start = DateTimeField("Start", shop.start or this_morning())
        self.start.setEnabled(bool(shop.start))
        self.goal = choice_box("Goal", _GOALS, shop.goal)
        self._forget = QCheckBox("Forget the present time, and what is done or running")
        self.dated.toggled.connect(self._dated_toggled)
        form = QFormLayout(self)
        if needs_start:
            self.dated.setChecked(True)
            self.dated.setEnabled(False)
            form.addRow(plain_label("Shifts need to know the unit of your times, and when the plan starts."))
        form.addRow("&Times are in", self.unit)
        form.addRow("", plain_label("Changing the unit leaves the numbers as they are.", faint=True))
        form.addRow(self.dated, self.start)
        form.addRow("&Goal", self.goal)
        if shop.now is not None:
            form.addRow(self._forget)
        form.addRow(ok_and_cancel(self))

    def _dated_toggled(self, dated: bool) -> None:
        self.start.setEnabled(dated)
        if dated and self.unit.currentData() is None:
            self.unit.setCurrentIndex(self.unit.findData("minutes"))

    def edited_shop(self) -> Shop:
        shop, start = self._shop, self.start.moment() if self.dated.isChecked() else None
        if self._forget.isChecked():
            shop = replace(
                shop.with_operations(
                    {ref: replace(item, actual=None) for ref, _, item in shop.operations() if item.actual}
                ),
                now=None,
            )
        return with_typos_reread(replace(shop, unit=self.unit.currentData(), start=start, goal=self.goal.currentData()))
