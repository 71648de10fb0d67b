"""Giving a shop a unit and a start, and what follows from that for its cells."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from garrhc_gui.tables.grids.cells import Cells, Keyboard
from garrhc_gui.tables.grids.columns import Column
from garrhc_gui.tables.grids.operation_cells import RowReader
from garrhc_gui.tables.grids.time_cells import lengths_in
from solver.analysis.times import this_morning
from solver.editing.units import TIMED_TABLES
from solver.formats import columns as declared
from solver.formats.cells import DURATION, MOMENT
from solver.formats.vocabulary import unit_named
from solver.model.shop import Shop
from solver.model.timescale import Unit


def with_scale_for(shop: Shop, typed: Iterable[tuple[Column, str]]) -> Shop:
    """The shop with the unit and the start that these texts need, as far as that takes no question."""
    if shop.unit and shop.start:
        return shop
    keyboard = Keyboard(shop)
    distinct = dict.fromkeys((column.kind.name, text) for column, text in typed if text)
    if not shop.unit:
        lengths = [part for kind, text in distinct if kind == DURATION.name for part in lengths_in(text)]
        # A plain number could be in any unit.
        if lengths and all(_states_unit(keyboard, length) for length in lengths) and not _has_times(shop):
            shop = replace(shop, unit=_first_unit(lengths[0]))
    if (
        shop.unit
        and not shop.start
        and any(kind == MOMENT.name and _is_date(keyboard, text) for kind, text in distinct)
    ):
        shop = replace(shop, start=this_morning())
    return shop


def _states_unit(keyboard: Keyboard, text: str) -> bool:
    try:
        return keyboard.states_unit(text)
    except ValueError:
        return False


def _is_date(keyboard: Keyboard, text: str) -> bool:
    try:
        return isinstance(keyboard.moment(text), date)
    except ValueError:
        return False


def _first_unit(length: str) -> Unit:
    words = "".join(sign if sign.isalpha() else " " for sign in length).split()
    return next(filter(None, map(unit_named, words)), "hours")


def _has_times(shop: Shop) -> bool:
    return any(row.time for row in shop.changeovers) or any(
        operation.wait or any(option.time or option.setup or option.rate for option in operation.options)
        for job in shop.jobs
        for operation in job.operations
    )


def with_typos_reread(shop: Shop) -> Shop:
    """“90 min” becomes readable once the shop has a unit."""
    cells = Cells(shop)
    reader = RowReader(shop, cells)
    shop = shop.with_operations({ref: reader.reread(item) for ref, _, item in shop.operations() if item.typos})

    def reread(record: Any, columns: Iterable[declared.Column]) -> Any:
        texts = {typo.field: typo.text for typo in record.typos}
        for column in columns:
            if column.field in texts and column.kind in (DURATION, MOMENT):
                record = cells.with_cell(record, column, texts[column.field])
        return record

    tables: dict[str, Any] = {
        table: tuple(reread(record, columns) if record.typos else record for record in getattr(shop, table))
        for table, columns in TIMED_TABLES.items()
    }
    return replace(shop, **tables)
