"""Reads the cells of one import, and collects its faults, questions and notices."""

import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time
from functools import cached_property
from typing import Any, TypeVar

from solver.formats.cells import is_blank
from solver.formats.columns import Column
from solver.formats.dates import day_first_shown, from_excel_serial, parse_date, to_excel_serial
from solver.formats.files import Pulse
from solver.formats.numbers import decimal_mark_shown, parse_amount, parse_duration, parse_number, stated_seconds
from solver.formats.sources.sheet import Unreadable
from solver.formats.tables.choices import Answer, Fault, ImportChoices, Question
from solver.formats.tables.layout import IGNORE, MACHINE_TIMES, TIME_ROLES, Layout
from solver.formats.vocabulary import folded, split_unit, unit_named, word_meaning
from solver.model.errors import ShopError
from solver.model.rows import Typo
from solver.model.timescale import Moment, Unit

_Value = TypeVar("_Value")
DURATION_ROLES = (*TIME_ROLES, MACHINE_TIMES, "setup", "wait")
_DATE_ROLES = ("release", "due", "from", "to", "value")
_MOST_FAULTS = 5000
_SERIAL_REACH = 3 * 365


class Row:
    """A row of a table. A cell that cannot be read becomes a fault, and a typo for the shop to keep."""

    __slots__ = ("cells", "index", "layout", "reader", "role_columns", "typos")

    def __init__(
        self, reader: "Reader", layout: Layout, role_columns: dict[str, int], index: int, cells: list[str]
    ) -> None:
        self.reader, self.layout, self.role_columns, self.index, self.cells = (
            reader,
            layout,
            role_columns,
            index,
            cells,
        )
        self.typos: list[Typo] = []

    def text(self, role: str) -> str:
        column = self.role_columns.get(role)
        return "" if column is None else self.cells[column]

    def name(self, role: str) -> str:
        text = self.text(role)
        if isinstance(text, Unreadable):
            self.fault(role, f"“{text}” has no value. Let Excel calculate the workbook, and save it")
        return str(text).replace("\n", " ")

    def place(self, column: int | None = None) -> str:
        where = f"{self.layout.sheet.place}, row {self.layout.sheet.number(self.index)}"
        return where if column is None else f"{where}, column {self.layout.column_name(column)}"

    def fault(self, where: str | int | None, cause: str, *, kept: bool = False) -> None:
        column = self.role_columns.get(where) if isinstance(where, str) else where
        message = f"{self.place(column)}: {cause.rstrip('.')}."
        self.reader.add_fault(Fault(message, self.layout.sheet.name, self.index, column, kept))

    def parse(
        self,
        column: int | None,
        parser: Callable[[str], _Value],
        field: str,
        machine: str = "",
        text: str | None = None,
    ) -> _Value | None:
        if column is None:
            return None
        text = self.cells[column] if text is None else text
        if is_blank(text):
            return None
        self.reader.position = (self, column)
        try:
            return parser(text)
        except ValueError as error:
            self.typos.append(Typo(field, str(text), str(error), machine))
            self.fault(column, f"“{text[:80]}” {error}", kept=bool(field))
            return None

    def value(self, role: str, parser: Callable[[str], _Value], field: str | None = None) -> _Value | None:
        return self.parse(self.role_columns.get(role), parser, role if field is None else field)

    def values(self, declared: Iterable[Column], *, kept: bool = True) -> dict[str, Any]:
        """By field, for the cells that hold something."""
        values = {}
        for own in declared:
            column = self.role_columns.get(own.role)
            if column is None or own.is_empty(text := self.cells[column]):
                continue
            self.reader.position = (self, column)
            try:
                if isinstance(text, Unreadable):
                    raise ValueError("has no value. Let Excel calculate the workbook, and save it")
                values[own.field] = own.kind.parse(text, self.reader)
            except ValueError as error:
                self.typos.append(Typo(own.field, str(text), str(error)))
                self.fault(column, f"“{text[:80]}” {error}", kept=kept)
        return values

    def duration(self, column: int | None, field: str, machine: str = "", text: str | None = None) -> float | None:
        return self.parse(column, self.reader.duration, field, machine, text)


