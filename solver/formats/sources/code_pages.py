"""Guesses the code page of text that does not declare one, by how its words look in each.

Statistics of whole texts fail on a table with three short names, so each word is judged by the spelling of the
languages that a code page serves.
"""

import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from solver.formats.sources.sheet import Spelling


class _CodePage(NamedTuple):
    label: str
    handicap: float  # breaks ties in favour of the more common
    alphabets: tuple[str, ...] = ()  # for each language in Latin letters, those beyond ASCII
    script: str = ""  # or a pattern for one letter of another script
    common: tuple[str, int, int] | None = None  # or a character set, and the first bytes of its everyday characters
    # Korean also reads well as Chinese, and Hebrew as Russian, but not the other way round.
    proven_by: int = 0  # so many different signs without a flaw outweigh the handicap


_WESTERN = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñü", "àèéìòù", "áâãàçéêíóôõú", "åæøé", "åäöé", "àçèéíïòóú")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľĺňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_RUSSIAN = "[а-яёіїєґўјљњћ]"
CODE_PAGES = {
    "cp1252": _CodePage("Western (Windows-1252)", 0.0, _WESTERN),
    "cp1250": _CodePage("Central European (Windows-1250)", 0.02, _CENTRAL),
    "cp1251": _CodePage("Cyrillic (Windows-1251)", 0.03, script=_RUSSIAN),
    "cp1254": _CodePage("Turkish (Windows-1254)", 0.03, ("çğıöşüâi̇",)),
    "cp1253": _CodePage("Greek (Windows-1253)", 0.06, script="[ά-ώ]"),
    "cp1257": _CodePage("Baltic (Windows-1257)", 0.08, ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")),
    "cp1255": _CodePage("Hebrew (Windows-1255)", 0.09, script="[א-ת]", proven_by=8),
    "cp1256": _CodePage("Arabic (Windows-1256)", 0.1, script="[ء-يپچژگک]"),
    "cp874": _CodePage("Thai (Windows-874)", 0.11, script="[ก-ฺเ-์]"),
    "gb18030": _CodePage("Chinese, simplified (GB18030)", 0.04, common=("gb2312", 0xB0, 0xD7)),
    "big5": _CodePage("Chinese, traditional (Big5)", 0.05, common=("big5", 0xA4, 0xC6)),
    "cp932": _CodePage("Japanese (Shift JIS)", 0.035, common=("shift_jis", 0x82, 0x98)),
    "cp949": _CodePage("Korean (Windows-949)", 0.045, common=("euc_kr", 0xB0, 0xC8), proven_by=4),
    "mac_roman": _CodePage("Western (old Mac)", 0.07, _WESTERN),
    "cp850": _CodePage("Western (DOS)", 0.075, _WESTERN),
    "cp852": _CodePage("Central European (DOS)", 0.09, _CENTRAL),
    "cp866": _CodePage("Cyrillic (DOS)", 0.09, script=_RUSSIAN),
}
_SIGNS = "\xa0°ºª€£§–—‘’“”„«»…×µ²³·½¼¾№®™©±Ø"
# None of these bytes is ever the second half of a character.
_CELL = re.compile(rb'[^\x00-\x1f,;"]+')
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")
# Western letters where other code pages have consonants, in places where no Western language has them.
_MISPLACED = re.compile("[èêì][aeiouykáí]|[aeo][èì]|^[èìù].|ì[a-z]|ù[a-z]|[aeiou][øæ]|ø[aeiouí]|ê$|[ãõ][^eos]")
_MOST_CELLS = 300
_LONGEST_CELL = 200
_PLAUSIBLE = 0.6
_MOST_RIVALS = 4


def spellings(data: bytes) -> tuple[Spelling, ...]:
    """The likeliest code page, then the others that are plausible and would spell some name differently."""
    foreign = (cell[0] for cell in _CELL.finditer(data) if not cell[0].isascii())
    cells = list(dict.fromkeys(islice(foreign, 100 * _MOST_CELLS)))[:_MOST_CELLS]
    readings: dict[tuple[str, ...], tuple[float, str]] = {}
    for encoding, page in CODE_PAGES.items():
        try:
            names = tuple(cell.decode(encoding)[:_LONGEST_CELL].strip() for cell in cells)
        except UnicodeDecodeError:
            continue
        rated = _plausibility(names, page) - page.handicap, encoding
        readings[names] = max(rated, readings.get(names, rated))
    best, *others = sorted(readings, key=readings.__getitem__, reverse=True)
    rivals = [names for names in others[:_MOST_RIVALS] if readings[names][0] > _PLAUSIBLE]
    telling = sorted(
        range(len(cells)), key=lambda at: (all(names[at] == best[at] for names in rivals), len(best[at]) > 30)
    )
    return tuple(
        Spelling(readings[names][1], CODE_PAGES[readings[names][1]].label, tuple(names[at][:40] for at in telling[:4]))
        for names in (best, *rivals)
    )


def _plausibility(names: tuple[str, ...], page: _CodePage) -> float:
    """From 0 to 1: the share of the signs beyond ASCII that look like writing."""
    words = [word for name in names for word in _WORD.findall(name) if not word.isascii()]
    signs = [sign for word in words for sign in word if not sign.isascii()]
    if not signs:
        return 0.0
    if not page.alphabets:
        worth = sum(
            _ideographs_worth(word, page.common) if page.common else _script_worth(word, page.script) for word in words
        )
        return worth / len(signs) + 0.1 * (worth == len(signs) and 0 < page.proven_by <= len(set(signs)))
    known = "".join(page.alphabets)
    return max(sum(_latin_worth(word, own, known) for word in words) for own in page.alphabets) / len(signs)


def _is_odd(word: str) -> bool:
    """A capital after a small letter, or a sign between two letters."""
    return any(re.search(r"aA|AAa|\w\.+\w", "".join(map(_shape, part))) for part in re.split("[\xa0’–—×·]", word))


def _shape(sign: str) -> str:
    if unicodedata.category(sign)[0] not in "LM":
        return "."
    return "A" if sign.isupper() else "a" if sign.islower() and sign not in "ßµºª" else "x"


def _latin_worth(word: str, own: str, known: str) -> float:
    foreign = [sign for sign in word if not sign.isascii()]
    worth = sum(
        1.0 if sign.lower() in own else 0.9 if sign in _SIGNS else 0.7 if sign.lower() in known else 0.0
        for sign in foreign
    )
    letters = sum(sign.isalpha() for sign in foreign)
    if _is_odd(word) or (letters == len(word) > 1) or (letters > 3 and 3 * letters > 2 * len(word)):
        return 0.3 * worth
    misplaced = _MISPLACED.search(word.lower()) or re.search("[º³ª£¼½¾²][a-z]{2}|[a-z]{3}[³£¼½¾]", word)
    return 0.8 * worth if misplaced else worth


def _script_worth(word: str, script: str) -> float:
    letters = len(re.findall(script, word.lower()))
    worth = letters + 0.9 * sum(sign in _SIGNS for sign in word)
    if _is_odd(word) or (letters and re.search("[A-Za-z]", word)):
        return 0.3 * worth
    return 0.85 * worth if letters == 1 or _is_unpronounceable(word.lower()) else worth


def _is_unpronounceable(word: str) -> bool:
    cyrillic = re.search("^[ъыь]|[аеиоуыэюя][ъыь]|[бвгджзйклмнпрстфхцчшщ]{5}|[бвгджзклмнпрстфхцчшщ]й|^й[^о]", word)
    return bool(cyrillic or re.search("ς.|[ΐΰϊϋ]|σ$|[άέήίόύώ].*[άέήίόύώ]|[ךםןףץ].", word))


def _ideographs_worth(word: str, common: tuple[str, int, int]) -> float:
    character_set, first, last = common
    worth = 0.0
    for sign in word:
        code = sign.encode(character_set, "ignore")
        if len(code) == 2:
            worth += 1.0 if first <= code[0] <= last or "\u3000" <= sign <= "\u303f" or sign >= "\uff00" else 0.6
        elif code and not sign.isascii():  # half-width katakana
            worth += 0.7
    # An accented letter and the letter after it also make one character, in the middle of a Latin word.
    return 0.5 * worth if re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word) else worth
