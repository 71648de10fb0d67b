"""Looks words up in vocabulary.toml and languages.toml, whatever their case, accents, spaces and punctuation."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

from solver.model.timescale import Unit

_LONG_STEM, _FIRST_IDEOGRAPH = 5, "\u3000"


def _load() -> dict[str, dict[str, list[str]]]:
    words, languages = (
        tomllib.loads(Path(__file__).with_name(name).read_text("utf-8"))
        for name in ("vocabulary.toml", "languages.toml")
    )
    for language in languages.values():
        for section, meanings in language.items():
            for meaning, more in meanings.items():
                words[section][meaning] += more
                words["columns"]["time"] += more if section == "time_headers" else ()
    words["columns"]["other"] += words["totals"]["total"]
    return words


WORDS = _load()


@lru_cache(4096)
def folded(text: str) -> str:
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if sign.isalnum()).replace("ı", "i")


@cache
def _meanings(section: str) -> dict[str, str]:
    return {folded(word): meaning for meaning, words in reversed(WORDS[section].items()) for word in words}


def word_meaning(section: str, text: str) -> str | None:
    return _meanings(section).get(folded(text))


def unit_named(text: str) -> Unit | None:
    return cast(Unit | None, word_meaning("units", text))


@lru_cache(4096)
def words_of(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


@lru_cache(4096)
def stem_meaning(section: str, text: str) -> str | None:
    """The first meaning of which the text holds a word, or a stem long enough to be told inside a word."""
    whole, words = folded(text), {folded(word) for word in words_of(text)}
    for stem, is_part, meaning in _stems(section):
        if stem in words or (is_part and stem in whole):
            return meaning
    return None


@cache
def _stems(section: str) -> list[tuple[str, bool, str]]:
    """Each with whether it counts inside a word. One that ends in a full stop does not: "custo." is no customer."""
    listed = ((word, folded(word), meaning) for meaning, words in WORDS[section].items() for word in words)
    return [
        (stem, (len(stem) >= _LONG_STEM or stem >= _FIRST_IDEOGRAPH) and word[-1] != ".", meaning)
        for word, stem, meaning in listed
    ]
