"""The machines and times in one row of the Operations table, long or wide."""

import re
from functools import lru_cache

from solver.formats.cells import is_blank
from solver.formats.columns import OPTION_COLUMNS
from solver.formats.tables.layout import MACHINE_TIMES, TIME_ROLES
from solver.formats.tables.machine_lists import split_machines
from solver.formats.tables.names import Names
from solver.formats.tables.reader import Reader, Row
from solver.model.limits import enforce_limits
from solver.model.rows import Option

_MARKERS = frozenset((0, 999, 9999, 99999, 999999))


class OptionReader:
    def __init__(self, reader: Reader, machines: Names) -> None:
        self._reader, self._machines = reader, machines
        layout = reader.layouts[0]
        self._declared = {name.casefold() for name in machines.known}
        self._machine_columns, self._time_columns = (
            layout.columns("machine", "alternative"),
            layout.columns(*TIME_ROLES),
        )
        self._setup_column = layout.column("setup")
        self._alone: set[str] | None = None
        self._lists: dict[str, list[tuple[str, str]]] = {}
        self._times: dict[tuple[int, type, str, str], float] = {}
        self._option = lru_cache(2**16)(Option)
        self.wide_columns = {} if self._machine_columns else self._wide_columns()

    def _wide_columns(self) -> dict[int, str]:
        layout, columns = self._reader.layouts[0], {}
        for column in layout.columns(MACHINE_TIMES):
            name = layout.column_name(column)
            if self._reader.column_unit(layout, column) and name.casefold() not in self._declared:
                name = re.sub(r"\s*[(\[][^(\[]*$", "", name) or name
            columns[column] = self._machines.get(name)
        enforce_limits(machines=len(columns), place=layout.sheet.place)
        return columns

    def names_a_machine(self, row: Row) -> bool:
        return any(row.cells[column] for column in self._machine_columns)

    def is_empty(self, row: Row) -> bool:
        return all(
            is_blank(row.cells[column]) for column in (*self._time_columns, *self.wide_columns)
        ) and not self.names_a_machine(row)

    def read(self, row: Row) -> list[Option]:
        basis = row.values(OPTION_COLUMNS[3:])
        options = self._read_wide(row) if self.wide_columns else self._read_long(row)
        return [option._replace(**basis) for option in options] if basis else options

    def _duration(
        self, row: Row, column: int | None, field: str, machine: str, text: str | None = None
    ) -> float | None:
        """Large tables repeat a few texts, so each is parsed once."""
        if column is None:
            return None
        text = row.cells[column] if text is None else text
        key = (column, type(text), text, row.text("time_unit"))
        time = self._times.get(key)
        if time is None and (time := row.duration(column, field, machine, text)) is not None:
            self._times[key] = time
        return time

    def _read_wide(self, row: Row) -> list[Option]:
        setup = self._duration(row, self._setup_column, "setup", "") or 0.0
        cells = row.cells
        read = [
            (name, self._duration(row, column, "time", name))
            for column, name in self.wide_columns.items()
            if cells[column]
        ]
        options = [self._option(name, time, setup) for name, time in read if time is not None]
        if row.typos:
            return options + [Option(typo.machine, 0.0, setup) for typo in row.typos if typo.machine]
        if self._reader.choices.markers == "times":
            return options
        real = [option for option in options if option.time not in _MARKERS]
        if not real:
            # The lowest is the real time, unless every machine bears the mark for "cannot".
            lowest = min((option.time for option in options), default=0)
            if (
                lowest == 0
                or len(options) < max(2, len(self.wide_columns))
                or lowest < max(option.time for option in options)
            ):
                real = [option for option in options if option.time == lowest]
        for marker in (
            {option.time for option in options} - {option.time for option in real} if len(real) < len(options) else ()
        ):
            self._reader.notice(
                f"{marker:g} was taken to mean that a machine cannot do the operation. (Or use --markers times.)"
            )
        return real

    def _read_long(self, row: Row) -> list[Option]:
        options = []
        for index, column in enumerate(self._machine_columns):
            if not (text := row.cells[column]) or (index and is_blank(text)):
                continue
            if type(text) is not str and text.startswith(("=", "#")):
                row.fault(column, f"“{text}” has no value. Let Excel calculate the workbook, and save it")
            listed = self._listed(text)
            time_column = self._time_columns[min(index, len(self._time_columns) - 1)] if self._time_columns else column
            times = (
                re.split(r"\s*[;|/\n]\s*|, ", row.cells[time_column]) if len(listed) > 1 and self._time_columns else []
            )
            for position, (machine, own_time) in enumerate(listed):
                time_text = (
                    times[position]
                    if len(times) == len(listed)
                    else row.cells[time_column]
                    if self._time_columns
                    else own_time
                )
                time = self._duration(row, time_column, "time", machine, time_text)
                setup = self._duration(row, self._setup_column, "setup", machine)
                if is_blank(time_text) and not row.text("rate"):
                    if setup is None:
                        row.fault(time_column, f"the time on {machine} is missing. Write 0 for a step that takes none")
                        continue
                    self._reader.notice("Rows with a setup but no time were read as taking their setup only.")
                # Under a typo too, so that mending the time keeps the setup.
                options.append(self._option(machine, time or 0.0, setup or 0.0))
        return options

    def _listed(self, text: str) -> list[tuple[str, str]]:
        if text not in self._lists:
            pairs = [(str(text).replace("\n", " "), "")]
            if text.casefold() not in self._declared and self._reader.choices.machine_lists != "whole":
                if self._alone is None:
                    self._alone = self._declared | {cell.casefold() for cell in set(self._reader.cells_of("machine"))}
                pairs = split_machines(text, self._alone, with_times=not self._time_columns) or pairs
            if len(pairs) > 1 and not any(len(listed) > 1 for listed in self._lists.values()):
                self._reader.notice(
                    f"Cells such as “{text}” were read as lists of machines. (Or use --machine-lists whole.)"
                )
            self._lists[text] = [(self._machines.get(name), time) for name, time in pairs]
        return self._lists[text]
