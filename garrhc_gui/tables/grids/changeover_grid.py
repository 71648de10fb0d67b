"""Changeovers as a matrix, for one machine, one group, or all."""

from dataclasses import replace
from functools import cached_property

from garrhc_gui.tables.grids.columns import Column
from garrhc_gui.tables.grids.grid import Edits, Grid, typed_text
from garrhc_gui.tables.grids.usage import Usage
from solver.formats.cells import DURATION, is_blank
from solver.formats.columns import OPERATOR
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.model.errors import ShopError
from solver.model.problem import Problem
from solver.model.rows import Changeover, Typo
from solver.model.shop import Shop


class ChangeoverGrid(Grid):
    thing, frozen_columns, grows = "changeover", 0, False

    def __init__(self, shop: Shop, usage: Usage, scope: str) -> None:
        super().__init__(shop)
        self._scope = scope
        listed = (family for row in shop.changeovers for family in (row.from_family, row.to_family))
        self._families = sorted({*listed, *usage.names("family"), *(row.set_up_for for row in shop.machines)} - {""})
        self._place = {family: index for index, family in enumerate(self._families)}
        self._rows = {(row.from_family, row.to_family): row for row in shop.changeovers if row.machine == scope}
        self.columns = [
            Column("time", f"to {family}", "The time to change to this family", family, True, 6, DURATION)
            for family in self._families
        ]

    @property
    def row_count(self) -> int:
        return len(self._families)

    @cached_property
    def operator(self) -> tuple[str, ...] | None:
        """Who does these changeovers. None where that differs among them."""
        named = {row.operator for row in self._rows.values()} or {()}
        return named.pop() if len(named) == 1 else None

    def with_operator(self, text: str) -> Shop:
        names = self.cells.read(OPERATOR, text, self.shop.crews)
        rows = (replace(row, operator=names) if row.machine == self._scope else row for row in self.shop.changeovers)
        return replace(self.shop, changeovers=tuple(rows))

    def row_title(self, row: int) -> str:
        return f"from {self._families[row]}"

    def matches(self, row: int, wanted: str) -> bool:
        return wanted in self._families[row].casefold()

    def text(self, row: int, column: int) -> str:
        change = self._rows.get((self._families[row], self._families[column]))
        return "" if change is None else typed_text(change.typos, "time") or self.cells.duration(change.time)

    def cell_of(self, problem: Problem) -> tuple[int, int] | None:
        change = (
            self.shop.changeovers[problem.row] if problem.table == "changeovers" and problem.row is not None else None
        )
        if change is None or change.machine != self._scope:
            return None
        return self._place.get(change.from_family, 0), self._place.get(change.to_family, 0)

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        rows = dict(self._rows)
        for row, column, text in (
            (row, column, text) for row, texts in pulsing(edits.items(), pulse) for column, text in texts.items()
        ):
            if max(row, column) >= self.row_count:
                raise ShopError(
                    f"That does not fit the matrix of {self.row_count} families. "
                    "Families come from the Operations table."
                )
            pair = self._families[row], self._families[column]
            operator = old.operator if (old := rows.pop(pair, None)) else self.operator or ()
            try:
                if not is_blank(text):
                    rows[pair] = Changeover(self._scope, *pair, self.cells.read_duration(text), operator=operator)
            except ValueError as error:
                rows[pair] = Changeover(self._scope, *pair, typos=(Typo("time", text, str(error)),), operator=operator)
        if rows == self._rows and len(rows) == sum(row.machine == self._scope for row in self.shop.changeovers):
            return self.shop
        return replace(
            self.shop,
            changeovers=(*(row for row in self.shop.changeovers if row.machine != self._scope), *rows.values()),
        )
