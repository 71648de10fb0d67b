"""From bytes to text, in whatever encoding Excel or an ERP saved them."""

import codecs
import re
from typing import NamedTuple

from solver.formats.sources.code_pages import spellings
from solver.formats.sources.sheet import Spelling
from solver.model.errors import ShopError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200_000
# Fields of a fixed width may be filled up with zero bytes.
_PADDING = re.compile(r'(?<!\x00)\x00++(?=[,;|"\t\r\n])')


class Decoded(NamedTuple):
    text: str
    encoding: str
    spellings: tuple[Spelling, ...] = ()  # where the encoding is a guess

    @property
    def guessed(self) -> bool:
        return bool(self.spellings)


def decode_text(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    guesses: tuple[Spelling, ...] = ()
    if encoding is None:
        encoding = _declared_encoding(data)
    if encoding is None:
        guesses = spellings(data)
        encoding = guesses[0].encoding
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise ShopError(f"There is no encoding named {encoding}.") from error
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ShopError(f"{name}, line {line}: this is not {encoding} text. Save the file as CSV UTF-8.") from error
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text and "\x00" in (text := _PADDING.sub("", text)):
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise ShopError(f"{name}, line {line}: there is a zero byte, so this is not text. Save it as .xlsx or CSV.")
    return Decoded(text, encoding, guesses)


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
        return "utf-8" if accented > 2 * damaged else _encoding_in_markup(data)
    return "utf-8"


def _encoding_in_markup(data: bytes) -> str | None:
    """What a web page or XML says of itself, unless that is plainly untrue."""
    named = re.search(rb"""(?i)<(?:\?xml|meta)[^<>]*?(?:encoding|charset)=["']?([\w-]+)""", data[:5000])
    try:
        encoding = codecs.lookup(named[1].decode()).name if named else "utf"
        # As in a browser, these names stand for the larger sets of Windows.
        encoding = {"iso8859-1": "cp1252", "gb2312": "gb18030", "shift_jis": "cp932"}.get(encoding, encoding)
        return encoding if not encoding.startswith("utf") and data.decode(encoding) else None
    except (LookupError, UnicodeError):
        return None
