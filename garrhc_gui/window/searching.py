"""Solve, Improve, the estimates, and Stop: starts the worker and puts what it finds into the document."""

import threading
import time
from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

import solver
from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import tell
from garrhc_gui.support.wording import METHOD_NAMES
from garrhc_gui.support.worker import Report, Worker
from garrhc_gui.window.preparing import Preparation
from solver.model.errors import CancelledError
from solver.model.settings import DEFAULT_SECONDS
from solver.planning.what_if import suggestions

SECONDS_PER_ESTIMATE = 2.0
DRAWING_SHARE = 0.15
_PREPARING = "Preparing the solver… The very first time, this takes a few minutes."


class Searching(QObject):
    began = Signal(object)  # the Shop
    progressed = Signal(object)  # a list of Progress
    status = Signal(str, float)  # the share that is done, or -1
    solved = Signal(object)  # the Result
    estimated = Signal(object)
    blocked = Signal(object)  # the first Problem

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self.preparation = Preparation()
        self._worker: Worker | None = None
        self._deliver: Callable[[Any], None] = print
        self._on_report: Callable[[Any], None] | None = None
        self._doing = ""
        self._limit: float | None = None
        self._unshown: list[solver.Progress] = []
        self._next_showing = 0.0

    def is_solvable(self) -> bool:
        """Where it is not, the planner is told why."""
        if problems := self._document.problems:
            tell(self._window, "This shop cannot be solved yet.", [problem.message for problem in problems])
            self.blocked.emit(problems[0])
        return not problems

    def solve(self, *, improve: bool = False) -> None:
        document = self._document
        if document.busy or not self.is_solvable():
            return
        shop, settings = document.shop, document.project.settings
        keeps_plan = improve or any(operation.pin for job in shop.jobs for operation in job.operations)
        earlier = document.schedule if keeps_plan or shop.freeze else None
        self._limit = (settings.time_limit or DEFAULT_SECONDS) if settings.method == "plus" else None

        def work(report: Report, stop: threading.Event) -> solver.Result:
            return solver.solve(
                shop,
                method=settings.method,
                time_limit=self._limit,
                seed=settings.seed,
                threads=settings.threads,
                parameters=settings.parameters,
                start_from=earlier,
                keep="nothing" if earlier and not keeps_plan else None,
                on_progress=report,
                stop=stop,
            )

        self.began.emit(shop)
        self.start(work, self._solved, "Solving…")

    def estimate(self, day: date | None = None) -> None:
        """`day` is the date on which to try overtime."""
        schedule = self._document.schedule
        if self._document.busy or schedule is None:
            return
        if self._document.out_of_date:
            tell(
                self._window,
                "The schedule is out of date.",
                ["Solve first, so that the estimates start from the shop as it is."],
            )
            return
        self.start(
            lambda report, stop: suggestions(schedule, SECONDS_PER_ESTIMATE, stop, report, day=day),
            self._estimated,
            "Trying more capacity…",
        )

    def stop(self) -> None:
        if self._worker:
            self._worker.stop.set()
            self.status.emit("Stopping…", -1)

    def finish(self) -> None:
        """Stops, waits, and takes the best schedule so far."""
        if self._worker:
            self.stop()
            self._worker.wait()
            self._finished()

    def start(
        self,
        work: Callable[[Report, threading.Event], object],
        deliver: Callable[[Any], None],
        status: str,
        on_report: Callable[[Any], None] | None = None,
    ) -> threading.Event:
        """Gives the event that stops it. The work may report a `Progress`, its share done, or else to `on_report`."""

        def prepared_work(report: Report, stop: threading.Event) -> object:
            self.preparation.wait(stop)
            return work(report, stop)

        self.preparation.start()
        self._worker, self._deliver = Worker(prepared_work, self), deliver
        self._doing, self._on_report = status, on_report
        self._worker.progressed.connect(self._progressed)
        self._worker.finished.connect(self._worker_ended)
        self._document.set_busy(True)
        self.status.emit(status if self.preparation.is_ready else _PREPARING, -1)
        self._worker.start()
        return self._worker.stop

    def _progressed(self, progress: object) -> None:
        if self._worker is None or self.sender() is not self._worker:
            return
        if isinstance(progress, int | float):
            self.status.emit(self._doing, progress)
        elif isinstance(progress, solver.Progress):
            self._unshown.append(progress)
            if time.monotonic() >= self._next_showing:
                self._show_progress()
        elif self._on_report:
            self._on_report(progress)

    def _show_progress(self) -> None:
        """Reports wait while drawing rests. On a slow machine they would else crowd out the mouse and the keys."""
        began, (reports, self._unshown) = time.monotonic(), (self._unshown, [])
        if not reports:
            return
        progress, schedules = reports[-1], [report.schedule for report in reports if report.schedule]
        self.progressed.emit(reports)
        if schedules:
            self._document.show_live(schedules[-1])
        left = (
            f"{max(0, self._limit - progress.seconds):.0f} s left"
            if self._limit
            else f"generation {progress.generation}"
        )
        self.status.emit(f"Solving… {left}", progress.fraction)
        self._window.repaint()
        self._next_showing = began + (time.monotonic() - began) / DRAWING_SHARE

    def _worker_ended(self) -> None:
        if self._worker and self.sender() is self._worker:
            self._finished()

    def _finished(self) -> None:
        worker, self._worker = self._worker, None
        assert worker
        worker.wait()
        worker.deleteLater()
        self._show_progress()
        if worker.error is None:
            self._deliver(worker.outcome)
        self._document.show_live(None)
        self._document.set_busy(False)
        if worker.error:
            self.status.emit("Stopped." if isinstance(worker.error, CancelledError) else "", -1)
        if isinstance(worker.error, solver.ShopError):
            tell(self._window, "There is no schedule.", worker.error.messages)
        elif worker.error and not isinstance(worker.error, CancelledError):
            raise worker.error

    def _solved(self, result: solver.Result) -> None:
        before = self._document.project.before if result.schedule.shop.now is not None else None
        self._document.edit("Solve", schedule=result.schedule, method=result.method, before=before)
        self.solved.emit(result)
        ending = "Stopped" if result.stopped else "Solved"
        self.status.emit(
            f"{ending} after {result.seconds:.1f} s ({METHOD_NAMES[result.method]}, seed {result.seed}).", -1
        )

    def _estimated(self, found: object) -> None:
        self.estimated.emit(found)
        self.status.emit("The estimates are ready.", -1)
