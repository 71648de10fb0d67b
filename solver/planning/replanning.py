"""The three ways to plan anew, side by side."""

import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.model.errors import ShopError
from solver.model.project import Plan, Project
from solver.model.schedule import Schedule
from solver.model.settings import DEFAULT_SECONDS, Keep, SolveSettings
from solver.model.shop import Shop
from solver.planning.changes import changes_between
from solver.search.result import Progress, Result
from solver.search.solving import solve

KEEPS: tuple[Keep, ...] = ("order", "close", "nothing")


class Choice(NamedTuple):
    keep: Keep
    result: Result
    moved: int


def plan_before(project: Project) -> Plan | None:
    return Plan("Before re-plan", project.schedule, project.method) if project.schedule else None


def is_harmless(choice: Choice, before: Schedule) -> bool:
    """Nothing has to move, and no more jobs are late, so there is nothing to choose."""
    return choice.keep == "order" and choice.result.late_jobs <= before.late_job_count


def replanned(
    shop: Shop,
    before: Schedule,
    settings: SolveSettings,
    stop: threading.Event,
    on_share: Callable[[float], None],
) -> Iterator[Choice]:
    """The two searches share the search time. A way is left out if it misses a pin, as the old order may."""
    searches = [keep for keep in KEEPS if keep != "order"]
    seconds = (settings.time_limit or DEFAULT_SECONDS) / len(searches)
    failures = 0
    for keep in KEEPS:

        def show(progress: Progress, keep: Keep = keep) -> None:
            on_share((searches.index(keep) + progress.fraction) / len(searches) if keep in searches else 0.0)

        try:
            result = solve(
                shop,
                method=settings.method,
                time_limit=seconds if settings.method == "plus" else None,
                seed=settings.seed,
                threads=settings.threads,
                parameters=settings.parameters,
                start_from=before,
                keep=keep,
                on_progress=show,
                stop=stop,
            )
        except ShopError:
            failures += 1
            if failures == len(KEEPS) or stop.is_set():
                raise
            continue
        yield Choice(keep, result, len(changes_between(before, result.schedule).moved))
        if stop.is_set():
            return
