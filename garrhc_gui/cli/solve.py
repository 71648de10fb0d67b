"""Find the best schedule for a shop."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tqdm import tqdm

import solver
from garrhc_gui.cli.export_options import add_export_arguments, exporter
from garrhc_gui.cli.shop_input import add_shop_arguments, read_project, require_place_for
from garrhc_gui.hand_outs.exporting import SCHEDULE_ENDINGS
from garrhc_gui.support.wording import finish_text, lateness_text, quality_text
from solver.model.problems import require_solvable
from solver.model.settings import SolveSettings
from solver.search.preparing import needs_compiling


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--method", choices=("plus", "paper"), default="plus", help="GA-RRHC+ (the default), or GA-RRHC as published")
    add("--time", type=float, metavar="SECONDS", help="search time: 10 for plus; paper stops by its own rules")
    add("--generations", type=int, metavar="N", help="in place of a time; with --seed, the schedule repeats")
    add("--seed", type=int, metavar="N", help="a new one for each run unless given")
    add("--threads", type=int, metavar="N", help="all cores unless given")
    add(
        "--out",
        type=Path,
        action="append",
        default=[],
        metavar="PATH",
        help=f"{', '.join(SCHEDULE_ENDINGS)}; may be repeated",
    )
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    add("--json", action="store_true", help="print the figures as one JSON object")
    add_export_arguments(parser)
    add_shop_arguments(parser)


def run(options: argparse.Namespace) -> int:
    SolveSettings(time_limit=options.time, generations=options.generations, seed=options.seed, threads=options.threads)
    for path in options.out:
        if path.suffix.lower() not in SCHEDULE_ENDINGS:
            raise solver.ShopError(f"{path}: the ending must be one of {', '.join(SCHEDULE_ENDINGS)}.")
        require_place_for(path, options.file)
    project = read_project(options)
    write = exporter(options, project.shop)
    if needs_compiling() and sys.stderr.isatty():
        require_solvable(project.shop)
        print("Preparing the solver. The first run of each kind of shop takes up to a minute.", file=sys.stderr)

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
            on_progress=None if bar.disable else show,
            stop=stop,
        )
    try:
        for path in options.out:
            write(result.schedule, path)
    except solver.ShopError:
        with suppress(BrokenPipeError):
            print(json.dumps(_figures(result)) if options.json else _report(result), flush=True)
        raise
    print(json.dumps(_figures(result)) if options.json else _report(result), flush=True)
    return 0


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


def _report(result: solver.Result) -> str:
    schedule = result.schedule
    lines = [
        f"Makespan (start to finish): {result.makespan} {schedule.shop.unit or ''}".rstrip(),
        finish_text(schedule) if schedule.shop.start else "",
        lateness_text(schedule),
        quality_text(schedule, result.lower_bound, result.tardiness_bound, result.status == "optimal"),
        f"Method {result.method}, seed {result.seed}, {result.seconds:.1f} s",
    ]
    return "\n".join(filter(None, lines))
