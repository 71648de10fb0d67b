"""Five daily exports of a metal shop, lived in the real window, and the faults that such a week brings out."""

from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from garrhc_gui.charts.gantt_view import Spot
from garrhc_gui.dialogs.progress_model import JOB, START
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.tables.grids.cells import Keyboard
from garrhc_gui.tables.grids.typed_dates import read_date
from garrhc_gui.tables.public_holidays import public_holidays
from solver.formats.change_sheet import ChangeLine
from solver.formats.exports import open_traced
from solver.formats.importing.choices import ImportChoices
from solver.formats.work_lists import work_lists
from solver.model.rows import Actual, Job, Machine, OperationRef, Operator, Shift
from solver.model.schedule import by_name
from solver.model.settings import SolveSettings
from solver.planning.progress import gone_to_plan
from solver.planning.what_if import Suggestion
from tests.planning.test_twenty_days import followed, lists_of
from tests.shops import HOUR, MONDAY, WORKWEEK, schedule_of, shop_of, step, task

START_OF_WEEK = datetime(2026, 12, 14, 6)
DAY = 24 * HOUR


def monday_project(export):
    """With what the export does not know: shifts, a subcontractor, and two setters for the mills."""
    columns = {"Machines!Work Center": "group", "Outside Days": "wait"}
    project = open_traced(export, ImportChoices(start=START_OF_WEEK, columns=columns, tables={"Machines": "machines"}))
    shop = project.shop
    milled = {
        ref: replace(operation, operator=("Setter",), attends="setup")
        for ref, _, operation in shop.operations()
        if operation.options[0].machine.startswith(("MILL", "VMC"))
    }
    shop = replace(
        shop.with_operations(milled),
        machines=tuple(
            replace(own, calendar="Day") if own.group else replace(own, unlimited=True) for own in shop.machines
        ),
        shifts=(Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
        operators=(Operator("Ann", ("Setter",), "Day"), Operator("Bob", ("Setter",), "Day")),
    )
    return replace(project, shop=shop, settings=SolveSettings(time_limit=0.3, seed=1))


def rows_in(export):
    return [row for row in list(openpyxl.load_workbook(export).active.values)[4:] if row[6]]


def hours_in_shifts(start, end, first_day, days):
    shifts = (first_day + timedelta(day) for day in range(days) if (first_day + timedelta(day)).weekday() < 5)
    return sum(max(0, (min(end, day + timedelta(hours=8)) - max(start, day)).total_seconds()) for day in shifts) / HOUR


def cells_of(listed):
    model = listed.model()
    return [[model.index(row, at).data() for at in range(model.columnCount())] for row in range(model.rowCount())]


def accept(dialog):
    dialog.accept()


@pytest.fixture
def saved_as(tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "out.xlsx"), ""))
    return tmp_path / "out.xlsx"


