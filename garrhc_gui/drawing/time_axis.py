"""Round times for an axis: numbers in the shop's unit, or hours and dates."""

import math
from bisect import bisect_left
from datetime import datetime, time, timedelta
from typing import NamedTuple

from garrhc_gui.drawing.folding import Axis
from solver.analysis.periods import first_monday
from solver.analysis.times import MONTHS, day_text
from solver.model.timescale import DAY, WEEK, TimeScale

_CLOCK_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14400, 21600, 43200, DAY, 2 * DAY, WEEK, 2 * WEEK, 4 * WEEK)
# As a share of the usual distance.
CLOSEST_MARKS = 0.85


class Mark(NamedTuple):
    place: float
    label: str
    major: bool


def round_step(scale: TimeScale, at_least: float) -> int:
    """The smallest round number of ticks that is not below the given one."""
    if scale.start:
        return next((step for step in _CLOCK_STEPS if step >= at_least), math.ceil(at_least / (4 * WEEK)) * 4 * WEEK)
    amount = max(at_least, 1) / scale.ticks_per_unit
    power = 10.0 ** math.floor(math.log10(amount))
    return max(1, scale.ticks(power * next(factor for factor in (1, 2, 5, 10) if power * factor >= amount)))


def axis_marks(scale: TimeScale, axis: Axis, begin: float, end: float, count: float) -> list[Mark]:
    """Up to about `count` marks between two places."""
    room = (end - begin) / max(count, 1)
    step = round_step(scale, room)
    if scale.start is None:
        return [
            Mark(tick, f"{round(tick / scale.ticks_per_unit, 3):,.12g}", False)
            for tick in _round_ticks(scale, begin, end, step)
        ]
    if axis.is_folded:
        return _folded_marks(scale, scale.start, axis, begin, end, room)
    return [
        Mark(tick, _label(scale.start + timedelta(seconds=tick), step), step < DAY and _is_midnight(scale, tick))
        for tick in _round_ticks(scale, begin, end, step)
    ]


def _round_ticks(scale: TimeScale, first: float, last: float, step: int) -> range:
    origin = first_monday(scale)
    return range(origin + math.ceil((first - origin) / step) * step, math.floor(last) + 1, step)


def _is_midnight(scale: TimeScale, tick: int) -> bool:
    return (tick - first_monday(scale)) % DAY == 0


def _folded_marks(scale: TimeScale, start: datetime, axis: Axis, begin: float, end: float, room: float) -> list[Mark]:
    """A day is marked where its work begins. Weeks come first, then days, then hours, while there is room."""
    first, last = axis.tick(begin), axis.tick(end)
    weeks = max(WEEK, round_step(scale, room * (last - first) / (end - begin)))
    hours = round_step(scale, room)
    steps = [weeks, *[DAY] * bool(room < DAY), *[hours] * (hours <= 6 * 3600)]
    marks: list[Mark] = []
    for step in steps:
        if step < DAY:
            ticks = [tick for span in axis.between_folds(first, last) for tick in _round_ticks(scale, *span, step)]
        else:
            ticks = list(_round_ticks(scale, first - DAY, last, step))
            # The plan's first day has no fold before it.
            ticks = [axis.unfolded(max(tick, 0) if -DAY < tick < 0 == begin else tick) for tick in ticks]
        for tick, place in zip(ticks, axis.places(ticks).tolist(), strict=True):
            at = bisect_left(marks, (place,))
            crowded = any(abs(other.place - place) < CLOSEST_MARKS * room for other in marks[max(0, at - 1) : at + 1])
            if begin <= place <= end and not crowded and not axis.fold_at(tick):
                moment = start + timedelta(seconds=tick)
                label = _label(datetime.combine(moment, time()) if step >= DAY else moment, step)
                marks.insert(at, Mark(place, label, step >= DAY))
    return marks


def _label(moment: datetime, step: int) -> str:
    if step > 4 * WEEK:
        return f"{moment.day} {MONTHS[moment.month - 1]} {moment.year}"
    if moment.hour == moment.minute == moment.second == 0:
        return day_text(moment)
    return f"{moment:%H:%M:%S}" if step < 60 else f"{moment:%H:%M}"


def axis_caption(scale: TimeScale, begin: float) -> str:
    """For the corner: what the marks alone do not say."""
    if scale.start is None:
        return (scale.unit or "time").capitalize()
    moment = scale.start + timedelta(seconds=max(0, begin))
    return f"{moment.day} {MONTHS[moment.month - 1]} {moment.year}"
