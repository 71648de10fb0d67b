"""`garrhc-gui`: starts the window."""

import argparse
import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QObject, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.support.appearance import ensure_a_font
from garrhc_gui.support.crash_report import CrashReporter
from garrhc_gui.support.places import Places
from garrhc_gui.support.widgets import APP_NAME

COLLECTING_MILLISECONDS = 2000
FULL_COLLECTION_EVERY = 150


class _Application(QApplication):
    """macOS hands over a double-clicked file as an event, perhaps before there is a window."""

    def __init__(self) -> None:
        # macOS also sends each word of the command line, even Python's script. Qt drops those that it was told of.
        super().__init__([APP_NAME, *(sys.orig_argv[1:] if sys.platform == "darwin" else ())])
        self.waiting: list[Path] = []
        self.open_file: Callable[[Path], None] = self.waiting.append

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.open_file(Path(event.file()))
            return True
        return super().event(event)


class _Collector(QObject):
    """Collects garbage on this thread only: on a worker, that could destroy Qt objects under the window."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._rounds = 0
        gc.disable()
        self.startTimer(COLLECTING_MILLISECONDS)

    def timerEvent(self, event: QEvent) -> None:
        self._rounds += 1
        gc.collect(1 if self._rounds % FULL_COLLECTION_EVERY else 2)


def _end_without_a_platform(_: QtMsgType, context: QMessageLogContext, message: str) -> None:
    """Where its plugin for Windows does not load, Qt would go on to a dialog, and wait there for a click."""
    print(message, file=sys.stderr, flush=True)
    if context.category == "qt.qpa.plugin":
        os._exit(1)


def main(arguments: Sequence[str] | None = None) -> int:
    # A windowed program on Windows has no standard streams, and libraries write to them regardless.
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:
            setattr(sys, stream, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    parser = argparse.ArgumentParser(prog="garrhc-gui", description=f"{APP_NAME}: the window.", allow_abbrev=False)
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="a project or a shop to open")
    parser.add_argument(
        "--self-test", type=Path, metavar="DIR", help="solve FILE or an example, and write the results here"
    )
    parser.add_argument("--version", action="version", version=f"garrhc-gui {solver.__version__}")
    options = parser.parse_args(arguments)

    if sys.platform == "linux" and not any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    ):
        if not options.self_test:
            print("There is no display for the window. Use `garrhc solve` on the command line.", file=sys.stderr)
            return 2
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if options.self_test and sys.platform == "win32":
        qInstallMessageHandler(_end_without_a_platform)
    application = _Application()
    qInstallMessageHandler(None)
    application.setApplicationName(APP_NAME)
    application.setDesktopFileName("garrhc")
    application.setStyle("Fusion")
    ensure_a_font()
    _Collector(application)
    if options.self_test:
        from garrhc_gui.window.self_test import self_test

        return self_test(options.file, options.self_test)
    return _run(application, options.file)


def _run(application: _Application, file: Path | None) -> int:
    from garrhc_gui.window.main_window import MainWindow

    places = Places.of_user()
    reporter = CrashReporter(places.logs)
    reporter.install()
    window = MainWindow(places, show_early=True)

    def begin() -> None:
        window.searching.preparation.start()
        window.files.offer_recovery()
        application.open_file = lambda path: window.run_command(partial(window.files.open, path))
        for path in [file] if file else application.waiting[-1:]:
            window.files.open(path)

    QTimer.singleShot(50, window, begin)
    return application.exec()


if __name__ == "__main__":
    sys.exit(main())
