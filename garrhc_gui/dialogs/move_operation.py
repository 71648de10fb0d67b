"""What a drag does, from the keyboard."""

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from garrhc_gui.support.fields import TickField
from garrhc_gui.support.widgets import choice_box, ok_and_cancel, plain_label
from garrhc_gui.support.wording import effect_text
from solver.analysis.times import when
from solver.model.errors import ShopError
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


class MoveDialog(QDialog):
    def __init__(self, schedule: Schedule, ref: OperationRef, parent: QWidget) -> None:
        from solver.planning.moving import Move  # loads numba

        self._move = Move(schedule, ref)
        super().__init__(parent)
        self.setWindowTitle(f"Move {schedule.shop.label(ref)}")
        self._schedule = self.moved = schedule
        machines = [(name, name) for name in schedule.shop.machine_index if name in self._move.machines]
        self.machine = choice_box("Machine", machines, schedule[ref].machine)
        self.start = TickField("Start", schedule.shop.scale, schedule[ref].start)
        self.effect = plain_label(wrap=True)
        self.effect.setMinimumSize(400, 3 * self.fontMetrics().height() + 4)
        form = QFormLayout(self)
        form.addRow("&Machine", self.machine)
        form.addRow("&Start", self.start)
        form.addRow(self.effect)
        form.addRow(ok_and_cancel(self, "Move and pin"))
        self.machine.currentIndexChanged.connect(self._preview)
        self.start.changed.connect(self._preview)
        self._preview()

    def _preview(self) -> None:
        effect, scale = (self._move.try_at(self.machine.currentData(), self.start.ticks()), self._schedule.shop.scale)
        self.effect.setText(
            effect.refusal
            or (
                f"Runs from {when(scale, effect.start)} to {when(scale, effect.end)}\n"
                f"{effect_text(self._schedule, *effect[3:])}"
            )
        )

    def accept(self) -> None:
        try:
            self.moved = self._move.drop_at(self.machine.currentData(), self.start.ticks())
        except ShopError as error:
            self.effect.setText(f"Not moved. {error}")
        else:
            super().accept()
