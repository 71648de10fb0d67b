"""Days in a row on a floor that never quite keeps to the plan, in shops with every rule."""

import random
from dataclasses import replace

import pytest

from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.project_file import project_bytes, read_project
from solver.formats.writers.shop_files import write_project
from solver.model.lengths import quantity_of
from solver.model.project import Project
from solver.model.schedule import by_name
from solver.planning.changes import changes_between
from solver.planning.new_jobs import job_like
from solver.planning.progress import expected_progress, with_progress
from solver.planning.promising import promise
from solver.planning.reports import (
    Report,
    reported,
    reported_done,
    reported_down,
    reported_pieces,
    reported_started,
    with_breakdown,
)
from solver.planning.tidying import without_closed_jobs
from solver.planning.update.updating import update_from
from tests.planning.test_replanning import first_plan, in_order
from tests.shops import HOUR, random_mixed_shop


def without_fixed_work(shop):
    fresh = {"pin": None, "actual": None, "status": "", "done_quantity": 0.0}
    return replace(shop.with_operations({ref: replace(own, **fresh) for ref, _, own in shop.operations()}), now=None)


def exported(orders, plan, reached):
    """The orders, with the status that they have once the plan is worked up to that time."""
    planned, changed = by_name(plan), {}
    for ref, job, operation in orders.operations():
        if (placed := planned.get((job.name, operation.name))) and placed.end <= reached:
            changed[ref] = replace(operation, status="finished")
        elif placed and placed.start < reached:
            changed[ref] = replace(operation, status="started", done_quantity=quantity_of(job, operation) // 2)
    return orders.with_operations(changed)


def with_report(plan, now, chance):
    shop = plan.shop
    waiting = [ref for ref, _ in plan.items() if not shop.operation(ref).actual]
    if waiting and chance.random() < 0.6:
        report = chance.choice([reported_started, reported_done, lambda *where: reported_pieces(*where, 0.5)])
        return report(plan, chance.choice(waiting), now)
    machine = chance.choice(shop.each_machine).name
    shop = with_progress(shop, now, expected_progress(shop, plan, now, stopped=(machine, now)))
    return with_breakdown(shop, machine, now, now + 4 * HOUR)


@pytest.mark.parametrize("seed", [0, 1, 2, 9, 15, 29])
def test_updates_reports_and_promises_always_leave_a_plan(seed, tmp_path):
    chance, export = random.Random(seed), tmp_path / "orders.csv"
    orders = without_fixed_work(random_mixed_shop(seed, 12))
    write_project(Project(orders), export)
    project = open_traced(export, ImportChoices())
    plan, now = first_plan(project.shop), 0
    for day in range(4):
        now += HOUR * chance.randint(1, 4)
        orders = exported(orders, plan, now + HOUR * chance.randint(-2, 1))
        orders = replace(orders, jobs=(*orders.jobs, job_like(orders.jobs[0], f"Order {day}", orders.jobs[0].quantity)))
        write_project(Project(without_closed_jobs(orders)), export)
        project = replace(project, shop=plan.shop, schedule=plan)
        source = read_export(export, project, ImportChoices())
        project = update_from(project, source, now=plan.shop.scale.moment(now)).project
        plan = in_order(project.shop, plan)
        now += HOUR * chance.randint(0, 2)
        plan = in_order(with_report(plan, now, chance), plan)
        calm = promise(plan, job_like(orders.jobs[0], f"Asked {day}", 1), seconds=0.005, seed=1).calm
        assert (calm.harmed, changes_between(plan, calm.schedule).moved) == ([], [])
        plan = calm.schedule
    project = replace(project, shop=plan.shop, schedule=plan)
    assert read_project(project_bytes(project).decode(), "week") == project


@pytest.mark.parametrize("seed", range(12))
def test_late_reports_on_other_machines_and_absences_never_lose_a_fact(seed):
    chance = random.Random(seed)
    plan, ends = first_plan(without_fixed_work(random_mixed_shop(seed, 12))), {}
    for _ in range(8):
        shop = plan.shop
        at = max(0, shop.now_ticks + round(plan.makespan_ticks * chance.uniform(-0.1, 0.15)))
        waiting = [ref for ref, _ in plan.items() if ref not in ends]
        if chance.random() < 0.3 or not waiting:
            name = chance.choice([own.name for own in (*shop.each_machine, *shop.each_operator)])
            shop = reported_down(plan, name, at, at + 1 + plan.makespan_ticks // 5, at)
        else:
            ref, is_done = chance.choice(waiting), chance.random() < 0.6
            machine = chance.choice(shop.machine_options(shop.operation(ref))).machine
            shop = reported(plan, Report(ref, at, is_done, machine=machine))
            ends |= {ref: (machine, at)} if is_done else {}
        plan = in_order(shop, plan)
        assert {ref: (plan[ref].machine, plan[ref].end) for ref in ends} == ends
