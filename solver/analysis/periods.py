"""A plan's days and weeks, in ticks. They exist only in shops that have a start."""

from datetime import date, datetime, timedelta
from typing import Literal

from solver.analysis.times import day_text, wall_clock
from solver.model.calendar import FOREVER, Span, WorkingTime
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY, WEEK, TimeScale

NamedPeriod = Literal["last week", "yesterday", "today", "tomorrow", "this week", "next week", "all"]
Period = NamedPeriod | tuple[date, date]  # or its first and its last day
_WEEKS_AHEAD = {"last week": -1, "this week": 0, "next week": 1}
# While the floor works to a plan, one that is older than this would start work in the past.
STALE_AFTER = 3600


def first_monday(scale: TimeScale) -> int:
    """The midnight from which days, weeks and round times count."""
    return scale.moment_ticks(scale.start.date()) - scale.start.weekday() * DAY if scale.start else 0


def period_around(scale: TimeScale, tick: int, length: int) -> Span:
    """The day or the week that holds a tick."""
    begin = tick - (tick - first_monday(scale)) % length
    return begin, begin + length


def staffed_hours(shop: Shop) -> list[WorkingTime]:
    """Each calendar in use, less the days on which the whole shop is closed."""
    calendars = {machine.calendar for machine in shop.machines} | {operator.calendar for operator in shop.operators}
    return [shop.hours.of(calendar, ("",)) for calendar in sorted(calendars) if calendar and shop.start]


def working_day_from(shop: Shop, tick: int) -> Span:
    """The day of that tick or, where no one works on it, the next on which someone does."""
    midnight = period_around(shop.scale, tick, DAY)[0]
    opens = min((hours.next_start(midnight) for hours in staffed_hours(shop)), default=midnight)
    return period_around(shop.scale, midnight if opens >= FOREVER else opens, DAY)


def present(schedule: Schedule, clock: datetime | None = None) -> int:
    """The clock's tick while the plan runs. For a plan of another time, the tick from which it was planned."""
    shop = schedule.shop
    tick = shop.scale.moment_ticks(clock or wall_clock()) if shop.start else 0
    return tick if shop.now_ticks <= tick < schedule.makespan_ticks else shop.now_ticks


def period_span(schedule: Schedule, period: Period, clock: datetime | None = None) -> Span | None:
    """None for the whole plan. Friday's tomorrow is the next working day."""
    return span_at(schedule.shop, present(schedule, clock), period)


def span_at(shop: Shop, now: int, period: Period) -> Span | None:
    if period == "all":
        return None
    if isinstance(period, tuple):
        return shop.scale.moment_ticks(period[0]), shop.scale.moment_ticks(period[1], end_of_day=True)
    if period == "yesterday":
        return _working_day_before(shop, now)
    today = working_day_from(shop, now)
    if period == "tomorrow":
        on_a_day_off = now > shop.now_ticks and today[0] > now
        return today if on_a_day_off else working_day_from(shop, today[1])
    return today if period == "today" else period_around(shop.scale, today[0] + _WEEKS_AHEAD[period] * WEEK, WEEK)


def _working_day_before(shop: Shop, tick: int) -> Span:
    days = [period_around(shop.scale, tick - back * DAY, DAY) for back in range(1, 32)]
    return next((day for day in days if working_day_from(shop, day[0]) == day), days[0])


def time_since_planned(shop: Shop, *, is_in_use: bool) -> int | None:
    """The clock's tick, if working time has passed since the shop's Now. A draft may lag for the rest of its day."""
    if shop.start is None:
        return None
    now, tick = shop.now_ticks, shop.scale.moment_ticks(wall_clock())
    stale_from = now + STALE_AFTER if is_in_use else period_around(shop.scale, now, DAY)[1]
    opens = min((hours.next_start(now) for hours in staffed_hours(shop)), default=now)
    return tick if tick >= stale_from and tick > opens else None


def day_of(scale: TimeScale, tick: int) -> str:
    return day_text(scale.start + timedelta(seconds=tick)) if scale.start else ""


def span_text(scale: TimeScale, span: Span) -> str:
    """`Mon 1 Mar`, or `Mon 1 Mar to Sun 7 Mar`."""
    return " to ".join(dict.fromkeys((day_of(scale, span[0]), day_of(scale, span[1] - 1))))
