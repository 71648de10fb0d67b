"""The day after: how calm a re-plan is, and how quick `order`, a promise and an update are.

Arguments: `calm`, `speed` or `update`; for `calm`, then the seconds per search, the seeds and the sizes.
"""

import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import solver
from solver.analysis.loads import busiest, machine_loads
from solver.benchmark.generator import Size, generate
from solver.formats.exports import open_traced, read_export
from solver.formats.importing.choices import ImportChoices
from solver.formats.writers.shop_files import write_project
from solver.model.checker import checked
from solver.model.project import Project
from solver.planning.changes import changes_between
from solver.planning.new_jobs import job_like, rush_job
from solver.planning.progress import expected_progress, with_progress
from solver.planning.promising import promise
from solver.planning.reports import with_breakdown
from solver.planning.update.updating import update_from
from solver.search.warm_up import load_method

HOUR = 3600
SIZES = {200: Size(40, 10, 200), 2000: Size(250, 30, 2000)}
TUESDAY_MORNING = 26 * HOUR
MOST_MOVED, LEAST_WON = 0.15, 0.5


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def disruptions(plan):
    now = TUESDAY_MORNING
    shop = with_progress(plan.shop, now, expected_progress(plan.shop, plan, now))
    yield "breakdown", with_breakdown(shop, busiest(machine_loads(plan)).machine, now, now + 4 * HOUR)
    rush = rush_job(shop, shop.jobs[0], "Rush", 1, shop.scale.moment(now + 24 * HOUR))
    yield "rush job", replace(shop, jobs=(*shop.jobs, rush))
    light = replace(rush, weight=2 * max(job.weight for job in shop.jobs))
    yield "rush job of twice the highest weight", replace(shop, jobs=(*shop.jobs, light))


def calm(seconds=5, seeds=3, *sizes):
    """The old plan gets as much search as the new ones, or `close` would win by searching alone."""
    print("| Operations | Seed | Disruption | Lateness, h: order, close, nothing | Moved | Won by close | Met |")
    print("| --- " * 7 + "|")
    for operations in map(int, sizes or SIZES):
        for seed in range(1, int(seeds) + 1):
            search = {"time_limit": float(seconds), "seed": seed}
            plan = solver.solve(generate(SIZES[operations], seed, rules=True), **search).schedule
            for name, shop in disruptions(plan):
                keeps = "order", "close", "nothing"
                plans = [checked(solver.solve(shop, start_from=plan, keep=keep, **search).schedule) for keep in keeps]
                order, close, fresh = late = [new.weighted_tardiness_ticks / HOUR for new in plans]
                moved = [len(changes_between(plan, new).moved) for new in plans]
                won = f"{(order - close) / (order - fresh):.0%}" if fresh < order else "fresh wins nothing"
                is_calm = moved[0] == 0 and moved[1] <= MOST_MOVED * operations
                met = is_calm and order - close >= LEAST_WON * max(0, order - fresh)
                figures = ", ".join(f"{hours:,.0f}" for hours in late), ", ".join(map(str, moved))
                print("", operations, seed, name, *figures, won, "yes" if met else "NO", "", sep=" | ", flush=True)


def speed():
    plan = solver.solve(generate(SIZES[2000], 1, rules=True), time_limit=3, seed=1).schedule
    for name, shop in disruptions(plan):
        result, seconds = timed(lambda shop=shop: solver.solve(shop, start_from=plan, keep="order"))
        print(f"order after a {name}, 2,000 operations: {seconds:.2f} s")
    plan = result.schedule
    for like in plan.shop.jobs[:3]:
        found, seconds = timed(lambda like=like: promise(plan, job_like(like, "New", 2), seed=1))
        offers = (
            f"hour {offer.finish / HOUR:.0f}, {len(changes_between(plan, offer.schedule).moved)} moved, "
            f"{len(offer.harmed)} harmed"
            for offer in found
        )
        print(f"promise, 2,000 operations: {seconds:.2f} s (calm, safe, rush: {'; '.join(offers)})")


def update():
    """A tenth of the jobs go, a tenth are new, and two in three have another quantity."""
    shop = generate(Size(3300, 60, 33_000), 1, rules=True)
    changed = [replace(job, quantity=2) if number % 3 else job for number, job in enumerate(shop.jobs[300:], 1)]
    with tempfile.TemporaryDirectory() as folder:
        monday, tuesday = Path(folder, "monday.csv"), Path(folder, "tuesday.csv")
        write_project(Project(replace(shop, jobs=shop.jobs[:3000])), monday)
        write_project(Project(replace(shop, jobs=tuple(changed))), tuesday)
        project, week = open_traced(monday, ImportChoices()), Path(folder, "week.garrhc")
        write_project(project, week)
        pairs = {
            "in memory": (
                lambda: solver.read(tuesday),
                lambda: update_from(project, read_export(tuesday, project, ImportChoices())),
            ),
            "by command": (
                lambda: command("convert", tuesday, Path(folder, "new.garrhc")),
                lambda: command("update", week, tuesday, "--out", Path(folder, "updated.garrhc")),
            ),
        }
        for way, pair in pairs.items():
            importing, updating = (min(timed(work)[1] for _ in range(2)) for work in pair)
            ratio = updating / importing
            print(f"30,000 operations, {way}: import {importing:.2f} s, update {updating:.2f} s, {ratio:.2f} times")


def command(*arguments):
    subprocess.run([sys.executable, "-m", "garrhc_gui.cli.main", *arguments], check=True, capture_output=True)


if __name__ == "__main__":
    parts = {"calm": calm, "speed": speed, "update": update}
    if sys.argv[1:2] != ["update"]:
        load_method("plus")
    for part in sys.argv[1:2] or parts:
        parts[part](*sys.argv[2:])
