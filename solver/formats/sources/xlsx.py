"""Excel's .xlsx, Transitional and Strict.

The libraries for it drop what decides a plan (errors, formulas without a result, hidden rows, number formats) or take
several times as long, so the few elements that hold cells are read here.
"""

import posixpath
import re
from functools import lru_cache
from urllib.parse import unquote

from solver.formats.sources import cell_values
from solver.formats.sources.archive import Archive
from solver.formats.sources.book import SAVE_AS_XLSX, Book, Page
from solver.formats.sources.cell_values import GENERAL, NumberFormat
from solver.formats.sources.sheet import Exact, Unreadable, clean
from solver.formats.sources.xml_walk import Attributes, Starts, is_true, local, walk
from solver.model.errors import ShopError

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"


def read_xlsx(archive: Archive) -> Book:
    book = Book(archive.name, archive.size)
    path = _part(_relations(archive, ""), "officeDocument") or "xl/workbook.xml"
    if path.endswith(".bin"):
        raise ShopError(f"{archive.name} is a binary workbook (.xlsb). {SAVE_AS_XLSX}")
    relations = _relations(archive, path)
    listed: list[tuple[Page, str]] = []
    properties: Attributes = {}

    def add_sheet(attributes: Attributes) -> None:
        kind, target = relations.get(local(attributes).get("id", ""), ("", ""))
        if kind == "worksheet":
            page = book.add_page(_unescaped(attributes["name"]))
            page.hidden = attributes.get("state", "visible") != "visible"
            listed.append((page, target))

    starts: Starts = {"sheet": add_sheet, "workbookPr": properties.update, "calcPr": properties.update}
    walk(archive.pieces(path), book.name, starts)
    if not listed:
        raise KeyError("worksheet")
    book.from_1904 = is_true(properties.get("date1904"))
    strings = _shared_strings(archive, _part(relations, "sharedStrings"))
    formats = _formats(archive, _part(relations, "styles"))
    # A program that cannot calculate asks Excel to do so on opening.
    unproven = is_true(properties.get("fullCalcOnLoad"))
    for page, target in listed:
        if not page.hidden:
            _SheetReader(page, strings, formats, unproven).read(archive, target)
    if properties.get("calcMode") == "manual" and not is_true(properties.get("calcOnSave", "1")):
        book.warnings.append(
            f"{book.name} is set not to calculate when it is saved, so its formulas may show old results. "
            "Recalculate it in Excel, and save it."
        )
    return book


def _relations(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by id."""
    folder, file = posixpath.split(part)
    path, found = posixpath.join(folder, "_rels", f"{file}.rels"), {}

    def add(attributes: Attributes) -> None:
        target = posixpath.normpath(posixpath.join("/", folder, unquote(attributes["Target"]).replace("\\", "/")))
        found[attributes["Id"]] = attributes["Type"].rpartition("/")[2], target.lstrip("/")

    if path in archive:
        walk(archive.pieces(path), archive.name, {"Relationship": add})
    return found


def _part(relations: dict[str, tuple[str, str]], kind: str) -> str:
    return next((path for own_kind, path in relations.values() if own_kind == kind), "")


def _unescaped(text: str) -> str:
    if "_x" in text:  # a sign beyond 16 bits is escaped as two halves
        halves = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
        text = halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return clean(text)


class _RichText:
    """Joins the runs of a string, without the pronunciation that Japanese Excel keeps beside them."""

    def __init__(self) -> None:
        self.text: list[str] = []
        self._runs: list[str] = []
        self.starts = {"t": lambda _: self.text.clear()}
        self.ends = {"t": self._end_run, "rPh": self._drop_run}

    def _end_run(self) -> None:
        self._runs.append("".join(self.text))

    def _drop_run(self) -> None:
        del self._runs[-1:]

    def take(self) -> str:
        joined = "".join(self._runs)
        self._runs.clear()
        return joined


def _shared_strings(archive: Archive, path: str) -> list[str]:
    strings: list[str] = []
    rich = _RichText()
    if path := next((path for path in (path, "xl/sharedStrings.xml") if path in archive), ""):
        ends = {**rich.ends, "si": lambda: strings.append(_unescaped(rich.take()))}
        walk(archive.pieces(path), archive.name, rich.starts, ends, rich.text)
    return strings


def _formats(archive: Archive, path: str) -> dict[str, NumberFormat]:
    """By the number of a cell's style."""
    known = {str(number): shown for number, shown in cell_values.BUILT_IN_FORMATS.items()}
    own: list[Attributes] = []
    styles: list[str] = []
    formats: dict[str, NumberFormat] = {}

    def end_formats() -> None:
        known.update({item["numFmtId"]: cell_values.number_format(item.get("formatCode", "")) for item in own})
        own.clear()

    def end_styles() -> None:
        formats.update({str(style): known.get(number, GENERAL) for style, number in enumerate(styles)})

    if path := next((path for path in (path, "xl/styles.xml") if path in archive), ""):
        starts = {
            "numFmt": own.append,
            "cellXfs": lambda _: styles.clear(),
            "xf": lambda style: styles.append(style.get("numFmtId", "0")),
        }
        walk(archive.pieces(path), archive.name, starts, {"numFmts": end_formats, "cellXfs": end_styles})
    return formats


@lru_cache(2**15)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,7}", letters):
        raise ValueError(letters)
    return sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(letters.upper()))) - 1


