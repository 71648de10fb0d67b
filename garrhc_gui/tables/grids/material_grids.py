"""The Needs and Supply tables."""

from collections.abc import Collection, Sequence
from functools import cached_property

from garrhc_gui.tables.grids.columns import NEEDS, SUPPLIES
from garrhc_gui.tables.grids.record_grid import RecordGrid
from solver.model.rows import Job, Need, Supply
from solver.model.shop import Shop
from solver.planning.material import with_stock_counted


class _MaterialGrid(RecordGrid):
    @cached_property
    def _jobs(self) -> dict[str, Job]:
        return {job.name: job for job in self.shop.jobs}

    @cached_property
    def _items(self) -> dict[str, None]:
        return dict.fromkeys(row.item for rows in (self.shop.supplies, self.shop.needs) for row in rows if row.item)

    def known(self, record: Need | Supply, field: str) -> Collection[str]:
        return self._items if field == "item" else self._jobs if field.endswith("job") else ()


class NeedsGrid(_MaterialGrid):
    thing, table, offered = "need", "needs", NEEDS

    @cached_property
    def _products(self) -> dict[str, Job]:
        return {job.product: job for job in self.shop.jobs if job.product}

    def blank(self, records: Sequence[Need]) -> Need:
        return Need()

    def known(self, record: Need | Supply, field: str) -> Collection[str]:
        if field == "operation" and isinstance(record, Need):
            job = self._jobs.get(record.job) or self._products.get(record.product)
            return [operation.name for operation in job.operations] if job else ()
        return self._products if field == "product" else super().known(record, field)

    def placeholder(self, row: int, column: int) -> str:
        return "its first" * (row < self.row_count and self.columns[column].field == "operation")


class SuppliesGrid(_MaterialGrid):
    thing, table, offered = "row", "supplies", SUPPLIES

    def blank(self, records: Sequence[Supply]) -> Supply:
        return Supply()

    def _followed(self, shop: Shop) -> Shop:
        """A quantity in stock that is typed anew is a new count."""
        pairs = zip(self.records, shop.supplies, strict=False)
        return with_stock_counted(
            shop, {new.item for old, new in pairs if new.quantity != old.quantity and not new.date}
        )

    def placeholder(self, row: int, column: int) -> str:
        if row >= self.row_count:
            return ""
        texts = {"quantity": "any", "date": "" if self.records[row].from_job else "in stock"}
        return texts.get(self.columns[column].field, "")