def test_the_week(window, planner, run, idle, right_click, saved_as, set_clock, cases):
    exports, document, details = sorted((cases / "week").iterdir()), window.document, window.details
    set_clock(START_OF_WEEK)
    document.open(monday_project(exports[0]))
    run("solve")
    planner.will(lambda dialog: (dialog.period.setCurrentIndex(dialog.period.findData("today")), dialog.accept()))
    run("xlsx")
    assert document.project.issued.schedule is document.schedule

    for day in range(1, 5):
        morning, issued = START_OF_WEEK + timedelta(days=day, minutes=30), document.project.issued.schedule
        yesterday, today = ({row[0]: row for row in rows_in(export)} for export in exports[day - 1 : day + 1])
        new = today.keys() - yesterday.keys()
        changed = {job for job in today.keys() - new if today[job][4:6] != yesterday[job][4:6]}

        def update(dialog, new=new, changed=changed):
            found = dialog._update.findings
            assert (set(found.added), set(found.altered), found.disagreements) == (new, changed, [])
            assert not dialog.tree.findItems("Warnings", Qt.MatchFlag.MatchStartsWith)
            dialog.accept()

        set_clock(morning)
        planner.will(update, *["OK"] * (day >= 3))
        window.daily.updating.from_file(exports[day])
        assert ("should be back from OSP-PLATE" in planner.read[-1]) == (day >= 3)  # it left on Monday, for three days
        idle()
        set_clock(morning + timedelta(minutes=1))
        planner.will(accept, accept)
        right_click(Spot(None, "LT-2", 0), "LT-2 is down")
        right_click(Spot(None, "", 0, "Ann"), "Ann is absent")
        plan, away = document.schedule, document.shop.downtimes[-1]
        assert (away.machine, away.end) == ("Ann", datetime(2026, 12, 15 + day))
        assert all(at.operator != "Ann" or not 0 <= at.start - day * DAY < 8 * HOUR for _, at in plan.items())

        # The sheet for the floor holds all three re-plans.
        window.show_panel(details.changes)
        planner.will("Issue this plan")
        details.changes.export_button.click()
        sheet = list(openpyxl.load_workbook(saved_as)["Changes"].values)[1:]
        assert new <= {row[1] for row in sheet if row[3].startswith("New")}
        lines = [ChangeLine(*row) for row in sheet if row[0] != "OSP-PLATE"]
        done = {(row[0], str(row[6])) for row in rows_in(exports[day]) if row[13] == "Complete"}
        done |= {(job.name, own.name) for _, job, own in plan.shop.operations() if plan.shop.is_done(own)}
        assert followed(lists_of(issued), lines, done) == lists_of(plan)
        assert document.project.issued.schedule is plan

    # Friday's figures, against sums of our own.
    shop, moment, next_monday = plan.shop, plan.shop.scale.moment, START_OF_WEEK + timedelta(7)
    booked = Counter()
    for _, at in plan.items():
        booked[shop.machine(at.machine).group] += hours_in_shifts(moment(at.start), moment(at.end), next_monday, 7)
    window.show_panel(by_week := details.load_grids[0])
    shown = {row[0].resource.name: row for row in by_week.loads.rows}
    assert {name: row[1].planned / HOUR for name, row in shown.items() if name != "Setter"} == pytest.approx(
        {name: hours for name, hours in booked.items() if name}, abs=0.3
    )
    assert [load.available for load in shown["MILL"][:2]] == [3 * (8 * HOUR - 31 * 60), 3 * 40 * HOUR]
    by_week.grid.setCurrentIndex(by_week.loads.index(list(shown).index("MILL"), 1))
    assert {row[2] for row in cells_of(by_week.work)} == {"VMC-1", "VMC-2", "VMC-3"}

    window.show_panel(details.shipping)
    details.shipping.period.setCurrentIndex(details.shipping.period.findData("next week"))
    ends = {job: moment(max(at.end for key, at in by_name(plan).items() if key[0] == job)) for job, _ in by_name(plan)}
    ships = [(end.date(), today[job][3], job) for job, end in ends.items() if 21 <= end.day <= 27 and end.month == 12]
    listed = cells_of(details.shipping.list)
    assert ([row[1] for row in listed], {row[2] for row in listed}) == (
        [customer for _, customer, _ in sorted(ships)],
        {job for *_, job in ships},
    )
    window.show_panel(details.kept)
    assert (
        sum(int(row[1]) for row in cells_of(details.kept.list))
        > sum(int(row[2]) for row in cells_of(details.kept.list))
        > 0
    )
    assert len(window.chart.view.chart.geometry.finished.left) > 50

    # Monday's choice of one day does not cut Friday's workbook.
    planner.will(accept)
    run("xlsx")
    book = openpyxl.load_workbook(saved_as)
    assert (book["Schedule"].max_row - 1, book.sheetnames[-3:]) == (
        len(by_name(plan)),
        ["Load by week", "What ships", "Plan kept"],
    )

    planner.will(accept)
    window.show_panel(by_week)
    by_week.grid.setCurrentIndex(by_week.loads.index(list(shown).index("MILL"), 1))
    by_week.overtime_button.click()
    idle()
    assert document.shop.shifts[-1].dates == (next_monday.date(),) * 2


