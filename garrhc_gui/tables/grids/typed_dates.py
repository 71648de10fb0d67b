"""Dates as people type them from memory: `21 Dec`, `21.12.`, `Fri 14:00`, `tomorrow`."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from solver.analysis.times import wall_clock
from solver.formats.dates import NOT_A_DATE, parse_date, parse_days

# A date without a year is the first one since this long before the plan's start: an order may be overdue.
LOOKING_BACK = timedelta(days=90)
YEARS_TO_A_LEAP_DAY = 8
_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}
_DAY_AND_TIME = re.compile(r"(.*?)(,? +(?:\d{1,2}:\d\d.*|\d{1,2} ?[ap]\.?m\.?))?", re.IGNORECASE)
_TIME_ALONE = re.compile(r"\d{1,2}:\d\d(:\d\d)?( ?[ap]\.?m\.?)?", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"\d{1,2}(?:([/-])\d{1,2}|(\.)\d{1,2}\.)")


def read_date(text: str, start: date, *, day_first: bool) -> date | datetime:
    """A weekday is the next one from today, or from `start` if that is later."""
    return _read(text, start, max(start, wall_clock().date()), day_first)


def read_recent_time(text: str, now: datetime, *, day_first: bool, days_ahead: int = 0) -> date | datetime:
    """For what has happened: `18:00` and `Mon 18:00` are the last such times, or lie up to so many days ahead."""
    if _TIME_ALONE.fullmatch(text):
        today = parse_date(f"{now.date()} {text}", lambda _: day_first)
        return today - timedelta(days=1) if not days_ahead and isinstance(today, datetime) and today > now else today
    return _read(text, now.date(), now.date() + timedelta(days_ahead - 6), day_first)


def _read(text: str, start: date, first_weekday: date, day_first: bool) -> date | datetime:
    with suppress(ValueError):
        return parse_date(text, lambda _: day_first)
    parts = _DAY_AND_TIME.fullmatch(text)
    if not parts:
        raise ValueError(NOT_A_DATE)
    return parse_date(f"{_day_meant(parts[1], start, first_weekday, day_first)}{parts[2] or ''}", lambda _: day_first)


def _day_meant(text: str, start: date, first_weekday: date, day_first: bool) -> date:
    if (ahead := _DAYS_AHEAD.get(text.casefold())) is not None:
        return wall_clock().date() + timedelta(ahead)
    with suppress(ValueError):
        if text.isalpha() and len(weekdays := parse_days(text)) == 1:
            return first_weekday + timedelta((min(weekdays) - first_weekday.weekday()) % 7)
    numeric = _DAY_AND_MONTH.fullmatch(text)
    stem = text + (numeric[1] or "") if numeric else f"{text} "
    earliest = start - LOOKING_BACK
    for year in range(earliest.year, earliest.year + YEARS_TO_A_LEAP_DAY + 1):
        with suppress(ValueError):
            day = parse_date(f"{stem}{year}", lambda _: day_first)
            if type(day) is date and day >= earliest:
                return day
    raise ValueError(NOT_A_DATE)
