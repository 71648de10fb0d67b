"""How a file writes numbers, lengths of time and dates, going by its other cells. What they do not show is asked."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from functools import cached_property
from typing import Any

from solver.formats.dates import day_first_shown, from_excel_serial, to_excel_serial
from solver.formats.headers import time_header_kind
from solver.formats.importing.choices import Answer, Question
from solver.formats.importing.reading.cells import Cells
from solver.formats.importing.reading.notation import FileNotation, as_datetime
from solver.formats.importing.roles import DURATION_ROLES, MACHINE_TIMES, PIECE_ROLES, TIME_ROLES
from solver.formats.numbers import decimal_mark_shown, stated_seconds
from solver.formats.sources.sheet import Clock
from solver.formats.vocabulary import folded, unit_named
from solver.model.timescale import Moment, Unit

_DATE_ROLES = ("release", "due", "earliest", "date", "from", "to", "value", "days")
_LIKELIEST_UNITS: tuple[Unit, ...] = ("minutes", "hours", "seconds", "days")
_SERIAL_REACH = 3 * 365


class NotationGuesser:
    def __init__(self, file: FileNotation) -> None:
        self.file = file
        self.taken: dict[str, Any] = {}  # each guess, by the choice that would state it

    def _take(self, choice: str, value: str) -> str:
        self.taken[choice] = value
        return value

    def _ask(self, choice: str, row: Cells, column: int | None, text: str, *answers: tuple[str, str, str]) -> str:
        """Each answer is a value of the choice, its label, and what the cell then comes to. The first is taken."""
        if choice not in self.file.questions:
            offered = (Answer(label, {choice: value}, shown) for value, label, shown in answers)
            self.file.ask(row.question(choice, column, text, *offered))
        return answers[0][0]

    def _texts(self, *roles: str) -> set[str]:
        """In columns of these roles, and in those that a formula uses."""
        texts = set(self.file.cells_of(*roles))
        for layout in self.file.layouts:
            inputs = [column for column, role in layout.sheet.inputs.items() if role]
            texts.update(cells[column] for _, cells in (layout.body() if inputs else ()) for column in inputs)
        return texts

    @cached_property
    def _decimal_marks_shown(self) -> set[str]:
        texts = self._texts(
            *DURATION_ROLES, *PIECE_ROLES, "weight", "rate", "efficiency", "people", "load", "per_piece"
        )
        return set(map(decimal_mark_shown, texts)) - {""}

    def decimal(self, row: Cells, column: int, text: str) -> str:
        mark, shown = text[-4], self._decimal_marks_shown
        if len(shown) == 1:
            (found,) = shown
            if found != mark:
                self.file.notice(
                    f"Numbers such as 1{mark}200 were read as thousands, as others have the decimal mark “{found}”."
                )
            return self._take("decimal", found)
        separator = row.layout.sheet.separator
        if mark == "." and separator != ";" and (separator == "," or row.layout.roles[column] not in PIECE_ROLES):
            return self._take("decimal", ".")
        whole, fraction = text.replace(mark, ""), f"{float(text.replace(',', '.')):g}"
        labels = {".": "The decimal mark is a point", ",": "The decimal mark is a comma"}
        answers = (
            (own, labels[own], fraction if own == mark else whole) for own in (",." if separator == ";" else ".,")
        )
        return self._ask("decimal", row, column, f"“{text}” may be {whole} or {fraction}.", *answers)

    def durations(self, row: Cells, column: int, text: str) -> str:
        layout, header = row.layout, row.layout.headers[column]
        if isinstance(text, Clock):
            return "h:mm"
        if stated := re.search(r"(?i)h:mm|mm:ss", header):
            return stated[0].lower()
        if layout.system.durations:
            self.file.notice(
                f"Times such as 60:00 were read as minutes and seconds, as {layout.system.name} writes them."
            )
            return self._take("durations", layout.system.durations)
        unit, role = self.file.written_in(row, column), layout.roles[column]
        first, second = map(int, text.split(":"))
        is_short = unit in ("minutes", "seconds") or (
            time_header_kind(header) == "piece" and role == "time" and not layout.is_own(role)
        )
        if is_short or (unit is None and first >= 24 and role in (*TIME_ROLES, MACHINE_TIMES, "setup")):
            return self._ask(
                "durations",
                row,
                column,
                f"“{text}” may be hours and minutes, or minutes and seconds.",
                ("mm:ss", "Minutes and seconds", f"{first} min {second} s"),
                ("h:mm", "Hours and minutes", f"{first} h {second} min"),
            )
        self.file.notice("A time such as 1:30 was read as an hour and a half. (Or use --durations mm:ss.)")
        return self._take("durations", "h:mm")

    @cached_property
    def _date_orders_shown(self) -> set[bool | None]:
        return {day_first_shown(text) for text in self._texts(*_DATE_ROLES)} - {None}

    def date_order(self, row: Cells, column: int, text: str) -> str:
        if len(self._date_orders_shown) == 1:
            first = True in self._date_orders_shown
            self.file.notice(f"Dates were read with the {'day' if first else 'month'} first, as some of them show.")
            return self._take("date_order", "dmy" if first else "mdy")
        one, other = map(int, re.findall(r"\d+", text)[:2])
        return self._ask(
            "date_order",
            row,
            column,
            f"in “{text}”, day and month cannot be told apart.",
            ("dmy", "Day first", f"day {one} of month {other}"),
            ("mdy", "Month first", f"day {other} of month {one}"),
        )

    def date_numbers(self, row: Cells, column: int, text: str, serial: float) -> str:
        start = self.file.start
        may_be_dates = start is not None or "date" in folded(row.layout.headers[column])
        if not may_be_dates or abs(serial - to_excel_serial(start or datetime.now())) > _SERIAL_REACH:
            return self._take("date_numbers", "offsets")
        day = from_excel_serial(serial)
        return self._ask(
            "date_numbers",
            row,
            column,
            f"“{text}” may be Excel's number for {day}, or a time from the start.",
            ("excel", "A date", str(day)),
            ("offsets", "A time from the start", f"{text} after the start"),
        )

    def start(self, cause: str, releases: Sequence[Moment | None]) -> datetime:
        days = (as_datetime(day) for day in releases if isinstance(day, date))
        earliest = min(days, default=as_datetime(date.today()))
        proposal = Answer(f"{earliest:%Y-%m-%d %H:%M}", {"start": earliest}, "or whenever the plan begins")
        self.file.ask(Question("start", f"{cause}, but nothing says when the plan starts.", (proposal,)))
        return earliest

    def unit_of_dated(self, cause: str) -> Unit:
        return self._ask_unit(f"{cause}, but nothing says what unit the times are in.", "minutes")

    def unit(self) -> Unit | None:
        file, bare, with_unit = self.file, "", ""
        timed = [(layout, column) for layout in file.layouts for column in layout.columns(*DURATION_ROLES)]
        # The example is to come from a column that has no unit in its header.
        for layout, column in sorted(timed, key=lambda own: own[0].basis(own[1]).unit is not None):
            for text in dict.fromkeys(layout.cells_in(column)):
                if _states_unit(text):
                    with_unit = with_unit or text
                elif not bare and text[:1].isdigit() and text.strip("0.,") and text[-1].isdigit():
                    bare, under = text, layout.column_name(column)
        headers = (layout.basis(column).unit for layout, column in timed)
        other = next(filter(None, (*headers, *map(unit_named, file.layouts[0].cells_of("setup_unit")))), None)
        if bare and (with_unit or other):
            known = f"“{with_unit}” has a unit" if with_unit else f"one column is in {other}"
            text = f"{file.layouts[0].sheet.place}: {known}, but “{bare}” under {under} has none."
            first = file.layouts[0]
            inputs = (first.basis(column).unit for column, role in first.sheet.inputs.items() if role in TIME_ROLES)
            return self._ask_unit(text, next(filter(None, inputs), other or "minutes"), bare)
        if with_unit:
            file.notice(f"Times such as “{with_unit}” were turned into minutes.")
            return "minutes"
        return None

    def _ask_unit(self, text: str, likeliest: Unit, example: str = "") -> Unit:
        times = (cell for cell in self.file.cells_of(*TIME_ROLES, MACHINE_TIMES) if cell[:1].isdigit())
        example, units = example or next(times, "1"), dict.fromkeys((likeliest, *_LIKELIEST_UNITS))
        answers = tuple(Answer(unit.capitalize(), {"unit": unit}, f"{example} {unit}") for unit in units)
        self.file.ask(Question("unit", text, answers))
        return likeliest


def _states_unit(text: str) -> bool:
    try:
        return stated_seconds(text, lambda _: ".") is not None
    except ValueError:
        return False