DAYS = {"shifts": (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),), "unit": "hours", "start": MONDAY}
SHOP = shop_of(
    Job("A", (step("1", Saw=4, Mill=4),), due=8),
    Job("B", (step("1", Saw=2, Mill=2),), due=8),
    Job("C", (step("1", Saw=30),)),
    machines=(Machine("Saw", calendar="Day"), Machine("Mill", calendar="Day")),
    **DAYS,
)
PLAN = schedule_of(SHOP, [("Saw", 0, 4)], [("Saw", 4, 6)], [("Saw", 6, 100)])


@pytest.mark.parametrize(("answer", "now"), [("Plan from now", 97 * HOUR), ("Plan from Mon 1 Mar 06:00", 0)])
def test_solve_on_friday_does_not_plan_from_monday_unasked(window, opened, planner, run, set_clock, answer, now):
    set_clock(datetime(2027, 3, 5, 7))
    document, banner = opened(PLAN), window.daily.replanning.old_plan.banner
    assert banner.label.text().startswith("This plan and its figures count from Mon 1 Mar 06:00")
    planner.will(answer)
    run("solve")
    run("solve")
    assert (document.schedule.shop.now_ticks, banner.isVisible()) == (now, False)


def test_a_typed_weekday_is_the_next_one(set_clock):
    set_clock(datetime(2027, 3, 3, 9))
    assert [read_date(text, MONDAY.date(), day_first=True) for text in ("Monday", "Wed")] == [
        date(2027, 3, 8),
        date(2027, 3, 3),
    ]


def test_a_typed_weekday_follows_the_plans_now_where_the_clock_is_earlier():
    assert Keyboard(replace(SHOP, now=48)).moment("Monday") == date(2027, 3, 8)


def test_days_that_are_closed_in_practice_are_holidays():
    assert date(2027, 12, 24) in public_holidays("SE", "", date(2027, 12, 1), date(2027, 12, 31))


def test_a_report_that_makes_jobs_late_brings_up_the_other_ways(window, opened, planner, right_click):
    document, choices = opened(PLAN, seconds=2), window.daily.replanning.panel
    planner.will(lambda dialog: (dialog.at.set_ticks(0), dialog.accept()))
    right_click(Spot(OperationRef(2, 0), "Saw", 0), "Started")
    assert (choices.cards["order"].figures.text()[:11], document.schedule.late_job_count) == ("2 jobs late", 0)
    assert (choices.isVisible(), document.undo_stack.count()) == (True, 1)


def test_a_harmless_report_on_another_machine_is_only_recorded(window, opened, planner, right_click):
    document = opened(PLAN)
    planner.will(lambda dialog: (dialog.at.set_ticks(HOUR), dialog.machine.setCurrentText("Mill"), dialog.accept()))
    right_click(Spot(OperationRef(1, 0), "Saw", 0), "Started")
    assert document.schedule[OperationRef(1, 0)][:3] == ("Mill", HOUR, 3 * HOUR)
    assert not window.daily.replanning.panel.isVisible()
    known, guessed = window.chart.view.chart.geometry.fixed[1:]
    assert (known.owner.tolist(), guessed.owner.tolist()) == ([1], [0])


def test_what_helps_credits_a_change_with_its_own_gain_and_forgets_an_undone_plan(window, opened):
    def plan(end):
        return schedule_of(SHOP, [("Saw", 0, 4)], [("Saw", 4, 6)], [("Saw", 6, end)])

    document, helps = opened(PLAN), window.details.what_helps
    found = [Suggestion("One more saw", plan(97), plan(98), PLAN)]
    helps.show_suggestions(found)
    assert [helps.table.item(row, 4).text() for row in range(2)] == [
        "Finish 1 h sooner, beyond the longer search",
        "Finish 2 h sooner",
    ]
    document.edit("Another plan", schedule=plan(100))
    helps.show_suggestions(found)
    assert helps.table.rowCount() == 0


