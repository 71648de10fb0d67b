"""Numbers and durations as people write them. A ValueError's text completes the sentence “4o” ..."""

import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np

from solver.formats.sources.sheet import Exact, Unreadable
from solver.formats.vocabulary import unit_named
from solver.model.timescale import SECONDS_PER_UNIT, Unit

# Asked with a number such as 1,200; answers with the decimal mark.
DecimalMark = Callable[[str], str]

_PLAIN = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"(\d{1,3}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?", re.ASCII)
_FRACTION = re.compile(r"(?:(\d+) )?(\d)⁄(\d)")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?", re.ASCII)
_PART = re.compile(r"\s*([\d.,]+(?: \d{3})*(?:[.,]\d+)?)\s*([^\W\d_]*)\.?\s*")


def number_text(value: float, decimal_mark: str = ".") -> str:
    if math.isfinite(value) and value == int(value):
        return str(int(value))
    text = repr(value) if 1e-4 < abs(value) < 1e15 else np.format_float_positional(value)
    if decimal_mark == ".":
        return text
    # A fourth decimal keeps 1,125 from being taken for a thousand and more.
    return text.replace(".", ",") + ("0" if _AMBIGUOUS.fullmatch(text) else "")


def decimal_mark_shown(text: str) -> str:
    """The decimal mark that this number gives away, or nothing."""
    if isinstance(text, Exact) or _AMBIGUOUS.fullmatch(text):
        return ""
    if _PLAIN.fullmatch(text):
        return "," if "," in text else "." if "." in text else ""
    grouped = _GROUPED.fullmatch(text)
    return (grouped[3] or {".": ",", ",": "."}.get(grouped[2], "")) if grouped else ""


def parse_number(text: str, decimal_mark: DecimalMark) -> float:
    if isinstance(text, Unreadable):
        raise ValueError("has no value. Open the workbook in Excel, let it calculate, mend any error, and save it")
    if isinstance(text, Exact):
        return float(text)
    digits = (
        text
        if text.isascii()
        else unicodedata.normalize("NFKC", re.sub("(?<=\\d)(?=[¼½¾])", " ", text)).replace("−", "-")
    )
    if not digits.isascii():  # Arabic, Thai and other digits
        digits = re.sub(r"\d", lambda digit: str(int(digit[0])), digits).replace("\u066b", ".")
    sign = -1 if digits.startswith("-") else 1
    digits = digits[1:].lstrip() if digits[:1] in ("+", "-") else digits
    if _AMBIGUOUS.fullmatch(digits) and digits[-4] != decimal_mark(digits):
        value = float(digits[:-4] + digits[-3:])
    elif _PLAIN.fullmatch(digits):
        value = float(digits.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(digits):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}")
    elif (fraction := _FRACTION.fullmatch(digits)) and fraction[3] != "0":
        value = int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
    else:
        raise ValueError("is not a number")
    if not math.isfinite(value):
        raise ValueError("is too large")
    return sign * value


def parse_amount(text: str, decimal_mark: DecimalMark) -> float:
    value = parse_number(text, decimal_mark)
    if value < 0:
        raise ValueError("is negative")
    return value + 0.0


def stated_seconds(text: str, decimal_mark: DecimalMark) -> float | None:
    """The seconds in a duration that states its unit: `1:30` (hours and minutes), `90 min`, `1h30`, `PT90M`."""
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in clock.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    if re.fullmatch(r"P(\d+D)?T[\d.HMS]+|P\d+D", text):
        text = text.replace("P", "").replace("T", "")
    total, position = 0.0, 0
    unit: Unit | None = None
    while position < len(text) and (part := _PART.match(text, position)):
        unit = unit_named(part[2]) if part[2] else "minutes" if unit == "hours" else None
        if unit is None:
            return None
        total, position = total + parse_number(part[1], decimal_mark) * SECONDS_PER_UNIT[unit], part.end()
    return total if text and position == len(text) else None


def parse_duration(text: str, unit: Unit | None, decimal_mark: DecimalMark, written_in: Unit | None = None) -> float:
    """In `unit`. A bare number is taken as `written_in`, where a column has a unit of its own."""
    seconds = stated_seconds(text, decimal_mark)
    if seconds is None:
        amount = parse_amount(text, decimal_mark)
        if not unit or not written_in or written_in == unit:
            return amount
        seconds = amount * SECONDS_PER_UNIT[written_in]
    if unit is None:
        raise ValueError("needs the shop to have a unit. Choose one, or write a plain number")
    if not math.isfinite(seconds):
        raise ValueError("is too large")
    return seconds / SECONDS_PER_UNIT[unit]
