"""An unexpected error goes to the log and to a dialog. The app, and the open work, carry on."""

import logging
import platform
import sys
import threading
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

import solver
from garrhc_gui.support.widgets import APP_NAME


class CrashReporter(QObject):
    happened = Signal(str)

    def __init__(self, log_folder: Path) -> None:
        super().__init__()
        self.log_file = log_folder / "garrhc.log"
        self.dialog: QMessageBox | None = None
        # Queued, because the error may come from a paint event or another thread.
        self.happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda failure: self.report(failure.exc_type, failure.exc_value, failure.exc_traceback)

    def report(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        details = f"{APP_NAME} {solver.__version__} on {platform.platform()}\n" + "".join(
            traceback.format_exception(kind, error, trace)
        )
        try:
            self.log_file.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(
                self.log_file, maxBytes=10**6, backupCount=1, encoding="utf-8", errors="replace"
            )
        except OSError:
            details += "\nThe log could not be written."
        else:
            handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            handler.emit(logging.makeLogRecord({"msg": details}))
            handler.close()
        self.happened.emit(details)

    def _show(self, details: str) -> None:
        if self.dialog and self.dialog.isVisible():
            return
        text = (
            "Something went wrong in the app, and the last step may not have been done. "
            f"Your work is still open.\n\nThe details are in {self.log_file}"
        )
        self.dialog = QMessageBox(QMessageBox.Icon.Critical, APP_NAME, text, QMessageBox.StandardButton.Close)
        self.dialog.setTextFormat(Qt.TextFormat.PlainText)
        self.dialog.addButton("Copy details", QMessageBox.ButtonRole.ActionRole).clicked.connect(
            lambda: QApplication.clipboard().setText(details)
        )
        self.dialog.show()
