"""Runs a search on its own threads, while the caller's thread keeps the time, reports, and answers Stop."""

import os
import secrets
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from solver.garbage import collector_paused
from solver.kernels.arrays import MAKESPAN, MISSED, PINNED, TARDINESS
from solver.kernels.workspace import new_graph
from solver.model.checker import checked
from solver.model.errors import ShopError
from solver.model.graph import graph_of
from solver.model.problems import require_solvable
from solver.model.schedule import Placement, Schedule
from solver.model.settings import DEFAULT_SECONDS, Keep, SolveSettings
from solver.model.shop import Shop
from solver.search.bounds import lower_bounds
from solver.search.encoding import Encoding, encode_shop
from solver.search.encoding.calendars import FURTHEST_HORIZON
from solver.search.just_in_time import started_late
from solver.search.lists import prefer_teams_of, time_list
from solver.search.origin import begin_from
from solver.search.paper import PaperSearch
from solver.search.plus import PlusSearch
from solver.search.result import Progress, Result
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.warm_up import load_kernels

POLL_SECONDS, GRACE_SECONDS = 0.01, 0.02
REPORT_SECONDS = 0.1
# Building and checking a schedule holds the GIL, so it may take only this share of the time.
SHOWING_SHARE = 0.05
HORIZON_EXTENSIONS = 2
# Each thread has its own copy of the work, at up to 1.5 kB an operation.
MOST_COPIED_OPERATIONS = 200_000


@collector_paused()
def run_search(
    shop: Shop,
    settings: SolveSettings,
    start_from: Schedule | None,
    keep: Keep,
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event,
) -> Result:
    began = time.monotonic()
    require_solvable(shop)
    earlier = graph_of(shop).placements_in(start_from) if start_from else []
    keep = keep if start_from else "nothing"
    settings = settings if keep == "nothing" else replace(settings, method="plus")
    encoding = encode_shop(shop, earlier, max((placed.end for placed in earlier if placed), default=0))
    began += load_kernels(encoding, settings.method, from_earlier=start_from is not None)
    run, search = _prepared(encoding, settings, earlier, keep, began)
    # Calendars that seldom meet, or long unbroken runs, can make a schedule far longer than its work.
    # Where longer calendars do not help, some work fits only before a date, and they would only slow the search.
    for _ in range(HORIZON_EXTENSIONS if _nears_horizon(run) else 0):
        encoding = encode_shop(shop, earlier, encoding.rules.horizon)
        longer = _prepared(encoding, settings, earlier, keep, began)
        if not _nears_horizon(longer[0]):
            run, search = longer
            break
    watch = _Watch(run, on_progress)
    watch.report(watch.best, with_schedule=True)
    pool = ThreadPoolExecutor(1, "garrhc-search")
    try:
        answer = watch.until_done(pool.submit(search.search), stop)
    finally:
        run.stop()
        # On a large shop the threads take up to a second to wind down, and the answer does not wait for that.
        pool.shutdown(wait=not encoding.is_large)
    return watch.result(answer, settings, stopped=stop.is_set())


def _prepared(
    encoding: Encoding, settings: SolveSettings, earlier: list[Placement | None], keep: Keep, began: float
) -> tuple[Run, PlusSearch | PaperSearch]:
    """With a first schedule."""
    plus = settings.method == "plus"
    run = Run(
        encoding,
        lower_bounds(encoding),
        seed=secrets.randbelow(10**6) if settings.seed is None else settings.seed,
        threads=settings.threads or usual_threads(encoding.size),
        began=began,
        time_limit=settings.time_limit or (DEFAULT_SECONDS if plus and not settings.generations else None),
        generations=settings.generations or (None if plus else settings.parameters.generations),
    )
    if earlier:
        begin_from(run, earlier, keep)
    return run, PlusSearch(run) if plus else PaperSearch(run, settings.parameters)


