"""When a machine, an operator or a tool works: a weekly pattern and overtime, less downtime, in ticks."""

import heapq
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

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


def _common(first: list[Span], second: list[Span]) -> Iterator[Span]:
    """Both lists are sorted, and free of overlaps."""
    index = 0
    for begin, end in first:
        while index < len(second) and second[index][1] <= begin:
            index += 1
        for other in range(index, len(second)):
            if second[other][0] >= end:
                break
            yield max(begin, second[other][0]), min(end, second[other][1])


def _joined(spans: Iterable[Span]) -> Iterator[Span]:
    """Like `merged`, for sorted spans that may never end."""
    held: Span | None = None
    for opens, closes in spans:
        if held and opens <= held[1]:
            held = held[0], max(closes, held[1])
            continue
        if held:
            yield held
        held = opens, closes
    if held:
        yield held


def times_with(count: int, spans: Iterable[Span]) -> list[Span]:
    """When at least so many of the spans overlap."""
    found, depth, since = [], 0, 0
    for tick, change in sorted(edge for begin, end in spans for edge in ((begin, 1), (end, -1))):
        if change < 0 and depth == count:
            found.append((since, tick))
        depth += change
        if change > 0 and depth == count:
            since = tick
    return merged(found)


class WorkingTime:
    def __init__(
        self,
        weekly_shifts: Iterable[Span] | None = None,
        downtime: Iterable[Span] = (),
        overtime: Iterable[Span] = (),
        between_stops: "WorkingTime | None" = None,
    ) -> None:
        """`weekly_shifts` repeat every week; None means round the clock.

        Downtime that repeats has been cut out of the shifts already. `between_stops` is all the time that it leaves.
        """
        self._between_stops = between_stops
        week = None if weekly_shifts is None else merged(_folded_into_one_week(weekly_shifts))
        self._week = None if week == [(0, WEEK)] else week
        self._downtime = merged(downtime)
        self._downtime_ends = [end for _, end in self._downtime]
        self._overtime = [] if self._week is None else merged(overtime)
        self._overtime_ends = [end for _, end in self._overtime]
        self.always = self._week is None and not self._downtime
        # Equal for two that have the same hours.
        self.key: tuple[object, ...] = (
            None if self._week is None else tuple(self._week),
            tuple(self._downtime),
            tuple(self._overtime),
            between_stops and between_stops.key,
        )

    @classmethod
    def stopping_every(cls, period: int, first: Span) -> "WorkingTime":
        """Round the clock, but for a stop that comes back from `first` on. The period is a day or a week."""
        begin, end = first
        open_hours = [(end + shift, begin + period + shift) for shift in range(0, WEEK, period) if end - begin < period]
        until_first = [(-WEEK, begin)]
        return cls(open_hours, (), until_first, cls(open_hours, (), until_first))

    @classmethod
    def of_enough(cls, count: int, times: Sequence["WorkingTime"]) -> "WorkingTime":
        """When at least so many of them work, from tick 0 on."""
        regular = -(-max((own.regular_from for own in times), default=0) // WEEK) * WEEK
        week = times_with(count, (span for own in times for span in own.spans(regular, regular + WEEK)))
        before = times_with(count, (span for own in times for span in own.spans(0, regular)))
        gaps = zip([0, *(end for _, end in before)], [*(begin for begin, _ in before), regular], strict=True)
        return cls(week, gaps, before)

    @property
    def runs_out(self) -> bool:
        """It has no weekly shifts, and so at most some dated ones."""
        return self._week == []

    @property
    def weekly_key(self) -> tuple[Span, ...]:
        """Equal for two with the same weekly shifts. Empty where it also works at other times, or always."""
        return () if self._overtime else tuple(self._week or ())

    @property
    def regular_from(self) -> int:
        """From this tick on there is neither downtime nor overtime."""
        return max([0, *self._downtime_ends[-1:], *self._overtime_ends[-1:]])

    def together(self, other: "WorkingTime") -> "WorkingTime":
        """When both work."""
        if self.always or other.always or self is other:
            return other if self.always else self
        if self._week is None or other._week is None:
            week = other._week if self._week is None else self._week
        else:
            week = list(_common(self._week, other._week))
        overtime = [
            span
            for dated in merged(self._overtime + other._overtime)
            for span in _common(list(self._shifts(*dated)), list(other._shifts(*dated)))
        ]
        mine, theirs = self._between_stops, other._between_stops
        between_stops = mine.together(theirs) if mine and theirs else mine or theirs
        return WorkingTime(week, self._downtime + other._downtime, overtime, between_stops)

    def round_the_clock(self) -> "WorkingTime":
        """With only its downtime."""
        if stops := self._between_stops:
            return WorkingTime(stops._week, self._downtime, stops._overtime, stops)
        return self if self._week is None else WorkingTime(None, self._downtime)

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
        if begin >= end:
            return iter(())
        if self._week is None:
            return iter([(begin, end)])
        spans = self._weekly(self._week, begin, end)
        if dated := self._overtime[bisect_right(self._overtime_ends, begin) :]:
            spans = heapq.merge(spans, _common(dated, [(begin, end)]))
        # A shift across the week's seam is stored in two parts, and must come out as one.
        return _joined(spans)

    @staticmethod
    def _weekly(week: list[Span], begin: int, end: int) -> Iterator[Span]:
        for week_start in range(begin - begin % WEEK, end, WEEK) if week else ():
            for first, last in week:
                opens, closes = max(begin, week_start + first), min(end, week_start + last)
                if opens < closes:
                    yield opens, closes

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
        if self._between_stops and self._between_stops.worked(begin, end) < end - begin:
            return True
        index = bisect_right(self._downtime_ends, begin)
        return index < len(self._downtime) and self._downtime[index][0] < end

    def worked(self, begin: int, end: int) -> int:
        return sum(closes - opens for opens, closes in self.spans(begin, end))
