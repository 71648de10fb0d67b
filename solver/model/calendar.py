"""When one machine works: a weekly pattern less downtime, in ticks."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from solver.model.timescale import WEEK

Span = tuple[int, int]
FOREVER = 2**61


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for begin, end in sorted(span for span in spans if span[0] < span[1]):
        if result and begin <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        else:
            result.append((begin, end))
    return result


def _folded_into_one_week(shifts: Iterable[Span]) -> Iterator[Span]:
    for begin, end in shifts:
        first = begin % WEEK
        last = first + end - begin
        yield first, min(last, WEEK)
        yield 0, last - WEEK


class WorkingTime:
    def __init__(self, weekly_shifts: Iterable[Span] | None = None, downtime: Iterable[Span] = ()) -> None:
        """`weekly_shifts` repeat every week; None means round the clock."""
        week = None if weekly_shifts is None else merged(_folded_into_one_week(weekly_shifts))
        self._week = None if week == [(0, WEEK)] else week
        self._downtime = merged(downtime)
        self._downtime_ends = [end for _, end in self._downtime]
        self.always = self._week is None and not self._downtime

    def spans(self, begin: int, end: int = FOREVER) -> Iterator[Span]:
        """The working stretches between two ticks, cut to them."""
        for index in range(bisect_right(self._downtime_ends, begin), len(self._downtime)):
            closes, reopens = self._downtime[index]
            if closes >= end:
                break
            yield from self._shifts(begin, closes)
            begin = reopens
        yield from self._shifts(begin, end)

    def _shifts(self, begin: int, end: int) -> Iterator[Span]:
        if begin >= end or self._week == []:
            return
        if self._week is None:
            yield begin, end
            return
        # A shift across the week's seam is stored in two parts, and must come out as one.
        held: Span | None = None
        for week_start in range(begin - begin % WEEK, end, WEEK):
            for first, last in self._week:
                opens, closes = max(begin, week_start + first), min(end, week_start + last)
                if opens >= closes:
                    continue
                if held and held[1] == opens:
                    held = held[0], closes
                    continue
                if held:
                    yield held
                held = opens, closes
        if held:
            yield held

    def next_start(self, tick: int) -> int:
        """The first working tick at or after `tick`."""
        return tick if self.always else next(self.spans(tick), (FOREVER, FOREVER))[0]

    def finish(self, start: int, length: int) -> int:
        """When `length` ticks of work, begun at `start` or as soon after as possible, are done."""
        if self.always or length == 0:
            return start + length
        for opens, closes in self.spans(start):
            if length <= closes - opens:
                return opens + length
            length -= closes - opens
        return FOREVER

    def has_downtime(self, begin: int, end: int) -> bool:
        index = bisect_right(self._downtime_ends, begin)
        return index < len(self._downtime) and self._downtime[index][0] < end

    def worked(self, begin: int, end: int) -> int:
        return sum(closes - opens for opens, closes in self.spans(begin, end))
