"""Ready-made calendars."""

from dataclasses import replace

from solver.model.naming import unused_name
from solver.model.rows import Shift
from solver.model.shop import Shop

HOUR = 3600
PRESETS = {"One shift": ((6, 14),), "Two shifts": ((6, 14), (14, 22)), "Three shifts": ((6, 14), (14, 22), (22, 6))}


def with_preset(shop: Shop, preset: str) -> Shop:
    """The shop's first calendar goes to all its machines, since that is what it is for."""
    name = unused_name(preset, {shift.calendar for shift in shop.shifts})
    shifts = tuple(Shift(name, frozenset(range(5)), begin * HOUR, end * HOUR) for begin, end in PRESETS[preset])
    machines = tuple(
        machine if shop.shifts or machine.calendar or machine.unlimited else replace(machine, calendar=name)
        for machine in shop.machines
    )
    return replace(shop, shifts=shop.shifts + shifts, machines=machines)
