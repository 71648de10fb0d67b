"""What a row's time is for: a piece, a hundred, a batch or the whole order; or whether it is a rate (rule 10)."""

from typing import Any

from solver.formats.cells import SHARE
from solver.formats.columns import OPTION_COLUMNS
from solver.formats.headers import Basis
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.importing.roles import TIME_ROLES
from solver.model.rows import Option
from solver.model.timescale import SECONDS_PER_UNIT, Unit

_COUNTS = OPTION_COLUMNS[3:]  # Per, Batch size and Rate


class TimeBasis:
    def __init__(self, reader: Reader) -> None:
        self._reader, layout = reader, reader.layouts[0]
        self._column = column = layout.column(*TIME_ROLES)
        self._role = "time" if column is None else layout.roles[column]
        self._stated = Basis() if column is None else layout.basis(column)
        self._counts = [own for own in _COUNTS if own.role in layout.roles]
        # In a product's routing, a total is that of its steps for one piece.
        is_total = self._role != "time" and ("job" in layout.roles or reader.table("jobs") is None)
        self._for_order = reader.choices.time_per == "order" if reader.choices.time_per else is_total
        self.includes_efficiency = self._for_order and layout.system.includes_efficiency
        self._is_plain = not (
            self._counts
            or self._stated.pieces != 1
            or layout.columns("time_unit", "basis", "efficiency")
            or self._role == "total_time"
        )
        if column is not None and self._for_order:
            meaning = "the time for the whole order" + (", setup included" if self._role == "total_time" else "")
            reader.notice(f"{layout.column_name(column)} was read as {meaning}.")

    def applied(self, row: Row, options: list[Option]) -> tuple[list[Option], bool]:
        """The options with their Per, Batch size and Rate; and whether their times are for the whole order."""
        if self._is_plain:
            return options, self._for_order
        basis = self._basis(row)
        for_order = self._for_order or (
            self._role == "time" and (basis.per == "order" or (basis.per == "batch" and not row.text("batch_size")))
        )
        counts = {} if for_order else self._read_counts(row, basis)
        efficiency = (
            None
            if self.includes_efficiency
            else row.value("efficiency", lambda text: SHARE.parse(text, self._reader), "")
        )
        changed = []
        for option in options:
            option = option._replace(**counts)
            if self._role == "total_time":
                if option.setup > option.time + 1e-9:
                    row.fault(self._column, f"the total on {option.machine} is less than its setup")
                option = option._replace(time=max(0.0, option.time - option.setup))
            elif basis.per == "time" and self._role == "time" and option.time:
                # The cell was taken for a length, and scaled as one.
                option = option._replace(time=0.0, rate=option.time * self._shop_units_in(basis.unit) ** -2)
            if efficiency:
                option = option._replace(
                    time=option.time / efficiency,
                    setup=option.setup / efficiency,
                    rate=option.rate and option.rate * efficiency,
                )
            changed.append(option)
        return changed, for_order

    def _basis(self, row: Row) -> Basis:
        try:
            found = [row.basis_in("basis"), row.basis_in("time_unit")]
        except ValueError:
            found = []  # reported with the time
        return next((basis for basis in found if basis and basis.per), self._stated)

    def _shop_units_in(self, unit: Unit | None) -> float:
        return SECONDS_PER_UNIT[unit] / SECONDS_PER_UNIT[self._reader.unit] if unit and self._reader.unit else 1.0

    def _read_counts(self, row: Row, basis: Basis) -> dict[str, Any]:
        # Exports write 0 where one of these does not apply.
        coded = {"per": pieces} if (pieces := row.layout.system.pieces.get(row.text("per"))) else {}
        counts = coded | row.values(
            own for own in self._counts if own.field not in coded and row.text(own.role).strip("0.,")
        )
        if "rate" in counts:
            self._reader.position = (row, row.role_columns["rate"])
            counts["rate"] /= self._shop_units_in(row.layout.basis(row.role_columns["rate"]).unit or basis.unit)
        return ({"per": basis.pieces} if basis.pieces != 1 else {}) | counts
