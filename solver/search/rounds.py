"""The rounds of a search that may split lots, told to the caller as one search."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, TypeVar

from solver.model.errors import ShopError
from solver.model.schedule import Schedule
from solver.model.settings import Keep, SolveSettings
from solver.model.shop import Shop
from solver.search.encoding import encode_shop
from solver.search.result import Progress, Result
from solver.search.splitting import ROUNDS, Counts, bounds_for_any_split, counts_for, counts_in, parted
from solver.search.warm_up import load_kernels

Report = Callable[[Progress], None] | None
Search = Callable[[Shop, SolveSettings, Schedule | None, Keep, Report, float], Result]
_Figures = TypeVar("_Figures", Progress, Result)


def _rank(schedule: Schedule) -> tuple[float, ...]:
    return (*schedule.goal_key, sum(map(len, schedule.split_lots.values())))


class _Teller:
    """Keeps the best schedule of all rounds, and puts each round's figures on one clock."""

    def __init__(self, shop: Shop, settings: SolveSettings, on_progress: Report, began: float) -> None:
        whole = encode_shop(shop)
        self.began = began + load_kernels(whole, settings.method, from_earlier=True)
        self._shop, self._on_progress, self.bounds = shop, on_progress, bounds_for_any_split(whole)
        self.best: Schedule | None = None
        self._shown: Schedule | None = None
        self.generations, self.shares = 0, (0.0, 0.0)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def is_at_bounds(self) -> bool:
        return self.best is not None and self.bounds.met_by((0.0, *self.best.goal_figures))

    def offer(self, schedule: Schedule) -> None:
        self.best = min(self.best or schedule, schedule, key=_rank)

    def overall(self, figures: _Figures) -> _Figures:
        amount = self._shop.scale.amount
        bounds = amount(self.bounds.makespan), amount(self.bounds.tardiness)
        return replace(figures, seconds=self.seconds, lower_bound=bounds[0], tardiness_bound=bounds[1])

    def report(self, progress: Progress) -> None:
        assert self._on_progress
        if progress.schedule:
            self.offer(progress.schedule)
        (done, share), best, amount = self.shares, self.best, self._shop.scale.amount
        progress = replace(
            self.overall(progress),
            fraction=done + share * progress.fraction,
            generation=self.generations + progress.generation,
            schedule=None if best is self._shown else best,
        )
        if best and (figures := (amount(best.goal_figures[1]), amount(best.makespan_ticks))) < (
            progress.weighted_tardiness,
            progress.makespan,
        ):
            progress = replace(progress, weighted_tardiness=figures[0], makespan=figures[1])
        self._shown = best
        self._on_progress(progress)


def search_in_rounds(
    search: Search,
    shop: Shop,
    splittable: Counts,
    settings: SolveSettings,
    start_from: Schedule | None,
    keep: Keep,
    on_progress: Report,
    began: float,
) -> Result:
    """A re-plan that keeps the order, or stays close, keeps the parts too."""
    teller, done, preparing = _Teller(shop, settings, on_progress, began), 0.0, 0.0
    report = teller.report if on_progress else None
    rounds = ROUNDS if keep == "nothing" else (ROUNDS[0]._replace(share=1.0),)
    counts = counts_in(start_from, shop, splittable, by_machine=False) if start_from else {}
    for number, own in enumerate(rounds):
        if number:
            counts = counts_for(own, teller.best, splittable) if teller.best else splittable
        left = settings.time_limit and settings.time_limit - teller.seconds
        if teller.best and left is not None and left < preparing:
            break
        limits = replace(
            settings,
            time_limit=left and max(1e-3, left * own.share / (1 - done)),
            generations=settings.generations and max(1, round(settings.generations * own.share)),
        )
        teller.shares, done = (done, own.share), done + own.share
        try:
            result = search(parted(shop, counts), limits, teller.best or start_from, keep, report, time.monotonic())
        except ShopError:
            if teller.best is None and (number or len(rounds) == 1):
                raise
            continue  # with these parts it missed a pin
        preparing = result.seconds - (limits.time_limit or 0)
        teller.offer(result.schedule)
        teller.generations += result.generations
        if result.stopped or teller.is_at_bounds:
            break
    best = teller.best or result.schedule
    if (fewer := counts_in(best, shop, splittable, by_machine=True)) != counts_in(
        best, shop, splittable, by_machine=False
    ):
        with contextlib.suppress(ShopError):
            teller.offer(
                search(
                    parted(shop, fewer), replace(settings, method="plus"), best, "order", None, time.monotonic()
                ).schedule
            )
    status: Literal["optimal", "feasible"] = "optimal" if teller.is_at_bounds else "feasible"
    return replace(teller.overall(result), schedule=teller.best or best, status=status, generations=teller.generations)
