import gc
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QLocale, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QMessageBox

from garrhc_gui.support.places import Places
from garrhc_gui.window import printing
from garrhc_gui.window.main_window import MainWindow
from solver.model.project import Project
from solver.model.settings import SolveSettings

PATIENCE = 120_000


class Planner:
    """Answers the dialogs that a test expects, in order, and fails the test on any other."""

    def __init__(self):
        self.replies, self.read, self.surprises = [], [], []
        self._answered = []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(lambda: QTimer.singleShot(0, self._look))
        self.timer.start()

    def will(self, *replies):
        """Each is a button's text, or a function that takes the dialog and closes it."""
        self.replies += replies

    def _look(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.inherits("QProgressDialog") or dialog in self._answered:
            return
        self._answered.append(dialog)
        self.read.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        try:
            reply = self.replies.pop(0)
            if callable(reply):
                reply(dialog)
            else:
                next(button for button in dialog.buttons() if button.text().replace("&", "") == reply).click()
        except Exception as error:
            self.surprises.append((self.read[-1], error))
            dialog.reject()


@pytest.fixture
def planner(qapp):
    planner = Planner()
    yield planner
    planner.timer.stop()
    assert (planner.surprises, planner.replies) == ([], [])


class PrintDialog(QDialog):
    def __init__(self, printer, parent):
        super().__init__(parent)
        self.printer = lambda: printer


@pytest.fixture(autouse=True)
def answerable_print_dialog(monkeypatch):
    """No test can answer the dialog that Windows and macOS bring."""
    if printing.SYSTEM_PRINTS:
        monkeypatch.setattr(printing, "SYSTEM_PRINTS", False)
        monkeypatch.setattr(printing, "QPrintDialog", PrintDialog)


@pytest.fixture
def places(tmp_path):
    return Places.inside(tmp_path / "user")


@pytest.fixture
def new_window(qtbot, planner, places):
    """As in the app, garbage is collected on this thread only."""
    windows = []

    def make():
        windows.append(window := MainWindow(places))
        window.resize(1366, 768)
        window.show()
        qtbot.waitUntil(window.isActiveWindow)
        return window

    QLocale.setDefault(QLocale("en_GB"))
    gc.disable()
    yield make
    for window in windows:
        window.searching.finish()
        window.document.undo_stack.setClean()
        if window.isVisible():
            window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    assert not [thread.name for thread in threading.enumerate() if thread.name.startswith("garrhc")]


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def opened(window):
    """Opens a shop, or a schedule with its shop."""

    def open_it(subject, seconds=0.1):
        schedule = subject if hasattr(subject, "placements") else None
        window.document.open(
            Project(
                replace(subject) if schedule is None else schedule.shop,
                SolveSettings(time_limit=seconds, seed=1),
                schedule,
            )
        )
        QApplication.processEvents()
        return window.document

    return open_it


@pytest.fixture
def run(window, qtbot):
    """Triggers a command by name, and waits for any search that it starts."""

    def run_command(name):
        assert window.commands.actions[name].isEnabled()
        window.commands.actions[name].trigger()
        qtbot.waitUntil(lambda: not window.document.busy, timeout=PATIENCE)

    return run_command


@pytest.fixture
def idle(window, qtbot):
    return lambda: qtbot.waitUntil(lambda: not window.document.busy, timeout=PATIENCE)


@pytest.fixture
def right_click(window, idle):
    def choose(spot, text):
        window.chart.menu_opening.emit(menu := QMenu(window), spot)
        offered = (own for action in menu.actions() for own in (action.menu().actions() if action.menu() else [action]))
        next(action for action in offered if text in action.text().replace("&", "")).trigger()
        idle()

    return choose


@pytest.fixture
def prepared(window):
    window.searching.preparation.start()
    window.searching.preparation.wait(threading.Event())
