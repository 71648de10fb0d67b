"""Counting a shop in another unit."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.formats import columns as declared
from solver.formats.cells import DURATION, MOMENT
from solver.model.rows import Operation
from solver.model.shop import Shop
from solver.model.timescale import SECONDS_PER_UNIT, Unit

TIMED_TABLES = {
    "jobs": declared.JOB_COLUMNS,
    "downtimes": declared.DOWNTIME_COLUMNS,
    "changeovers": declared.CHANGEOVER_COLUMNS,
    "supplies": declared.SUPPLY_COLUMNS,
}


def converted(shop: Shop, unit: Unit) -> Shop:
    """The same shop, counted in another unit."""
    old, new = SECONDS_PER_UNIT[shop.unit or unit], SECONDS_PER_UNIT[unit]

    def values(record: Any, columns: Iterable[declared.Column]) -> dict[str, Any]:
        timed = (column.field for column in columns if column.kind in (DURATION, MOMENT))
        found = {field: getattr(record, field) for field in timed}
        return {field: value * old / new for field, value in found.items() if isinstance(value, int | float)}

    def in_unit(operation: Operation) -> Operation:
        pin, actual = operation.pin, operation.actual
        return replace(
            operation,
            options=tuple(
                option._replace(rate=option.rate and option.rate * new / old, **values(option, declared.OPTION_COLUMNS))
                for option in operation.options
            ),
            pin=pin and pin._replace(**values(pin, declared.PIN_COLUMNS)),
            actual=actual and actual._replace(**values(actual, declared.PROGRESS_COLUMNS)),
            **values(operation, declared.OPERATION_COLUMNS),
        )

    shop = shop.with_operations({ref: in_unit(operation) for ref, _, operation in shop.operations()})
    tables: dict[str, Any] = {
        table: tuple(replace(record, **values(record, columns)) for record in getattr(shop, table))
        for table, columns in TIMED_TABLES.items()
    }
    return replace(shop, unit=unit, **tables, **values(shop, declared.SETTINGS))
