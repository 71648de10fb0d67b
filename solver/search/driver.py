"""Runs a search on its own threads, while the caller's thread keeps the time, reports, and answers Stop."""

import os
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from solver.garbage import collector_paused
from solver.kernels.arrays import PINNED
from solver.model.errors import ShopError
from solver.model.problems import require_solvable
from solver.model.schedule import Schedule
from solver.model.settings import DEFAULT_SECONDS, SolveSettings
from solver.model.shop import Shop
from solver.search.bounds import lower_bounds
from solver.search.cell import Cell
from solver.search.encoding import encode_shop
from solver.search.origin import carried_over
from solver.search.paper import PaperSearch
from solver.search.plus import PlusSearch
from solver.search.result import Progress, Result
from solver.search.run import Run
from solver.search.screening import checked_schedule
from solver.search.warm_up import load_kernels

POLL_SECONDS, GRACE_SECONDS = 0.01, 0.02
REPORT_SECONDS = 0.1
# Building and checking a schedule holds the GIL, so it may take only this share of the time.
SHOWING_SHARE = 0.05


@collector_paused()
def run_search(
    shop: Shop,
    settings: SolveSettings,
    start_from: Schedule | None,
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event,
) -> Result:
    began = time.monotonic()
    require_solvable(shop)
    encoding = encode_shop(shop)
    began += load_kernels(encoding, settings.method, from_earlier=start_from is not None)
    plus = settings.method == "plus"
    run = Run(
        encoding,
        lower_bounds(encoding),
        seed=secrets.randbelow(10**6) if settings.seed is None else settings.seed,
        threads=settings.threads or core_count(),
        began=began,
        time_limit=settings.time_limit or (DEFAULT_SECONDS if plus and not settings.generations else None),
        generations=settings.generations or (None if plus else settings.parameters.generations),
    )
    if start_from:
        run.origin, run.home = carried_over(encoding, start_from)
        run.best.offer(run.origin, -1)
    search = PlusSearch(run) if plus else PaperSearch(run, settings.parameters)
    watch = _Watch(run, on_progress)
    watch.report(watch.best, with_schedule=True)
    pool = ThreadPoolExecutor(1, "garrhc-search")
    try:
        answer = watch.until_done(pool.submit(search.search), stop)
    finally:
        run.halt[0] = 1
        # On a large shop the threads take up to a second to wind down, and the answer does not wait for that.
        pool.shutdown(wait=not encoding.is_large)
    return watch.result(answer, settings, stopped=stop.is_set())


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Watch:
    def __init__(self, run: Run, on_progress: Callable[[Progress], None] | None) -> None:
        self._run, self._on_progress = run, on_progress
        self._shown: tuple[Cell, Schedule] | None = None
        self._next_report = self._next_schedule = 0.0

    @property
    def best(self) -> Cell:
        assert self._run.best.cell, "both methods make their first cell before they search"
        return self._run.best.cell

    def until_done(self, search: Future[None], stop: threading.Event) -> Cell:
        run = self._run
        while not wait([search], POLL_SECONDS).done:
            if stop.is_set() or (run.time_limit and run.seconds >= run.time_limit):
                run.halt[0] = 1
                if wait([search], GRACE_SECONDS).done or self.best.score[0]:
                    break
                return self.best
            if run.seconds >= self._next_report:
                shown = self._shown
                self.report(self.best, with_schedule=run.seconds >= self._next_schedule)
                if stop.is_set() and self._shown and self._shown is not shown:
                    # It was the best when Stop came, and building another would double the wait.
                    return self._shown[0]
        search.result()
        return self.best

    def _schedule_of(self, cell: Cell) -> Schedule:
        if self._shown is None or self._shown[0] is not cell:
            self._shown = cell, checked_schedule(self._run.encoding, cell.genes.choice, cell.start, cell.end)
        return self._shown[1]

    def report(self, cell: Cell, *, with_schedule: bool) -> None:
        run = self._run
        if self._on_progress is None or cell.score[0]:
            return
        schedule, before = None, run.seconds
        if with_schedule and (self._shown is None or cell.key < self._shown[0].key):
            schedule = self._schedule_of(cell)
            self._next_schedule = before + (run.seconds - before) / SHOWING_SHARE
        amount = run.encoding.shop.scale.amount
        self._next_report = run.seconds + REPORT_SECONDS
        self._on_progress(
            Progress(
                seconds=run.seconds,
                fraction=run.fraction,
                generation=run.generation,
                makespan=amount(cell.score[2]),
                weighted_tardiness=amount(cell.score[1]),
                population_mean=amount(run.goal_of(cell.score) if run.population_mean is None else run.population_mean),
                lower_bound=amount(run.bounds.makespan),
                tardiness_bound=amount(run.bounds.tardiness),
                schedule=schedule,
            )
        )

    def result(self, cell: Cell, settings: SolveSettings, *, stopped: bool) -> Result:
        run, shop = self._run, self._run.encoding.shop
        if cell.score[0]:
            raise ShopError(*_missed_pins(run, cell))
        self.report(cell, with_schedule=True)
        return Result(
            schedule=self._schedule_of(cell),
            lower_bound=shop.scale.amount(run.bounds.makespan),
            tardiness_bound=shop.scale.amount(run.bounds.tardiness),
            status="optimal" if run.bounds.met_by(cell.score) else "feasible",
            method=settings.method,
            seed=run.seed,
            seconds=run.seconds,
            generations=run.generation,
            stopped=stopped,
            notices=shop.notices,
        )


def _missed_pins(run: Run, cell: Cell) -> list[str]:
    shop, routing, fixed = run.encoding.shop, run.encoding.routing, run.encoding.rules.fixed
    ready = np.append(cell.end, 0)[routing.job_previous[:-1]] + routing.lag[:-1]
    messages = []
    for operation in np.flatnonzero((fixed.kind == PINNED) & (ready > fixed.start)).tolist():
        label = shop.label(run.encoding.ref_of(operation))
        pinned, arrives = (shop.scale.moment_text(int(ticks[operation])) for ticks in (fixed.start, ready))
        messages.append(
            f"No schedule was found that keeps the pin of {label} at {pinned}: at best the job got there at {arrives}. "
            "Move or remove a pin, or search for longer."
        )
    return messages or [
        "No schedule was found that ends in a sensible time. Check the shifts, the downtime and the unit."
    ]
