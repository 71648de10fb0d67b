"""What was reported or exported is a fact. What was taken from the plan gives way to it, and to downtime."""

import threading
from dataclasses import replace
from datetime import date
from itertools import permutations

import pytest

import solver
from solver.analysis.facts import is_guess, is_known_done, rests_on_guess
from solver.formats.change_sheet import change_lines
from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.work_lists import work_lists
from solver.formats.writers.shop_files import write_project
from solver.model.problems import find_problems
from solver.model.project import Issued, Project
from solver.model.rows import Actual, Downtime, Job, Machine, OperationRef, Operator, Pin, Shift
from solver.planning.changes import changes_between
from solver.planning.guesses import without_overtaken_guesses
from solver.planning.issuing import without_jobs
from solver.planning.progress import gone_to_plan
from solver.planning.reports import Report, reported, reported_done, reported_down, reported_started
from solver.planning.update.updating import update_from
from solver.planning.what_if import suggestions, with_extra_shift
from tests.planning.test_replanning import in_order
from tests.shops import HOUR, MONDAY, WORKWEEK, schedule_of, shop_of, step, task

A, B, C = (OperationRef(job, 0) for job in range(3))
SET_UP = task("Mill", 3, setup=1, operator=("Setter",), attends="setup")
SETTERS = shop_of(
    Job("A", (SET_UP,)),
    machines=(Machine("Mill", calendar="Day"),),
    operators=(Operator("Ann", ("Setter",), "Day"), Operator("Bob", ("Setter",), "Day")),
    shifts=(Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
    unit="hours",
    start=MONDAY,
)
SETTERS_PLAN = schedule_of(SETTERS, [("Mill", 0, 4, "Ann")])
QUEUE = schedule_of(
    shop_of(*(Job(name, (step("1", Saw=2, Mill=2),)) for name in "ABC")),
    *([("Saw", start, start + 2)] for start in (0, 2, 4)),
)


def test_a_minute_of_guessed_setup_does_not_make_the_machine_wait_for_a_sick_setter():
    plan = in_order(gone_to_plan(SETTERS_PLAN, 60), SETTERS_PLAN)
    assert is_guess(plan.shop.operation(A))
    by_report = reported_down(plan, "Ann", 60, 48 * HOUR, 60)
    by_table = without_overtaken_guesses(replace(plan.shop, downtimes=(Downtime("Ann", 0.5, 48),)), plan)
    for shop in (by_report, by_table):
        assert in_order(shop, plan)[A][:4] == ("Mill", 60, 60 + 4 * HOUR, "Bob")


def test_a_guess_stays_where_its_setter_has_left_before_falling_sick():
    shop = reported_down(SETTERS_PLAN, "Ann", 2 * HOUR, 48 * HOUR, 2 * HOUR)
    assert in_order(shop, SETTERS_PLAN)[A][:3] == ("Mill", 0, 4 * HOUR)


def test_a_breakdown_frees_guessed_work_with_its_pin_and_pauses_reported_work():
    pinned = QUEUE.shop.with_operations({A: replace(QUEUE.shop.operation(A), pin=Pin("Saw"))})
    freed = reported_down(replace(QUEUE, shop=pinned), "Saw", 1000, 9000, 1000).operation(A)
    assert (freed.actual, freed.pin) == (None, Pin("Saw"))
    plan = in_order(reported_started(QUEUE, A, 0), QUEUE)
    assert in_order(reported_down(plan, "Saw", 1000, 9000, 1000), plan)[A][1:3] == (0, 10_000)


def test_guessed_work_that_is_nearly_done_only_pauses_for_a_short_breakdown():
    assert in_order(reported_down(QUEUE, "Saw", 1800, 2300, 1800), QUEUE)[A][:3] == ("Saw", 0, 2500)


TOLD = (
    Report(B, 0, started=0),
    Report(B, 2500, done=True),
    Report(A, 2600, started=2600),
    Report(A, 5000, done=True),
    Report(C, 1000, started=1000, machine="Mill"),
)


def test_reports_give_the_same_facts_in_any_order():
    for reports in list(permutations(TOLD))[::3]:
        plan = QUEUE
        for report in reports:
            plan = in_order(reported(plan, report), plan)
        first, second, third = (plan.shop.operation(ref).actual for ref in (A, B, C))
        assert (first, second, third[:2]) == (Actual("Saw", 2.6, 5), Actual("Saw", 0, 2.5), ("Mill", 1)), reports


def test_two_reports_that_contradict_each_other_are_named():
    plan = QUEUE
    for report in (*TOLD[:2], Report(A, 3000, done=True)):
        plan = in_order(reported(plan, report), plan)
    (problem,) = find_problems(reported(plan, Report(A, 1000, started=1000)))
    assert "job B, operation 1 is recorded there until 2.5" in problem.message


def test_work_that_had_hardly_begun_by_the_plan_is_not_taken_to_be_done():
    assert reported_started(QUEUE, C, 200).operation(A).actual is None
    assert reported_started(QUEUE, B, 1800).operation(A).actual == Actual("Saw", 0, 1.8, guessed="both")


EXPORT = "Job,Operation,Work center,Machine,Time,Status\nA,10,Mills,{}\nB,10,Mills,{}\nC,10,Mills,{}\n"
EXPORT += "D,10,Mills,,1,finished\n"
GROUPS = "\n[Machines]\nMachine,Group\nM1,Mills\nM2,Mills\n"


@pytest.fixture
def update(tmp_path):
    """Updates a project whose plan has A, B and C in a row on M1, after `meanwhile` has changed its shop."""

    def run(rows, meanwhile=lambda plan: plan.shop, now=5):
        (path := tmp_path / "orders.csv").write_text(EXPORT.format(*[",2,open"] * 3) + GROUPS)
        project = open_traced(path, ImportChoices())
        plan = schedule_of(project.shop, *([("M1", at, at + 2)] for at in (0, 2, 4)), [("", 0, 0)])
        plan = in_order(meanwhile(plan), plan)
        project = replace(project, shop=plan.shop, schedule=plan)
        path.write_text(EXPORT.format(*rows) + GROUPS)
        return update_from(project, read_export(path, project, ImportChoices()), now=now)

    return run


def test_work_that_has_begun_on_a_machine_of_its_group_is_progress_and_no_change(update):
    found = update(["M2,2,started", "M1,2,finished", ",3,open"]).findings
    assert (list(found.altered), list(found.advanced), found.finished) == (["C"], ["A"], ["B"])


def test_an_export_overrules_guesses_without_a_question_and_facts_with_one(update):
    rows = ["M2,2,started", ",2,open", ",2,open"]
    project, found, problems = update(rows, lambda plan: gone_to_plan(plan, 4500))
    assert (found.disagreements, problems) == ([], [])
    assert [operation.actual for _, _, operation in project.shop.operations()] == [None] * 4
    assert in_order(project.shop, project.schedule)[A].machine == "M2"
    found = update(rows, lambda plan: reported_done(plan, B, 4500)).findings
    assert [item.difference for item in found.disagreements] == [(("B", "10", "progress"), "done", "not started")]


def test_finished_work_keeps_a_place_in_the_past_until_it_is_opened_again(update):
    project = update([",2,finished", ",2,open", "M2,2,finished"]).project
    shop = project.shop
    assert [shop.operation(ref).actual for ref in (A, C)] == [
        Actual("M1", 0, 2, guessed="both"),
        Actual("M2", 3, 5, guessed="both"),
    ]
    assert is_known_done(shop, shop.jobs[0], shop.operation(A))
    plan = in_order(shop, project.schedule)
    reopened = shop.with_operations({A: replace(shop.operation(A), status="")})
    assert without_overtaken_guesses(reopened, plan).operation(A).actual is None


def test_a_reported_start_with_a_guessed_end_is_only_taken_to_be_done():
    plan = in_order(reported_started(QUEUE, A, 500), QUEUE)
    shop = gone_to_plan(plan, 3000)
    assert (shop.operation(A).actual, rests_on_guess(shop, shop.operation(A))) == (
        Actual("Saw", 0.5, 2.5, guessed="end"),
        True,
    )


def test_a_guess_stays_one_in_the_shops_tables(tmp_path):
    shop = gone_to_plan(in_order(reported_started(QUEUE, A, 500), QUEUE), 3000)
    write_project(Project(shop), path := tmp_path / "shop.csv")
    assert [own.actual and own.actual.guessed for _, _, own in solver.read(path).operations()] == ["end", "both", None]


def test_a_work_list_ticks_only_what_is_known_to_be_done():
    plan = in_order(reported_done(QUEUE, B, 4000), QUEUE)
    assert [entry.done for entry in work_lists(plan)[0].entries] == [False, True, False]


def test_the_sheet_names_withdrawn_work_but_not_what_was_finished_or_cleared():
    first, second, third = QUEUE.shop.jobs
    jobs = (
        replace(first, operations=(replace(first.operations[0], status="finished"),)),
        replace(second, status="on hold"),
    )
    plan = schedule_of(replace(QUEUE.shop, jobs=jobs), [("", 0, 0)], [("", 0, 0)])
    lines = change_lines(plan, changes_between(QUEUE, plan))
    assert [(line.job, line.change) for line in lines] == [("B", "On hold"), ("C", "Cancelled")]
    cleared = without_jobs(Issued(QUEUE), {third.name}).schedule
    assert [work.job for work in changes_between(cleared, plan).withdrawn] == ["B"]


def test_an_extra_shift_brings_the_operators_in_too():
    longer = with_extra_shift(SETTERS, "Mill")
    assert [
        list(hours.spans(0, 24 * HOUR)) for hours in (longer.working_time("Mill"), longer.operator_time("Bob"))
    ] == [[(0, 16 * HOUR)]] * 2


def test_a_suggestion_is_measured_against_the_unchanged_shop_after_as_much_search():
    shop = replace(
        SETTERS, jobs=(Job("A", (task("Mill", 4),), due=date(2027, 3, 2)), Job("B", (task("Mill", 4),), due=4))
    )
    poor = schedule_of(shop, [("Mill", 0, 4)], [("Mill", 4, 8)])
    found = suggestions(poor, 0.05, threading.Event(), lambda _: None)
    assert {(item.origin.late_job_count, item.baseline.late_job_count) for item in found} == {(1, 0)}


@pytest.mark.parametrize("status", ["open", "started"])
@pytest.mark.parametrize("reported_at", [None, 5])
def test_a_subcontracted_step_that_stays_open_does_not_start_its_wait_anew(tmp_path, status, reported_at):
    def export(first, second):
        rows = f"A,10,Saw,2,,{first}\nA,20,Plater,0,72,{second}\nA,30,Saw,1,,open\n"
        path.write_text(f"Job,Operation,Machine,Time (h),Wait (h),Status\n{rows}")

    path = tmp_path / "orders.csv"
    export("open", "open")
    project = open_traced(path, ImportChoices())
    plan = schedule_of(project.shop, [("Saw", 0, 2), ("Plater", 2, 2), ("Saw", 74, 75)])
    if reported_at:
        sent = Report(OperationRef(0, 1), reported_at * HOUR, done=True, started=reported_at * HOUR)
        plan = in_order(reported(plan, sent), plan)
    export("finished", status)
    for now, back in ((24, 72 + (reported_at or 2)), (48, 72 + (reported_at or 2)), (96, 96)):
        project = replace(project, shop=plan.shop, schedule=plan)
        project, found, problems = update_from(project, read_export(path, project, ImportChoices()), now=now)
        plan = in_order(project.shop, plan)
        assert (plan[OperationRef(0, 2)].start / HOUR, found.disagreements, problems) == (back, [], [])
        assert ["should be back" in text for text in found.warnings] == [True] * (now == 96 and not reported_at)
