import json
import os
import random
import subprocess
import sys
import threading
from dataclasses import replace
from datetime import date
from itertools import combinations

import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.formats.change_sheet import change_lines
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.model.checker import check
from solver.model.problems import find_problems
from solver.model.rows import Actual, Job, Link, OperationRef, Pin
from solver.model.settings import PaperParameters, SolveSettings
from solver.planning.changes import changes_between
from solver.planning.new_jobs import job_like, rush_job
from solver.planning.progress import expected_progress, with_progress
from solver.planning.promising import promise
from solver.planning.replanning import replanned
from solver.planning.reports import reported_done, reported_pieces, reported_started, with_breakdown
from tests.shops import random_mixed_shop, schedule_of, shop_of, step

ORDERS = "Job,Product,Operation,Machine,Time,Due\nA,Pump,10,Saw,4,4\nB,Valve,10,Saw,3,9\nC,Lid,10,Saw,5,30\n"
PLAN = "Job,Operation,Machine,Start,End\nA,10,Saw,0,4\nB,10,Saw,4,7\nC,10,Saw,7,12\n"
FIRST = OperationRef(0, 0)


def first_plan(shop):
    """Any plan will do, so the search is the shortest that repeats."""
    parameters = PaperParameters(population=4, climb_steps=5)
    return solver.solve(shop, method="paper", generations=1, seed=1, threads=1, parameters=parameters).schedule


def in_order(shop, before):
    assert not find_problems(shop)
    return solver.solve(shop, start_from=before, keep="order", seed=1).schedule


@pytest.mark.parametrize("seed", range(30))
def test_moved_is_the_fewest_operations_to_take_out(seed):
    chance, jobs = random.Random(seed), range(7)
    shop = shop_of(*(Job(str(job), (step("1", A=1, B=1),)) for job in jobs))
    before, after = (
        schedule_of(shop, *([(chance.choice("AAAB"), turn, turn + 1)] for turn in chance.sample(jobs, 7)))
        for _ in range(2)
    )

    def agree_without(refs):
        queues = ([[ref for ref in plan.queues[on] if ref not in refs] for on in "AB"] for plan in (before, after))
        return next(queues) == next(queues)

    moved = changes_between(before, after).moved
    assert agree_without(moved)
    assert not any(map(agree_without, combinations([ref for ref, _ in after.items()], len(moved) - 1)))


def test_the_sheet_of_changes_tells_both_machines():
    jobs = [Job(name, (step("1", Saw=1, Mill=1),)) for name in "ABCDE"]
    before = schedule_of(shop_of(*jobs[:4]), *([("Saw", turn, turn + 1)] for turn in range(4)))
    after = schedule_of(
        shop_of(*jobs), [("Saw", 2, 3)], [("Saw", 0, 1)], [("Saw", 1, 2)], [("Mill", 0, 1)], [("Mill", 1, 2)]
    )
    lines = change_lines(after, changes_between(before, after))
    assert [(line.machine, line.job, line.change) for line in lines] == [
        ("Saw", "A", "Now after job C, operation 1"),
        ("Saw", "D", "Goes to Mill"),
        ("Mill", "D", "Comes from Saw, first"),
        ("Mill", "E", "New, after job D, operation 1"),
    ]


@pytest.mark.parametrize("seed", range(40))
def test_a_day_that_goes_to_plan_moves_nothing(seed):
    plan = first_plan(random_mixed_shop(seed, 8))
    for share in (0.3, 0.6):
        now = max(plan.shop.now_ticks, round(share * plan.makespan_ticks))
        shop = with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))
        plan, before = in_order(shop, plan), plan
        assert not changes_between(before, plan).moved


