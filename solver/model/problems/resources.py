"""Problems in the rows of Machines, Operators and Tools."""

from collections.abc import Iterator, Sequence

from solver.model.limits import MAX_COUNT
from solver.model.problem import Problem, Table, positive_fault
from solver.model.problems.manners import manner_faults, operator_fault
from solver.model.problems.tables import name_problems
from solver.model.resources import counted_names
from solver.model.rows import Machine, Operator, Tool
from solver.model.shop import Shop

_Rows = Sequence[Machine | Operator | Tool]


def single_count(rows: _Rows) -> int:
    return sum(row.count if 1 < row.count <= MAX_COUNT else 1 for row in rows)


def tool_rows(shop: Shop) -> dict[str, Tool]:
    """By their own names and those of their copies. Unlike `Shop.tool_copies`, this reads no job."""
    return {name: row for row in shop.tools for name in (row.name, *counted_names(row))}


def resource_problems(shop: Shop) -> Iterator[Problem]:
    tables: tuple[tuple[_Rows, Table], ...] = (
        (shop.machines, "machines"),
        (shop.operators, "operators"),
        (shop.tools, "tools"),
    )
    calendars = {shift.calendar for shift in shop.shifts}
    for rows, table in tables:
        thing, names = table.removesuffix("s"), {row.name for row in rows}
        yield from name_problems(rows, table, thing)
        for index, row in enumerate(rows):
            place, faults = f"{thing.capitalize()} {row.name}", dict(_faults(row, names, calendars))
            faults |= dict(_machine_faults(shop, row)) if isinstance(row, Machine) else {}
            unread = {typo.field: f": “{typo.text}” {typo.cause}" for typo in row.typos}
            for field, fault in (faults | unread).items():
                yield Problem(f"{place}{fault}.", table, index, field, is_typo=field in unread)


def _faults(row: Machine | Operator | Tool, names: set[str], calendars: set[str]) -> Iterator[tuple[str, str]]:
    if not 1 <= row.count <= MAX_COUNT:
        yield "count", f": the count {row.count} is not from 1 to {MAX_COUNT:,}"
    elif row.count > 1 and (taken := names.intersection(counted_names(row))):
        yield (
            "count",
            f" is counted out as {row.name} 1 to {row.count}, but another row is named {min(taken)}. Rename one",
        )
    if not isinstance(row, Tool) and row.calendar and row.calendar not in calendars:
        yield "calendar", f" has the calendar {row.calendar}, which has no shifts. Add some"


def _machine_faults(shop: Shop, row: Machine) -> Iterator[tuple[str, str]]:
    if fault := positive_fault(row.efficiency):
        yield "efficiency", f": the efficiency {fault}"
    if row.load_capacity is not None and (fault := positive_fault(row.load_capacity)):
        yield "load_capacity", f": the load capacity {fault}"
    if fault := operator_fault(shop, row.operator):
        yield "operator", f" {fault}"
    yield from manner_faults(row)
