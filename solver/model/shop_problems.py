"""Problems in a shop's settings, names, calendars and changeovers."""

from collections.abc import Iterator, Sequence

from solver.model.problem import Problem, Table, amount_fault, longest_ticks, moment_fault
from solver.model.rows import Job, Machine, Typo
from solver.model.shop import Shop


def shop_problems(shop: Shop) -> Iterator[Problem]:
    if not shop.jobs:
        yield Problem("The shop has no jobs. Type or import a job with its operations.", "operations")
    if not shop.machines:
        yield Problem("The shop has no machines. Add one, and give each operation a time on it.", "machines")
    if shop.start and not shop.unit:
        yield Problem("A shop with a Start needs a Unit: seconds, minutes, hours or days.", "settings", field="unit")
    if not shop.start and any(machine.calendar for machine in shop.machines):
        yield Problem("Shifts need a Start: the date and time at which the plan begins.", "settings", field="start")
    if fault := moment_fault(shop.scale, shop.now):
        yield Problem(f"The present time {fault}.", "settings", field="now")
    yield from _name_problems(shop.jobs, "jobs", "job")
    yield from _name_problems(shop.machines, "machines", "machine")
    yield from _calendar_problems(shop)
    yield from _downtime_problems(shop)
    yield from _changeover_problems(shop)


def _name_problems(rows: Sequence[Job | Machine], table: Table, thing: str) -> Iterator[Problem]:
    seen: set[str] = set()
    for row, item in enumerate(rows):
        if not item.name:
            yield Problem(f"{thing.capitalize()} number {row + 1} has no name.", table, row, "name")
        elif item.name in seen:
            yield Problem(f"There are two {thing}s named {item.name}. Rename one.", table, row, "name")
        seen.add(item.name)


def _row_problems(
    table: Table, row: int, place: str, typos: tuple[Typo, ...], faults: dict[str, str]
) -> Iterator[Problem]:
    # A cell that could not be read is also empty; only the first is worth saying.
    unread = {typo.field: f"“{typo.text}” {typo.cause}" for typo in typos}
    for field, fault in (faults | unread).items():
        if fault:
            yield Problem(f"{place}, row {row + 1}: {fault}.", table, row, field, is_typo=field in unread)


def _scope_fault(shop: Shop, name: str) -> str:
    known = not name or name in shop.machine_index or name in shop.groups
    return "" if known else f"there is no machine or group {name}"


def _calendar_problems(shop: Shop) -> Iterator[Problem]:
    for row, shift in enumerate(shop.shifts):
        faults = {
            "calendar": "" if shift.calendar else "the calendar has no name",
            "days": "" if shift.days or shift.dates else f"calendar {shift.calendar} has no days, so no working time",
            "begin": "From is missing" if shift.begin is None else "",
            "end": "To is missing" if shift.end is None else "",
        }
        yield from _row_problems("shifts", row, "Shifts", shift.typos, faults)
    calendars = {shift.calendar for shift in shop.shifts}
    for row, machine in enumerate(shop.machines):
        if machine.calendar and machine.calendar not in calendars:
            message = f"Machine {machine.name} has the calendar {machine.calendar}, which has no shifts. Add some."
            yield Problem(message, "machines", row, "calendar")


def _downtime_problems(shop: Shop) -> Iterator[Problem]:
    scale = shop.scale
    for row, stop in enumerate(shop.downtimes):
        faults = {
            "machine": "" if stop.machine in {*shop.crews, *shop.tool_copies} else _scope_fault(shop, stop.machine),
            "begin": "From is missing" if stop.begin is None else moment_fault(scale, stop.begin),
            "end": "To is missing" if stop.last is None else moment_fault(scale, stop.end, may_be_distant=True),
        }
        readable = not (faults["begin"] or faults["end"])
        if readable and scale.moment_ticks(stop.last or 0, end_of_day=True) < scale.moment_ticks(stop.begin or 0):
            faults["end"] = f"To ({stop.end}) is before From ({stop.begin})"
        yield from _row_problems("downtimes", row, "Downtime", stop.typos, faults)


def _changeover_problems(shop: Shop) -> Iterator[Problem]:
    times: dict[tuple[str, str, str], float] = {}
    longest = longest_ticks(shop.scale) / shop.scale.ticks_per_unit
    for row, change in enumerate(shop.changeovers):
        faults = {"machine": _scope_fault(shop, change.machine), "time": amount_fault(change.time, longest)}
        first_time = times.setdefault((change.machine, change.from_family, change.to_family), change.time)
        if first_time != change.time and not faults["time"]:
            faults["time"] = f"{change.from_family} to {change.to_family} is listed with two different times"
        yield from _row_problems("changeovers", row, "Changeovers", change.typos, faults)
