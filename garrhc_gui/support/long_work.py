"""Runs work that the planner must wait for on a worker, with progress and Cancel if it takes a while."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar, cast

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from garrhc_gui.support.widgets import APP_NAME, configured, plain_label
from garrhc_gui.support.worker import Report, Worker
from solver.formats.files import Pulse
from solver.model.errors import CancelledError

_Outcome = TypeVar("_Outcome")
# A dialog that only flashes up is worse than a short pause.
QUIET_MILLISECONDS = 400
REPORT_SECONDS = 0.1
_awaited: set[Worker] = set()


class _Dialog(QProgressDialog):
    def show_share(self, share: float) -> None:
        self.setMaximum(100)
        self.setValue(round(100 * share))


def is_waiting() -> bool:
    return bool(_awaited)


def wait_for(
    parent: QWidget | None, label: str, work: Callable[[Pulse], _Outcome], *, lasting: bool = False
) -> _Outcome:
    """Raises what the work raised, or `CancelledError`.

    Cancel also drops an outcome that came before the next pulse, unless it is `lasting`, as a written file is.
    """

    def run(report: Report, stop: threading.Event) -> _Outcome:
        reported = time.monotonic()

        def pulse(share: float) -> None:
            nonlocal reported
            if stop.is_set():
                raise CancelledError
            if time.monotonic() - reported >= REPORT_SECONDS:
                reported = time.monotonic()
                report(share)

        return work(pulse)

    worker = Worker(run)
    worker.start()
    if not worker.wait(QUIET_MILLISECONDS):
        _awaited.add(worker)
        try:
            _show_progress(parent, label, worker)
        finally:
            _awaited.remove(worker)
    if worker.error:
        raise worker.error
    if worker.stop.is_set() and not lasting:
        raise CancelledError
    return cast(_Outcome, worker.outcome)


def _show_progress(parent: QWidget | None, label: str, worker: Worker) -> None:
    dialog = configured(
        _Dialog("", "Cancel", 0, 0, parent),
        windowTitle=APP_NAME,
        autoReset=False,
        autoClose=False,
        minimumWidth=360,
    )
    dialog.setLabel(plain_label(label))
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    loop = QEventLoop()
    dialog.canceled.connect(worker.stop.set)
    worker.progressed.connect(dialog.show_share)
    worker.finished.connect(loop.quit)
    dialog.finished.connect(lambda: worker.stop.set())
    dialog.show()
    while not worker.isFinished() and not worker.stop.is_set():
        loop.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        worker.wait(5)
    worker.wait()
    dialog.hide()
    dialog.deleteLater()
