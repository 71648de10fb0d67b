"""Progress, promises, what helps and tidying under the rules for material, crews, split lots and ovens."""

import random
import threading
from dataclasses import replace

import pytest

import solver
from solver.analysis.explanation import explain_job
from solver.analysis.loads import all_loads
from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.project_file import project_bytes, read_project
from solver.model.checker import check
from solver.model.errors import ShopError
from solver.model.project import Issued, Project
from solver.model.rows import Job, Need, OperationRef, Supply
from solver.planning import issuing
from solver.planning.guesses import facts_of
from solver.planning.new_jobs import job_like
from solver.planning.progress import gone_to_plan
from solver.planning.promising import promise
from solver.planning.remedies import other_remedies
from solver.planning.reports import Report, reported, reported_done, reported_down, reported_pieces
from solver.planning.tidying import without_closed_jobs
from solver.planning.update.updating import update_from
from solver.planning.what_if import suggestions
from tests.analysis.test_floor_rules import DATED, FIRST, HAND_OVER, LATHES, MATERIAL, OVEN, SPLIT, WELD, at, plan_of
from tests.planning.test_replanning import in_order
from tests.shops import HOUR, shop_of, step, task


@pytest.mark.parametrize("plan", [WELD, LATHES, HAND_OVER, SPLIT, MATERIAL])
@pytest.mark.parametrize("hours", [1, 3, 9])
def test_work_that_goes_to_plan_finishes_as_planned(plan, hours):
    now = min(hours * HOUR, plan.makespan_ticks - HOUR)
    assert in_order(gone_to_plan(plan, now), plan).job_ends == plan.job_ends


def test_a_half_done_split_lot_is_a_guess_that_can_be_taken_back():
    shop = gone_to_plan(SPLIT, 3 * HOUR + 60)
    assert (shop.operation(FIRST).done_quantity, shop.operation(FIRST).actual) == (6, None)
    shop = read_project(project_bytes(Project(shop)).decode(), "").shop
    assert facts_of(shop.operation(FIRST)) == SPLIT.shop.operation(FIRST)
    assert reported_down(SPLIT, "M2", HOUR, 9 * HOUR, 3 * HOUR).operation(FIRST).done_quantity == 3 + 1


def test_pieces_reported_of_a_split_lot_replace_the_guess_and_leave_it_split():
    shop = reported_pieces(SPLIT, FIRST, 3 * HOUR, 2)
    assert (facts_of(shop.operation(FIRST)).done_quantity, shop.operation(FIRST).done_quantity) == (2, 2)
    assert [part.end / HOUR for part in in_order(shop, SPLIT)[FIRST].parts] == [6, 6]


def test_a_load_that_is_under_way_comes_out_together():
    assert in_order(gone_to_plan(OVEN, 3 * HOUR + 60), OVEN).job_ends == OVEN.job_ends


def test_two_jobs_of_one_load_can_both_be_reported():
    other = OperationRef(1, 1)
    plan = in_order(reported(OVEN, Report(FIRST, 4 * HOUR, True, 2 * HOUR)), OVEN)
    plan = in_order(reported(plan, Report(other, 4 * HOUR, True, 2 * HOUR)), plan)
    assert [plan[ref][1:3] for ref in (FIRST, other)] == [(2 * HOUR, 4 * HOUR)] * 2


def test_work_that_was_handed_over_holds_the_one_who_has_it_now():
    assert gone_to_plan(HAND_OVER, 9 * HOUR).operation(FIRST).actual.operator == "Bob"


STOCK = plan_of(
    shop_of(
        Job("A", (task("Saw", 1),), due=50),
        Job("B", (task("Saw", 1),), due=60),
        needs=(Need("A", item="Bar", quantity=2), Need("B", item="Bar", per_piece=2)),
        supplies=(Supply("Bar", 4), Supply("Bar", 5, 20)),
        **DATED,
    ),
    [at("Saw", 0, 1)],
    [at("Saw", 1, 2)],
)


def test_a_promise_waits_for_material_and_takes_no_one_elses():
    like = STOCK.shop.jobs[0]
    for offer in promise(STOCK, job_like(like, "New", 2), like=like, seconds=0.1, seed=1):
        assert (offer.finish, check(offer.schedule)) == (22 * HOUR, [])
        assert offer.schedule.shop.material.ready == {OperationRef(2, 0): 20 * HOUR}
    with pytest.raises(ShopError, match="1 of Bar would be missing"):
        promise(STOCK, job_like(like, "New", 3), like=like, seconds=0.1, seed=1)


