"""A planner's week in the real window."""

import random
from dataclasses import replace
from datetime import datetime

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from garrhc_gui.charts.gantt_view import Spot
from garrhc_gui.window.updating import may_watch
from solver.model.checker import check
from solver.model.rows import Changeover, Job, Machine, OperationRef, Shift
from solver.model.settings import SolveSettings
from tests.planning.test_update import random_orders
from tests.shops import HOUR, MONDAY, WORKWEEK, schedule_of, shop_of, step

DAY = 24 * HOUR
SETTINGS = "\n[Settings]\nSetting,Value\nUnit,minutes\nStart,2027-03-01 06:00\n"


def orders(numbers, finished=()):
    rows = (
        f'{number},Client {number % 3},{"Pump" if number % 2 else "Valve"},{10 + number % 4},{operation},"{machine}",'
        f"{minutes},2027-03-0{1 + number // 3},{'finished' if (str(number), operation) in finished else 'open'}\n"
        for number in numbers
        for operation, machine, minutes in (("10", "Saw", 8), ("20", "Mill 1, Mill 2", 20), ("30", "Paint", 6))
    )
    return "Job,Customer,Product,Quantity,Operation,Machine,Time,Due,Status\n" + "".join(rows) + SETTINGS


def test_five_days(window, planner, run, idle, right_click, qtbot, tmp_path, monkeypatch):
    document, export, choices = window.document, tmp_path / "orders.csv", window.daily.replanning.panel

    def is_one_undo_step(before):
        after = document.project
        run("undo")
        restored = document.project
        run("redo")
        return (restored, document.project) == (before, after) and not (document.out_of_date or check(after.schedule))

    # Monday: import, add what the export does not know, and solve.
    export.write_text(orders(range(1, 15)))
    planner.will(lambda dialog: dialog.accept())
    window.files.open(export)
    own = {
        "machines": tuple(Machine(row.name, calendar="Day") for row in document.shop.machines),
        "shifts": (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
        "changeovers": (Changeover("Paint", "red", "blue", 30),),
    }
    document.edit("Edit", shop=replace(document.shop, **own), settings=SolveSettings(time_limit=0.3, seed=1))
    run("solve")
    monday = document.project
    assert (monday.method, monday.source.path) == ("plus", str(export))

    # Tuesday: the export has changed.
    plan = monday.schedule
    done = {(plan.shop.jobs[ref.job].name, plan.shop.operation(ref).name) for ref, at in plan.items() if at.end <= DAY}
    gone = next(job.name for job, end in zip(plan.shop.jobs, plan.job_ends, strict=True) if end <= DAY)
    export.write_text(orders([number for number in range(1, 17) if str(number) != gone], done))
    window.daily.updating.timer.setInterval(10)
    qtbot.waitUntil(window.daily.updating.banner.isVisible)
    assert window.commands.actions["update"].text() == "Up&date from orders.csv"

    def update(dialog):
        assert dialog.summary.text().startswith("Jobs: 2 new")
        assert dialog.summary.text().endswith("1 no longer listed")
        assert document.project is monday
        dialog.now.set_ticks(DAY)
        dialog.accept()

    planner.will(update)
    window.daily.updating.update_button.click()
    idle()
    assert all(getattr(document.shop, table) == rows for table, rows in own.items())
    assert min(at.start for _, at in document.schedule.items()) >= DAY
    assert is_one_undo_step(monday)
    assert not window.daily.updating.banner.isVisible()

    # Wednesday: a mill breaks down, and the planner keeps the order.
    tuesday = document.project
    planner.will(lambda dialog: dialog.accept())
    right_click(Spot(None, "Mill 1", 2 * DAY + HOUR), "Mill 1 is down")
    assert document.shop.downtimes[0].end == datetime(2027, 3, 3, 11)
    assert choices.cards["close"].option.isChecked()
    assert all(card.isEnabled() and "late" in card.figures.text() for card in choices.cards.values())
    qtbot.mouseClick(choices.cards["order"], Qt.MouseButton.LeftButton)
    assert (document.changes.moved, window.chart.look.moved) == ([], frozenset())
    assert is_one_undo_step(tuesday)
    assert not choices.isVisible()

    # Thursday: a rush order, and a sheet of changes for the floor.
    def rush(dialog):
        dialog.now.set_ticks(3 * DAY)
        dialog.rush.setChecked(True)
        dialog.accept()

    wednesday = document.project
    planner.will(rush)
    run("replan")
    choices.keep_button.click()
    assert len(window.chart.look.moved) == len(document.changes.moved)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "changes.xlsx"), ""))
    window.details.changes.export_button.click()
    sheet = openpyxl.load_workbook(tmp_path / "changes.xlsx")["Saw"]
    assert any(row[1] == "Rush 1" and row[3].startswith("New") for row in sheet.values)
    assert is_one_undo_step(wednesday)

    # Friday: sales asks for 200 more.
    def ask(dialog):
        dialog.product.setCurrentIndex(dialog.product.findText("Pump"))
        dialog.quantity.setValue(200)
        dialog.find_button.click()
        assert document.project is thursday
        dialog.safe.accept_button.click()

    planner.will(lambda dialog: (dialog.now.set_ticks(4 * DAY), dialog.accept()))
    run("replan")
    thursday = document.project
    planner.will(ask)
    run("promise")
    promised, plan = document.shop.jobs[-1], document.schedule
    assert (promised.product, promised.quantity, document.shop.due_ticks(promised)) == ("Pump", 200, plan.job_ends[-1])
    assert all(now <= was for now, was in zip(plan.tardiness_ticks, thursday.schedule.tardiness_ticks, strict=False))
    assert is_one_undo_step(thursday)
    window.chart.view.zoom(0.2)
    window.chart.view.reveal(OperationRef(len(plan.shop.jobs) - 1, 2))
    assert {type(edge) for edge in window.chart.view.extent} == {float}
    window.chart.view.grab()

    # The week is saved, and opens as it was.
    friday = document.project
    assert window.files.save_to(tmp_path / "week.garrhc")
    run("new")
    window.files.open(tmp_path / "week.garrhc")
    assert (document.project, window.duration.currentText()) == (friday, "for 0.3 s")


