"""The Shifts and Downtime tables."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from garrhc_gui.tables.grids.cells import known_spelling, with_typo, with_values
from garrhc_gui.tables.grids.columns import DAYS, DOWNTIMES, SHIFTS, Column
from garrhc_gui.tables.grids.grid import Edits
from garrhc_gui.tables.grids.record_grid import RecordGrid
from solver.editing.resource_references import downtime_scopes
from solver.formats.columns import parse_shift_days, shift_days_text
from solver.model.rows import Downtime, Shift, Typo
from solver.model.shop import Shop

SCOPE, BEGIN, END = range(3)


class ShiftsGrid(RecordGrid):
    thing, table, offered = "shift", "shifts", SHIFTS

    def blank(self, records: Sequence[Shift]) -> Shift:
        return Shift(records[-1].calendar if records else "Standard", frozenset(range(5)))

    def suggestions(self, row: int, column: int) -> list[str]:
        return [] if column else list(dict.fromkeys(shift.calendar for shift in self.records))

    def placeholder(self, row: int, column: int) -> str:
        return "" if self.row_count else ("a name", "Mon-Fri", "06:00", "14:00")[column]

    def _shown(self, record: Shift, column: Column) -> str:
        return shift_days_text(record) if column is DAYS else super()._shown(record, column)

    def _with_cell(self, record: Shift, column: Column, text: str) -> Any:
        if column is not DAYS:
            return super()._with_cell(record, column, text)
        try:
            days, dates = parse_shift_days(text, self.cells.typed)
        except ValueError as error:
            return with_typo(record, Typo(DAYS.field, text, str(error)))
        return with_values(record, DAYS.field, days=days, dates=dates)

    def _followed(self, shop: Shop) -> Shop:
        """Machines and operators follow a calendar whose last row was renamed."""
        left = {shift.calendar for shift in shop.shifts}
        renamed = {
            old.calendar: new.calendar
            for old, new in zip(self.shop.shifts, shop.shifts, strict=False)
            if old.calendar and old.calendar not in left
        }

        def followed(rows: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(replace(row, calendar=renamed.get(row.calendar, row.calendar)) for row in rows)

        return replace(shop, machines=followed(shop.machines), operators=followed(shop.operators)) if renamed else shop


class DowntimeGrid(RecordGrid):
    thing, table, offered = "downtime", "downtimes", DOWNTIMES

    @cached_property
    def _scopes(self) -> Collection[str]:
        return dict.fromkeys(downtime_scopes(self.shop, self._usage.names("tool")))

    def blank(self, records: Sequence[Downtime]) -> Downtime:
        return Downtime()

    def known(self, record: Downtime, field: str) -> Collection[str]:
        return self._scopes if field == "machine" else ()

    def placeholder(self, row: int, column: int) -> str:
        if column > END:
            return ""
        if row >= self.row_count:
            return "" if row else ("all", "a date", "")[column]
        stop = self.records[row]
        return ("all", "", "that day" * (stop.end is None and stop.last is not None))[column]

    def understood(self, edits: Edits) -> Edits:
        """A new row that begins with a date is a holiday: it goes under From."""
        return {
            row: {column + 1: text for column, text in texts.items()}
            if row >= self.row_count and not texts.get(END) and self._is_date(texts.get(SCOPE, ""))
            else texts
            for row, texts in edits.items()
        }

    def _is_date(self, text: str) -> bool:
        try:
            return known_spelling(text, self._scopes) not in self._scopes and isinstance(
                self.cells.read_moment(text), date
            )
        except ValueError:
            return False
