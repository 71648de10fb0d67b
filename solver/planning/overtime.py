"""Working time added to a machine, and to the operators who work it."""

from dataclasses import replace
from datetime import date

from solver.model.naming import unused_name
from solver.model.rows import Machine, Operator, Shift
from solver.model.shop import Shop
from solver.model.timescale import DAY

HOUR = 3600
AFTER_A_SHIFT, ON_A_FREE_DAY = 4 * HOUR, 8 * HOUR


def row_of(shop: Shop, machine: str) -> Machine:
    """The row of the Machines table that a single machine comes from."""
    rows = {row.name: row for row in shop.machines}
    return next(rows[name] for name in shop.machine_scopes[machine] if name in rows)


def usual_overtime(shop: Shop, machine: str, day: date) -> tuple[int, int]:
    """Seconds after midnight: some hours after the day's last shift, or a shift on a free day."""
    shifts = [row for row in shop.shifts if row.calendar == shop.machine(machine).calendar]
    spans = [(row.begin or 0, row.end or 0) for row in shifts if _works_on(row, day)]
    if not spans:
        begin = min((row.begin or 0 for row in shifts), default=6 * HOUR)
        return begin, (begin + ON_A_FREE_DAY) % DAY
    last = max(end + DAY * (end <= begin) for begin, end in spans)
    if last < DAY:
        return last, (last + AFTER_A_SHIFT) % DAY
    first = min(begin for begin, _ in spans)  # the day's work runs into the next, so the overtime comes before it
    return max(0, first - AFTER_A_SHIFT), first


def _works_on(shift: Shift, day: date) -> bool:
    return shift.dates[0] <= day <= shift.dates[1] if shift.dates else day.weekday() in shift.days


def with_overtime(shop: Shop, machine: str, day: date, begin: int, end: int, *, whole_calendar: bool = False) -> Shop:
    hours = Shift("", frozenset(), begin, end, dates=(day, day))
    return with_more_hours(shop, machine, [hours], whole_calendar=whole_calendar)


def with_more_hours(shop: Shop, machine: str, hours: list[Shift], *, whole_calendar: bool = False) -> Shop:
    """For that machine's row and the operators who can work it. Where they share a calendar, they get a copy of it."""
    row, crew = row_of(shop, machine), _operators_of(shop, machine)
    staying: list[Machine | Operator] = [
        row,
        *(own for own in shop.operators if crew.intersection(shop.crews[own.name])),
    ]
    everyone: list[Machine | Operator] = [*shop.machines, *shop.operators]
    shifts, moved = list(shop.shifts), {}
    for calendar in dict.fromkeys(own.calendar for own in staying if own.calendar):
        name = calendar
        is_shared = any(own.calendar == calendar and own not in staying for own in everyone)
        if is_shared and not (whole_calendar and calendar == row.calendar):
            name = moved[calendar] = unused_name(f"{calendar} ({row.name})", {shift.calendar for shift in shifts})
            shifts += [replace(shift, calendar=name) for shift in shop.shifts if shift.calendar == calendar]
        shifts += [replace(shift, calendar=name) for shift in hours]
    return replace(
        shop,
        shifts=tuple(shifts),
        machines=tuple(
            replace(own, calendar=moved.get(own.calendar, own.calendar)) if own is row else own for own in shop.machines
        ),
        operators=tuple(
            replace(own, calendar=moved.get(own.calendar, own.calendar)) if own in staying else own
            for own in shop.operators
        ),
    )


def _operators_of(shop: Shop, machine: str) -> set[str]:
    return {
        operator
        for _, _, operation in shop.operations()
        if shop.option_on(operation, machine)
        for operator in shop.operators_for(operation, machine)
    }.union(
        *(shop.changeover_operators(row) for row in shop.changeovers if row.machine in shop.machine_scopes[machine])
    )
