"""A workbook's numbers as text. Only its number format tells a date or a length of time from any other number."""

import math
import re
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from solver.formats.sources.sheet import Affixed, Clock, Exact, Unreadable
from solver.formats.vocabulary import unit_named

_DAY = 86_400
_FIRST_YEAR = 367  # in days. Nobody plans for 1900: a time that early is a length
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|g/\w+|standard|e[+-]|am/pm|a/p')
_AFFIXED = re.compile(r'(?i)((?:"[^"]*"|\\.|[ -])*)([#0][#0,.]*|general)((?:"[^"]*"|\\.| )*)')
_MONEY = re.compile(r"(?i)\s*(?:\w{0,2}\$|EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|INR|Rs|Rp|kr|Fr|R|zł)\.?\s*")


class NumberFormat(NamedTuple):
    shows_date: bool = False
    shows_time: bool = False
    elapsed: bool = False  # [h]:mm, which runs on past 24 hours
    digits: int = 0  # padded with zeros to so many
    prefix: str = ""  # of a whole number, which is then a name
    unit: str = ""  # of time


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
    if affixed := _AFFIXED.fullmatch(re.sub(r"\[[^\]]*\]|[_*].", "", code[:255]).split(";")[0]):
        prefix, unit = (re.sub(r'\\(.)|"', r"\1", text) for text in (affixed[1], affixed[3]))
        is_name = re.fullmatch("0+|#+", affixed[2]) and re.search(r"[^\W\d]", prefix) and not _MONEY.fullmatch(prefix)
        digits = len(affixed[2]) if re.fullmatch("0{2,}", affixed[2]) else 0
        # After a number, m is metres more often than minutes.
        is_time = unit_named(unit) and unit.strip().lower() != "m" and unit.strip(" .").isalpha()
        return NumberFormat(
            digits=digits, prefix=prefix.lstrip() if is_name else "", unit=unit.strip() if is_time else ""
        )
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
        return _plain_number(value, shown)
    try:
        if shown.elapsed or (shown.shows_time and value < _FIRST_YEAR):
            return clock_cell(value * _DAY)
        # Excel counts a 29 February 1900 that never was.
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 if value >= 60 else 31)
        return date_cell(epoch + timedelta(days=value), shown.shows_time)
    except (OverflowError, ValueError):
        return Unreadable("#NUM!")


def _plain_number(value: float, shown: NumberFormat) -> str:
    # Excel has 15 digits, and so shows 100 * 1.1 as 110. A third keeps all of its own, to be written and read back.
    if value != int(value) and float(f"{value:.15g}") == float(f"{value:.13g}"):
        value = float(f"{value:.15g}")
    bare = Exact(str(int(value)).zfill(shown.digits) if value == int(value) else repr(value))
    if shown.unit and value >= 0:
        number = f"{value:.10f}".rstrip("0").rstrip(".")
        # A fourth decimal keeps 1.125 from being taken for a thousand and more.
        cell = Affixed(f"{number}{'0' * (number[-4:-3] == '.')} {shown.unit}")
    elif shown.prefix and value == int(value):
        cell = Affixed(shown.prefix + bare)
    else:
        return bare
    cell.bare = bare
    return cell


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
