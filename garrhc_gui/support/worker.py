"""The QThread. It takes a snapshot, and sends back values."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, QThread, Signal

Report = Callable[[object], None]


class Worker(QThread):
    """After `finished`, exactly one of `outcome` and `error` tells how it went."""

    progressed = Signal(object)

    def __init__(self, work: Callable[[Report, threading.Event], object], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._work = work
        self.stop = threading.Event()
        self.outcome: object = None
        self.error: Exception | None = None
        # LLVM recurses deeply, and macOS gives a thread only 512 kB.
        self.setStackSize(16 * 2**20)

    def run(self) -> None:
        try:
            self.outcome = self._work(self.progressed.emit, self.stop)
        except Exception as error:
            self.error = error