def test_update_then_undo_restores_the_project(window, planner, run, idle, tmp_path):
    chance, export, document = random.Random(1), tmp_path / "orders.csv", window.document
    export.write_text(random_orders(chance))
    planner.will(lambda dialog: dialog.accept())
    window.files.open(export)
    for day in range(6):
        if day == 3:
            document.edit("Edit", settings=SolveSettings(time_limit=0.02))
            run("solve")
        before = document.project
        export.write_text(random_orders(chance))
        planner.will(lambda dialog: dialog.accept())
        run("update")
        assert document.shop != before.shop
        run("undo")
        assert document.project is before
        run("redo")


def test_a_wrong_file_is_questioned_and_replacing_names_what_it_drops(window, planner, run, tmp_path):
    (export := tmp_path / "orders.csv").write_text(orders(range(1, 5)))
    planner.will(lambda dialog: dialog.accept())
    window.files.open(export)
    window.document.edit("Edit", shop=replace(window.document.shop, changeovers=(Changeover("", "a", "b", 1),)))
    before = window.document.project
    export.write_text(orders([9]))
    planner.will("Cancel", lambda dialog: dialog.accept(), "Cancel")
    run("update")
    window.files.open(export)
    assert "would finish 4 of the 4 open jobs" in planner.read[1]
    assert "Changeovers (1)" in planner.read[3]
    assert window.document.project is before


def test_an_export_that_moved_with_its_project_is_found_and_finished_jobs_can_go(window, planner, run, qtbot, tmp_path):
    (old := tmp_path / "old").mkdir()
    (old / "orders.csv").write_text(orders(range(1, 5)))
    planner.will(lambda dialog: dialog.accept(), lambda dialog: dialog.accept())
    window.files.open(old / "orders.csv")
    window.document.edit("Edit", settings=SolveSettings(time_limit=0.02))
    run("solve")
    window.files.save_to(old / "week.garrhc")
    run("new")
    new = old.rename(tmp_path / "new")
    (new / "orders.csv").write_text(orders(range(2, 5)))
    window.files.open(new / "week.garrhc")
    window.daily.updating.timer.setInterval(10)
    qtbot.waitUntil(window.daily.updating.banner.isVisible)
    run("update")
    document, planned = window.document, window.document.schedule.rows()
    run("remove_finished")
    assert (document.project.source.path, document.out_of_date) == (str(new / "orders.csv"), False)
    assert ([job.name for job in document.shop.jobs], document.schedule.rows()) == (["2", "3", "4"], planned)


