"""The reports beside the import at 30,000 operations, and opening a project with a year of history."""

import time
import timeit
from dataclasses import replace
from datetime import timedelta
from functools import partial

import solver
from solver.formats.importing.pipeline import import_sheets
from solver.formats.project_file import project_bytes, read_project
from solver.formats.report_tables import kept_table, load_table, shipping_table
from solver.formats.sources.opening import open_source
from solver.garbage import collector_paused
from solver.model.project import Issued, Project, Source, Target
from solver.model.rows import Actual, Shift
from solver.model.schedule import NOT_PLANNED, Schedule
from solver.model.settings import PaperParameters
from solver.model.timescale import DAY
from solver.planning.progress import gone_to_plan
from tests.benchmarks.importing import CHOICES, workbook

OPERATIONS, REPEATS = 30_000, 3
FINISHED_A_DAY, WORKING_DAYS = (50, 120), 250


def quickest(work):
    """In seconds of the processor, which other programs disturb less than the clock."""
    with collector_paused():
        return min(timeit.repeat(work, timer=time.process_time, repeat=REPEATS, number=1))


def imported(data):
    return import_sheets(open_source(data, "orders.xlsx"), "orders.xlsx", CHOICES).shop


def with_history(project, count):
    """That many finished operations, each with its record and the target that an issued plan set for it."""
    shop, plan, jobs, targets = project.shop, project.schedule, [], []
    for number in range(count // 10):
        like, day = shop.jobs[number % len(shop.jobs)], -1 - number * 3650 // count
        begun = shop.start + timedelta(days=day)
        operations = tuple(
            replace(own, status="finished", actual=Actual(own.options[0].machine, begun, begun + timedelta(hours=1)))
            for own in like.operations
        )
        jobs.append(replace(like, name=f"Old {number}", operations=operations, status="finished"))
        targets += [Target(jobs[-1].name, own.name, own.actual.machine, day * DAY) for own in operations]
    shop = replace(shop, jobs=(*shop.jobs, *jobs))
    plan = Schedule(shop, (*plan.placements, *[(NOT_PLANNED,) * 10] * len(jobs)))
    return replace(project, shop=shop, schedule=plan, issued=Issued(plan, tuple(targets)))


def opening_times(projects):
    """They take turns, so that a busy minute slows all alike."""
    texts = [project_bytes(project).decode() for project in projects]
    assert [read_project(text, "") for text in texts] == projects
    rounds = [[quickest(partial(read_project, text, "")) for text in texts] for _ in range(REPEATS)]
    return map(min, zip(*rounds, strict=True))


def main():
    data = workbook(OPERATIONS)
    export, importing = imported(data), quickest(lambda: imported(data))
    shop = replace(
        export,
        machines=tuple(replace(row, calendar="Day") for row in export.machines),
        shifts=(Shift("Day", frozenset(range(5)), 6 * 3600, 22 * 3600),),
    )
    parameters = PaperParameters(population=2, climb_steps=0)
    plan = solver.solve(shop, method="paper", generations=1, seed=1, threads=1, parameters=parameters).schedule
    later = gone_to_plan(plan, 30 * DAY)
    print(f"Import: {importing:.2f} s\n\n| Report | Seconds | Of the import |\n| --- | --- | --- |")
    for name, report in {
        "Load by week": lambda: load_table(plan),
        "Load by day": lambda: load_table(plan, "day"),
        "Shipping": lambda: shipping_table(plan),
        "Kept": lambda: kept_table(later, Issued(plan)),
    }.items():
        print(f"| {name} | {(seconds := quickest(report)):.3f} | {seconds / importing:.0%} |")
    project = Project(shop, schedule=plan, source=Source(export), issued=Issued(plan))
    counts = [WORKING_DAYS * own for own in FINISHED_A_DAY]
    fresh, *older = opening_times([project, *(with_history(project, count) for count in counts)])
    print(f"\nOpening without history: {fresh:.2f} s\n\n| Finished | Seconds | Times as long |\n| --- | --- | --- |")
    for count, seconds in zip(counts, older, strict=True):
        print(f"| {count:,} | {seconds:.2f} | {seconds / fresh:.1f} |")


if __name__ == "__main__":
    main()
