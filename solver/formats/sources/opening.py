"""Tells the formats apart by their content."""

from solver.formats.files import Pulse, no_pulse
from solver.formats.sources.decoding import Decoded, decode_text
from solver.formats.sources.delimited import read_delimited
from solver.formats.sources.sheet import Sheet
from solver.formats.sources.workbook import SAVE_AS_XLSX, read_workbook
from solver.model.errors import ShopError


def open_source(data: bytes, name: str, encoding: str | None = None, pulse: Pulse = no_pulse) -> list[Sheet] | Decoded:
    """The sheets of any kind of workbook; else the text, which may yet be a project, a benchmark or a table."""
    if data.startswith(b"PK\x03\x04"):
        return read_workbook(data, name, pulse)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ShopError(f"{name} is an old .xls workbook, or has a password. {SAVE_AS_XLSX}")
    decoded = decode_text(data, name, encoding)
    if decoded.text[:1000].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise ShopError(f"{name} is a web page or XML, not a table. {SAVE_AS_XLSX}")
    return decoded


def text_sheets(decoded: Decoded, name: str, separator: str | None = None, pulse: Pulse = no_pulse) -> list[Sheet]:
    sheets = read_delimited(decoded.text, name, separator, pulse)
    for sheet in sheets:
        sheet.encoding = decoded.encoding
    if decoded.guessed:
        sheets[0].notices.append(
            f"{name} is not UTF-8 and was read as {decoded.encoding}. (If names look wrong, use --encoding.)"
        )
    return sheets
