"""How operations pass through time, beyond pausing with their machine (rules 14 to 16)."""

import numpy as np

from solver.kernels.arrays import (
    ATTENDED_THROUGHOUT,
    FOLLOWS_A_LOT,
    HAS_REQUIREMENTS,
    NO_OVERLAP,
    SENDS_AHEAD,
    UNATTENDED,
    UNBROKEN,
    Courses,
    Ticks,
)
from solver.model.graph import ShopGraph
from solver.model.lengths import pieces_left
from solver.model.rows import Operation
from solver.search.encoding.calendars import CalendarNumbers
from solver.search.encoding.flat import as_indices, as_ticks

_RUNS = {"": 0, "in shifts": 0, "unbroken": UNBROKEN, "unattended": UNATTENDED}


def has_requirements(operation: Operation) -> bool:
    return bool(operation.operator or operation.tools) and not operation.actual


def is_attended_throughout(operation: Operation) -> bool:
    return operation.runs != "unattended" and (operation.attends != "setup" or not operation.operator)


def course_tables(graph: ShopGraph, calendars: CalendarNumbers) -> tuple[Courses, Ticks]:
    """And by arc, where its `work_before_last_lot` begins. Machines and units must have their calendars."""
    shop, ways, runs = graph.shop, graph.ways, _RUNS if calendars.numbers else dict.fromkeys(_RUNS, 0)
    traits = np.array([HAS_REQUIREMENTS * has_requirements(own) | runs[own.runs] for _, own in graph.work], np.uint8)
    first_lot, overlap_first = (
        np.zeros(len(ways.length), np.int64),
        np.full(len(graph.arcs.source), NO_OVERLAP, np.int64),
    )
    work_before_last_lot: list[int] = []
    for arc, pieces in graph.arcs.overlaps.items():
        earlier, later = graph.arcs.source[arc], graph.arcs.target[arc]
        traits[later] |= FOLLOWS_A_LOT
        if not graph.work[earlier][1].actual:  # a recorded lot is a release of what follows
            traits[earlier] |= SENDS_AHEAD
            first_lot[ways.first[earlier] : ways.first[earlier + 1]] = _lengths(graph, earlier, pieces)
        overlap_first[arc] = len(work_before_last_lot)
        work_before_last_lot += _lengths(graph, later, max(0.0, pieces_left(*graph.work[later]) - pieces))
    for number in np.flatnonzero(traits).tolist():
        if is_attended_throughout(graph.work[number][1]):
            traits[number] |= ATTENDED_THROUGHOUT
    times = [shop.working_time(machine.name) for machine in shop.each_machine]
    nights = map(shop.hours.round_the_clock, times) if (traits & UNATTENDED).any() else times
    night_calendar = as_indices([calendars.of(working) for working in nights])
    return Courses(traits, ways.setup, first_lot, as_ticks(work_before_last_lot), night_calendar), overlap_first


def _lengths(graph: ShopGraph, number: int, pieces: float) -> list[int]:
    shop, ways = graph.shop, graph.ways
    machines = ways.machine[ways.first[number] : ways.first[number + 1]].tolist()
    return [shop.length(*graph.work[number], shop.each_machine[machine].name, pieces) or 0 for machine in machines]
