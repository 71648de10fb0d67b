"""A re-plan: what has changed, the plans that follow from it, and the planner's pick, as one undo step."""

import threading
from dataclasses import dataclass, field
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from garrhc_gui.dialogs.replan import ReplanDialog, freed_if_wanted
from garrhc_gui.document.document import Document
from garrhc_gui.panels.replan_choices import TITLES, ReplanChoices
from garrhc_gui.support.widgets import accepted, tell
from garrhc_gui.support.wording import METHOD_NAMES
from garrhc_gui.support.worker import Report
from garrhc_gui.window.old_plan import OldPlan
from garrhc_gui.window.searching import Searching
from solver.model.project import Plan
from solver.model.schedule import Schedule
from solver.model.settings import Keep
from solver.model.shop import Shop
from solver.planning.guesses import without_overtaken_guesses
from solver.planning.progress import with_guessed_progress
from solver.planning.replanning import Choice, is_harmless, plan_before, replanned


@dataclass(eq=False)
class _Replan:
    """One that is under way or on show. It is also the token of its undo step."""

    description: str
    shop: Shop
    before: Plan
    # A report is only recorded, with the order kept, unless that does harm. A comparison follows the search
    # until the planner picks.
    state: Literal["recording", "comparing", "picked"]
    choices: dict[Keep, Choice] = field(default_factory=dict)
    shown: Keep | None = None
    stop: threading.Event | None = None  # of its search, while that runs

    @property
    def schedule(self) -> Schedule | None:
        return self.choices[self.shown].result.schedule if self.shown else None


class Replanning(QObject):
    status = Signal(str)
    shown = Signal(object)  # the Result that is now the plan

    def __init__(self, document: Document, window: QWidget, searching: Searching) -> None:
        super().__init__(window)
        self._document, self._window, self._searching = document, window, searching
        self.panel, self.old_plan = ReplanChoices(), OldPlan(document, window)
        self._current: _Replan | None = None
        self.panel.picked.connect(self.pick)
        self.panel.settled.connect(self._dismiss)
        self.old_plan.replan_wanted.connect(self.from_now)
        document.schedule_changed.connect(self._follow_document)
        document.busy_changed.connect(self._busy_changed)

    def solve(self, *, improve: bool = False) -> None:
        """Once the floor works to a plan, it is not turned over without a look at the calmer ways."""
        document = self._document
        shop, plan = document.shop, document.schedule
        if document.busy or (now := self.old_plan.time_to_plan_from()) is None:
            return
        is_in_use = shop.now is not None or document.project.issued is not None
        if plan and now > shop.now_ticks and not document.problems:
            self.replan("Re-plan", with_guessed_progress(shop, plan, now))
        elif plan and is_in_use and (document.out_of_date or not improve):
            self.replan("Re-plan", shop)
        else:
            self._searching.solve(improve=improve)

    def from_now(self) -> None:
        document = self._document
        if document.busy or document.schedule is None or not self._searching.is_solvable():
            return
        dialog = ReplanDialog(document.shop, document.schedule, self._window)
        if accepted(dialog):
            self.replan("Re-plan", dialog.shop)

    def take_report(self, description: str, shop: Shop, *, compare: bool) -> None:
        shop, problems = freed_if_wanted(shop, self._window)
        if problems:
            tell(self._window, "That does not fit what is on record.", [problem.message for problem in problems])
        else:
            self.replan(description, shop, compare=compare)

    def replan(self, description: str, shop: Shop, *, compare: bool = True, **changes: Any) -> None:
        """Without `compare`, the order is kept, and other ways are searched only if more jobs would then be late."""
        self._dismiss()
        self._searching.finish()
        document = self._document
        before, settings = plan_before(document.project), document.project.settings
        shop = without_overtaken_guesses(shop, before.schedule) if before else shop
        replan = _Replan(description, shop, before, "comparing" if compare else "recording") if before else None
        if shop is not document.shop or changes:
            document.edit(description, step=replan, shop=shop, **changes)
        if replan is None or not self._searching.is_solvable():
            return
        plan = replan.before.schedule

        def work(report: Report, stop: threading.Event) -> None:
            for choice in replanned(shop, plan, settings, stop, report):
                report(choice)
                if not compare and is_harmless(choice, plan):
                    return

        document.select(None)
        replan.stop = self._searching.start(work, self._finished, "Re-planning…", on_report=self._found)
        self._current = replan
        self._show_choices()

    def pick(self, keep: Keep) -> None:
        if replan := self._current:
            replan.state = "picked"
            self._install(replan, keep)

    def _found(self, choice: Choice) -> None:
        if (replan := self._current) is None:
            return
        replan.choices[choice.keep] = choice
        if replan.state == "recording" and not is_harmless(choice, replan.before.schedule):
            replan.state = "comparing"
        if replan.shown is None or (choice.keep == "close" and replan.state == "comparing"):
            self._install(replan, choice.keep)
        self._show_choices()

    def _install(self, replan: _Replan, keep: Keep) -> None:
        replan.shown, result, document = keep, replan.choices[keep].result, self._document
        # A report that only shifts times leaves the last re-plan's changes on show.
        before = document.project.before if replan.state == "recording" else replan.before
        document.edit(replan.description, step=replan, schedule=result.schedule, method=result.method, before=before)
        self.shown.emit(result)
        self._show_choices()
        if not document.busy:
            self._finished(None)

    def _finished(self, _: object) -> None:
        replan = self._current
        if replan is None or replan.shown is None:
            self.status.emit("")
        elif replan.state == "recording":
            self.status.emit("Recorded. Times have shifted, and all else keeps its machine and its turn.")
        else:
            method = METHOD_NAMES[replan.choices[replan.shown].result.method]
            self.status.emit(f"The chart shows “{TITLES[replan.shown]}”, by {method}. Click another way to see it.")

    def _busy_changed(self, busy: bool) -> None:
        if replan := self._current:
            replan.stop = None
            if busy or not replan.choices:  # another search has begun, or its own found nothing
                self._dismiss()
        self._show_choices()

    def _show_choices(self) -> None:
        if (replan := self._current) and replan.state != "recording":
            self.panel.show_choices(replan.choices, replan.shown, searching=self._document.busy)

    def _follow_document(self) -> None:
        """Undo, or any other change to the shop or the plan, ends the comparison."""
        replan, project = self._current, self._document.project
        if replan and (
            project.shop is not replan.shop or (replan.schedule and project.schedule is not replan.schedule)
        ):
            self._dismiss()

    def _dismiss(self) -> None:
        if replan := self._current:
            self._current = None
            self.panel.hide()
            self.status.emit("")
            if replan.stop:
                replan.stop.set()
