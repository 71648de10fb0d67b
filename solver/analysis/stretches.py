"""When a planned operation is really worked on, and for how long it holds its operator."""

from solver.model.calendar import Span, merged
from solver.model.rows import Operation, OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop
from solver.model.timeline import Timeline
from solver.model.timescale import DAY


def worked_stretches(schedule: Schedule, ref: OperationRef) -> list[Span]:
    """Work on record may lie wholly outside its machine's hours, and is then one stretch."""
    placed = schedule[ref]
    if placed.end <= placed.start:
        return []
    if placed.operator or placed.tools or schedule.shop.operation(ref).runs == "unattended":
        course = Timeline(schedule).course(ref)
        set_up = min(placed.end, course.done_at(placed.start, course.setup))
        stretches = merged([*course.setup_time.spans(placed.start, set_up), *course.run_time.spans(set_up, placed.end)])
    else:
        stretches = list(schedule.shop.working_time(placed.machine).spans(placed.start, placed.end))
    return stretches or [(placed.start, placed.end)]


def worked_ticks(schedule: Schedule, ref: OperationRef) -> int:
    return sum(end - begin for begin, end in worked_stretches(schedule, ref))


def is_sent_away(shop: Shop, operation: Operation, placed: Placement) -> bool:
    """Work at a subcontractor: a day or more with its Wait, after a step of no length or on an Unlimited machine."""
    if not (operation.wait and shop.unit and placed.machine in shop.machine_index):
        return False
    holds_nothing = placed.end == placed.start or shop.machine(placed.machine).unlimited
    return holds_nothing and placed.end + shop.scale.ticks(operation.wait) - placed.start >= DAY


def back_at(schedule: Schedule, ref: OperationRef) -> int | None:
    """When it returns from a subcontractor."""
    shop, operation, placed = schedule.shop, schedule.shop.operation(ref), schedule[ref]
    return placed.end + shop.scale.ticks(operation.wait) if is_sent_away(shop, operation, placed) else None


def attended_until(schedule: Schedule, ref: OperationRef) -> int:
    """When its operator is free again."""
    return Timeline(schedule).attended_until(ref)
