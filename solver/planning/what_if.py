"""What would help most? Short searches of the shop with a little more capacity."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.analysis.loads import machine_loads
from solver.model.errors import CancelledError, ShopError
from solver.model.naming import unused_name
from solver.model.rows import Shift
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY
from solver.search.solving import solve

BUSY_MACHINES = 3
SHIFT_LENGTH = 8 * 3600


class Suggestion(NamedTuple):
    title: str
    schedule: Schedule
    baseline: Schedule  # the unchanged shop, after as much search


def suggestions(
    schedule: Schedule, seconds_each: float, stop: threading.Event, on_progress: Callable[[float], None]
) -> list[Suggestion]:
    """The most helpful first."""
    variants = list(_variants(schedule))
    found = []
    for done, (title, shop) in enumerate([("", schedule.shop), *variants]):
        on_progress(done / (len(variants) + 1))
        try:
            found.append((title, solve(shop, time_limit=seconds_each, seed=1, start_from=schedule, stop=stop).schedule))
        except ShopError:  # a new shift can end pinned work sooner, so that other pins no longer hold
            if not title:
                raise
        if stop.is_set():
            raise CancelledError
    return sorted(
        (Suggestion(title, better, found[0][1]) for title, better in found[1:]), key=lambda item: item.schedule.goal_key
    )


def _variants(schedule: Schedule) -> Iterator[tuple[str, Shop]]:
    loads = sorted((load for load in machine_loads(schedule) if load.working), key=lambda load: -load.share)
    for machine in (load.machine for load in loads[:BUSY_MACHINES]):
        twin = unused_name(f"{machine} (extra)", {*schedule.shop.machine_index, *schedule.shop.groups})
        yield f"One more machine like {machine}", with_twin(schedule.shop, machine, twin)
        if longer := with_extra_shift(schedule.shop, machine):
            yield f"One more shift on {machine}", longer


def with_twin(shop: Shop, name: str, twin: str) -> Shop:
    changed = {
        ref: replace(operation, options=(*operation.options, option._replace(machine=twin)))
        for ref, _, operation in shop.operations()
        for option in operation.options
        if option.machine == name
    }
    after = shop.machine_index[name] + 1
    return replace(
        shop.with_operations(changed),
        machines=(*shop.machines[:after], replace(shop.machine(name), name=twin), *shop.machines[after:]),
        changeovers=(
            *shop.changeovers,
            *(replace(row, machine=twin) for row in shop.changeovers if row.machine == name),
        ),
    )


def with_extra_shift(shop: Shop, name: str) -> Shop | None:
    """Eight hours after each working day's last shift. None where the machine works round the clock on those days."""
    machine = shop.machine(name)
    shifts = [shift for shift in shop.shifts if shift.calendar == machine.calendar]
    calendar = unused_name(f"{machine.calendar} + 1 shift", {shift.calendar for shift in shop.shifts})
    last_end: dict[int, int] = {}
    for shift in shifts:
        begin, end = shift.begin or 0, shift.end or 0
        for day in shift.days:
            last_end[day] = max(last_end.get(day, 0), end + (DAY if end <= begin else 0))
    hours = sum((((shift.end or 0) - (shift.begin or 0)) % DAY or DAY) * len(shift.days) for shift in shifts)
    if hours >= len(last_end) * DAY:
        return None
    extra = [
        Shift(
            calendar,
            frozenset((day + end // DAY) % 7 for day, own in last_end.items() if own == end),
            end % DAY,
            (end + SHIFT_LENGTH) % DAY,
        )
        for end in sorted(set(last_end.values()))
    ]
    return replace(
        shop,
        shifts=(*shop.shifts, *(replace(shift, calendar=calendar) for shift in shifts), *extra),
        machines=tuple(replace(item, calendar=calendar) if item is machine else item for item in shop.machines),
    )
