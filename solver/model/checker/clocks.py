"""Working time for whole arrays of operations at once."""

from collections.abc import Sequence

import numpy as np

from solver.model.calendar import FOREVER, WorkingTime
from solver.model.checker.columns import Numbers, flags, numbers
from solver.model.shop import Shop
from solver.model.timescale import WEEK


def _known_stretches(_: Shop) -> dict[tuple[WorkingTime, int, int], Numbers]:
    return {}


class Clocks:
    """Exact between `first` and `last`; what would end after `last` is only known to end after it.

    Each clock is listed up to its last exception and for one week more, which then repeats. The lists lie end to end
    on one line, so that one binary search serves operations on different clocks.
    """

    def __init__(self, shop: Shop, times: Sequence[WorkingTime], first: int, last: int) -> None:
        known, reach = shop.derived(_known_stretches), 1 << max(last, WEEK).bit_length()
        keys = [(working, first, min(working.regular_from, reach)) for working in times]
        for key in keys:
            if key not in known and not key[0].runs_out:  # a crew's hours serve one schedule, and are not kept
                known[key] = np.array(list(key[0].spans(first, key[2] + WEEK)), np.int64).reshape(-1, 2)
        listed = [known[key] if key in known else key[0].between(first, key[2] + WEEK) for key in keys]
        self._first, self._always = first, flags(working.always for working in times)
        self._regular = numbers(regular for _, _, regular in keys)
        room = self._regular + WEEK - first + 1
        self._offset = np.cumsum(room) - room - first
        spans = np.concatenate([*filter(len, listed), [[FOREVER, FOREVER]]])
        spans[:-1] += np.repeat(self._offset, list(map(len, listed)))[:, None]
        self._opens, self._closes = spans.T.copy()
        self._by_close = np.cumsum(self._closes - self._opens)
        self._by_regular = self._along_line(self._regular + self._offset)
        self._weekly = self._along_line(self._regular + WEEK + self._offset) - self._by_regular

    def finish(self, clock: Numbers, start: Numbers, work: Numbers) -> Numbers:
        """When that much work is done, begun at `start` or as soon after as possible."""
        end = start + work
        pausing = np.flatnonzero(~self._always[clock] & (work > 0))
        end[pausing] = self._reached(clock[pausing], self._worked(clock[pausing], start[pausing]) + work[pausing])
        end[end > FOREVER] = FOREVER
        return end

    def _along_line(self, point: Numbers) -> Numbers:
        span = np.searchsorted(self._closes, point)
        worked: Numbers = self._by_close[span] - (self._closes[span] - np.maximum(point, self._opens[span]))
        return worked

    def _worked(self, clock: Numbers, tick: Numbers) -> Numbers:
        weeks = np.maximum(tick - self._regular[clock], 0) // WEEK
        listed = np.maximum(tick - weeks * WEEK, self._first)
        worked: Numbers = self._along_line(listed + self._offset[clock]) + weeks * self._weekly[clock]
        return worked

    def _reached(self, clock: Numbers, worked: Numbers) -> Numbers:
        beyond, weekly = worked - self._by_regular[clock], self._weekly[clock]
        weeks = np.maximum(beyond - 1, 0) // np.maximum(weekly, 1)
        never = ((beyond > 0) & (weekly == 0)) | (weeks > FOREVER // WEEK)
        listed = np.where(never, 0, worked - weeks * weekly)
        span = np.searchsorted(self._by_close, listed)
        tick = self._closes[span] - (self._by_close[span] - listed) - self._offset[clock]
        return np.where(never, FOREVER, tick + weeks * WEEK)