SCARCE = plan_of(
    replace(STOCK.shop, supplies=(Supply("Bar", 2), Supply("Bar", 5, 20))), [at("Saw", 0, 1)], [at("Saw", 20, 21)]
)


@pytest.mark.parametrize("begin", [gone_to_plan, lambda plan, now: reported_done(plan, FIRST, now)])
def test_stock_that_begun_work_took_is_not_given_out_again(begin):
    shop = read_project(project_bytes(Project(begin(SCARCE, 2 * HOUR))).decode(), "").shop
    assert in_order(shop, SCARCE).makespan_ticks == 21 * HOUR
    cleared = without_closed_jobs(shop.with_job(0, replace(shop.jobs[0], status="finished")))
    assert cleared.supplies == (Supply("Bar", 5, 20),)


@pytest.mark.parametrize(("stock", "waits"), [("", True), ("\n[Supply]\nItem,Quantity\nBar,2\n", False)])
def test_an_update_takes_begun_work_off_the_stock_unless_it_brings_a_new_count(tmp_path, stock, waits):
    export = "Job,Operation,Machine,Time,Status\nA,1,Saw,1,{}\nB,1,Saw,1,open\n"
    (path := tmp_path / "orders.csv").write_text(export.format("open"))
    project = open_traced(path, ImportChoices())
    shop = replace(project.shop, needs=SCARCE.shop.needs, supplies=SCARCE.shop.supplies)
    path.write_text(export.format("finished") + stock)
    project = replace(project, shop=shop)
    updated = update_from(project, read_export(path, project, ImportChoices()), now=2).project.shop
    assert bool(updated.material.ready) == waits


def test_what_helps_tries_an_earlier_delivery_and_a_split():
    title, sooner = next(other_remedies(MATERIAL))
    assert (title, in_order(sooner, MATERIAL).late_job_count) == ("Have Bar delivered now, not Mon 1 Mar 12:00", 0)
    whole = plan_of(shop_of(Job("A", (step("10", M1=1, M2=1),), quantity=8), **DATED), [at("M1", 0, 8)])
    whole = replace(whole, shop=replace(whole.shop, now=0))  # so the search stays close
    best = suggestions(whole, 0.1, threading.Event(), lambda _: None)[0]
    assert (best.title, best.schedule.makespan_ticks) == ("Split job A, operation 10 in two", 4 * HOUR)


def test_what_a_removed_job_made_stays_in_stock():
    shop = shop_of(
        Job("Shafts", (task("Lathe", 1),), status="finished"),
        *(Job(name, (task("Bench", 1),), due=due) for name, due in (("A", 50), ("B", 60))),
        needs=(Need("Shafts", item="Bar", quantity=1), *(Need(name, item="Shaft", quantity=2) for name in "AB")),
        supplies=(Supply("Shaft", 2, 20), Supply("Shaft", 2, from_job="Shafts"), Supply("Bar", 1, for_job="Shafts")),
        **DATED,
    )
    tidy = without_closed_jobs(shop)
    assert (tidy.supplies, tidy.needs) == ((Supply("Shaft", 2, 20), Supply("Shaft", 2)), shop.needs[1:])
    plan = solver.solve(shop, generations=1, seed=1).schedule
    assert check(issuing.without_jobs(Issued(plan), {"Shafts"}).schedule) == []


@pytest.mark.parametrize("case", range(1, 7))
def test_any_reports_leave_a_plan_that_can_be_explained(cases, case):
    chance = random.Random(case)
    plan = solver.solve(solver.read(cases / "floor" / f"together_{case}.csv"), generations=1, seed=1).schedule
    step_ticks = plan.makespan_ticks // 6
    for now in range(step_ticks, 5 * step_ticks, step_ticks):
        waiting = [ref for ref, _ in plan.items() if not plan.shop.operation(ref).actual]
        if waiting and chance.random() < 0.5:
            shop = reported_done(plan, min(waiting, key=lambda ref: plan[ref].end), now)
        else:
            shop = reported_down(plan, chance.choice(plan.shop.each_machine).name, now, now + step_ticks, now)
        plan = in_order(shop, plan)
        assert all(explain_job(plan, job) for job in range(len(shop.jobs)))
        assert all(own.working <= own.available for own in all_loads(plan))
