"""A workbook's numbers as text. Only its number format tells a date or a length of time from any other number."""

import math
import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from solver.formats.sources.sheet import Clock, Exact, Unreadable

_DAY = 86_400
_FIRST_YEAR = 367  # in days. Nobody plans for 1900: a time that early is a length
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|g/\w+|standard|e[+-]|am/pm|a/p')


class NumberFormat(NamedTuple):
    shows_date: bool = False
    shows_time: bool = False
    elapsed: bool = False  # [h]:mm, which runs on past 24 hours
    digits: int = 0  # padded with zeros to so many


GENERAL = NumberFormat()
DATE = NumberFormat(shows_date=True)
TIME = NumberFormat(shows_time=True)
DATE_AND_TIME = NumberFormat(shows_date=True, shows_time=True)
ELAPSED = NumberFormat(shows_time=True, elapsed=True)
# Formats that a file names by number alone. From 27 on they are the East Asian and Thai ones.
BUILT_IN_FORMATS = {
    **dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59), *range(71, 75), 81), DATE),
    **dict.fromkeys((*range(18, 22), *range(32, 36), 45, 47, 75, 76, 78, 80), TIME),
    **dict.fromkeys((22, 77), DATE_AND_TIME),
    **dict.fromkeys((46, 79), ELAPSED),
}


@lru_cache(1024)
def number_format(code: str) -> NumberFormat:
    signs = _LITERALS.sub("", code[:255].lower()).split(";")[0]
    if re.fullmatch("0{2,}", signs):
        return NumberFormat(digits=len(signs))
    if re.search(r"\[[hms]+\]", signs):
        return ELAPSED
    if re.search(r"[#?]|(?<![.,0])0", signs):  # a number with its unit beside it, such as 0.0 h
        return GENERAL
    shows_time = bool(re.search("[hs]", signs))
    return NumberFormat(bool(re.search("[dy]" if shows_time else "[dym]", signs)), shows_time)


def number_cell(value: float, shown: NumberFormat = GENERAL, from_1904: bool = False) -> str:
    if not math.isfinite(value):
        return Unreadable("#NUM!")
    if not (shown.shows_date or shown.shows_time):
        return Exact(str(int(value)).zfill(shown.digits) if value == int(value) else repr(value))
    try:
        if shown.elapsed or (shown.shows_time and value < _FIRST_YEAR):
            return clock_cell(value * _DAY)
        # Excel counts a 29 February 1900 that never was.
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 if value >= 60 else 31)
        return date_cell(epoch + timedelta(days=value), shown.shows_time)
    except (OverflowError, ValueError):
        return Unreadable("#NUM!")


def clock_cell(seconds: float) -> Clock:
    minutes, rest = divmod(abs(round(seconds, 3)), 60)
    text = f"{int(minutes) // 60}:{int(minutes) % 60:02}" + (f":{rest:06.3f}".removesuffix(".000") if rest else "")
    return Clock(("-" if seconds < 0 else "") + text)


def date_cell(moment: datetime, shows_time: bool) -> str:
    moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0, tzinfo=None)
    return str(moment if shows_time or moment.time() != time() else moment.date())


def iso_cell(text: str, shown: NumberFormat, from_1904: bool = False) -> str:
    """A date, a time of day or a duration, as the formats that store them in ISO 8601 have it."""
    if length := re.fullmatch(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?", text):
        days, hours, minutes, seconds = (float(part or 0) for part in length.groups()[1:])
        return clock_cell((-1 if length[1] else 1) * (((days * 24 + hours) * 60 + minutes) * 60 + seconds))
    try:
        moment = datetime.fromisoformat(f"1899-12-31T{text.lstrip('T')}" if ":" in text[:4] else text)
        moment = moment.replace(tzinfo=None)
        if moment.year <= 1900:
            epoch = datetime(1899, 12, 31 if datetime(1899, 12, 31) <= moment < datetime(1900, 3, 1) else 30)
        elif from_1904 and moment.year == 1904:
            epoch = datetime(1904, 1, 1)
        else:
            return date_cell(moment, shown.shows_time)
    except (OverflowError, ValueError):
        return text
    return date_cell(moment, False) if shown == DATE else clock_cell((moment - epoch).total_seconds())


def truth_cell(value: bool) -> str:
    return "yes" if value else "no"
