"""Instances × methods × seeds, one run at a time, each saved as it ends."""

import csv
import io
import time
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import msgspec

from solver.formats.files import read_bytes, write_atomically
from solver.formats.reading import read
from solver.formats.sources.sheet import unguarded
from solver.formats.writers.delimited import csv_bytes
from solver.model.checker import checked
from solver.model.errors import ShopError
from solver.model.schedule import Schedule
from solver.model.shop import Shop


@dataclass(frozen=True)
class Trial:
    instance: str
    method: str
    budget: str  # such as "10 s"; empty where the method stops by its own rules
    seed: int


@dataclass(frozen=True)
class Outcome(Trial):
    makespan: float | None = None  # None: the method found no schedule
    weighted_tardiness: float | None = None
    lower_bound: float | None = None
    seconds: float = 0.0
    tardiness_bound: float | None = None


# Takes a shop and a seed; returns a schedule if it found one, and the bounds that it has: of the makespan and of
# the weighted lateness.
Contender = Callable[[Shop, int], tuple[Schedule | None, float | None, float | None]]
BEST_KNOWN = "best_known.csv"
_COLUMNS = tuple(Outcome.__dataclass_fields__)


def find_instances(paths: list[Path], listed: Container[str] = ()) -> dict[str, Path]:
    """Results are CSV files too, so those count only where they are `listed`, or where a folder holds no others."""
    files = []
    for path in paths:
        endings = (".fjs", ".txt", ".garrhc", ".xlsx")
        own = [
            file
            for file in sorted(path.rglob("*"))
            if file.suffix.lower() in endings or (file.suffix == ".csv" and file.stem in listed)
        ]
        files += (own or sorted(set(path.glob("*.csv")) - {path / BEST_KNOWN})) if path.is_dir() else [path]
    instances: dict[str, Path] = {}
    for file in files:
        if instances.setdefault(file.stem, file) != file:
            raise ShopError(f"{file} and {instances[file.stem]} have the same name, which the results go by.")
    return instances


def read_outcomes(path: Path) -> list[Outcome]:
    if not path.exists():
        return []
    rows = csv.DictReader(io.StringIO(read_bytes(path).decode("utf-8-sig", errors="replace")))
    # Older results have no bound of the lateness.
    if tuple(rows.fieldnames or ()) not in (_COLUMNS, _COLUMNS[:-1]):
        raise ShopError(f"{path} is not a file of benchmark results. Name another with --out.")
    try:
        cells = [
            {key: unguarded(text) or (None if key != "budget" else "") for key, text in row.items()} for row in rows
        ]
        return msgspec.convert(cells, list[Outcome], strict=False)
    except (msgspec.ValidationError, AttributeError) as error:
        raise ShopError(f"{path} is damaged: {error}.") from error


def run_trials(
    trials: list[Trial],
    instances: Mapping[str, Path],
    contenders: Mapping[tuple[str, str], Contender],
    results: Path,
    keep: Callable[[Outcome, Schedule], None],
) -> Iterator[Outcome]:
    """Trials that the results file already holds are not run again."""
    outcomes = read_outcomes(results)
    done = {Trial(row.instance, row.method, row.budget, row.seed): row for row in outcomes}
    loaded: dict[str, Shop] = {}
    for trial in trials:
        if trial not in done:
            if trial.instance not in loaded:
                loaded = {trial.instance: read(instances[trial.instance])}
            shop, began = loaded[trial.instance], time.monotonic()
            schedule, bound, tardiness_bound = contenders[trial.method, trial.budget](shop, trial.seed)
            seconds = round(time.monotonic() - began, 3)
            figures = (
                (None, None)
                if schedule is None
                else map(shop.scale.amount, (checked(schedule).makespan_ticks, schedule.weighted_tardiness_ticks))
            )
            makespan, tardiness = figures
            done[trial] = Outcome(
                trial.instance,
                trial.method,
                trial.budget,
                trial.seed,
                makespan,
                tardiness,
                bound,
                seconds,
                tardiness_bound,
            )
            outcomes.append(done[trial])
            if schedule:
                keep(done[trial], schedule)
            write_atomically(results, csv_bytes([_COLUMNS, *(tuple(vars(row).values()) for row in outcomes)]))
        yield done[trial]
