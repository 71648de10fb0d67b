"""The kinds of cell in a shop's tables: how each is read from text, and written so that it reads back the same.

A ValueError's text completes a sentence that begins with the cell: “4o” is not a number.
"""

import re
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple, Protocol

from solver.formats.dates import parse_time_of_day, time_of_day_text
from solver.formats.numbers import number_text
from solver.formats.vocabulary import word_meaning
from solver.model.timescale import Moment

Written = str | float | date | None

_SIGNS = frozenset(("-", "--", "---", "–", "—", "x", "X", "×", "/", "∞", "inf", "Inf"))
_LISTED = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*(?=[,;|\n、，；]|$)|([^,;|\n、，；]+))')
_START = "start"
# An efficiency from here on is per cent, though it lacks the sign.
_LEAST_PER_CENT = 10


class Notation(Protocol):
    """How numbers, lengths of time and points in time are written: in this file, or at this keyboard."""

    def amount(self, text: str) -> float: ...
    def duration(self, text: str) -> float: ...
    def moment(self, text: str) -> Moment: ...


class Kind(NamedTuple):
    name: str
    parse: Callable[[str, Notation], Any]
    write: Callable[[Any], Written] = lambda value: value
    words: tuple[str, ...] = ()  # all that it can hold, where that is a short list


def is_blank(text: str) -> bool:
    """Empty, or one of the signs for "does not apply". An error such as #N/A is not blank."""
    return not text or (
        len(text) < 6
        and text[0] not in '0123456789#="'
        and (text in _SIGNS or word_meaning("blanks", text) is not None)
    )


def parse_flag(text: str) -> bool:
    meaning = word_meaning("flags", text)
    if meaning is None and text not in ("✓", "✔", "-"):
        raise ValueError("is not yes or no")
    return meaning != "no" and text != "-"


def parse_names(text: str) -> tuple[str, ...]:
    """`Turn, Mill`. A name with a comma in it stands in quotes."""
    names = (quoted.replace('""', '"') or bare.strip() for quoted, bare in _LISTED.findall(text))
    return tuple(dict.fromkeys(filter(None, names)))


def names_text(names: tuple[str, ...]) -> str:
    def quoted(name: str) -> str:
        plain = not re.search(r'[",;|\n、，；]', name) and name.casefold() != _START and not is_blank(name)
        return name if plain else '"{}"'.format(name.replace('"', '""'))

    return ", ".join(map(quoted, names))


def _parse_after(text: str, _: Notation) -> tuple[str, ...]:
    return () if text.casefold() == _START else parse_names(text)


def _parse_positive(text: str, notation: Notation) -> float:
    if not (value := notation.amount(text)):
        raise ValueError("must be more than 0")
    return value


def _parse_count(text: str, notation: Notation) -> int:
    value = notation.amount(text)
    if value < 1 or value != int(value):
        raise ValueError("is not a whole number of at least 1")
    return int(value)


def _parse_share(text: str, notation: Notation) -> float:
    value = _parse_positive(text.rstrip("% ") if text.endswith("%") else text, notation)
    return float(f"{value!r}e-2") if 1e-4 < value < 1e15 and (text.endswith("%") or value >= _LEAST_PER_CENT) else value


def _share_text(share: float) -> Written:
    per_cent = round(share * 100, 10)
    exact = 1e-4 < per_cent < 1e15 and float(f"{per_cent!r}e-2") == share
    return f"{number_text(per_cent)}%" if share >= _LEAST_PER_CENT or (exact and per_cent == int(per_cent)) else share


def _one_of(section: str, words: tuple[str, ...], *, empty: str = "") -> Kind:
    """`empty` is the word that says the same as an empty cell."""

    def parse(text: str, _: Notation) -> str:
        meaning = word_meaning(section, text)
        if meaning is None:
            raise ValueError(f"is not {', '.join(words[:-1])} or {words[-1]}")
        return "" if meaning == empty else meaning

    return Kind(section, parse, words=words)


NAME = Kind("name", lambda text, _: str(text).replace("\n", " "))
TEXT = Kind("text", lambda text, _: str(text))
NAMES = Kind("names", lambda text, _: parse_names(text), names_text)
AFTER = Kind("after", _parse_after, lambda names: names_text(names) or _START)
FLAG = Kind("flag", lambda text, _: parse_flag(text), lambda flag: "yes" if flag else "no")
AMOUNT = Kind("amount", lambda text, notation: notation.amount(text))
POSITIVE = Kind("positive", _parse_positive)
COUNT = Kind("count", _parse_count)
SHARE = Kind("share", _parse_share, _share_text)
DURATION = Kind("duration", lambda text, notation: notation.duration(text))
MOMENT = Kind("moment", lambda text, notation: notation.moment(text))
TIME_OF_DAY = Kind("time of day", lambda text, _: parse_time_of_day(text), time_of_day_text)
STEP_STATUS = _one_of("statuses", ("open", "started", "finished", "cancelled", "on hold"))
STATUS = _one_of("statuses", STEP_STATUS.words, empty="open")
REPEAT = _one_of("repeats", ("once", "daily", "weekly"), empty="once")
GUESSED = _one_of("guesses", ("none", "start", "end", "both"), empty="none")
RUNS = _one_of("runs", ("in shifts", "unbroken", "unattended"))
ATTENDS = _one_of("attends", ("all", "setup"))
GOAL = _one_of("goals", ("makespan", "lateness", "late jobs"))
UNIT = _one_of("units", ("seconds", "minutes", "hours", "days"))