def _area(reference: str) -> tuple[range, range]:
    first, _, last = reference.replace("$", "").partition(":")
    left, right = first.rstrip(_DIGITS), (last or first).rstrip(_DIGITS)
    rows = range(int(first[len(left) :]) - 1, int((last or first)[len(right) :]))
    return rows, range(_column(left), _column(right) + 1)


class _SheetReader:
    def __init__(self, page: Page, strings: list[str], formats: dict[str, NumberFormat], unproven: bool) -> None:
        self._page, self._strings, self._formats, self._unproven = page, strings, formats, unproven
        self._rich = _RichText()
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._value: str | None = None
        self._formula: str | None = None
        self._formula_attributes: Attributes = {}
        self._arrays: list[tuple[str, str]] = []
        self._text_of = lru_cache(2**14)(self._text)

    def read(self, archive: Archive, path: str) -> None:
        page, rich = self._page, self._rich
        starts = {
            "row": self._start_row,
            "c": self._start_cell,
            "f": self._start_formula,
            "col": self._start_columns,
            "mergeCell": lambda merged: page.merge(*_area(merged["ref"])),
        }
        ends = {"c": self._end_cell, "v": self._end_value, "f": self._end_formula, "is": self._end_string}
        walk(archive.pieces(path), archive.name, {**starts, **rich.starts}, {**ends, **rich.ends}, rich.text)
        for reference, formula in self._arrays:  # one formula for several cells, which stands in the first alone
            rows, columns = _area(reference)
            page.fill(rows, columns, Unreadable(f"={formula}"))

    def _start_columns(self, columns: Attributes) -> None:
        if is_true(columns.get("hidden")) or float(columns.get("width", 1)) == 0:
            self._page.hidden_columns.append(range(int(columns["min"]) - 1, int(columns["max"])))

    def _start_row(self, row: Attributes) -> None:
        self._row, self._column = int(float(row["r"])) - 1 if "r" in row else self._row + 1, -1
        if is_true(row.get("hidden")) or (row.get("ht") == "0" and is_true(row.get("customHeight"))):
            self._page.hidden_rows.append(range(self._row, self._row + 1))

    def _start_cell(self, cell: Attributes) -> None:
        self._cell, self._value, self._formula = cell, None, None
        self._rich.text.clear()

    def _start_formula(self, formula: Attributes) -> None:
        self._formula_attributes = formula

    def _end_formula(self) -> None:
        self._formula = "".join(self._rich.text).strip() or "…"
        self._rich.text.clear()

    def _end_value(self) -> None:
        self._value = "".join(self._rich.text)

    def _end_string(self) -> None:
        self._value = self._rich.take()

    def _end_cell(self) -> None:
        cell, value = self._cell, self._value
        self._column = _column(cell["r"].rstrip(_DIGITS)) if "r" in cell else self._column + 1
        kind = cell.get("t", "n")
        if kind == "s" and value:
            text = self._strings[int(value)]
        else:
            text = self._text_of(value or "", kind, cell.get("s", "0"))
        if self._formula is not None:
            # Only a formula that gives text can give nothing.
            uncalculated = not text and (value is None or kind != "str")
            if uncalculated:
                text = Unreadable(f"={self._formula}")
            elif self._unproven:
                self._page.note_unproven_formula(self._row, self._column, self._formula, text)
            if self._formula_attributes.get("t") == "array" and (uncalculated or (self._unproven and text == "0")):
                self._arrays.append((self._formula_attributes["ref"], self._formula))
        self._page.put(self._row, self._column, text)

    def _text(self, value: str, kind: str, style: str) -> str:
        if kind in ("str", "inlineStr"):
            return _unescaped(value)
        value, shown, from_1904 = value.strip(), self._formats.get(style, GENERAL), self._page.book.from_1904
        if kind == "e":
            return Unreadable(value or "#VALUE!")
        if not value:
            return ""
        if kind == "b":
            return cell_values.truth_cell(is_true(value.lower()))
        if kind == "d":
            return cell_values.iso_cell(value, shown, from_1904)
        if len(value) > 15 and value.isascii() and value.isdigit():  # an order number too long for a float
            return Exact(value)
        try:
            return cell_values.number_cell(float(value), shown, from_1904)
        except ValueError:
            return clean(value)
