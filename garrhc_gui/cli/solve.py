"""Find the best schedule for a shop."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

import solver
from garrhc_gui.cli.export_options import add_export_arguments, exporter
from garrhc_gui.cli.project_output import project_saver
from garrhc_gui.cli.searching import add_search_arguments, earlier_plan, name_old_plan
from garrhc_gui.cli.shop_input import add_shop_arguments, name_losses, read_project, require_place_for
from garrhc_gui.hand_outs.exporting import SCHEDULE_ENDINGS
from garrhc_gui.support.wording import finish_text, lateness_text, quality_text
from solver.formats.exports import is_project_file
from solver.model.problems import require_solvable
from solver.model.project import Project
from solver.model.settings import Keep, SolveSettings
from solver.planning.changes import changes_between
from solver.planning.guesses import without_overtaken_guesses
from solver.planning.issuing import issued_anew
from solver.planning.replanning import KEEPS, plan_before
from solver.search.preparing import needs_compiling

PROJECT_ENDING = ".garrhc"
_ENDINGS = (*SCHEDULE_ENDINGS, PROJECT_ENDING)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", choices=("plus", "paper"), default="plus", help="GA-RRHC+ (the default), or GA-RRHC as published")
    add("--time", type=float, metavar="SECONDS", help="search time: 10 for plus; paper stops by its own rules")
    add("--generations", type=int, metavar="N", help="in place of a time; with --seed, the schedule repeats")
    add(
        "--keep",
        choices=KEEPS,
        help="how far it may depart from the plan so far: order keeps every machine and turn; close makes the few "
        "changes that gain most, the default with --from; nothing plans afresh, the default without",
    )
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help=f"{', '.join(_ENDINGS)}; may be repeated",
    )
    add("--issue", action="store_true", help="make it the plan that the floor has; needs --out PLAN.garrhc")
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    add_search_arguments(parser)
    add_export_arguments(parser)
    add_shop_arguments(parser)


def run(options: argparse.Namespace) -> int:
    SolveSettings(time_limit=options.time, generations=options.generations, seed=options.seed, threads=options.threads)
    for path in options.out:
        if path.suffix.lower() not in _ENDINGS:
            raise solver.ShopError(f"{path}: the ending must be one of {', '.join(_ENDINGS)}.")
        # A project may be saved over itself, with its new plan.
        is_own = path.suffix.lower() == PROJECT_ENDING and is_project_file(options.file)
        if not (is_own and path.resolve() == options.file.resolve()):
            require_place_for(path, options.file)
    if options.issue and not any(path.suffix.lower() == PROJECT_ENDING for path in options.out):
        raise solver.ShopError(f"--issue needs a project to keep the issued plan in. Add --out PLAN{PROJECT_ENDING}.")
    save = project_saver(options.file)
    project = read_project(options)
    if project.schedule:
        project = replace(project, shop=without_overtaken_guesses(project.shop, project.schedule))
        name_old_plan(project)
    earlier = earlier_plan(options, project)
    keep: Keep = options.keep or ("close" if options.earlier else "nothing")
    if earlier is None and keep != "nothing":
        raise solver.ShopError(
            f"--keep {keep} needs the plan so far, and {options.file} holds none. Name it with --from SCHEDULE.csv."
        )
    for path in options.out:
        name_losses(path, project, options.file)
    write = exporter(options, project.shop, project.issued)
    if needs_compiling() and sys.stderr.isatty():
        require_solvable(project.shop)
        print("Preparing the solver. The first run of each kind of shop takes a few minutes.", file=sys.stderr)

    with (
        tqdm(total=1, disable=None, leave=False, bar_format="{percentage:3.0f}%|{bar}| {desc}") as bar,
        _stop_on_interrupt() as stop,
    ):

        def show(progress: solver.Progress) -> None:
            late = f", weighted lateness {progress.weighted_tardiness:,}" if progress.weighted_tardiness else ""
            bar.n = progress.fraction
            bar.set_description_str(f"makespan {progress.makespan:,}{late}")

        result = solver.solve(
            project.shop,
            method=options.method,
            time_limit=options.time,
            generations=options.generations,
            seed=options.seed,
            threads=options.threads,
            parameters=project.settings.parameters,
            start_from=earlier if options.keep or options.earlier or project.shop.freeze else None,
            keep=keep,
            on_progress=None if bar.disable else show,
            stop=stop,
        )
    moved = len(changes_between(earlier, result.schedule).moved) if earlier else None
    try:
        for path in options.out:
            if path.suffix.lower() == PROJECT_ENDING:
                save(_solved(project, result, options), path)
            else:
                write(result.schedule, path)
    finally:
        print(json.dumps(_figures(result) | {"moved": moved}) if options.json else _report(result, moved), flush=True)
    return 0


def _solved(project: Project, result: solver.Result, options: argparse.Namespace) -> Project:
    """The window then searches as this command did."""
    settings = replace(project.settings, method=result.method, time_limit=options.time or project.settings.time_limit)
    before = None if options.earlier else plan_before(project)
    issued = issued_anew(project, result.schedule) if options.issue else project.issued
    return replace(
        project, settings=settings, schedule=result.schedule, method=result.method, before=before, issued=issued
    )


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C keeps the best schedule so far; a second one gives up."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _figures(result: solver.Result) -> dict[str, object]:
    names = (
        "makespan",
        "lower_bound",
        "weighted_tardiness",
        "tardiness_bound",
        "late_jobs",
        "status",
        "method",
        "seed",
        "generations",
        "stopped",
        "notices",
    )
    shop = result.schedule.shop
    return {name: getattr(result, name) for name in names} | {
        "seconds": round(result.seconds, 3),
        "goal": shop.effective_goal,
        "unit": shop.unit,
        "warnings": shop.warnings,
    }


def _report(result: solver.Result, moved: int | None) -> str:
    schedule = result.schedule
    lines = [
        f"Makespan (start to finish): {result.makespan} {schedule.shop.unit or ''}".rstrip(),
        finish_text(schedule) if schedule.shop.start else "",
        lateness_text(schedule),
        quality_text(schedule, result.lower_bound, result.tardiness_bound, result.status == "optimal"),
        "" if moved is None else f"Operations moved: {moved:,}",
        f"Method {result.method}, seed {result.seed}, {result.seconds:.1f} s",
    ]
    return "\n".join(filter(None, lines))
