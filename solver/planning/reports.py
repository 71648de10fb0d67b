"""What the floor reports during the day, and the shop that follows from it."""

from dataclasses import replace

from solver.model.calendar import FOREVER
from solver.model.lengths import quantity_of
from solver.model.rows import Actual, Downtime, OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop
from solver.planning.progress import Progress, expected_progress, followers_of, with_progress


def reported_started(plan: Schedule, ref: OperationRef, now: int) -> Shop:
    """It began just now. Like the other reports, this takes all else to have gone to plan."""
    shop, placed = plan.shop, plan[ref]
    progress = _making_way(plan, ref, now, now)
    progress[ref] = Actual(placed.machine, shop.scale.moment(now), None, "", *placed[3:])
    return _reported(plan, ref, now, progress, 0.0)


def reported_done(plan: Schedule, ref: OperationRef, now: int) -> Shop:
    placed, moment = plan[ref], plan.shop.scale.moment
    start = min(placed.start, now)
    progress = _making_way(plan, ref, start, now, ended=True)
    progress[ref] = Actual(placed.machine, moment(start), moment(now), "", *placed[3:])
    return _reported(plan, ref, now, progress, plan.shop.operation(ref).done_quantity)


def reported_pieces(plan: Schedule, ref: OperationRef, now: int, pieces: float) -> Shop:
    """What is left runs on from now."""
    shop, placed = plan.shop, plan[ref]
    if pieces >= quantity_of(shop.jobs[ref.job], shop.operation(ref)):
        return reported_done(plan, ref, now)
    start = min(placed.start, now)
    progress = _making_way(plan, ref, start, now)
    progress[ref] = Actual(placed.machine, shop.scale.moment(start), None, "", *placed[3:])
    return _reported(plan, ref, now, progress, pieces)


def _reported(plan: Schedule, ref: OperationRef, now: int, progress: Progress, pieces: float) -> Shop:
    shop = with_progress(plan.shop, now, progress)
    senders = {other: replace(shop.operation(other), status="started") for other in _senders(shop, ref) - {*progress}}
    return shop.with_operations(senders | {ref: replace(shop.operation(ref), done_quantity=pieces)})


def _making_way(plan: Schedule, ref: OperationRef, start: int, now: int, *, ended: bool = False) -> Progress:
    """The progress of all other work, given that this one holds its machine, operator and tools from `start`.

    What it follows is done. What was ahead of it has ended, or has yet to begin. What was behind it has not begun.
    """
    shop, placed, moment = plan.shop, plan[ref], plan.shop.scale.moment
    progress = expected_progress(shop, plan, now)
    holds = start < now or not ended
    rivals = [other for other in progress if holds and other != ref and _compete(shop, placed, plan[other])]
    forerunners = _forerunners(shop, ref) - (set() if ended else _senders(shop, ref))
    behind = [other for other in rivals if plan[other].start >= placed.start and other not in forerunners]
    for other in {*behind, *followers_of(shop, [ref, *behind])}:
        progress.pop(other, None)
    for other in forerunners.union(rivals).difference(behind):
        actual = progress.get(other)
        if actual is None and other in forerunners:
            progress[other] = Actual(plan[other].machine, moment(start), moment(start), "", *plan[other][3:])
        elif actual and (actual.end is None or shop.scale.moment_ticks(actual.end) > start):
            began = min(start, shop.scale.moment_ticks(actual.start))
            progress[other] = actual._replace(start=moment(began), end=moment(start))
    return progress


def _compete(shop: Shop, one: Placement, other: Placement) -> bool:
    same_machine = one.machine == other.machine and not shop.machine(one.machine).unlimited
    # An operator who only sets up is free again long before the work ends.
    return same_machine or bool(set(one.tools) & set(other.tools))


def _senders(shop: Shop, ref: OperationRef) -> set[OperationRef]:
    """Work that sends its pieces ahead to it, and so need only have begun."""
    return {other for other in shop.precedence.before(ref) if other.job == ref.job and shop.operation(other).send_ahead}


def _forerunners(shop: Shop, ref: OperationRef) -> set[OperationRef]:
    found, pending = set(), [ref]
    while pending:
        for earlier in shop.precedence.before(pending.pop()):
            if earlier not in found:
                found.add(earlier)
                pending.append(earlier)
    return found


def with_breakdown(shop: Shop, machine: str, begin: int, end: int) -> Shop:
    """Running work whose end is on record pauses too."""
    moment = shop.scale.moment
    down = replace(shop, downtimes=(*shop.downtimes, Downtime(machine, moment(begin), moment(end))))
    paused = {}
    for ref, _, operation in shop.operations():
        actual = operation.actual
        if actual and actual.machine == machine and actual.end is not None and not shop.is_done(operation):
            since = max(shop.scale.moment_ticks(actual.start), min(begin, shop.now_ticks))
            left = shop.working_time(machine).worked(since, due := shop.scale.moment_ticks(actual.end))
            if due < (later := down.working_time(machine).finish(since, left)) < FOREVER:
                paused[ref] = replace(operation, actual=actual._replace(end=moment(later)))
    return down.with_operations(paused)