@pytest.mark.parametrize("report", [reported_started, reported_done, lambda *where: reported_pieces(*where, 0.5)])
def test_any_report_from_the_floor_leaves_a_shop_that_can_be_planned(report):
    chance = random.Random(1)
    plan = first_plan(generate(Size(8, 4, 32), 1, rules=True))
    for _ in range(12):
        ref = chance.choice([ref for ref, _ in plan.items() if not plan.shop.is_done(plan.shop.operation(ref))])
        shop = report(plan, ref, plan.shop.now_ticks + 60 * chance.randint(0, 90))
        plan = in_order(shop, plan)
        assert plan[ref].start <= shop.now_ticks <= plan[ref].end


def test_pieces_done_leave_the_rest_and_a_breakdown_pauses_it():
    plan = schedule_of(shop_of(Job("A", (step("1", Saw=1),), quantity=10)), [("Saw", 0, 10)])
    plan = in_order(reported_pieces(plan, FIRST, 5000, 2), plan)
    assert plan[FIRST][1:3] == (0, 13_000)
    later = with_progress(plan.shop, 8000, expected_progress(plan.shop, plan, 8000))
    assert in_order(later, plan)[FIRST].end == 13_000
    assert in_order(with_breakdown(later, "Saw", 9000, 13_000), plan)[FIRST].end == 17_000


def test_work_does_not_go_to_plan_on_a_machine_that_stood_still():
    shop = shop_of(Job("A", (step("1", Saw=2),)), Job("B", (step("1", Saw=1), step("2", Mill=1))))
    plan = schedule_of(shop, [("Saw", 0, 2)], [("Saw", 2, 3), ("Mill", 3, 4)])
    assert expected_progress(shop, plan, 5000, stopped=("Saw", 1000)) == {FIRST: Actual("Saw", 0)}


def test_an_assembly_has_not_begun_while_its_part_has_not():
    jobs = Job("Whole", (step("1", Bench=1),)), Job("Part", (step("1", Saw=1),))
    plan = schedule_of(shop_of(jobs[0]), [("Bench", 0, 1)])
    assert expected_progress(shop_of(*jobs, links=(Link("Whole", after_job="Part"),)), plan, 2000) == {}


def test_a_fresh_plan_is_offered_where_no_calm_one_keeps_the_pins():
    jobs, placements = [], []
    for saw, mill in ((f"Saw {number}", f"Mill {number}") for number in range(5)):
        pinned = replace(step("2", **{mill: 1}), pin=Pin(mill, 3))
        jobs += [Job(saw, (step("1", **{saw: 2}),)), Job(mill, (step("1", **{saw: 1}), pinned))]
        placements += [[(saw, 0, 2)], [(saw, 2, 3), (mill, 3, 4)]]
    plan, settings = schedule_of(shop_of(*jobs), *placements), SolveSettings(time_limit=0.4, seed=1)
    choices = replanned(with_breakdown(plan.shop, "", 0, 1000), plan, settings, threading.Event(), lambda _: None)
    assert [(choice.keep, choice.moved) for choice in choices] == [("nothing", 5)]


def test_a_start_after_work_that_sends_ahead_says_that_this_has_begun_too():
    operations = step("1", Saw=1), replace(step("2", Mill=1), send_ahead=2), step("3", Lathe=1)
    plan = first_plan(shop_of(Job("A", operations, quantity=10)))
    shop = reported_started(plan, OperationRef(0, 2), 0)
    sawing, milling, _ = shop.jobs[0].operations
    assert (shop.is_done(sawing), milling.status, find_problems(shop)) == (True, "started", [])


def test_a_rush_job_goes_ahead_of_a_queue_of_late_jobs():
    plan = first_plan(shop_of(*(Job(name, (step("1", Saw=1),), due=0) for name in "ABCDEF")))
    shop = replace(plan.shop, jobs=(*plan.shop.jobs, rush_job(plan.shop, plan.shop.jobs[0], "Rush", 3, 3)))
    assert in_order(shop, plan).job_ends[-1] == 3000


def test_a_copied_job_has_none_of_the_past():
    operation = replace(step("1", Saw=1), status="finished", done_quantity=20, quantity=20, earliest=date(2027, 3, 1))
    copy = job_like(Job("A", (operation,), "Pump", 10, status="finished"), "B", 30)
    assert copy == Job("B", (replace(step("1", Saw=1), quantity=60),), "Pump", 30)