class Reader:
    def __init__(self, layouts: list[Layout], choices: ImportChoices, pulse: Pulse) -> None:
        self.layouts, self.choices, self._pulse = layouts, choices, pulse
        self.faults: list[Fault] = []
        self.questions: dict[str, Question] = {}
        self.notices: dict[str, None] = {}
        self.stated_settings: frozenset[str] = frozenset()
        self.unit: Unit | None = None
        self.main_unit: Unit | None = None  # as the time column's header has it
        self.start: datetime | None = None
        self.first_date: tuple[str, str] | None = None  # place and text
        self.position: tuple[Row, int]  # the cell being parsed
        self._rows_read, self._row_count = 0, sum(len(layout.sheet.rows) for layout in layouts)

    def notice(self, text: str) -> None:
        self.notices[text] = None

    def ask(self, choice: str, text: str, assumed: _Value) -> _Value:
        self.questions.setdefault(choice, Question(choice, text, (Answer(str(assumed), {choice: assumed}),)))
        return assumed

    def add_fault(self, fault: Fault) -> None:
        self.faults.append(fault)
        if len(self.faults) >= _MOST_FAULTS:
            raise ShopError(*(found.message for found in self.faults), "Reading stopped here, after so many problems.")

    def rows(self, table: str) -> Iterator[Row]:
        for layout in (layout for layout in self.layouts if layout.table == table):
            width, sheet = len(layout.headers), layout.sheet
            role_columns = {role: column for column, role in reversed(list(enumerate(layout.roles)))}
            for index in range(layout.header_row + 1, len(sheet.rows)):
                cells = sheet.rows[index]
                self._rows_read += 1
                if self._rows_read % 1024 == 0:
                    self._pulse(min(1.0, self._rows_read / self._row_count))
                if not any(cells):
                    continue
                row = Row(
                    self,
                    layout,
                    role_columns,
                    index,
                    cells + [""] * (width - len(cells)) if len(cells) < width else cells,
                )
                if width > 1 and row.cells == layout.headers:
                    self.notice(f"{row.place()} repeats the header and was left out.")
                elif sheet.separator and len(cells) > layout.width and any(cells[layout.width :]):
                    extra = sheet.separator.join(cells[layout.width - 1 :])
                    row.fault(
                        None,
                        f"“{extra[:80]}” makes more cells than the header has. "
                        f"Put quotes round a cell that holds “{sheet.separator}”",
                    )
                else:
                    yield row

    def note_unused_columns(self) -> None:
        for layout in self.layouts:
            body = layout.sheet.rows[layout.header_row + 1 :]
            unused = [
                layout.column_name(column)
                for column in layout.columns(IGNORE)
                if layout.headers[column] or any(column < len(cells) and cells[column] for cells in body)
            ]
            if unused:
                self.notice(f"{layout.sheet.place}: columns not used: {', '.join(unused)}.")
            if titles := sum(map(any, layout.sheet.rows[: layout.header_row])):
                self.notice(
                    f"{layout.sheet.place}: the header is in row {layout.sheet.number(layout.header_row)}; "
                    f"{titles} title row(s) above it were left out."
                )

    def cells_of(self, *roles: str) -> Iterator[str]:
        for layout in self.layouts:
            for column in layout.columns(*roles):
                yield from (
                    cells[column] for cells in layout.sheet.rows[layout.header_row + 1 :] if column < len(cells)
                )

    # Numbers

    @cached_property
    def _decimal_marks_shown(self) -> set[str]:
        return {decimal_mark_shown(text) for text in set(self.cells_of(*DURATION_ROLES, "quantity", "weight"))} - {""}

    def decimal_mark(self, text: str) -> str:
        if self.choices.decimal:
            return self.choices.decimal
        row, column = self.position
        mark, shown = text[-4], self._decimal_marks_shown
        if len(shown) == 1:
            (found,) = shown
            if found != mark:
                self.notice(
                    f"Numbers such as {text} were read as thousands, because others have the decimal mark “{found}”."
                )
            return found
        separator = row.layout.sheet.separator
        if mark == "." and separator != ";" and (separator == "," or row.layout.roles[column] != "quantity"):
            return "."
        question = (
            f"{row.place(column)}: “{text}” may be {text.replace(mark, '')} or {float(text.replace(',', '.')):g}."
        )
        return self.ask("decimal", question, "," if separator == ";" else ".")

    def amount(self, text: str) -> float:
        if self.position[0].layout.roles[self.position[1]] == "quantity":
            text = (
                re.sub(r"(?i)(?<=\d) ?(pcs?|pieces|ea|st|stk|stück|units?|件)\.?$", "", text)
                if text[-1:].isalpha()
                else text
            )
        return parse_amount(text, self.decimal_mark)

    def column_unit(self, layout: Layout, column: int) -> Unit | None:
        header = layout.headers[column]
        if layout.roles[column] == MACHINE_TIMES:  # "Line S" is a machine; "Saw (min)" has a unit
            bracket = re.search(r"[(\[](\w+)\.?[)\]]$", header)
            return unit_named(bracket[1]) if bracket and len(bracket[1]) + bracket[1].count("h") > 1 else None
        return split_unit(header)[1]

    def duration(self, text: str) -> float:
        row, column = self.position
        written_in = self.column_unit(row.layout, column)
        if self.choices.unit and written_in == self.main_unit:
            written_in = None  # the planner overruled the header
        if unit_text := row.text("time_unit"):
            if unit_named(unit_text) is None:
                raise ValueError(f"has the unit “{unit_text}”, which is not seconds, minutes, hours or days")
            written_in = (
                unit_named(unit_text) if row.layout.roles[column] in TIME_ROLES else written_in or unit_named(unit_text)
            )
        return parse_duration(text, self.unit, self.decimal_mark, written_in)

    # Dates

    @cached_property
    def _date_orders_shown(self) -> set[bool | None]:
        return {day_first_shown(text) for text in set(self.cells_of(*_DATE_ROLES))} - {None}

    def day_first(self, text: str) -> bool:
        if self.choices.date_order:
            return self.choices.date_order == "dmy"
        if len(self._date_orders_shown) == 1:
            first = True in self._date_orders_shown
            self.notice(f"Dates were read with the {'day' if first else 'month'} first, as some of them show.")
            return first
        row, column = self.position
        self.ask("date_order", f"{row.place(column)}: in “{text}”, day and month cannot be told apart.", "dmy")
        return True

    def moment(self, text: str) -> Moment:
        row, column = self.position
        moment: Moment
        if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", text):
            moment = parse_date(text, self.day_first)
        elif ":" not in text and stated_seconds(text, self.decimal_mark) is not None:
            return parse_duration(text, self.unit, self.decimal_mark)
        else:
            try:
                number = parse_number(text, self.decimal_mark)
            except ValueError:
                if isinstance(text, Unreadable):
                    raise
                moment = parse_date(text, self.day_first)
            else:
                if not self._is_excel_date(number, text):
                    written_in = self.column_unit(row.layout, column)
                    return parse_duration(text, self.unit, self.decimal_mark, written_in) if written_in else number
                moment = from_excel_serial(number)
        self.first_date = self.first_date or (row.place(column), text)
        return moment

    def _is_excel_date(self, number: float, text: str) -> bool:
        row, column = self.position
        if row.layout.table == "settings" and word_meaning("settings", row.text("setting")) == "start":
            return number > 20_000
        if self.choices.date_numbers:
            return self.choices.date_numbers == "excel"
        if self.start is None and "date" not in folded(row.layout.headers[column]):
            return False
        if abs(number - to_excel_serial(self.start or datetime.now())) > _SERIAL_REACH:
            return False
        question = (
            f"{row.place(column)}: “{text}” may be Excel's number for {from_excel_serial(number)}, "
            "or a time from the start."
        )
        return self.ask("date_numbers", question, "excel") == "excel"


def as_datetime(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
