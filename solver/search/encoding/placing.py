"""The kernels' answer as a schedule."""

from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import HAS_CREW, STAFFED_CHANGEOVER, Indices, Routing, Rules, Staffing, Ticks
from solver.model.attendance import joined, staffed
from solver.model.errors import ShopError
from solver.model.graph import ShopGraph
from solver.model.lots import PartedShop
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.schedule import NOT_PLANNED, Attendance, Placement, Schedule, lot_in
from solver.search.encoding.units import Units


class Holds(NamedTuple):
    """By requirement."""

    unit: Indices
    begin: Ticks
    until: Ticks


def holds_in(staffing: Staffing) -> Holds:
    count = len(staffing.unit)
    return Holds(staffing.unit.copy(), staffing.begin[:count].copy(), staffing.until[:count].copy())


def put_holds(holds: Holds, staffing: Staffing) -> None:
    count = len(staffing.unit)
    staffing.unit[:], staffing.begin[:count], staffing.until[:count] = holds


def placements_of(
    graph: ShopGraph,
    routing: Routing,
    rules: Rules,
    units: Units,
    choice: Indices,
    span: tuple[Ticks, Ticks],
    holds: Holds,
) -> list[Placement]:
    shop, (start, end), resources = graph.shop, span, rules.resources
    if shop.start and end.max() > 2 * LONGEST_DATED_TICKS:
        raise ShopError("The schedule would run for centuries. Check the unit, the quantities and the shifts.")
    names, machine = [own.name for own in shop.each_machine], routing.option_machine[choice]
    held = [units.names[unit] for unit in holds.unit.tolist()]
    ranges = list(zip(resources.requirement_first.tolist(), resources.tools_end.tolist(), strict=False)) if held else []
    operators = [held[first] if past > first else "" for first, past in ranges] or repeat("")
    tools = [
        tuple(filter(None, held[first + 1 : past])) if past > first + 1 else () for first, past in ranges
    ] or repeat(())
    machines, rest = map(names.__getitem__, machine.tolist()), map(repeat, NOT_PLANNED[5:])
    rows = zip(machines, start.tolist(), end.tolist(), operators, tools, *rest, strict=False)
    # Twice as quick as calling Placement, and Stop waits for this.
    placed: list[Placement] = list(map(tuple.__new__, repeat(Placement), rows))
    if with_crews := np.flatnonzero(rules.courses.traits & (HAS_CREW | STAFFED_CHANGEOVER)).tolist():
        stints = list(map(Attendance, held, holds.begin.tolist(), holds.until.tolist()))
        ends, traits = resources.requirement_first[1:].tolist(), rules.courses.traits.tolist()
        for number in with_crews:
            (first, spare), past = ranges[number], ends[number]
            if traits[number] & STAFFED_CHANGEOVER:
                past -= resources.most_slots
                placed[number] = placed[number]._replace(changeover=stints[past] if held[past] else None)
            if any(held[spare:past]):
                own = [stint for stint in (stints[first], *stints[spare:past]) if stint.operator]
                placed[number] = staffed(placed[number], joined(shop, own))
    for number, place in graph.fixed.items():
        placed[number] = place.placed
    _number_loads(placed, np.flatnonzero((rules.loads.capacity[machine] > 0) & (end > start)).tolist())
    return placed


def _number_loads(placed: list[Placement], members: list[int]) -> None:
    numbers: dict[str, dict[tuple[int, int], int]] = {}
    for member in sorted(members, key=lambda number: placed[number][1:3]):
        own = numbers.setdefault(placed[member].machine, {})
        placed[member] = placed[member]._replace(load=own.setdefault(placed[member][1:3], len(own) + 1))


def schedule_of(graph: ShopGraph, placed: list[Placement]) -> Schedule:
    """Of the planner's shop, also where the graph is of one in parts."""
    shop = graph.shop
    first = np.cumsum([0, *(len(job.operations) for job in shop.jobs)])
    if graph.size < first[-1]:
        planned = dict(zip((first[graph.job] + graph.step).tolist(), placed, strict=True))
        placed = [planned.get(index, NOT_PLANNED) for index in range(first[-1])]
    by_job = [tuple(placed[begin:past]) for begin, past in pairwise(first.tolist())]
    if not isinstance(shop, PartedShop):
        return Schedule(shop, tuple(by_job))
    for job, steps in shop.first_steps.items():
        # Parts of one size are numbered by their starts.
        parts = list(zip(shop.jobs[job].operations, by_job[job], strict=True))
        lots = (
            sorted(parts[begin:past], key=lambda own: (-(own[0].quantity or 0), own[1].start))
            for begin, past in pairwise(steps)
        )
        by_job[job] = tuple(lot_in([placed for _, placed in lot]) for lot in lots)
    return Schedule(shop.whole, tuple(by_job))