@pytest.mark.parametrize("seed", range(12))
def test_a_promise_harms_no_one_and_keeps_every_rule(seed):
    shop = random_mixed_shop(seed, 8) if seed % 3 else generate(Size(12, 5, 60), seed, rules=True)
    plan = first_plan(shop)
    calm, safe, rush = promise(plan, job_like(shop.jobs[0], "New", 1), seconds=0.05, seed=1)
    assert (check(calm.schedule), check(safe.schedule), check(rush.schedule)) == ([], [], [])
    assert (calm.harmed, changes_between(plan, calm.schedule).moved, calm.finish >= safe.finish) == ([], [], True)
    assert all(now <= was for now, was in zip(safe.schedule.tardiness_ticks, (*plan.tardiness_ticks, 0), strict=True))
    assert rush.finish <= safe.finish == safe.schedule.job_ends[-1]
    later = zip(rush.schedule.tardiness_ticks, plan.tardiness_ticks, strict=False)
    assert rush.harmed == [index for index, (now, was) in enumerate(later) if now > was]


def test_a_promise_leaves_other_work_just_in_time():
    shop = shop_of(Job("A", (step("1", Saw=2),), due=20), just_in_time=1)
    safe = promise(first_plan(shop), job_like(shop.jobs[0], "New", 1), seconds=0.02).safe
    assert safe.schedule.job_ends == (19_000, 2000)


@pytest.fixture
def files(tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "plan.csv").write_text(PLAN)
    return tmp_path / "orders.csv", tmp_path / "plan.csv"


@pytest.mark.parametrize(("quantity", "finish", "rush", "harms"), [(1, 10, 3, ["A", "B"]), (0.5, 5.5, 1.5, ["A"])])
def test_the_promise_command(garrhc, files, quantity, finish, rush, harms):
    shop, plan = files
    asked = "--product", "valve", "--quantity", quantity, "--time", 0.2, "--json"
    figures = json.loads(garrhc("promise", shop, "--from", plan, *asked)[1])
    assert (figures["finish"], figures["rush_finish"], figures["rush_harms"]) == (finish, rush, harms)


def test_an_unknown_product_is_refused_with_the_known_ones(garrhc, files):
    code, _, errors = garrhc("promise", files[0], "--product", "Fan", "--quantity", 1)
    assert (code, "Pump, Valve, Lid" in errors) == (2, True)


def test_keep_says_how_far_the_command_departs(garrhc, files, tmp_path):
    shop, plan = files
    shop.write_text(ORDERS.replace("5,30", "5,5").replace("4,4", "4,30").replace("3,9", "3,30"))

    def solved(*more):
        figures = json.loads(garrhc("solve", *more, "--time", 0.2, "--json")[1])
        return figures["moved"], figures["late_jobs"]

    project = tmp_path / "week.garrhc"
    assert solved(shop, "--from", plan, "--keep", "order", "--out", project) == (0, 1)
    assert solved(shop, "--from", plan) == (1, 0)
    assert solved(project, "--keep", "close", "--out", project) == (1, 0)
    saved = open_project(project, ImportChoices())
    assert (saved.method, saved.schedule.late_job_count, saved.before.schedule.late_job_count) == ("plus", 0, 1)
    assert solved(shop) == (None, 0)
    code, _, errors = garrhc("solve", shop, "--keep", "order")
    assert (code, "--from" in errors) == (2, True)


def test_the_files_are_written_when_no_one_reads_the_output(files, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = "-m", "garrhc_gui.cli.main", "solve", files[0], "--generations", "1", "--out", tmp_path / "out.csv"
    subprocess.run([sys.executable, *command], stdout=writing, check=True)
    os.close(writing)
    assert len((tmp_path / "out.csv").read_text("utf-8").splitlines()) == 4
