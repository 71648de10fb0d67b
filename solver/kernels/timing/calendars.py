"""Work in one calendar, and in the hours that several have in common (rule 5)."""

from solver.kernels.arrays import NEVER, Calendars, Indices
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index, signed

OPENS, CLOSES, WORKED_BEFORE = 0, 1, 2


@inlined
def span_at(calendars: Calendars, calendar: int, tick: int) -> int:
    """The first span that closes after the tick."""
    bucket = min(tick >> calendars.bucket_shift, calendars.span_near.shape[1] - 1)
    span: int = signed(calendars.span_near[calendar, as_index(bucket)])
    while calendars.spans[as_index(span), CLOSES] <= tick:
        span += 1
    return as_index(span)


@inlined
def working_span(calendars: Calendars, calendar: int, ready: int, length: int) -> tuple[int, int]:
    """Start and end of `length` working ticks that begin as soon after `ready` as the calendar allows."""
    if calendar == 0 or length == 0:
        return ready, ready + length
    spans, span = calendars.spans, span_at(calendars, calendar, ready)
    start = max(ready, spans[span, OPENS])
    end = start + length
    while end > spans[span, CLOSES]:
        end += spans[span + 1, OPENS] - spans[span, CLOSES]
        span += 1
    return start, end


@inlined
def worked_until(calendars: Calendars, calendar: int, tick: int) -> int:
    if calendar == 0 or tick <= 0:
        return tick
    span = span_at(calendars, calendar, tick)
    worked: int = calendars.spans[span, WORKED_BEFORE] + max(0, tick - calendars.spans[span, OPENS])
    return worked


@inlined
def shared_stretch(calendars: Calendars, first: int, second: int, tick: int) -> tuple[int, int]:
    """Where each calendar's next span overlaps the other's. It closes before it opens if they do not."""
    one = span_at(calendars, first if first else second, tick)
    other = span_at(calendars, second, tick) if second and second != first else one
    spans = calendars.spans
    return max(tick, spans[one, OPENS], spans[other, OPENS]), min(spans[one, CLOSES], spans[other, CLOSES])


@inlined
def common_stretch(
    calendars: Calendars, first: int, second: int, others: Indices, other_count: int, tick: int
) -> tuple[int, int]:
    """The next stretch, from the tick on, in which all these calendars work. A table per mix would be too large."""
    while True:
        opens, closes = tick, NEVER
        for index in range(other_count + 2):
            calendar = signed(first) if index == 0 else signed(second) if index == 1 else signed(others[index - 2])
            if calendar:
                span = span_at(calendars, calendar, opens)
                opens, closes = max(opens, calendars.spans[span, OPENS]), min(closes, calendars.spans[span, CLOSES])
        if opens < closes:
            return opens, closes
        tick = opens


@subroutine
def _span_in_common(
    calendars: Calendars, first: int, second: int, others: Indices, other_count: int, ready: int, length: int
) -> tuple[int, int]:
    start, tick = -1, ready
    while True:
        opens, tick = common_stretch(calendars, first, second, others, other_count, tick)
        start = opens if start < 0 else start
        if opens + length <= tick:
            return start, opens + length
        length -= tick - opens


@inlined
def common_span(
    calendars: Calendars, first: int, second: int, others: Indices, other_count: int, ready: int, length: int
) -> tuple[int, int]:
    """Like `working_span`, for a length above 0."""
    if other_count or (first and second and first != second):
        return _span_in_common(calendars, first, second, others, other_count, ready, length)
    return working_span(calendars, max(first, second), ready, length)
