"""Dialogs and long work run the event loop. What arrives meanwhile must not swap the document under them."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication

from garrhc_gui.support.long_work import is_waiting

LOOK_MILLISECONDS = 100


class Turns(QObject):
    """Runs steps one at a time, each when nothing else is under way."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._holders = 0
        self._waiting: deque[Callable[[], object]] = deque()
        self._timer = QTimer(self, interval=LOOK_MILLISECONDS)
        self._timer.timeout.connect(self._next)

    @contextmanager
    def held(self) -> Iterator[None]:
        self._holders += 1
        try:
            yield
        finally:
            self._holders -= 1

    def run(self, step: Callable[[], object]) -> None:
        """At once if it can be, else when its turn comes."""
        self._waiting.append(step)
        self._timer.start()
        self._next()

    def _next(self) -> None:
        if not self._waiting:
            self._timer.stop()
        elif not (self._holders or is_waiting() or QApplication.modalWindow() or QApplication.activePopupWidget()):
            with self.held():
                self._waiting.popleft()()