def test_the_list_of_a_replan_is_searched_and_sorted_and_takes_a_time_of_day(window, opened, planner, run):
    def correct(dialog):
        dialog.now.set_ticks(25 * HOUR)
        listed = dialog.listed
        listed.sort(JOB, Qt.SortOrder.DescendingOrder)
        assert [listed.index(row, JOB).data() for row in range(3)] == ["C", "B", "A"]
        dialog.search.setText("running")
        assert listed.rowCount() == 1
        listed.setData(listed.index(0, START), "13:00")
        dialog.accept()

    document = opened(PLAN)
    planner.will(correct)
    run("replan")
    assert document.shop.jobs[2].operations[0].actual == Actual("Saw", datetime(2027, 3, 1, 13))


def test_a_slow_machine_is_offered_its_true_efficiency(window, opened, run, idle):
    done = [Job(str(at), (task("Saw", 1, actual=Actual("Saw", 2 * at, 2 * at + 2)),)) for at in range(5)]
    shop = shop_of(*done, Job("Next", (task("Saw", 1),)), unit="hours", start=MONDAY, now=10)
    document = opened(schedule_of(shop, *([("Saw", at, at + 2)] for at in range(0, 10, 2)), [("Saw", 10, 11)]))
    run("issue")
    window.show_panel(window.details.kept)
    assert window.details.kept.efficiency_button.text() == "Plan Saw at 50%"
    window.details.kept.efficiency_button.click()
    idle()
    assert (document.schedule.makespan_ticks, window.details.kept.efficiency_button.isVisible()) == (12 * HOUR, False)


def test_work_at_a_subcontractor_shows_as_days_away(window, opened):
    jobs = (Job(name, (step("1", wait=72, Plater=0), step("2", Saw=1))) for name in "AB")
    plan = schedule_of(
        shop_of(*jobs, unit="hours", start=MONDAY), *([("Plater", at, at), ("Saw", at + 72, at + 73)] for at in (0, 5))
    )
    opened(plan)
    scene = window.chart.view.chart
    assert [(right - left) / HOUR for left, right, *_ in scene.away.each()] == [72, 72]
    assert (len(set(scene.away.top)), scene.away_label(0)) == (2, "A · 3 d away")
    assert [entry.back for entry in work_lists(plan)[0].entries] == [72 * HOUR, 77 * HOUR]
    later = Scene(replace(plan, shop=gone_to_plan(plan, 50 * HOUR))).geometry
    assert (later.first_tick, later.plan_tick) == (0, 50 * HOUR)


def test_the_plan_goes_into_the_export_and_filled_lists_come_back(
    window, planner, run, idle, saved_as, tmp_path, set_clock
):
    (export := tmp_path / "orders.csv").write_text("Job,Operation,Machine,Time (h)\nA,10,Saw,2\nA,20,Mill,3\n")
    project, document = open_traced(export, ImportChoices(start=MONDAY)), window.document
    document.open(replace(project, schedule=schedule_of(project.shop, [("Saw", 0, 2), ("Mill", 2, 5)])))
    run("write_back")
    assert (
        saved_as.with_suffix(".csv").read_text().endswith("Mill,2027-03-01 08:00,2027-03-01 11:00,2027-03-01 11:00\n")
    )

    planner.will(accept, accept)
    run("xlsx")
    sheet = (book := openpyxl.load_workbook(saved_as))["Saw"]
    sheet.cell(2, sheet.max_column - 2, "6:00")
    sheet.cell(2, sheet.max_column, "9:00")
    book.save(saved_as)
    set_clock(MONDAY + timedelta(hours=4))
    window.daily.updating.from_file(saved_as)
    idle()
    assert [at[1:3] for _, at in document.schedule.items()] == [(0, 3 * HOUR), (4 * HOUR, 7 * HOUR)]
    assert document.project.source is project.source
    window.show_panel(window.details.kept)
    assert cells_of(window.details.kept.list) == [["Saw", "1", "1", "100%", "2.0 h", "3.0 h"]]
