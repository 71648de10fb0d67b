"""The way into the search. Importing this loads no numba, so that the window can appear first."""

import threading
from collections.abc import Callable
from typing import get_args

from solver.model.errors import ShopError
from solver.model.schedule import Schedule
from solver.model.settings import Keep, Method, PaperParameters, SolveSettings
from solver.model.shop import Shop
from solver.search.result import Progress, Result


def solve(
    shop: Shop,
    *,
    method: Method = "plus",
    time_limit: float | None = None,
    generations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    parameters: PaperParameters | None = None,
    start_from: Schedule | None = None,
    keep: Keep | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Search for the best schedule; raise `ShopError` where the shop has problems.

    `time_limit` is seconds of search: 10 for `plus` unless `generations` is given, none for `paper`.
    `start_from` may belong to an earlier state of the shop. Where it still holds, the result is no worse.
    `keep` says how much of it stays: every machine and turn (`order`), all but a few (`close`), or `nothing`, which
    is the default. The first two always use `plus`, and `order` takes no notice of the time limit.
    `on_progress` is called on the caller's thread, first when the kernels are ready and a schedule exists.
    Setting `stop` ends the search with the best schedule so far.
    """
    settings = SolveSettings(
        method=method,
        time_limit=time_limit,
        generations=generations,
        seed=seed,
        threads=threads,
        parameters=parameters or PaperParameters(),
    )
    if keep not in (None, *get_args(Keep)):
        raise ShopError(f"Keep must be order, close or nothing, not {keep!r}.")
    from solver.search.driver import run_search

    return run_search(shop, settings, start_from, keep or "nothing", on_progress, stop or threading.Event())