def _nears_horizon(run: Run) -> bool:
    first, horizon = run.best.solution, run.encoding.rules.horizon
    return first is not None and 2 * first.score[MAKESPAN] > horizon < FURTHEST_HORIZON


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usual_threads(operations: int) -> int:
    return min(core_count(), max(2, MOST_COPIED_OPERATIONS // operations))


class _Watch:
    def __init__(self, run: Run, on_progress: Callable[[Progress], None] | None) -> None:
        self._run, self._on_progress = run, on_progress
        self._shown: tuple[Solution, Schedule] | None = None
        self._next_report = self._next_schedule = 0.0

    @property
    def best(self) -> Solution:
        return self._run.leader

    def until_done(self, search: Future[None], stop: threading.Event) -> Solution:
        run = self._run
        while not wait([search], POLL_SECONDS).done:
            if stop.is_set() or (run.time_limit and run.seconds >= run.time_limit):
                run.stop()
                if wait([search], GRACE_SECONDS).done or self.best.score[MISSED]:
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

    def _schedule_of(self, solution: Solution) -> Schedule:
        if self._shown is None or self._shown[0] is not solution:
            encoding = self._run.encoding
            start, end = started_late(encoding, solution.genes, solution.start, solution.end, solution.units)
            self._shown = solution, checked(encoding.schedule(solution.genes.choice, start, end, solution.units))
        return self._shown[1]

    def report(self, solution: Solution, *, with_schedule: bool) -> None:
        run = self._run
        if self._on_progress is None or solution.score[MISSED]:
            return
        schedule, before = None, run.seconds
        if with_schedule and (self._shown is None or solution.key < self._shown[0].key):
            schedule = self._schedule_of(solution)
            self._next_schedule = before + (run.seconds - before) / SHOWING_SHARE
        amount = run.encoding.shop.scale.amount
        self._next_report = run.seconds + REPORT_SECONDS
        self._on_progress(
            Progress(
                seconds=run.seconds,
                fraction=run.fraction,
                generation=run.generation,
                makespan=amount(solution.score[MAKESPAN]),
                weighted_tardiness=amount(solution.score[TARDINESS]),
                population_mean=amount(
                    run.goal_of(solution.score) if run.population_mean is None else run.population_mean
                ),
                lower_bound=amount(run.bounds.makespan),
                tardiness_bound=amount(run.bounds.tardiness),
                schedule=schedule,
            )
        )

    def result(self, solution: Solution, settings: SolveSettings, *, stopped: bool) -> Result:
        run, shop = self._run, self._run.encoding.shop
        if solution.score[MISSED]:
            raise ShopError(*_missed_pins(run, solution))
        self.report(solution, with_schedule=True)
        return Result(
            schedule=self._schedule_of(solution),
            lower_bound=shop.scale.amount(run.bounds.makespan),
            tardiness_bound=shop.scale.amount(run.bounds.tardiness),
            status="optimal" if run.bounds.met_by(solution.score) else "feasible",
            method=settings.method,
            seed=run.seed,
            seconds=run.seconds,
            generations=run.generation,
            stopped=stopped,
            notices=shop.notices,
        )


def _missed_pins(run: Run, solution: Solution) -> list[str]:
    encoding, shop, fixed = run.encoding, run.encoding.shop, run.encoding.rules.fixed
    graph = new_graph(encoding.routing, encoding.rules)
    prefer_teams_of(encoding, graph, solution.units)
    time_list(encoding, graph, solution.genes)
    ready = fixed.start + graph.miss[:-1]
    messages = []
    for operation in np.flatnonzero((fixed.kind == PINNED) & (ready > fixed.start)).tolist():
        label = shop.label(encoding.graph.ref(operation))
        pinned, arrives = (shop.scale.moment_text(int(ticks[operation])) for ticks in (fixed.start, ready))
        messages.append(
            f"No schedule was found that keeps the pin of {label} at {pinned}: at best the job got there at {arrives}. "
            "Move or remove a pin, or search for longer."
        )
    for operation in fixed.leading[graph.miss[fixed.leading] > 0].tolist():
        messages.append(
            f"{shop.label(encoding.graph.ref(operation), 'Job')} has started or is frozen, but pinned work leaves it "
            "no room to go first on its machine. Move or remove a pin."
        )
    return messages or [_left_without_hours(encoding, solution)]


def _left_without_hours(encoding: Encoding, solution: Solution) -> str:
    """Names the first operation that the calendars leave no time for."""
    beyond = np.flatnonzero(solution.end > encoding.rules.horizon)
    advice = "Check the shifts, the downtime and the unit."
    if not len(beyond):
        return f"No schedule was found that ends in a sensible time. {advice}"
    first = beyond[np.argmin(solution.start[beyond])]
    operation = encoding.graph.work[first][1]
    machine = encoding.shop.each_machine[encoding.routing.option_machine[solution.genes.choice[first]]].name
    needs = f"{machine} with {' or '.join(operation.operator)}" if operation.operator else machine
    return (
        f"No schedule was found that ends in a sensible time: other work leaves {needs} no "
        f"{'unbroken stretch' if operation.runs == 'unbroken' else 'working time'} for "
        f"{encoding.shop.label(encoding.graph.ref(first))}. {advice}"
    )
