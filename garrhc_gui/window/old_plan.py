"""Says so when the plan's Now lags behind the clock, and asks before a search would plan from the past."""

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import Banner, ask
from solver.analysis.periods import time_since_planned
from solver.analysis.times import wall_clock, when

LOOK_MILLISECONDS = 60_000
_FROM_NOW = "Plan from now"


class OldPlan(QObject):
    replan_wanted = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._excused: object = None  # the Now that the planner chose to stay at, and on which day they did
        self.banner = Banner()
        self.banner.add_button("Re-plan from now", self.replan_wanted.emit)
        self.banner.add_button("Leave it", self._excuse)
        timer = QTimer(self, interval=LOOK_MILLISECONDS)
        timer.start()
        for signal in (timer.timeout, document.schedule_changed):
            signal.connect(self._show)
        document.opened.connect(self._opened)

    def time_to_plan_from(self) -> int | None:
        """None if the planner cancels."""
        shop, project = self._document.shop, self._document.project
        clock = self._clock(is_in_use=shop.now is not None or project.issued is not None)
        if clock is None:
            return shop.now_ticks
        stay = f"Plan from {when(shop.scale, shop.now_ticks)}"
        question = (
            f"The plan stands at {when(shop.scale, shop.now_ticks)}, and it is {when(shop.scale, clock)} now.\n\n"
            f"{_FROM_NOW} takes the work in between to have gone to plan. If you have a newer export, use Update."
        )
        answer = ask(self._window, question, _FROM_NOW, stay)
        if answer == stay:
            self._excuse()
        return {_FROM_NOW: clock, stay: shop.now_ticks}.get(answer or "")

    def _clock(self, *, is_in_use: bool) -> int | None:
        if self._document.project.schedule is None or self._excused == self._standing():
            return None
        return time_since_planned(self._document.shop, is_in_use=is_in_use)

    def _standing(self) -> object:
        return self._document.shop.start, self._document.shop.now, wall_clock().date()

    def _excuse(self) -> None:
        self._excused = self._standing()
        self._show()

    def _opened(self) -> None:
        self._excused = None
        self._show()

    def _show(self) -> None:
        shop, is_old = self._document.shop, self._clock(is_in_use=False) is not None
        stands = when(shop.scale, shop.now_ticks) if is_old else ""
        self.banner.say(stands and f"This plan and its figures count from {stands}, which has passed.")
