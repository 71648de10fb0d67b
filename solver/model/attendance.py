"""Who attends a placed operation when, and how much of them it takes (rules 16, 22 and 23)."""

from typing import NamedTuple

from solver.model.calendar import Span, WorkingTime
from solver.model.course import Course
from solver.model.rows import Job, Operation
from solver.model.schedule import Attendance, Placement
from solver.model.shop import Shop


class Holding(NamedTuple):
    operator: str
    start: int
    end: int
    share: float  # 1 during a setup or a changeover


def times_with(count: int, spans: list[Span]) -> list[Span]:
    """When at least so many of the spans overlap."""
    found, depth, since = [], 0, 0
    for tick, change in sorted(edge for begin, end in spans for edge in ((begin, 1), (end, -1))):
        if change < 0 and depth == count:
            found.append((since, tick))
        depth += change
        if change > 0 and depth == count:
            since = tick
    return found


def crew_hours(shop: Shop, attended: tuple[Attendance, ...], headcount: int) -> WorkingTime:
    """When enough of them attend and are at work."""
    known = (own for own in attended if own.operator in shop.operator_names)
    spans = [span for name, start, end in known for span in shop.operator_time(name).spans(start, end)]
    return WorkingTime((), (), times_with(headcount, spans))


def staff_of(shop: Shop, operation: Operation, placed: Placement) -> str | WorkingTime:
    """What `Shop.course` takes for its operator."""
    if not placed.attended:
        return placed.operator if placed.operator in shop.operator_names else ""
    return crew_hours(shop, placed.attended, shop.manner(operation, placed.machine).headcount)


def course_as_placed(shop: Shop, job: Job, operation: Operation, placed: Placement) -> Course:
    return shop.course(job, operation, placed.machine, staff_of(shop, operation, placed), placed.tools)


def holdings_of(shop: Shop, job: Job, operation: Operation, placed: Placement) -> list[Holding]:
    """By start, beginning with the changeover's. A person's setup and their share of the run are two."""
    found = [Holding(*placed.changeover, 1.0)] if placed.changeover else []
    if not placed.operator:
        return found
    manner, set_up = shop.manner(operation, placed.machine), placed.start
    if manner.share < 1 or not (manner.is_attended_throughout or placed.attended):
        course = course_as_placed(shop, job, operation, placed)
        set_up = min(placed.end, course.done_at(placed.start, course.setup))
    alone = Attendance(placed.operator, placed.start, placed.end if manner.is_attended_throughout else set_up)
    for name, start, end in placed.attended or (alone,):
        shared_from = min(max(start, set_up), end) if manner.share < 1 else end
        found += [Holding(name, start, shared_from, 1.0), Holding(name, shared_from, end, manner.share)]
    return [own for own in found if own.end > own.start]
