"""What a right-click on the chart can report: how far a piece of work is, a breakdown, an absence, overtime."""

from functools import partial
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from garrhc_gui.dialogs.reports import BreakdownReport, OvertimeReport, WorkReport, clock_ticks
from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import accepted, menu_text, tell
from garrhc_gui.window.replanning import Replanning
from solver.analysis.facts import is_known_done
from solver.model.lengths import quantity_of
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.planning.reports import Report, reported, reported_down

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
        shop, machine = plan.shop, spot.machine or (plan[ref].machine if ref else "")
        # A start on record would join a split lot on one machine.
        if (
            ref
            and not plan[ref].parts
            and ((actual := shop.operation(ref).actual) is None or actual.guessed in ("start", "both"))
        ):
            menu.addAction("&Started…", partial(self.work, "Started", ref))
        if ref and not is_known_done(shop, shop.jobs[ref.job], operation := shop.operation(ref)):
            menu.addAction("&Done…", partial(self.work, "Done", ref))
            if quantity_of(shop.jobs[ref.job], operation) > 1:
                menu.addAction("P&ieces done…", partial(self.work, "Pieces done", ref))
            menu.addSeparator()
        if machine in shop.machine_index:
            menu.addAction(f"{menu_text(machine)} is dow&n…", partial(self.breakdown, machine, spot.tick))
            if shop.machine(machine).calendar:
                menu.addAction(f"&Overtime on {menu_text(machine)}…", partial(self.overtime, machine, spot.tick))
        if operator := spot.operator or (plan[ref].operator if ref else ""):
            menu.addAction(f"{menu_text(operator)} is &absent…", partial(self.absence, operator, spot.tick))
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
            at, pieces = dialog.at.ticks(), dialog.pieces.value() if state == "Pieces done" else None
            report = Report(
                ref, at, state == "Done", at if state == "Started" else None, pieces, dialog.machine.currentData()
            )
            self._replanning.take_report(f"Report {state.lower()}", reported(plan, report), compare=False)

    def breakdown(self, machine: str, tick: int) -> None:
        if plan := self._plan():
            self._take_downtime("Report breakdown", plan, BreakdownReport(plan, machine, tick, self._window))

    def absence(self, operator: str = "", tick: int | None = None) -> None:
        if plan := self._plan():
            tick = clock_ticks(plan.shop, plan) or 0 if tick is None else tick
            dialog = BreakdownReport(plan, operator, tick, self._window, is_operator=True)
            self._take_downtime("Report absence", plan, dialog)

    def _take_downtime(self, description: str, plan: Schedule, dialog: BreakdownReport) -> None:
        if accepted(dialog):
            times = (field.ticks() for field in (dialog.begin, dialog.end, dialog.now))
            self._replanning.take_report(
                description, reported_down(plan, dialog.who.currentData(), *times), compare=True
            )

    def overtime(self, machine: str, tick: int) -> None:
        if (plan := self._plan()) and accepted(dialog := OvertimeReport(plan, machine, tick, self._window)):
            self._replanning.take_report("Add overtime", dialog.shop, compare=True)

    def _plan(self) -> Schedule | None:
        if self._document.out_of_date:
            tell(self._window, "The schedule is out of date.", ["Solve first, or undo your last change."])
            return None
        return self._document.schedule
