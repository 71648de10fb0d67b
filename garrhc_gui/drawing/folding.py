"""The chart's horizontal axis, on which nights and weekends can be folded away.

A *place* is a position on that axis. It grows by one with each tick, but for the folds. These keep a sliver of width,
so that every tick has a place of its own, and work that runs on through the night can still be seen and picked.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.analysis.periods import staffed_hours
from solver.model.calendar import FOREVER, Span, merged
from solver.model.shop import Shop

Places = NDArray[np.float64]
FOLD_WIDTH = 300
# Lunch breaks stay.
SHORTEST_FOLD = 3601


class Axis:
    def __init__(self, folds: Sequence[Span] = ()) -> None:
        self.folds = np.array(folds, np.int64).reshape(-1, 2)
        saved = np.cumsum(self.folds[:, 1] - self.folds[:, 0] - FOLD_WIDTH)
        self.fold_ends: Places = (self.folds[:, 1] - saved).astype(np.float64)
        self._ticks = self.folds.ravel().astype(np.float64)
        self._places = np.column_stack((self.fold_ends - FOLD_WIDTH, self.fold_ends)).ravel()

    @property
    def is_folded(self) -> bool:
        return bool(len(self.folds))

    def places(self, ticks: ArrayLike) -> Places:
        return _mapped(np.asarray(ticks, np.float64), self._ticks, self._places)

    def place(self, tick: float) -> float:
        return float(self.places(tick))

    def tick(self, place: float) -> float:
        return float(_mapped(np.asarray(place, np.float64), self._places, self._ticks))

    def fold_at(self, tick: float) -> Span | None:
        index = int(np.searchsorted(self.folds[:, 1], tick, side="right"))
        if index == len(self.folds) or tick < self.folds[index, 0]:
            return None
        return int(self.folds[index, 0]), int(self.folds[index, 1])

    def between_folds(self, first: float, last: float) -> list[tuple[float, float]]:
        met = self.folds[(self.folds[:, 1] > first) & (self.folds[:, 0] < last)].ravel().tolist()
        edges = [first, *met, last]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def unfolded(self, tick: int) -> int:
        """The first tick from that one on which is in no fold."""
        fold = self.fold_at(tick)
        return fold[1] if fold else tick


def _mapped(values: Places, knots: Places, images: Places) -> Places:
    if not len(knots):
        return values
    inside = np.clip(values, knots[0], knots[-1])
    mapped: Places = np.interp(inside, knots, images) + (values - inside)
    return mapped


def unstaffed(shop: Shop, begin: int, end: int) -> list[Span]:
    """The long gaps between the shifts. One that `end` falls in is whole."""
    calendars = staffed_hours(shop)
    if not calendars:
        return []
    reopens = min(hours.next_start(end) for hours in calendars)
    staffed = merged(span for hours in calendars for span in hours.spans(begin, end))
    spans = [(begin, begin), *staffed, *[(reopens, reopens)] * (reopens < FOREVER)]
    return [(closes, opens) for (_, closes), (opens, _) in pairwise(spans) if opens - closes >= SHORTEST_FOLD]
