"""Operations as a grid: a column of times per machine."""

from collections.abc import Mapping
from dataclasses import replace

from garrhc_gui.tables.grids.cells import Cells, known_spelling
from garrhc_gui.tables.grids.columns import Column
from garrhc_gui.tables.grids.grid import Edits
from garrhc_gui.tables.grids.operations_table import JOB, NAME, OperationsTable
from garrhc_gui.tables.grids.time_cells import read_time
from garrhc_gui.tables.grids.usage import Usage
from solver.editing.machines import with_machine
from solver.formats.cells import DURATION, is_blank
from solver.formats.files import Pulse, no_pulse
from solver.model.limits import enforce_limits
from solver.model.problem import Problem
from solver.model.resources import counted_names
from solver.model.rows import Option
from solver.model.shop import Shop

_TIME_HELP = (
    "Time per piece. Leave it empty where this cannot do the operation. For a setup of its own, write setup + time."
)
NEW_MACHINE = Column(
    "new", "+ Machine", "Type a machine's name here, or its time for this operation", width=14, kind=DURATION
)
EVERY_MACHINE = Column("every machine", "Every machine of a group", optional=True)


def time_columns(shop: Shop, usage: Usage) -> list[str]:
    """A group or a counted row stands in for its machines, unless they have times of their own."""
    names: list[str] = []
    every = ("operations", EVERY_MACHINE.field) in usage.shown
    for row in shop.machines:
        widest, *narrower = [row.group] * (row.group in shop.groups) + [row.name, *counted_names(row)]
        names += [widest, *(name for name in narrower if every or ("machine", name) in usage.shown)]
    # Times on a machine that the shop lacks must be in sight to be mended.
    return list(dict.fromkeys((*names, *usage.names("machine"))))


def _time_column(name: str, *, is_group: bool = False) -> Column:
    return Column("time", name, "Any machine of this group. " * is_group + _TIME_HELP, name, True, 6, DURATION)


class OperationsGrid(OperationsTable):
    def __init__(self, shop: Shop, usage: Usage) -> None:
        names = time_columns(shop, usage)
        super().__init__(shop, usage, (_time_column(name, is_group=name in shop.groups) for name in names))
        self.columns.append(NEW_MACHINE)
        self.offered = (*self.offered, *[EVERY_MACHINE] * bool(shop.groups))

    def placeholder(self, row: int, column: int) -> str:
        if self.columns[column] is NEW_MACHINE:
            is_next = row == self.row_count - 1 and not self.shop.operation(self.ref(row)).options
            return "name or time" * (is_next or not self.row_count)
        if not self.row_count:
            return {JOB: "job", NAME: "first step"}.get(column, "")
        return ""

    def machines_at(self, rows: list[int], columns: list[int]) -> list[str]:
        """Whole columns stand for their machines."""
        names = [self.columns[column].machine for column in columns]
        return names if len(rows) > self.row_count and all(names) else []

    def column_named(self, column: Column, text: str) -> int | None:
        if column is not NEW_MACHINE:
            return None
        return self.column_of("time", known_spelling(text, [own.machine for own in self.columns]))

    def _column_at_fault(self, problem: Problem) -> int | None:
        return self.column_of("time", problem.machine)

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        (_, texts), *others = edits.items()
        name = texts.get(len(self.columns) - 1, "")
        if others or len(texts) > 1 or not self._is_a_name(name):
            return super().edited(edits, pulse)
        known = [*self.shop.machine_index, *self.shop.groups]
        return self.shop if known_spelling(name, known) in known else with_machine(self.shop, name)

    def _is_a_name(self, text: str) -> bool:
        try:
            read_time(text, Option("", 0), Cells(replace(self.shop, unit="hours")))
        except ValueError:
            return any(map(str.isalpha, text)) and not is_blank(text)
        return False

    def _with_new_machines(self, edits: Edits) -> tuple[Shop, Mapping[int, Column]]:
        """Times in the last column, or pasted past it, make machines."""
        shop, columns = self.shop, dict(enumerate(self.columns[:-1]))
        new_columns = sorted(
            {
                column
                for texts in edits.values()
                for column, text in texts.items()
                if column not in columns and not is_blank(text)
            }
        )
        enforce_limits(machines=len(shop.machines) + len(new_columns))
        for column in new_columns:
            shop = with_machine(shop)
            columns[column] = _time_column(shop.machines[-1].name)
        return shop, columns
