import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

import solver
from garrhc_gui.support.crash_report import CrashReporter
from garrhc_gui.window import preparing, searching
from garrhc_gui.window.self_test import self_test
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from tests.gui.conftest import PATIENCE
from tests.gui.test_editing import put
from tests.shops import papers_example

HARD = generate(Size(12, 6, 70), 3, rules=True)


def start_long_search(window, opened, qtbot):
    document = opened(HARD, seconds=600)
    window.commands.actions["solve"].trigger()
    qtbot.waitUntil(lambda: window.chart.view.chart is not None, timeout=PATIENCE)
    assert document.busy
    return document


def test_solving_draws_the_curve_and_the_chart_and_can_be_undone(window, opened, run):
    document = opened(papers_example())
    run("solve")
    assert window.chart.view.chart.schedule is document.schedule
    assert window.chart.headline.main.text() == "Finishes after 5"
    assert window.details.progress.makespan.best.getData()[1][-1] == 5
    run("undo")
    assert window.chart.view.chart is None


def test_stop_keeps_the_best_so_far(window, opened, qtbot, run):
    document = start_long_search(window, opened, qtbot)
    shown = document.schedule
    run("stop")
    assert document.project.schedule.goal_key <= shown.goal_key
    assert not check(document.project.schedule)
    assert window.status.text().startswith("Stopped")
    assert window.details.progress.lateness.isVisible()


def test_closing_during_a_run_is_clean(window, opened, qtbot, planner):
    start_long_search(window, opened, qtbot)
    planner.will("Don't save")
    assert window.close()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("garrhc")]


def test_the_window_says_when_it_is_preparing_and_can_stop_then(window, opened, run, monkeypatch):
    def compile_for_ever(stop):
        stop.wait()
        raise preparing.CancelledError

    monkeypatch.setattr(preparing, "needs_compiling", lambda: True)
    monkeypatch.setattr(preparing, "compile_kernels", compile_for_ever)
    document = opened(papers_example())
    window.commands.actions["solve"].trigger()
    assert window.status.text().startswith("Preparing")
    run("stop")
    assert document.schedule is None


def test_after_an_edit_the_schedule_stays_but_is_not_exported(window, opened, run, planner, tmp_path):
    opened(papers_example())
    run("solve")
    put(window.editors.operations, 0, 2, "1")
    assert window.chart.stale_note.isVisible()
    assert window.chart.view.chart.shop == papers_example()
    planner.will("OK")
    assert not window.hand_outs.export_to(tmp_path / "plan.csv")
    assert list(tmp_path.glob("*.csv")) == []
    run("undo")
    assert window.hand_outs.export_to(tmp_path / "plan.csv")


def test_an_edit_during_a_run_leaves_its_result_out_of_date(window, opened, qtbot, run):
    document = start_long_search(window, opened, qtbot)
    put(window.editors.operations, 0, 1, "renamed")
    run("stop")
    assert document.out_of_date
    assert document.shop.jobs[0].operations[0].name == "renamed"


def test_the_settings_reach_the_search_and_can_be_reset(window, opened, run, planner):
    def choose(dialog):
        dialog.method.setCurrentIndex(1)
        dialog.parameters["generations"].setValue(2)
        dialog.accept()

    document, results = opened(papers_example()), []
    window.searching.solved.connect(results.append)
    planner.will(choose, lambda dialog: (dialog.reset.click(), dialog.accept()))
    run("search_settings")
    run("solve")
    assert (results[0].method, results[0].generations, results[0].seed) == ("paper", 2, 1)
    run("search_settings")
    assert (document.project.settings.method, document.project.settings.parameters) == (
        "plus",
        solver.PaperParameters(),
    )


def test_the_self_test_writes_its_three_files(qapp, cases, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    assert self_test(cases / "rules" / "changeovers", tmp_path) == 0
    assert {path.name for path in tmp_path.iterdir()} == {"schedule.csv", "gantt.png", "window.png"}
    assert self_test(cases / "refuse" / "no_machine.csv", tmp_path) == 2


def test_an_unexpected_error_is_logged_and_offered_for_copying(places, qtbot):
    reporter = CrashReporter(places.logs)
    reporter.report(KeyError, KeyError("the lost key"), None)
    qtbot.waitUntil(lambda: reporter.dialog is not None)
    assert "the lost key" not in reporter.dialog.text()
    next(button for button in reporter.dialog.buttons() if button.text() == "Copy details").click()
    assert "the lost key" in QApplication.clipboard().text()
    assert "the lost key" in reporter.log_file.read_text("utf-8")


def test_reports_that_come_faster_than_they_can_be_drawn_are_drawn_together(window, opened, qtbot, run, monkeypatch):
    monkeypatch.setattr(searching, "DRAWING_SHARE", 1e-9)
    drawn = []
    window.searching.progressed.connect(drawn.append)
    opened(HARD, seconds=0.5)
    run("solve")
    assert len(drawn) == 2
    assert len(window.details.progress.makespan.best.getData()[0]) == sum(map(len, drawn))


@pytest.mark.parametrize(
    ("unit", "highest", "marks"),
    [(None, 20_000, ["0", "20,000"]), ("minutes", 240, ["0 min", "240 min"]), ("minutes", 12_000, ["0 h", "200 h"])],
)
def test_the_progress_curve_is_marked_in_a_unit_that_is_easy_to_read(window, opened, unit, highest, marks):
    opened(replace(papers_example(), unit=unit))
    axis = window.details.progress.makespan.getAxis("left")
    axis.setRange(0, highest)
    assert axis.tickStrings([0, highest], axis.scale, highest) == marks
