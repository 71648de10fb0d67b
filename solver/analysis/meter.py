"""Working time that can be counted forwards and backwards."""

from bisect import bisect_right
from itertools import accumulate

from solver.model.calendar import WorkingTime
from solver.model.timescale import WEEK

# Work that is due later than this after the plan's finish is needed at that limit.
FURTHEST_DUE = 26 * WEEK


class Meter:
    """Counts a calendar's working ticks from Now. Before Now it counts on below zero, round the clock."""

    def __init__(self, hours: WorkingTime, now: int, horizon: int) -> None:
        spans = list(hours.spans(now, horizon)) or [(now, now)]
        self._now, self._opens, self._closes = now, [span[0] for span in spans], [span[1] for span in spans]
        self._before = [0, *accumulate(closes - opens for opens, closes in spans)]

    def worked(self, tick: int) -> int:
        index = bisect_right(self._opens, tick) - 1
        if index < 0:
            return min(0, tick - self._now)
        return self._before[index] + min(tick, self._closes[index]) - self._opens[index]

    def tick(self, worked: int) -> int:
        """The latest by which no more than that is worked."""
        if worked < 0:
            return self._now + worked
        index = min(bisect_right(self._before, worked), len(self._opens)) - 1
        return self._opens[index] + worked - self._before[index]
