"""From bytes to text, in whatever encoding Excel or an ERP saved them."""

import codecs
import re
import unicodedata
from typing import NamedTuple

import charset_normalizer

from solver.model.errors import ShopError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY_ENCODINGS = ("cp1252", "gb18030", "cp1250", "cp1251", "cp932", "big5", "cp949", "mac_roman", "cp850")
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüœß"
_WESTERN_SIGNS = "\xa0°ºª€£§–—‘’“”„«»…×µ²·½¼¾"
_SAMPLE = 200_000


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool


def decode_text(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    guessed = False
    if encoding is None:
        encoding = _declared_encoding(data)
    if encoding is None:
        encoding, guessed = _guess(data[:_SAMPLE]), True
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise ShopError(f"There is no encoding named {encoding}.") from error
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ShopError(f"{name}, line {line}: this is not {encoding} text. Save the file as CSV UTF-8.") from error
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise ShopError(f"{name}, line {line}: there is a zero byte, so this is not text. Save it as .xlsx or CSV.")
    return Decoded(text, encoding, guessed)


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000].rstrip(b"\x00")
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # UTF-8 with a stray byte must be refused at that byte. Read as a code page, all its accents would be garbled.
        sample = data[:_SAMPLE].decode("utf-8", errors="replace")
        damaged, accented = sample.count("\ufffd"), len(re.findall("[\xa0-\u024f\u0400-\u04ff\u2010-\u9fff]", sample))
        return "utf-8" if accented > 2 * damaged else None
    return "utf-8"


def _guess(sample: bytes) -> str:
    """Statistics fail on a few short names, so the two likeliest families get a direct test first."""
    sample = sample[: sample.rfind(b"\n") + 1] if len(sample) == _SAMPLE else sample
    for encoding in ("cp1252", "mac_roman", "cp850"):
        if _looks_western(sample.decode(encoding, errors="replace")):
            return encoding
        if encoding == "cp1252" and _looks_chinese(sample):
            return "gb18030"
    match = charset_normalizer.from_bytes(sample, cp_isolation=list(LEGACY_ENCODINGS)).best()
    return match.encoding if match else "cp1252"


def _looks_western(text: str) -> bool:
    foreign = re.findall(r"[^\x00-\x7f]+", text)
    plausible = all(
        len(run.replace("\xa0", "")) <= 2
        and all(sign in _WESTERN_SIGNS or sign.lower() in _WESTERN_LETTERS for sign in run)
        for run in foreign
    )
    return plausible and not re.search("[a-z][À-ÖØ-Þ‘“„…][a-z]", text)


def _looks_chinese(sample: bytes) -> bool:
    try:
        text = sample.decode("gb2312")
    except UnicodeDecodeError:
        return False
    return any(unicodedata.name(sign, "").startswith("CJK") for sign in set(text))
