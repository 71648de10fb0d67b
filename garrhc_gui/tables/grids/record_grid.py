"""A table with one record a row. Its cells are read and shown as their columns are declared."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from garrhc_gui.tables.grids.columns import Column
from garrhc_gui.tables.grids.grid import Edits, Grid, shifted, typed_text
from garrhc_gui.tables.grids.usage import Usage
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.model.errors import ShopError
from solver.model.limits import MAX_LINKS
from solver.model.problem import Problem
from solver.model.shop import Shop


class RecordGrid(Grid):
    def __init__(self, shop: Shop, usage: Usage) -> None:
        super().__init__(shop)
        self._usage = usage
        self.columns = usage.columns(self.table, self.offered)
        self.records: Sequence[Any] = getattr(shop, self.table)

    @property
    def row_count(self) -> int:
        return len(self.records)

    @abstractmethod
    def blank(self, records: Sequence[Any]) -> Any: ...

    def known(self, record: Any, field: str) -> Collection[str]:
        """The names that a cell is likely to hold."""
        return ()

    def suggestions(self, row: int, column: int) -> list[str]:
        record = self.records[row] if row < self.row_count else self.blank(self.records)
        return list(self.known(record, self.columns[column].field)) or super().suggestions(row, column)

    def text(self, row: int, column: int) -> str:
        record, shown = self.records[row], self.columns[column]
        return typed_text(getattr(record, "typos", ()), shown.field) or self._shown(record, shown)

    def _shown(self, record: Any, column: Column) -> str:
        assert column.source
        return self.cells.text(column.source, getattr(record, column.field))

    def _with_cell(self, record: Any, column: Column, text: str) -> Any:
        assert column.source
        return self.cells.with_cell(record, column.source, text, self.known(record, column.field))

    def placeholder(self, row: int, column: int) -> str:
        shown = self.columns[column]
        if shown.numeric and shown.source and row < self.row_count:
            return self.cells.text(replace(shown.source, default=None), shown.source.default)
        return ""

    def cell_of(self, problem: Problem) -> tuple[int, int] | None:
        if problem.table != self.table or problem.row is None:
            return None
        return problem.row, self.column_of({"dates": "days"}.get(problem.field, problem.field)) or 0

    def with_records(self, records: Iterable[Any]) -> Shop:
        tables: dict[str, Any] = {self.table: tuple(records)}
        return replace(self.shop, **tables)

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        if max(edits, default=0) >= MAX_LINKS:
            raise ShopError(f"No table takes more than {MAX_LINKS:,} rows.")
        self._require_room(edits)
        records = list(self.records)
        for row, texts in pulsing(sorted(edits.items()), pulse):
            is_new = row >= self.row_count
            if is_new and not any(texts.values()):
                continue
            record = self.blank(records) if is_new else records[row]
            for column, text in texts.items():
                if column < len(self.columns) and (is_new or text != self.text(row, column)):
                    record = self._with_cell(record, self.columns[column], text)
            records[row : row + 1] = [record]
        return self._followed(self.with_records(records))

    def _followed(self, shop: Shop) -> Shop:
        """The edited shop, once its other tables have followed the names in this one."""
        return shop

    def inserted(self, row: int) -> Shop:
        return self.with_records([*self.records[:row], self.blank(self.records), *self.records[row:]])

    def duplicated(self, rows: list[int]) -> Shop:
        after = max(rows) + 1
        return self.with_records([*self.records[:after], *self._copies(rows), *self.records[after:]])

    def _copies(self, rows: list[int]) -> list[Any]:
        return [self.records[row] for row in rows]

    def deleted(self, rows: list[int]) -> Shop:
        gone = set(rows)
        return self.with_records(record for row, record in enumerate(self.records) if row not in gone)

    def moved(self, rows: list[int], step: int) -> Shop:
        return self.with_records(shifted(self.records, rows, step))


def require_distinct(before: Iterable[str], after: Iterable[str], thing: str) -> None:
    """Other tables go by these names, so a new clash cannot be kept for later."""
    counts, a_thing = Counter(after), f"{'an' if thing[0] in 'aeiou' else 'a'} {thing}"
    for name in counts - Counter(before):
        if not name:
            raise ShopError(f"{a_thing.capitalize()} needs a name. To remove it, delete its row.")
        if counts[name] > 1:
            raise ShopError(f"There is {a_thing} named {name} already.")


def paired(before: Sequence[Any], after: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Each edited row with what it became. A name that only moved, as in a pasted list, stays the same thing."""
    places = [place for place, old in enumerate(before) if old is not after[place]]
    old_names, by_name = {before[place].name for place in places}, {row.name: row for row in after[len(before) :]}
    by_name |= {after[place].name: after[place] for place in places}
    lost = [place for place in places if before[place].name not in by_name]
    spare = dict.fromkeys(place for place in places if after[place].name not in old_names)
    heirs = {place: after[place] for place in lost if place in spare}
    left_over = (after[place] for place in spare if place not in heirs)
    heirs |= dict(zip([place for place in lost if place not in heirs], list(left_over), strict=False))
    return [(before[place], by_name.get(before[place].name) or heirs.get(place)) for place in places]
