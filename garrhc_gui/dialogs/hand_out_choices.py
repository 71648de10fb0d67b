"""Asks which days and machines to hand out, and shows what that will look like."""

from dataclasses import replace
from typing import Literal, NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.dialogs.hand_out_preview import Preview, Shown
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.support.period_choice import period_text
from garrhc_gui.support.widgets import button, choice_box, configured, ok_and_cancel, plain_label
from solver.analysis.periods import NamedPeriod
from solver.formats.work_lists import scope_for
from solver.model.errors import ShopError

Shape = Literal["slide", "strip", "screen"]
_PERIODS: tuple[NamedPeriod, ...] = ("all", "today", "tomorrow", "this week", "next week")
_SHAPES = (("Fits a slide", "slide"), ("One long strip", "strip"), ("What is on the screen", "screen"))
SETTLE_MILLISECONDS = 150


class Choices(NamedTuple):
    period: NamedPeriod = "all"
    machines: frozenset[str] | None = None
    shape: Shape = "slide"
    page_per_list: bool = False


class HandOutDialog(QDialog):
    def __init__(
        self, whole: HandOut, shown: Shown, on_screen: HandOut, choices: Choices, verb: str, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{verb} the plan")
        self._whole, self._shown, self._on_screen, shop = whole, shown, on_screen, whole.schedule.shop
        periods = [period for period in _PERIODS if shop.start or period == "all"]
        self.period = choice_box("Period", [(self._period_text(own), own) for own in periods], choices.period)
        self.shape = choice_box("Shape", _SHAPES, choices.shape if shown == "picture" else "slide")
        self.machines = configured(QListWidget(), accessibleName="Machines", maximumWidth=250)
        self.machines.addItems(list(shop.machine_index))
        self._tick(choices.machines if choices.machines and choices.machines <= shop.machine_index.keys() else None)
        self.page_per_list = configured(QCheckBox("Each &list on its own page"), checked=choices.page_per_list)
        self.issue = configured(QCheckBox("&Issue this plan to the floor"), visible=False)
        self.issue.setToolTip("Changes, and the sheet for the floor, are then told against this plan.")
        self.preview, self.left_out = Preview(), plain_label()
        self._buttons = ok_and_cancel(self, f"{verb}…")
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self.refresh)
        for signal in (
            self.period.currentIndexChanged,
            self.shape.currentIndexChanged,
            self.machines.itemChanged,
            self.page_per_list.toggled,
        ):
            signal.connect(self._changed)
        self._lay_out(dated=bool(shop.start))
        self.resize(min(1080, parent.width() - 40), min(620, parent.height() - 40))
        self._changed()

    def _period_text(self, period: NamedPeriod) -> str:
        return period_text(self._whole.schedule, period, "The whole plan", self._whole.printed)

    def offer_to_issue(self) -> None:
        """A plan without dates is more often a study than the floor's next days."""
        self.issue.setChecked(self._whole.schedule.shop.start is not None)
        self.issue.show()

    def _lay_out(self, *, dated: bool) -> None:
        side, ticks = QVBoxLayout(), QHBoxLayout()
        for text, widget, offered in (
            ("&Period", self.period, dated),
            ("&Shape", self.shape, self._shown == "picture"),
            ("&Machines", self.machines, True),
        ):
            if offered:
                side.addWidget(configured(QLabel(text), buddy=widget))
                side.addWidget(widget)
        ticks.addWidget(button("&All", lambda: self._tick(None)))
        ticks.addWidget(button("&None", lambda: self._tick(frozenset())))
        side.addLayout(ticks)
        if self._shown == "pages":
            side.addWidget(self.page_per_list)
        layout, middle = QVBoxLayout(self), QHBoxLayout()
        middle.addLayout(side)
        middle.addWidget(self.preview, 1)
        layout.addLayout(middle, 1)
        foot = QHBoxLayout()
        foot.addWidget(self.issue)
        foot.addWidget(self.left_out, 1, Qt.AlignmentFlag.AlignRight)
        foot.addWidget(self._buttons)
        layout.addLayout(foot)

    def _tick(self, names: frozenset[str] | None) -> None:
        for item in map(self.machines.item, range(self.machines.count())):
            ticked = names is None or item.text() in names
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    @property
    def choices(self) -> Choices:
        items = map(self.machines.item, range(self.machines.count()))
        ticked = frozenset(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        machines = None if len(ticked) == self.machines.count() else ticked
        return Choices(self.period.currentData(), machines, self.shape.currentData(), self.page_per_list.isChecked())

    def hand_out(self) -> HandOut:
        whole, (period, machines, shape, page_per_list) = self._whole, self.choices
        if shape == "screen":
            return self._on_screen
        if machines == frozenset():
            raise ShopError("Tick at least one machine.")
        scope = scope_for(whole.schedule, period, machines, whole.printed)
        return replace(whole, scope=scope, strip=shape == "strip", page_per_list=page_per_list)

    def _changed(self) -> None:
        for widget in (self.period, self.machines):
            widget.setEnabled(self.shape.currentData() != "screen")
        self._settle.start()

    def refresh(self) -> bool:
        """False where the choices leave nothing to hand out."""
        self._settle.stop()
        proceed = self._buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.left_out.clear()
        try:
            hand_out = self.hand_out()
            self.left_out.setText(hand_out.scope.share_text(hand_out.schedule))
            self.preview.show_hand_out(hand_out, self._shown)
        except ShopError as error:
            self.preview.say(str(error))
            proceed.setEnabled(False)
        else:
            proceed.setEnabled(True)
        return proceed.isEnabled()

    def done(self, result: int) -> None:
        if not (result == QDialog.DialogCode.Accepted and self._settle.isActive()) or self.refresh():
            self._settle.stop()
            super().done(result)
