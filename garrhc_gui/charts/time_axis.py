"""Round times for an axis: numbers in the shop's unit, or hours and dates."""

import math
from datetime import datetime, timedelta

from solver.analysis.times import MONTHS, day_text
from solver.model.timescale import DAY, WEEK, TimeScale

_CLOCK_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14400, 21600, 43200, DAY, 2 * DAY, WEEK, 2 * WEEK, 4 * WEEK)


def round_step(scale: TimeScale, at_least: float) -> int:
    """The smallest round number of ticks that is not below the given one."""
    if scale.start:
        return next((step for step in _CLOCK_STEPS if step >= at_least), math.ceil(at_least / (4 * WEEK)) * 4 * WEEK)
    amount = max(at_least, 1) / scale.ticks_per_unit
    power = 10.0 ** math.floor(math.log10(amount))
    return max(1, scale.ticks(power * next(factor for factor in (1, 2, 5, 10) if power * factor >= amount)))


def grid_origin(scale: TimeScale) -> int:
    """With dates, round times count from a Monday's midnight."""
    return scale.moment_ticks(scale.start.date()) - scale.start.weekday() * DAY if scale.start else 0


def axis_marks(scale: TimeScale, begin: float, end: float, count: float) -> list[tuple[int, str, bool]]:
    """Up to about `count` marks: tick, label, and whether it is a major one."""
    step, origin = round_step(scale, (end - begin) / max(count, 1)), grid_origin(scale)
    ticks = range(origin + math.ceil((begin - origin) / step) * step, math.floor(end) + 1, step)
    if scale.start is None:
        return [(tick, f"{round(tick / scale.ticks_per_unit, 3):,.12g}", False) for tick in ticks]
    moments = [scale.start + timedelta(seconds=tick) for tick in ticks]
    return [
        (tick, _label(moment, step), (tick - origin) % DAY == 0 and step < DAY)
        for tick, moment in zip(ticks, moments, strict=True)
    ]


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
