"""Pins, work on record, and the present (rule 8)."""

from collections.abc import Iterator

from solver.model.checker.columns import Faults, where
from solver.model.checker.work import Work
from solver.model.rows import Pin


def fixed_faults(work: Work) -> Faults:
    shop, facts = work.shop, work.facts
    for number, (machine, start, end, operator, tools) in facts.records.items():
        placed = work.placements[number]
        if placed[:3] != (machine, start, end):
            yield "actual", number, f"is recorded on {machine} from {work.at(start)} to {work.at(end)}"
        elif operator and placed.operator not in ("", operator):
            yield "actual", number, f"is recorded with {operator}, not {placed.operator}"
        elif tools and placed.tools and not set(tools) <= set(placed.tools):
            yield "actual", number, f"is recorded with {', '.join(tools)}, not {', '.join(placed.tools)}"
    present = "the plan begins at" if shop.now is None else "the present time"
    for number in where(work.ruled & (work.start < shop.now_ticks)):
        yield "past", number, f"starts at {work.at(work.start[number])}, before {present} {work.at(shop.now_ticks)}"
    for number in facts.pinned:
        if work.ruled[number] and (pin := facts.operations[number].pin):
            yield from (("pin", number, text) for text in _pin_faults(work, number, pin))


def _pin_faults(work: Work, number: int, pin: Pin) -> Iterator[str]:
    placed = work.placements[number]
    if pin.machine != placed.machine:
        yield f"is pinned to {pin.machine} but is on {placed.machine}"
    if pin.start is not None and placed.start != (pinned := work.shop.scale.moment_ticks(pin.start)):
        yield f"is pinned to start at {work.at(pinned)} but starts at {work.at(work.start[number])}"
    names_one = pin.start is not None or work.manner_of(number).headcount == 1
    if pin.operator and pin.operator != placed.operator and work.operator_work[number] and names_one:
        yield f"is pinned to {pin.operator} but has {placed.operator or 'no operator'}"
    if pin.tools and not set(pin.tools) <= set(placed.tools) and work.length[number]:
        yield f"is pinned to {', '.join(pin.tools)} but has {', '.join(placed.tools) or 'no tool'}"
