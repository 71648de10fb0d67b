"""How one file writes numbers, lengths of time and dates. What it does not show, the planner is asked."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import cached_property

from solver.formats.dates import day_first_shown, from_excel_serial, parse_date, to_excel_serial
from solver.formats.headers import Basis, parse_basis, time_header_kind
from solver.formats.numbers import decimal_mark_shown, parse_amount, parse_duration, parse_number, stated_seconds
from solver.formats.sources.sheet import Clock
from solver.formats.tables.choices import Answer, ImportChoices, Question
from solver.formats.tables.findings import Findings
from solver.formats.tables.layout import Layout
from solver.formats.tables.roles import DURATION_ROLES, MACHINE_TIMES, TIME_ROLES, UNIT_ROLES
from solver.formats.vocabulary import folded, word_meaning
from solver.model.timescale import Moment, Unit

_DATE_ROLES = ("release", "due", "earliest", "from", "to", "value", "days")
_PIECE_ROLES = ("quantity", "step_quantity", "done_quantity", "per", "batch_size", "send_ahead")
_SERIAL_REACH = 3 * 365
_DAYS_TO_1904 = 1462
_TWO_PART_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)", re.ASCII)
_PIECES = re.compile(r"(?i)(?<=\d) ?(pcs?|pieces|ea|st|stk|stück|units?|件)\.?$")


class Cells:
    """A row of a table."""

    __slots__ = ("cells", "index", "layout", "role_columns")

    def __init__(self, layout: Layout, role_columns: dict[str, int], index: int, cells: list[str]) -> None:
        self.layout, self.role_columns, self.index, self.cells = layout, role_columns, index, cells

    def text(self, role: str) -> str:
        column = self.role_columns.get(role)
        return "" if column is None else self.cells[column]

    @property
    def number(self) -> int:
        layout, row, _ = self.layout.traced(self.index, None)
        return layout.sheet.number(row)

    def place(self, column: int | None = None) -> str:
        layout, _, column = self.layout.traced(self.index, column)
        where = f"{layout.sheet.place}, row {self.number}"
        return where if column is None else f"{where}, column {layout.column_name(column)}"

    def question(self, choice: str, column: int | None, text: str, *answers: Answer) -> Question:
        layout, row, traced = self.layout.traced(self.index, column)
        columns = () if traced is None else (traced,)
        return Question(choice, f"{self.place(column)}: {text}", answers, layout.sheet.name, (row,), columns)

    def basis_in(self, role: str) -> Basis | None:
        """What the row's cell of a unit or a basis says."""
        if not (text := self.text(role)):
            return None
        basis = parse_basis(self.layout.system.bases.get(text, text))
        if basis is None:
            raise ValueError(f"has the unit “{text}”, which is not seconds, minutes, hours or days")
        return basis


