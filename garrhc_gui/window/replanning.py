"""A re-plan: what has changed, the plans that follow from it, and the planner's pick, as one undo step."""

import threading
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from garrhc_gui.dialogs.replan import ReplanDialog, freed_if_wanted
from garrhc_gui.document.document import Document
from garrhc_gui.panels.replan_choices import TITLES, ReplanChoices
from garrhc_gui.support.widgets import accepted, tell
from garrhc_gui.support.wording import METHOD_NAMES
from garrhc_gui.support.worker import Report
from garrhc_gui.window.searching import Searching
from solver.model.project import Plan
from solver.model.settings import Keep
from solver.model.shop import Shop
from solver.planning.replanning import KEEPS, Choice, plan_before, replanned


class Replanning(QObject):
    status = Signal(str)
    shown = Signal(object)  # the Result that is now the plan

    def __init__(self, document: Document, window: QWidget, searching: Searching) -> None:
        super().__init__(window)
        self._document, self._window, self._searching = document, window, searching
        self.panel = ReplanChoices()
        self._choices: dict[Keep, Choice] = {}
        self._keep: Keep | None = None
        self._description, self._step = "", object()
        self._shop: Shop | None = None  # that is being re-planned
        self._before: Plan | None = None
        self._is_comparing = self._is_searching = self._has_picked = self._is_installing = False
        self.panel.picked.connect(self.pick)
        self.panel.settled.connect(self._dismiss)
        document.schedule_changed.connect(self._follow_document)
        document.busy_changed.connect(self._busy_changed)

    def solve(self, *, improve: bool = False) -> None:
        """Once the floor works to a plan, it is not turned over without a look at the calmer ways."""
        document = self._document
        if document.schedule and document.shop.now is not None and (document.out_of_date or not improve):
            self.replan("Re-plan", document.shop)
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
        """Without `compare`, the order is kept and nothing is searched."""
        self._dismiss()
        self._searching.finish()
        document = self._document
        before, settings = document.schedule, document.project.settings
        self._description, self._step, self._has_picked = description, object(), False
        if shop is not document.shop or changes:
            document.edit(description, step=self._step, shop=shop, **changes)
        if before is None or not self._searching.is_solvable():
            return
        self._shop, self._is_comparing, self._is_searching = shop, compare, True
        # A report that only shifts times leaves the last re-plan's changes on show.
        self._before = plan_before(document.project) if compare else document.project.before

        def work(report: Report, stop: threading.Event) -> None:
            for choice in replanned(shop, before, settings, stop, report, KEEPS if compare else ("order",)):
                report(choice)

        document.select(None)
        self._searching.start(work, self._finished, "Re-planning…", on_report=self._found)

    def pick(self, keep: Keep) -> None:
        self._has_picked = True
        self._install(keep)

    def _found(self, choice: Choice) -> None:
        if self._shop is None:
            return
        self._choices[choice.keep] = choice
        if self._keep is None or (choice.keep == "close" and not self._has_picked):
            self._install(choice.keep)
        self._show_choices()

    def _install(self, keep: Keep) -> None:
        self._keep, result = keep, self._choices[keep].result
        self._is_installing = True
        self._document.edit(
            self._description, step=self._step, schedule=result.schedule, method=result.method, before=self._before
        )
        self._is_installing = False
        self.shown.emit(result)
        self._show_choices()
        if not self._document.busy:
            self._finished(None)

    def _finished(self, _: object) -> None:
        if self._keep is None:
            self.status.emit("")
        elif self._is_comparing:
            method = METHOD_NAMES[self._choices[self._keep].result.method]
            self.status.emit(f"The chart shows “{TITLES[self._keep]}”, by {method}. Click another way to see it.")
        else:
            self.status.emit("Recorded. Times have shifted, and all else keeps its machine and its turn.")

    def _busy_changed(self, busy: bool) -> None:
        is_other_search, self._is_searching = busy and not self._is_searching, busy and self._is_searching
        if is_other_search or not (busy or self._choices):
            self._dismiss()
        self._show_choices()

    def _show_choices(self) -> None:
        if self._shop is not None and self._is_comparing:
            self.panel.show_choices(self._choices, self._keep, searching=self._document.busy)

    def _follow_document(self) -> None:
        """Undo, or any other change to the shop or the plan, ends the comparison."""
        if self._shop is None or self._is_installing:
            return
        project, own = self._document.project, self._choices[self._keep].result.schedule if self._keep else None
        if project.shop is not self._shop or (own and project.schedule is not own):
            self._dismiss()

    def _dismiss(self) -> None:
        if self._shop is not None:
            self._shop, self._keep, self._choices = None, None, {}
            self.panel.hide()
            self.status.emit("")
            if self._is_searching:
                self._searching.stop()
