"""Pinning operations where a schedule has them, and letting them go."""

from collections.abc import Iterable
from dataclasses import replace

from solver.model.rows import OperationRef, Pin
from solver.model.schedule import Schedule


def with_pins(schedule: Schedule, refs: Iterable[OperationRef], *, pinned: bool) -> Schedule:
    """The same times, in a shop that has these pins, or no longer has them.

    A load is pinned, and let go, as one. A split lot stays as it is: a pin is for a lot that runs in one place.
    """
    shop, changed = schedule.shop, {}
    for ref in (
        own for each in refs for own in schedule.loads.get((schedule[each].machine, schedule[each].load), [each])
    ):
        operation, placed = shop.operation(ref), schedule[ref]
        if placed.machine and not operation.actual and not placed.parts:
            pin = Pin(placed.machine, shop.scale.moment(placed.start), placed.operator, placed.tools)
            changed[ref] = replace(operation, pin=pin if pinned else None)
    return Schedule(shop.with_operations(changed), schedule.placements)
