"""`--self-test`: drives the real window from opening a shop to exporting its schedule."""

import sys
import tempfile
import traceback
from dataclasses import replace
from datetime import date
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from garrhc_gui.support.places import Places, examples
from garrhc_gui.tables.public_holidays import countries, public_holidays
from garrhc_gui.window.main_window import MainWindow
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.formats.schedule_reading import read_schedule
from solver.model.checker import check
from solver.model.errors import ShopError
from solver.model.problems import require_solvable

SEARCH_SECONDS = 1.0
FAILED, BAD_INPUT = 1, 2


def self_test(file: Path | None, folder: Path) -> int:
    try:
        project = open_project(file or next(iter(examples().values())), ImportChoices())
        require_solvable(project.shop)
        folder.mkdir(parents=True, exist_ok=True)
    except (ShopError, OSError) as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    failures: list[str] = []
    sys.excepthook = lambda kind, error, trace: failures.append("".join(traceback.format_exception(kind, error, trace)))

    def dismiss_messages() -> None:
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            failures.append(box.text())
            box.reject()

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        window = MainWindow(Places.inside(Path(scratch)))
        watchdog = QTimer(window, interval=200)
        watchdog.timeout.connect(dismiss_messages)
        watchdog.start()
        window.show()
        window.document.open(
            replace(project, settings=replace(project.settings, time_limit=SEARCH_SECONDS, method="plus"))
        )
        failures += _solve_and_export(window, folder) + _list_holidays()
        window.document.undo_stack.setClean()
        window.close()
    print("\n".join(failures) or f"The self-test passed. Its files are in {folder}.", file=sys.stderr)
    return FAILED if failures else 0


def _list_holidays() -> list[str]:
    """Their library loads countries and translations by name, so a packaged app could lack them unnoticed."""
    day = date(2027, 1, 1)
    found = public_holidays(countries()["Germany"], "", day, day)
    return [] if found == {day: "New Year's Day"} else [f"The public holidays are not listed rightly: {found}"]


def _solve_and_export(window: MainWindow, folder: Path) -> list[str]:
    loop = QEventLoop()
    window.document.busy_changed.connect(loop.quit)
    window.commands.actions["solve"].trigger()
    if window.document.busy:
        loop.exec()
    QApplication.processEvents()
    if window.document.schedule is None:
        return ["The search gave no schedule."]
    written = all(window.hand_outs.export_to(folder / name) for name in ("schedule.csv", "gantt.png"))
    if not (written and window.grab().save(str(folder / "window.png"))):
        return [f"The files could not be written to {folder}."]
    exported = read_schedule(window.document.shop, folder / "schedule.csv", ImportChoices())
    return exported if isinstance(exported, list) else [violation.message for violation in check(exported)]
