"""Tells the formats apart by their content."""

import email
import re
from collections.abc import Iterator
from contextlib import contextmanager

from solver.formats.files import Pulse, no_pulse, pulsing
from solver.formats.sources.archive import Archive
from solver.formats.sources.book import SAVE_AS_XLSX, Book, damaged
from solver.formats.sources.decoding import Decoded, decode_text
from solver.formats.sources.delimited import read_delimited
from solver.formats.sources.ods import read_ods, read_open_document
from solver.formats.sources.sheet import Sheet, Spelling
from solver.formats.sources.spreadsheet_ml import read_spreadsheet_ml
from solver.formats.sources.web_page import read_web_page
from solver.formats.sources.xlsx import read_xlsx
from solver.formats.sources.xml_walk import PIECE
from solver.model.errors import CancelledError, ShopError

_ZIP = b"PK\x03\x04"
_BINARY_WORKBOOKS = (
    *(b"\xd0\xcf\x11\xe0", b"\x09\x08\x10\x00", b"\x09\x08\x08\x00"),
    *(b"\x09\x04\x06\x00", b"\x09\x02\x06\x00", b"\x09\x00\x04\x00"),  # Excel 4, 3 and 2
)
_MARKUP = re.compile(
    r"(?is)\s*<(?:\?xml|!--|!doctype|(?:\w+:)?workbook\b|(?:html|head|meta|body|style|title|div|table|h\d|p|br)[\s>/]"
    r"|[a-z][^<>]{0,500}>.{0,5000}?<table[\s>])"
)
_WEB_ARCHIVE = re.compile(rb"(?is)\s*MIME-Version:.{0,2000}?multipart/related")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9A-Fa-f]+);)")


def open_source(data: bytes, name: str, encoding: str | None = None, pulse: Pulse = no_pulse) -> list[Sheet] | Decoded:
    """The sheets of any kind of workbook; else the text, which may yet be a project, a benchmark or a table."""
    if data.startswith(_ZIP):
        with _naming_damage(name):
            archive = Archive(data, name, pulse)
            return (read_ods if "mimetype" in archive else read_xlsx)(archive).sheets()
    if data.startswith(_BINARY_WORKBOOKS):
        from solver.formats.sources.xls import read_xls  # slow to import, and seldom needed

        with _naming_damage(name):
            return read_xls(data, name, pulse).sheets()
    if data.startswith(b"%PDF-"):
        raise ShopError(f"{name} is a PDF, which holds no cells. Export the list as a workbook or as CSV.")
    if _WEB_ARCHIVE.match(data):
        with _naming_damage(name):
            parts = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
            data = b"<html>" + b"".join(
                page for part in parts if isinstance(page := part.get_payload(decode=True), bytes)
            )
    decoded = decode_text(data, name, encoding)
    if not _MARKUP.match(decoded.text):
        return decoded
    with _naming_damage(name):
        return _noting_encoding(_read_markup(decoded.text.lstrip(), name, pulse).sheets(), decoded, name)


def text_sheets(decoded: Decoded, name: str, separator: str | None = None, pulse: Pulse = no_pulse) -> list[Sheet]:
    return _noting_encoding(read_delimited(decoded.text, name, separator, pulse), decoded, name)


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except (ShopError, CancelledError, MemoryError):
        raise
    except Exception as error:  # a damaged file raises errors of a dozen kinds
        raise damaged(name) from error


def _read_markup(text: str, name: str, pulse: Pulse) -> Book:
    def pieces(text: str) -> Iterator[str]:
        return (text[start : start + PIECE] for start in pulsing(range(0, len(text), PIECE), pulse))

    book, opening = Book(name, len(text)), text[:10_000]
    if re.search(r"<(\w+:)?Workbook\s[^<>]*urn:schemas-microsoft-com:office:spreadsheet", opening):
        # Exports that are pasted together from text often leave the & in a name as it is.
        read_spreadsheet_ml(pieces(text if "<![CDATA[" in text else _BARE_AMPERSAND.sub("&amp;", text)), book)
    elif "opendocument.spreadsheet" in opening:
        read_open_document(pieces(text), book)
    else:
        read_web_page(text, book, pulse)
    if not book.pages:
        raise ShopError(f"{name} is a web page or XML without a table. {SAVE_AS_XLSX}")
    return book


def _noting_encoding(sheets: list[Sheet], decoded: Decoded, name: str) -> list[Sheet]:
    def shown(spelling: Spelling) -> str:
        return ", ".join(f"“{name}”" for name in spelling.names[:2])

    for sheet in sheets:
        sheet.encoding, sheet.spellings = decoded.encoding, decoded.spellings
    if sheets and decoded.spellings:
        taken, *rivals = decoded.spellings
        others = "; ".join(f"{rival.encoding} gives {shown(rival)}" for rival in rivals[:2])
        sheets[0].notices.append(
            f"{name} is not UTF-8 and was read as {taken.encoding}, which gives {shown(taken)}. "
            f"(If names look wrong, use --encoding{': ' if others else ''}{others}.)"
        )
    return sheets
