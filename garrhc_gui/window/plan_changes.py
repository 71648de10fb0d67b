"""The planner's own changes to a plan: moves and pins."""

from typing import Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from garrhc_gui.dialogs.move_operation import MoveDialog
from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import accepted, tell
from garrhc_gui.window.searching import Searching
from solver.model.errors import ShopError
from solver.model.problems import require_solvable
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.planning.pinning import with_pins

Reach = Literal["operation", "job", "queue", "all"]


class PlanChanges(QObject):
    status = Signal(str)

    def __init__(self, document: Document, window: QWidget, searching: Searching) -> None:
        super().__init__(window)
        self._document, self._window, self._searching = document, window, searching

    def why_locked(self) -> str:
        if self._document.busy:
            return "Stop the search first, or wait for it."
        if self._document.out_of_date:
            return "The schedule is out of date. Solve first, or undo your last change."
        self._searching.preparation.start()
        return (
            "" if self._searching.preparation.is_ready else "The solver is still being prepared. Try again in a moment."
        )

    def _target(self) -> tuple[Schedule, OperationRef | None] | None:
        schedule = self._document.schedule
        if reason := self.why_locked():
            self.status.emit(reason)
        return (schedule, self._document.selected_in(schedule.shop)) if schedule and not reason else None

    def take_move(self, moved: Schedule, ref: OperationRef) -> None:
        self._document.edit("Move operation", shop=moved.shop, schedule=moved)
        self._document.select((moved.shop.jobs[ref.job].name, moved.shop.operation(ref).name))
        self.status.emit(f"Pinned {moved.shop.label(ref)} there. Solve improves the rest round it.")

    def move_selected(self) -> None:
        schedule, ref = self._target() or (None, None)
        if schedule and ref:
            try:
                dialog = MoveDialog(schedule, ref, self._window)
            except ShopError as error:
                tell(self._window, "It cannot be moved.", error.messages)
                return
            if accepted(dialog):
                self.take_move(dialog.moved, ref)

    def pin(self, reach: Reach, pinned: bool) -> None:
        schedule, ref = self._target() or (None, None)
        if schedule is None or (ref is None and reach != "all"):
            return
        refs = [
            other
            for other, placed in schedule.items()
            if ref is None
            or reach == "all"
            or other == ref
            or (reach == "job" and other.job == ref.job)
            or (reach == "queue" and placed.machine == schedule[ref].machine)
        ]
        changed = with_pins(schedule, refs, pinned=pinned)
        try:
            require_solvable(changed.shop)
        except ShopError as error:
            tell(self._window, "That cannot be pinned alone.", error.messages)
            return
        if changed.shop != schedule.shop:
            self._document.edit("Pin" if pinned else "Unpin", shop=changed.shop, schedule=changed)
