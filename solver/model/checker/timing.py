"""Each operation by itself: planned or not, its machine, its length and its hours (rules 1 to 3, 5, 10, 15 and 19)."""

import numpy as np

from solver.model.calendar import FOREVER
from solver.model.checker.columns import Faults, where
from solver.model.checker.work import Work


def timing_faults(work: Work) -> Faults:
    yield from _machine_faults(work)
    has_length = work.length > 0
    off_hours = work.clocks.finish(work.setup_clock, work.start, has_length.astype(np.int64)) > work.start + has_length
    for number in where(work.ruled & off_hours):
        yield "calendar", number, f"starts at {work.at(work.start[number])}, when {_absent(work, number)} does not work"
    mistimed = (work.done_at(work.length) != work.end) | (work.end == FOREVER)
    for number in where(work.ruled & ~off_hours & mistimed):
        yield "length", number, _length_text(work, number)
    for number in where(work.ruled & work.unbroken & ~mistimed & (work.end - work.start > work.length)):
        yield "unbroken", number, f"must run unbroken, but pauses before it ends at {work.at(work.end[number])}"


def _machine_faults(work: Work) -> Faults:
    facts = work.facts
    for number in where(facts.left_out):
        if work.placements[number].machine:
            held = facts.ref(number) in work.shop.precedence.held
            state = "on hold or short of material, or waits for work that is" if held else "finished or cancelled"
            yield "status", number, f"is {state}, so it has no place in the schedule"
    for number in where(~(facts.left_out | facts.recorded | work.lengths.can_do)):
        machine = work.placements[number].machine
        yield "machine", number, f"is on {machine}, which cannot do it" if machine else "is not in the schedule"


def _absent(work: Work, number: int) -> str:
    shop, (machine, start, *_), (operator, tools) = work.shop, work.placements[number], work.holds(number)
    hours = [(machine, shop.working_time(machine)), *((tool, shop.tool_time(tool)) for tool in tools)]
    return next((name for name, working in hours if working.next_start(start) != start), operator or machine)


def _length_text(work: Work, number: int) -> str:
    course, placed = work.course(number), work.placements[number]
    takes = f"takes {work.shop.scale.duration_text(course.length)} on {placed.machine}"
    if (finish := course.end(placed.start)) >= FOREVER:
        return f"{takes}, and the working time runs out before it ends"
    return f"{takes}, so it ends at {work.at(finish)}, not {work.at(work.end[number])}"
