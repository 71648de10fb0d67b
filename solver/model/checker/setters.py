"""Changeovers that need an operator (rule 22). Whether that one is free is tested with all that they attend."""

from solver.model.checker.columns import Faults, Numbers
from solver.model.checker.work import Work
from solver.model.rows import Changeover
from solver.model.shop import Shop


def has_staffed_changeovers(shop: Shop) -> bool:
    return any(row.operator for row in shop.changeovers)


def staffed_changeover_faults(work: Work, queued: Numbers) -> Faults:
    """`queued` is by machine and start."""
    shop, unchecked, machines = work.shop, set(work.changing_over), work.machine.tolist()
    before = None
    for number in queued.tolist():
        before = before if before is not None and machines[before] == machines[number] else None
        row, placed = _row(work, before, number), work.placements[number]
        free, before = shop.now_ticks if before is None else max(shop.now_ticks, work.placements[before].end), number
        if not (row and (fitting := shop.changeover_operators(row))):
            continue
        unchecked.discard(number)
        change, pin = f"its changeover from {row.from_family} to {row.to_family}", work.facts.operations[number].pin
        if not placed.changeover and pin and pin.start is not None:
            continue
        if not placed.changeover or placed.changeover.operator not in fitting:
            named = placed.changeover.operator if placed.changeover else "no one"
            yield "changeover operator", number, f"needs {' or '.join(row.operator)} for {change}, but has {named}"
            continue
        name, start, end = placed.changeover
        hours = shop.hours.together(shop.working_time(placed.machine), shop.operator_time(name))
        if start < free or end > placed.start or hours.finish(start, shop.scale.ticks(row.time)) > end:
            yield "changeover operator", number, f"leaves {name} no time for {change} from {work.at(start)} on"
    for number in sorted(unchecked):
        if not work.facts.recorded[number]:
            yield "changeover operator", number, "has an operator for a changeover that needs none"


def _row(work: Work, before: int | None, number: int) -> Changeover | None:
    """None where the machine is set up already, or has begun changing over."""
    facts, machine = work.facts, work.shop.each_machine[work.machine[number]]
    if facts.recorded[number] or facts.started[number] or (before is None and not machine.set_up_for):
        return None
    if before is not None and facts.next_family[before] == facts.family[number]:
        return None
    family = machine.set_up_for if before is None else facts.operations[before].family
    return work.shop.changeover(machine.name, family, facts.operations[number].family)