class FileNotation(Findings):
    def __init__(self, layouts: list[Layout], choices: ImportChoices) -> None:
        super().__init__()
        self.layouts, self.choices = layouts, choices
        self.unit: Unit | None = None
        self.overruled_unit: Unit | None = None  # the time column's, where the planner chose another
        self.start: datetime | None = None
        self.first_date: tuple[str, str] | None = None  # place and text
        self.position: tuple[Cells, int]  # the cell being parsed

    def cells_of(self, *roles: str) -> Iterator[str]:
        for layout in self.layouts:
            yield from layout.cells_of(*roles)

    def _ask_here(self, choice: str, text: str, *answers: tuple[str, str, str]) -> None:
        """Each answer is a value of the choice, its label, and what the cell then comes to."""
        if choice not in self.questions:
            row, column = self.position
            self.ask(
                row.question(
                    choice, column, text, *(Answer(label, {choice: value}, shown) for value, label, shown in answers)
                )
            )

    # Numbers

    @cached_property
    def _decimal_marks_shown(self) -> set[str]:
        texts = set(self.cells_of(*DURATION_ROLES, *_PIECE_ROLES, "weight", "rate", "efficiency"))
        return set(map(decimal_mark_shown, texts)) - {""}

    def decimal_mark(self, text: str) -> str:
        if self.choices.decimal:
            return self.choices.decimal
        row, column = self.position
        mark, shown = text[-4], self._decimal_marks_shown
        if len(shown) == 1:
            (found,) = shown
            if found != mark:
                self.notice(
                    f"Numbers such as 1{mark}200 were read as thousands, as others have the decimal mark “{found}”."
                )
            return found
        separator = row.layout.sheet.separator
        if mark == "." and separator != ";" and (separator == "," or row.layout.roles[column] not in _PIECE_ROLES):
            return "."
        whole, fraction = text.replace(mark, ""), f"{float(text.replace(',', '.')):g}"
        marks = ",." if separator == ";" else ".,"
        labels = {".": "The decimal mark is a point", ",": "The decimal mark is a comma"}
        self._ask_here(
            "decimal",
            f"“{text}” may be {whole} or {fraction}.",
            *((own, labels[own], fraction if own == mark else whole) for own in marks),
        )
        return marks[0]

    def amount(self, text: str) -> float:
        row, column = self.position
        if text[-1:].isalpha() and row.layout.roles[column] in _PIECE_ROLES:
            text = _PIECES.sub("", text)
        return parse_amount(text, self.decimal_mark)

    # Lengths of time

    def written_in(self, row: Cells, column: int) -> Unit | None:
        """The unit of a bare number: its own unit column's, its header's, or else that of the row's time."""
        role, stated = row.layout.roles[column], row.layout.basis(column).unit
        if stated == self.overruled_unit:
            stated = None
        if stated and role in TIME_ROLES and role != "time":  # a column of units is then the standard's beside it
            return stated
        own = row.basis_in(UNIT_ROLES.get(role, ""))
        if role in TIME_ROLES and (basis := row.basis_in("basis")) and basis.unit:
            return basis.unit
        if (own and own.unit) or stated:
            return (own and own.unit) or stated
        shared = row.basis_in("time_unit")
        return shared.unit if shared else None

    def duration(self, text: str) -> float:
        row, column = self.position
        if ":" in text and (clock := _TWO_PART_CLOCK.fullmatch(text)) and self._is_minutes_and_seconds(text, clock):
            text = f"{clock[1]} min {clock[2]} s"
        return parse_duration(text, self.unit, self.decimal_mark, self.written_in(row, column))

    def _is_minutes_and_seconds(self, text: str, clock: re.Match[str]) -> bool:
        row, column = self.position
        layout, header = row.layout, row.layout.headers[column]
        if layout.table == "settings":
            return False
        if self.choices.durations:
            return self.choices.durations == "mm:ss"
        if isinstance(text, Clock):
            return False
        if stated := re.search(r"(?i)h:mm|mm:ss", header):
            return stated[0].lower() == "mm:ss"
        if layout.system.durations:
            self.notice(f"Times such as 60:00 were read as minutes and seconds, as {layout.system.name} writes them.")
            return layout.system.durations == "mm:ss"
        unit, role = self.written_in(row, column), layout.roles[column]
        is_short = unit in ("minutes", "seconds") or (
            time_header_kind(header) == "piece" and role == "time" and not layout.is_own(role)
        )
        if is_short or (unit is None and int(clock[1]) >= 24 and role in (*TIME_ROLES, MACHINE_TIMES, "setup")):
            first, second = int(clock[1]), int(clock[2])
            self._ask_here(
                "durations",
                f"“{text}” may be hours and minutes, or minutes and seconds.",
                ("mm:ss", "Minutes and seconds", f"{first} min {second} s"),
                ("h:mm", "Hours and minutes", f"{first} h {second} min"),
            )
            return True
        self.notice("A time such as 1:30 was read as an hour and a half. (Or use --durations mm:ss.)")
        return False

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
        one, other = map(int, re.findall(r"\d+", text)[:2])
        self._ask_here(
            "date_order",
            f"in “{text}”, day and month cannot be told apart.",
            ("dmy", "Day first", f"day {one} of month {other}"),
            ("mdy", "Month first", f"day {other} of month {one}"),
        )
        return True

    def moment(self, text: str) -> Moment:
        row, column = self.position
        moment: Moment
        if text[0] in "\"'“”":
            text = text.strip("\"'“” ")
        if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d", text):
            moment = parse_date(text, self.day_first)
        elif (isinstance(text, Clock) or ":" not in text) and stated_seconds(text, self.decimal_mark) is not None:
            return parse_duration(text, self.unit, self.decimal_mark)
        else:
            try:
                number = parse_number(text, self.decimal_mark)
            except ValueError:
                moment = parse_date(text, self.day_first)
            else:
                serial = number + _DAYS_TO_1904 * row.layout.sheet.from_1904
                if not self._is_excel_date(serial, text):
                    written_in = row.layout.basis(column).unit
                    return parse_duration(text, self.unit, self.decimal_mark, written_in) if written_in else number
                moment = from_excel_serial(serial)
        self.first_date = self.first_date or (row.place(column), text)
        return moment

    def _is_excel_date(self, serial: float, text: str) -> bool:
        row, column = self.position
        if row.layout.table == "settings" and word_meaning("settings", row.text("setting")) == "start":
            return serial > 20_000
        if self.choices.date_numbers:
            return self.choices.date_numbers == "excel"
        if self.start is None and "date" not in folded(row.layout.headers[column]):
            return False
        if abs(serial - to_excel_serial(self.start or datetime.now())) > _SERIAL_REACH:
            return False
        day = from_excel_serial(serial)
        self._ask_here(
            "date_numbers",
            f"“{text}” may be Excel's number for {day}, or a time from the start.",
            ("excel", "A date", str(day)),
            ("offsets", "A time from the start", f"{text} after the start"),
        )
        return True


def as_datetime(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time())
