"""Ticks as a planner would say them."""

from datetime import date, datetime

from solver.model.shop import Shop
from solver.model.timescale import DAY, WEEKDAYS, TimeScale

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
system_time = datetime.now  # tests put a clock of their own here


def wall_clock() -> datetime:
    """The computer's time, to the minute. All that asks what day it is asks here."""
    return system_time().replace(second=0, microsecond=0)


def this_morning() -> datetime:
    return wall_clock().replace(hour=6, minute=0)


def day_at(shop: Shop, tick: int) -> date:
    try:
        moment = shop.scale.moment(max(tick, shop.now_ticks))
    except (ValueError, OverflowError):  # a half-finished shop may have a Now that its start or unit cannot place
        moment = shop.start or 0.0
    return moment.date() if isinstance(moment, datetime) else wall_clock().date()


def day_text(moment: date) -> str:
    return f"{WEEKDAYS[moment.weekday()]} {moment.day} {MONTHS[moment.month - 1]}"


def when(scale: TimeScale, ticks: int) -> str:
    """`Thu 4 Mar 14:20`, or the time from the start."""
    if scale.start is None:
        return scale.duration_text(ticks)
    try:
        moment = scale.moment(ticks)
    except OverflowError:  # a due date that stands for "never"
        return "never"
    assert isinstance(moment, datetime)
    year = "" if moment.year == scale.start.year else f" {moment.year}"
    return f"{day_text(moment)}{year} {moment:%H:%M}"


def day_or_time(scale: TimeScale, ticks: int) -> str:
    """For what is given by its date, such as a delivery: midnight goes unsaid."""
    return when(scale, ticks).removesuffix(" 00:00")


def rough_duration(scale: TimeScale, ticks: float) -> str:
    """Its two largest parts: `3 d 2 h`."""
    grain = 1 if scale.unit is None or ticks < 60 else 3600 if ticks >= DAY else 60
    return scale.duration_text(round(ticks / grain) * grain)
