"""What a right-click on the chart can report: how far a piece of work is, a breakdown, overtime."""

from functools import partial
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from garrhc_gui.dialogs.reports import BreakdownReport, OvertimeReport, WorkReport
from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import accepted, menu_text, tell
from garrhc_gui.window.replanning import Replanning
from solver.model.lengths import quantity_of
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.planning.progress import expected_progress, with_progress
from solver.planning.reports import reported_done, reported_pieces, reported_started, with_breakdown

if TYPE_CHECKING:
    from garrhc_gui.charts.gantt_view import Spot

State = Literal["Started", "Done", "Pieces done"]
Subject = State | Literal["Down", "Overtime"]


class FloorReports(QObject):
    def __init__(self, document: Document, window: QWidget, replanning: Replanning) -> None:
        super().__init__(window)
        self._document, self._window, self._replanning = document, window, replanning

    def fill_menu(self, menu: QMenu, spot: "Spot") -> None:
        plan, ref = self._document.schedule, spot.ref
        if plan is None:
            return
        shop, machine = plan.shop, plan[ref].machine if ref else spot.machine
        if ref and not shop.is_done(operation := shop.operation(ref)):
            if not operation.actual:
                menu.addAction("&Started…", partial(self.work, "Started", ref))
            menu.addAction("&Done…", partial(self.work, "Done", ref))
            if quantity_of(shop.jobs[ref.job], operation) > 1:
                menu.addAction("P&ieces done…", partial(self.work, "Pieces done", ref))
            menu.addSeparator()
        if machine in shop.machine_index:
            menu.addAction(f"{menu_text(machine)} is dow&n…", partial(self.breakdown, machine, spot.tick))
            if shop.machine(machine).calendar:
                menu.addAction(f"&Overtime on {menu_text(machine)}…", partial(self.overtime, machine, spot.tick))
        for action in menu.actions():
            action.setEnabled(not self._document.busy)

    def for_selection(self, report: Subject) -> None:
        """The same from the keyboard."""
        plan = self._document.schedule
        if plan is None or (ref := self._document.selected_in(plan.shop)) is None or not plan[ref].machine:
            return
        machine, start = plan[ref][:2]
        if report == "Down":
            self.breakdown(machine, start)
        elif report != "Overtime":
            self.work(report, ref)
        elif plan.shop.machine(machine).calendar:
            self.overtime(machine, start)
        else:
            tell(self._window, f"{machine} works round the clock already.", [], warning=False)

    def work(self, state: State, ref: OperationRef) -> None:
        if (plan := self._plan()) is None:
            return
        start, end = plan[ref][1:3]
        minute = 60 if plan.shop.start else 1
        tick = {"Started": start, "Done": end, "Pieces done": (start + end) // 2 // minute * minute}[state]
        dialog = WorkReport(plan, ref, state, tick, self._window, counts=state == "Pieces done")
        if accepted(dialog):
            now = dialog.at.ticks()
            if state == "Pieces done":
                shop = reported_pieces(plan, ref, now, dialog.pieces.value())
            else:
                shop = (reported_started if state == "Started" else reported_done)(plan, ref, now)
            self._replanning.take_report(f"Report {state.lower()}", shop, compare=False)

    def breakdown(self, machine: str, tick: int) -> None:
        if (plan := self._plan()) and accepted(dialog := BreakdownReport(plan, machine, tick, self._window)):
            shop, begin = plan.shop, dialog.begin.ticks()
            now = max(shop.now_ticks, dialog.now.ticks())
            progress = expected_progress(shop, plan, now, stopped=(machine, begin))
            shop = with_breakdown(with_progress(shop, now, progress), machine, begin, dialog.end.ticks())
            self._replanning.take_report("Report breakdown", shop, compare=True)

    def overtime(self, machine: str, tick: int) -> None:
        if (plan := self._plan()) and accepted(dialog := OvertimeReport(plan, machine, tick, self._window)):
            self._replanning.take_report("Add overtime", dialog.shop, compare=True)

    def _plan(self) -> Schedule | None:
        if self._document.out_of_date:
            tell(self._window, "The schedule is out of date.", ["Solve first, or undo your last change."])
            return None
        return self._document.schedule