LATE_SHOP = shop_of(
    Job("A", (step("cut", Saw=0.5),), quantity=12, due=8),
    Job("B", (step("cut", Saw=4),), due=10, customer="Pump works"),
    machines=(Machine("Saw", calendar="Day"),),
    shifts=(Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
    unit="hours",
    start=MONDAY,
)
LATE_PLAN = schedule_of(LATE_SHOP, [("Saw", 0, 6)], [("Saw", 6, 26)])


def test_reports_from_the_chart(window, opened, planner, right_click):
    document, first = opened(LATE_PLAN), OperationRef(0, 0)
    planner.will(lambda dialog: (dialog.pieces.setValue(4), dialog.accept()))
    right_click(Spot(first, "Saw", 0), "Pieces done")
    assert (document.shop.now_ticks, document.schedule.job_ends) == (3 * HOUR, (7 * HOUR, 27 * HOUR))
    planner.will(lambda dialog: dialog.accept())
    right_click(Spot(None, "Saw", 0), "Overtime")
    assert document.schedule.job_ends == (7 * HOUR, 11 * HOUR)
    planner.will(lambda dialog: (dialog.at.set_ticks(5 * HOUR), dialog.accept()))
    right_click(Spot(first, "Saw", 0), "Done")
    assert (document.schedule.job_ends, document.undo_stack.count()) == ((5 * HOUR, 9 * HOUR), 3)


def test_a_promise_starts_nothing_in_the_past(window, opened, planner, run):
    def ask(dialog):
        dialog.now.set_ticks(2 * DAY)
        dialog.quantity.setValue(2)
        dialog.find_button.click()
        dialog.safe.accept_button.click()

    document = opened(LATE_PLAN)
    planner.will(ask)
    run("promise")
    assert document.schedule.job_ends == (6 * HOUR, 26 * HOUR, 2 * DAY + HOUR)


def test_an_error_in_painting_is_reported_and_ends_nothing(window, opened, qtbot, monkeypatch):
    opened(LATE_PLAN)
    with qtbot.captureExceptions() as errors, monkeypatch.context() as patch:
        patch.setattr(window.chart.view, "paint_chart", lambda _: [] * 0.5)
        window.chart.view.grab()
    assert {kind for kind, *_ in errors} == {TypeError}


def test_a_late_job_is_listed_with_its_cause_and_why_stays_on_it(window, opened, qtbot, run):
    document, late = opened(LATE_PLAN), window.details.late_jobs.list
    window.show_panel(window.details.late_jobs)
    assert [late.rows.index(0, column).data() for column in range(6)] == [
        *("B", "Pump works", "Mon 1 Mar 16:00", "Tue 2 Mar 08:00", "16 h"),
        "Its own work takes too long for the due date",
    ]
    qtbot.mouseClick(late.viewport(), Qt.MouseButton.LeftButton, pos=late.visualRect(late.rows.index(0, 0)).center())
    assert document.selection == ("B", "")
    run("why")
    document.select(None)
    assert window.details.why.item(0).text().startswith("Job B finishes")


def test_what_helps_applies_the_very_plan_that_it_showed(window, opened, run, monkeypatch):
    monkeypatch.setattr("garrhc_gui.window.searching.SECONDS_PER_ESTIMATE", 0.05)
    document, helps = opened(LATE_PLAN), window.details.what_helps
    window.show_panel(helps)
    helps.on_day.setChecked(True)
    run("estimate")
    row = next(row for row in range(helps.table.rowCount()) if "vertime" in helps.table.item(row, 2).text())
    assert helps.table.item(row, 4).text() == "Lateness 16 h less, 0 jobs late (was 1), finish 16 h sooner"
    helps.table.cellWidget(row, 0).click()
    assert (document.schedule.job_ends, document.out_of_date) == ((6 * HOUR, 10 * HOUR), False)
    assert document.shop.shifts[-1].dates == (MONDAY.date(),) * 2


def test_a_server_that_only_the_project_file_names_is_not_looked_at():
    assert may_watch(r"C:\erp\orders.xlsx", [""])
    assert may_watch(r"\\erp\out\orders.xlsx", [r"\\ERP\out\week.garrhc"])
    assert not may_watch("//elsewhere/out/orders.xlsx", [r"C:\mail\week.garrhc", r"\\erp\out\orders.xlsx"])
