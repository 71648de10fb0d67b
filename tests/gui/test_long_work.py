import re

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QPageRanges
from PySide6.QtWidgets import QApplication, QDialog, QProgressDialog, QPushButton

from garrhc_gui.support import long_work
from garrhc_gui.support.worker import Worker
from garrhc_gui.window import printing
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.model.errors import CancelledError
from tests.gui.conftest import PATIENCE
from tests.gui.test_chart import PLAN
from tests.gui.test_editing import column, select

LONG = dispatch(generate(Size(30, 4, 600), 1))
CANCEL_AT = 30  # percent


@pytest.fixture
def cancelled_midway(qapp, monkeypatch):
    """Holds the work where it passes CANCEL_AT, until the dialog shows that and Cancel is clicked. Gives the shares."""
    shares = []

    def held(work):
        def run(report, stop):
            def report_and_hold(share):
                shares.append(share)
                report(share)
                if 100 * share >= CANCEL_AT:
                    stop.wait(PATIENCE / 1000)

            return work(report_and_hold, stop)

        worker = Worker(run)
        worker.start = lambda: QTimer.singleShot(0, lambda: Worker.start(worker))  # once the dialog listens
        worker.wait = lambda *time: (
            worker.isFinished() if time and not worker.isRunning() else Worker.wait(worker, *time)
        )
        return worker

    def click_cancel():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QProgressDialog) and dialog.value() >= CANCEL_AT:
            dialog.findChild(QPushButton).click()

    monkeypatch.setattr(long_work, "Worker", held)
    monkeypatch.setattr(long_work, "QUIET_MILLISECONDS", 0)
    monkeypatch.setattr(long_work, "REPORT_SECONDS", 0)
    timer = QTimer(interval=5)
    timer.timeout.connect(click_cancel)
    timer.start()
    yield shares
    timer.stop()


def paste_a_column(window, run, rows=600):
    QApplication.clipboard().setText("77\n" * rows)
    window.editors.operations.go_to(0, 2)
    run("paste")


def test_a_long_paste_is_one_undo_step(window, opened, run):
    document = opened(LONG)
    paste_a_column(window, run)
    assert (column(window.editors.operations, 2), document.undo_stack.count()) == (["77"] * 600, 1)


def test_a_long_paste_shows_its_progress_and_cancel_ends_it(window, opened, run, cancelled_midway):
    document = opened(LONG)
    paste_a_column(window, run)
    assert cancelled_midway == sorted(cancelled_midway)
    assert cancelled_midway[-1] == pytest.approx(CANCEL_AT / 100, abs=0.01)
    assert (document.shop, document.undo_stack.count()) == (LONG.shop, 0)


def test_a_cancelled_cut_keeps_the_cells_and_the_clipboard(window, opened, run, cancelled_midway):
    document = opened(LONG)
    QApplication.clipboard().setText("as it was")
    select(window.editors.operations, 0, 2, 599, 3)
    run("cut")
    assert (QApplication.clipboard().text(), document.undo_stack.count()) == ("as it was", 0)


@pytest.mark.parametrize("ending", ["xlsx", "png", "svg", "pdf", "garrhc"])
def test_a_cancelled_write_leaves_the_old_file(window, opened, cancelled_midway, tmp_path, ending):
    opened(LONG)
    path = tmp_path / f"plan.{ending}"
    path.write_text("as it was")
    assert not (window.files.save_to if ending == "garrhc" else window.hand_outs.export_to)(path)
    assert (path.read_text(), window.status.text()) == ("as it was", "Cancelled.")


def test_a_late_cancel_drops_an_outcome_unless_it_has_lasted(window, cancelled_midway):
    def work(pulse):
        pulse(1.0)
        return "done"

    assert long_work.wait_for(window, "Writing", work, lasting=True) == "done"
    with pytest.raises(CancelledError):
        long_work.wait_for(window, "Reading", work)


def print_to(path, pages=""):
    def choose(dialog):
        dialog.printer().setOutputFileName(str(path))
        dialog.printer().setPageRanges(QPageRanges.fromString(pages))
        dialog.done(dialog.DialogCode.Accepted)

    return choose


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.mark.parametrize(("pages", "count"), [("", 3), ("2-9", 2)])
def test_printing_gives_the_chosen_pages(window, opened, run, planner, tmp_path, pages, count):
    opened(PLAN)
    planner.will(QDialog.accept, print_to(path := tmp_path / "paper.pdf", pages))
    run("print")
    assert (page_count(path), window.status.text()) == (count, f"Sent {count} pages to {path}")


@pytest.mark.parametrize(
    ("name", "pages", "cause"), [("none/paper.pdf", "", "no such file or folder"), ("paper.pdf", "7", "only 3 pages")]
)
def test_printing_that_cannot_work_says_why(window, opened, run, planner, tmp_path, name, pages, cause):
    opened(PLAN)
    planner.will(QDialog.accept, print_to(tmp_path / name, pages), "OK")
    run("print")
    assert cause in planner.read[2]
    assert not (tmp_path / name).exists()


def test_without_a_printer_the_pages_are_offered_as_a_pdf(window, opened, run, planner, tmp_path, monkeypatch):
    path = tmp_path / "paper.pdf"
    monkeypatch.setattr(printing, "SYSTEM_PRINTS", True)
    monkeypatch.setattr(printing.QPrinter, "outputFormat", lambda printer: printer.OutputFormat.PdfFormat)
    monkeypatch.setattr(window.files, "choose_target", lambda *_: (path, ""))
    opened(PLAN)
    planner.will(QDialog.accept, "Save as PDF…")
    run("print")
    assert (planner.read[1].startswith("No printer is installed"), page_count(path)) == (True, 3)


def test_printing_asks_before_many_pages(window, opened, run, planner, tmp_path, monkeypatch):
    monkeypatch.setattr(printing, "PAGES_WITHOUT_ASKING", 2)
    opened(PLAN)
    planner.will(QDialog.accept, print_to(path := tmp_path / "paper.pdf"), "Cancel")
    run("print")
    assert (planner.read[2], path.exists()) == ("That is 3 pages.", False)
