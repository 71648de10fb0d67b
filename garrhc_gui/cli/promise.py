"""Say when a further order can be delivered."""

import argparse
import json
import math

import solver
from garrhc_gui.cli.searching import add_search_arguments, earlier_plan, name_old_plan
from garrhc_gui.cli.shop_input import add_shop_arguments, print_notices, read_project
from garrhc_gui.support.promise_wording import harm_lines, material_lines, moves_text
from solver.analysis.times import when
from solver.model.checker import check
from solver.model.problems import require_solvable
from solver.model.schedule import Schedule
from solver.model.settings import SolveSettings
from solver.model.shop import Shop
from solver.planning.changes import changes_between
from solver.planning.new_jobs import job_like, job_to_copy, new_job_name, parts_left_out
from solver.planning.promising import DEFAULT_SECONDS, Promise, promise

MOST_NAMED = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--product", required=True, metavar="NAME", help="a product of the shop, or a job to copy")
    add("--quantity", required=True, type=float, metavar="N", help="how many pieces")
    add("--time", type=float, default=DEFAULT_SECONDS, metavar="SECONDS", help="search time: %(default)s unless given")
    add_search_arguments(parser)
    add_shop_arguments(parser)


def run(options: argparse.Namespace) -> int:
    SolveSettings(time_limit=options.time, seed=options.seed, threads=options.threads)
    if not 0 < options.quantity < math.inf:
        raise solver.ShopError(f"The quantity must be a number above 0, not {options.quantity:g}.")
    project = read_project(options)
    shop = project.shop
    require_solvable(shop)
    name_old_plan(project)
    like = job_to_copy(shop, options.product)
    plan, notes = _plan_of(shop, earlier_plan(options, project), options)
    print_notices([*notes, *(warnings := parts_left_out(shop, like))])
    job = job_like(like, new_job_name(shop), options.quantity)
    found = promise(plan, job, like=like, seconds=options.time, seed=options.seed, threads=options.threads)
    print_notices(waits := material_lines(found.safe))
    notes += waits
    told = {"notices": [*shop.notices, *notes, *warnings], "warnings": [*shop.warnings, *warnings]}
    print(json.dumps(_figures(plan, found) | told) if options.json else _report(plan, found))
    return 0


def _plan_of(shop: Shop, earlier: Schedule | None, options: argparse.Namespace) -> tuple[Schedule, list[str]]:
    """The plan that the promise must not harm, and a notice if that had to be made first."""
    if earlier and earlier.shop == shop and not check(earlier):
        return earlier, []
    result = solver.solve(
        shop,
        time_limit=options.time,
        seed=options.seed,
        threads=options.threads,
        start_from=earlier,
        keep="order" if earlier else None,
    )
    if earlier:
        return result.schedule, ["The plan no longer fits the shop, so its times were shifted first."]
    return result.schedule, ["There is no plan yet, so the date rests on a quick one. Name yours with --from."]


def _figures(plan: Schedule, found: Promise) -> dict[str, object]:
    shop, (calm, safe, rush) = plan.shop, found
    return {
        "finish": shop.scale.amount(safe.finish),
        "finish_date": shop.scale.moment_text(safe.finish) if shop.start else None,
        "moved": len(changes_between(plan, safe.schedule).moved),
        "calm_finish": shop.scale.amount(calm.finish),
        "rush_finish": shop.scale.amount(rush.finish),
        "rush_finish_date": shop.scale.moment_text(rush.finish) if shop.start else None,
        "rush_harms": [shop.jobs[index].name for index in rush.harmed],
        "unit": shop.unit,
    }


def _report(plan: Schedule, found: Promise) -> str:
    scale, (calm, safe, rush) = plan.shop.scale, found
    lines = [f"Harming no one: {when(scale, safe.finish)}. {moves_text(plan, safe)}"]
    lines += [f"Moving nothing: {when(scale, calm.finish)}."] * (calm is not safe)
    if rush is safe:
        return "\n".join([*lines, "Rushing it would be no sooner."])
    lines.append(f"At a rush: {when(scale, rush.finish)}. {moves_text(plan, rush)}")
    return "\n  ".join(["\n".join(lines), *harm_lines(plan, rush, MOST_NAMED)])
