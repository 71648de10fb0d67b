"""Ready-made calendars, and days on which the whole shop is closed."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from solver.model.naming import unused_name
from solver.model.rows import Downtime, Shift
from solver.model.shop import Shop

HOUR = 3600
PRESETS = {"One shift": ((6, 14),), "Two shifts": ((6, 14), (14, 22)), "Three shifts": ((6, 14), (14, 22), (22, 6))}


def with_preset(shop: Shop, preset: str) -> Shop:
    """The shop's first calendar goes to all its machines, since that is what it is for."""
    name = unused_name(preset, {shift.calendar for shift in shop.shifts})
    shifts = tuple(Shift(name, frozenset(range(5)), begin * HOUR, end * HOUR) for begin, end in PRESETS[preset])
    return replace(shop if shop.shifts else with_calendar_for_all(shop, name), shifts=shop.shifts + shifts)


def with_calendar_for_all(shop: Shop, calendar: str) -> Shop:
    machines = (row if row.calendar or row.unlimited else replace(row, calendar=calendar) for row in shop.machines)
    return replace(shop, machines=tuple(machines))


def is_closed(shop: Shop, day: date) -> bool:
    return any(
        not row.machine and type(row.begin) is date and type(row.last) is date and row.begin <= day <= row.last
        for row in shop.downtimes
    )


def with_days_closed(shop: Shop, days: Iterable[date]) -> Shop:
    return replace(shop, downtimes=(*shop.downtimes, *(Downtime("", day) for day in days if not is_closed(shop, day))))
