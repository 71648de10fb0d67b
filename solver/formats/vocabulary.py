"""Looks words up in vocabulary.toml, whatever their case, accents, spaces and punctuation."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

from solver.model.timescale import Unit

WORDS: dict[str, dict[str, list[str]]] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


@lru_cache(4096)
def folded(text: str) -> str:
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if sign.isalnum())


@cache
def _meanings(section: str) -> dict[str, str]:
    return {folded(word): meaning for meaning, words in reversed(WORDS[section].items()) for word in words}


def word_meaning(section: str, text: str) -> str | None:
    return _meanings(section).get(folded(text))


def unit_named(text: str) -> Unit | None:
    return cast(Unit | None, word_meaning("units", text))


@cache
def _header_ranks(role: str) -> dict[str, int]:
    return {folded(word): rank for rank, word in reversed(list(enumerate(WORDS["columns"][role])))}


def header_rank(role: str, header: str) -> int | None:
    """How well a header fits a role; 0 is best. A unit in it does not count."""
    ranks = _header_ranks(role)
    whole = ranks.get(folded(header))
    return whole if whole is not None else ranks.get(folded(split_unit(header)[0]))


@lru_cache(4096)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """`Time (min)`, `Setup_Hrs` and `Dauer in Std.` give their name and unit."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    for index in range(len(words) - 1, -1, -1):
        unit = unit_named(words[index])
        if unit and (len(words[index]) > 1 or 0 < index == len(words) - 1 or re.search(r"[(\[（]", header)):
            name = words[: index - 1] if index and words[index - 1].lower() in ("in", "en", "em") else words[:index]
            return " ".join(name) or header, unit
    return header, cast(Unit | None, word_meaning("implied_units", header))
