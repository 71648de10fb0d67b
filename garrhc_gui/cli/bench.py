"""Run methods on a folder of instances and compare them. An interrupted run resumes."""

import argparse
import sys
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from tqdm import tqdm

import solver
from solver.benchmark.dispatching import dispatch
from solver.benchmark.references import Record, best_known_beside, read_reference, records_of
from solver.benchmark.runner import Contender, Outcome, Trial, find_instances, run_trials
from solver.benchmark.summary import summarise
from solver.formats.files import write_atomically
from solver.formats.schedule_tables import schedule_csv
from solver.model.settings import DEFAULT_SECONDS, Method, SolveSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instances", type=Path, nargs="+", metavar="FOLDER", help="folders or files of shops")
    add(
        "--methods",
        nargs="+",
        choices=("plus", "paper", "dispatch"),
        default=["plus"],
        help="dispatch is earliest due date",
    )
    add("--seeds", type=int, default=1, metavar="N", help="runs with the seeds 1 to N")
    add(
        "--time", type=float, nargs="+", default=[None], metavar="SECONDS", help="each is run; 10 for plus unless given"
    )
    add("--generations", type=int, metavar="N")
    add("--threads", type=int, metavar="N")
    add(
        "--best-known",
        type=Path,
        metavar="CSV",
        help="columns instance, best_known, and perhaps set and goal; unless given, a best_known.csv beside the shops",
    )
    add("--published", type=Path, metavar="CSV", help="columns instance, set, paper_bkv, and one per method")
    add(
        "--only",
        metavar="COLUMN",
        help="only instances with a value in this column of those two tables, such as hard_set",
    )
    add(
        "--out", type=Path, default=Path("bench.csv"), metavar="CSV", help="the runs; the summary goes beside it as .md"
    )
    add("--schedules", type=Path, metavar="FOLDER", help="keep every schedule here")
    add(
        "--records",
        type=Path,
        metavar="FOLDER",
        help="keep here the schedules that beat a best known value; `records` beside --out unless given",
    )


def _search(
    method: Method, settings: SolveSettings, shop: solver.Shop, seed: int
) -> tuple[solver.Schedule, float, float]:
    result = solver.solve(
        shop,
        method=method,
        time_limit=settings.time_limit,
        generations=settings.generations,
        seed=seed,
        threads=settings.threads,
    )
    return result.schedule, result.lower_bound, result.tardiness_bound


def _contenders(options: argparse.Namespace) -> dict[tuple[str, str], Contender]:
    contenders: dict[tuple[str, str], Contender] = {}
    for method in options.methods:
        if method == "dispatch":
            contenders[method, ""] = lambda shop, _: (dispatch(shop), None, None)
            continue
        for seconds in options.time:
            if seconds is None and method == "plus" and not options.generations:
                seconds = DEFAULT_SECONDS
            settings = SolveSettings(time_limit=seconds, generations=options.generations, threads=options.threads)
            limits = ((seconds, "s"), (options.generations, "generations"), (options.threads, "threads"))
            contenders[method, " ".join(f"{value:g} {label}" for value, label in limits if value)] = partial(
                _search, method, settings
            )
    return contenders


def _keep(options: argparse.Namespace, records: dict[str, Record], outcome: Outcome, schedule: solver.Schedule) -> None:
    if options.schedules:
        name = f"{outcome.instance}-{outcome.method}-{outcome.seed}.csv"
        write_atomically(options.schedules / name, schedule_csv(schedule))
    if (record := records.get(outcome.instance)) and record.is_beaten_by(outcome):
        folder = options.records or options.out.with_name("records")
        # With the value in its name, no later run can replace it by a worse one.
        path = folder / f"{outcome.instance}-{record.found(outcome):.10g}.csv"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise solver.ShopError(f"The folder {folder} cannot be made: {error.strerror}.") from error
        write_atomically(path, schedule_csv(schedule))
        tqdm.write(f"{path} beats the best known {record.value:.10g}.", sys.stderr)


def run(options: argparse.Namespace, guests: Mapping[tuple[str, str], Contender] | None = None) -> int:
    tables = [options.best_known] if options.best_known else filter(None, map(best_known_beside, options.instances))
    best_known = {name: row for table in tables for name, row in read_reference(table, "best_known").items()}
    published = read_reference(options.published) if options.published else {}
    instances = find_instances(options.instances, best_known)
    if options.only:
        instances = {
            name: path
            for name, path in instances.items()
            if (best_known.get(name, {}) | published.get(name, {})).get(options.only)
        }
    if not instances or options.seeds < 1:
        raise solver.ShopError(
            "There is nothing to run. Name a folder with .fjs, .txt, "
            ".xlsx, .garrhc or .csv shops, and at least one seed."
        )
    if options.schedules and not options.schedules.is_dir():
        raise solver.ShopError(f"There is no folder {options.schedules}.")
    contenders = _contenders(options) | dict(guests or {})
    trials = [
        Trial(name, *contender, seed)
        for name in instances
        for contender in contenders
        for seed in range(1, options.seeds + 1)
    ]
    running = run_trials(trials, instances, contenders, options.out, partial(_keep, options, records_of(best_known)))
    summary = summarise(list(tqdm(running, total=len(trials), unit="run", disable=None)), best_known, published)
    write_atomically(options.out.with_name(options.out.name.removesuffix(".csv") + ".md"), summary.encode())
    print(summary)
    return 0
