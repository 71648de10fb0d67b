"""What is done or running at the present time: by the plan, and as the floor reports it."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

from solver.analysis.batches import load_of, lot_names
from solver.analysis.loads import changeovers_on
from solver.model.lengths import pieces_done, pieces_left
from solver.model.lots import PartedShop
from solver.model.precedence import is_started
from solver.model.problem import Problem
from solver.model.rows import Actual, Operation, OperationRef, Pin
from solver.model.schedule import Placement, Schedule, planned_by_name
from solver.model.shop import Shop
from solver.model.timeline import Timeline
from solver.planning.guesses import as_guess
from solver.planning.material import with_material_drawn

Progress = dict[OperationRef, Actual]


def expected_progress(shop: Shop, schedule: Schedule, now: int, *, stopped: tuple[str, int] | None = None) -> Progress:
    """What is done or running if all went to plan; on a machine that has `stopped`, only until it did."""
    planned, moment, changing_to = planned_by_name(schedule, shop), shop.scale.moment, _changing(shop, schedule, now)
    progress: Progress = {}
    waiting = []
    for ref in shop.precedence.planned():
        job, operation = shop.jobs[ref.job], shop.operation(ref)
        key, actual = (job.name, operation.name), operation.actual
        placed, next_family = planned.get(key), changing_to.get(key, "")
        if placed and placed.parts:  # a record is of one machine: see `with_pieces_made` for a lot that is under way
            is_over = all(part.end <= _until(part, now, stopped) for part in placed.parts)
            placed = max(placed.parts, key=attrgetter("end")) if is_over else None
        if placed and shop is not schedule.shop and not _can_do(shop, operation, placed.machine):
            placed = None
        until = _until(placed, now, stopped) if placed else now
        if actual and (actual.end is not None or not placed):
            progress[ref] = actual._replace(next_family=next_family)
        elif placed and (placed.start < until or actual):
            # Work that was still running at the last look is drawn up to then, which is no end.
            ended = placed.end <= until and not (actual and now <= shop.now_ticks)
            # What is left of part-done work counts from the present, and a record knows neither the rest of a load
            # nor of a crew. So only its end can carry such work on.
            needs_end = pieces_done(operation) or is_started(operation) or placed.load or placed.attended
            end = moment(placed.end) if ended or (needs_end and shop.now_ticks < now < placed.end) else None
            operator = next((own.operator for own in placed.attended if own.end > now), placed.operator)
            progress[ref] = Actual(placed.machine, moment(placed.start), end, next_family, operator, placed.tools)
        elif ref not in shop.precedence.started:
            waiting.append(ref)
    return without_followers(shop, progress, waiting, keep_recorded=True)


def guessed_progress(shop: Shop, schedule: Schedule, now: int, *, stopped: tuple[str, int] | None = None) -> Progress:
    """The expected progress, with all that goes beyond the shop's own record marked as a guess."""
    expected = expected_progress(shop, schedule, now, stopped=stopped)
    return {ref: as_guess(shop.operation(ref).actual, actual) for ref, actual in expected.items()}


def _until(placed: Placement, now: int, stopped: tuple[str, int] | None) -> int:
    return min(now, stopped[1]) if stopped and placed.machine == stopped[0] else now


def with_pieces_made(shop: Shop, plan: Schedule, *, stopped: tuple[str, int] | None = None) -> Shop:
    """Each split lot that the plan has under way at the shop's Now is guessed to be part done, and open."""
    parted = plan.by_part
    if not isinstance(parted.shop, PartedShop):
        return shop
    offset = shop.scale.moment_ticks(plan.shop.start) if shop.start and plan.shop.start else 0
    now, stopped = shop.now_ticks - offset, stopped and (stopped[0], stopped[1] - offset)
    lots = {lot_names(plan.shop, ref): ref for ref, placed in plan.items() if placed.parts and placed.start < now}
    changed = {}
    for ref in shop.precedence.planned() if lots else ():
        job, operation, lot = shop.jobs[ref.job], shop.operation(ref), lots.get(lot_names(shop, ref))
        if lot is None or operation.actual or ref in shop.precedence.started:
            continue
        made = sum(_pieces_by(parted, own, _until(parted[own], now, stopped)) for own in parted.shop.parts_of(lot))
        more = plan.shop.operation(lot).done_quantity + made - operation.done_quantity
        more = min(more, math.ceil(pieces_left(job, operation)) - 1)  # only a record may close it
        if more > 0 and all(shop.operation(earlier).actual for earlier in shop.precedence.before(ref)):
            done, guessed = operation.done_quantity + more, operation.guessed_pieces + more
            changed[ref] = replace(operation, done_quantity=done, guessed_pieces=guessed, status="open")
    return with_material_drawn(shop.with_operations(changed), shop) if changed else shop


def _pieces_by(plan: Schedule, ref: OperationRef, tick: int) -> int:
    shop, placed, course = plan.shop, plan[ref], Timeline(plan).course(ref)
    job, operation = shop.jobs[ref.job], shop.operation(ref)

    def done_at(pieces: int) -> int:
        return course.done_at(placed.start, shop.length(job, operation, placed.machine, pieces) or 0)

    return bisect_right(range(1, math.floor(pieces_left(job, operation)) + 1), tick, key=done_at)


def _can_do(shop: Shop, operation: Operation, machine: str) -> bool:
    return any(option.machine == machine for option in shop.machine_options(operation))


def _changing(shop: Shop, schedule: Schedule, now: int) -> dict[tuple[str, str], str]:
    """The family that a machine is being changed over to, by the operation that it did last."""
    schedule = schedule.by_part
    old = schedule.shop
    if shop.start and old.start:
        now += old.scale.moment_ticks(shop.start)
    return {
        lot_names(old, member): old.operation(change.after).family
        for machine in schedule.queues
        for change in changeovers_on(schedule, machine)
        if change.before and change.start < now <= schedule[change.after].start
        for member in load_of(schedule, change.before)
    }


def followers_of(shop: Shop, refs: Iterable[OperationRef]) -> set[OperationRef]:
    """All that waits for these, however indirectly."""
    next_after: dict[OperationRef, list[OperationRef]] = {}
    for ref in shop.precedence.planned():
        for earlier in shop.precedence.before(ref):
            next_after.setdefault(earlier, []).append(ref)
    found, pending = set(), list(refs)
    while pending:
        for ref in next_after.get(pending.pop(), ()):
            if ref not in found:
                found.add(ref)
                pending.append(ref)
    return found


def without_followers(
    shop: Shop, progress: Progress, refs: Iterable[OperationRef], *, keep_recorded: bool = False
) -> Progress:
    waiting = followers_of(shop, refs)
    return {
        ref: actual
        for ref, actual in progress.items()
        if ref not in waiting or (keep_recorded and shop.operation(ref).actual)
    }


def with_progress(shop: Shop, now: int, progress: Progress) -> Shop:
    changed = {}
    for ref in shop.precedence.planned():
        operation, actual = shop.operation(ref), progress.get(ref)
        if actual != operation.actual:
            # A guess may be taken back, and the pin is then needed again.
            is_fact = actual is not None and actual.guessed != "both"
            changed[ref] = replace(operation, actual=actual, pin=None if is_fact else operation.pin)
    return with_now(with_material_drawn(shop.with_operations(changed), shop), now)


def gone_to_plan(plan: Schedule, now: int) -> Shop:
    """The plan's shop at a later time; the same shop where that is no later."""
    shop = plan.shop
    return with_guessed_progress(shop, plan, now) if now > shop.now_ticks else shop


def with_guessed_progress(shop: Shop, plan: Schedule, now: int, *, stopped: tuple[str, int] | None = None) -> Shop:
    shop = with_progress(shop, now, guessed_progress(shop, plan, now, stopped=stopped))
    return with_pieces_made(shop, plan, stopped=stopped)


def with_now(shop: Shop, now: int) -> Shop:
    """A pin whose start has passed unused keeps only its machine."""
    return replace(with_starts_freed(shop, passed_pins(shop, now)), now=shop.scale.moment(now))


def passed_pins(shop: Shop, now: int) -> list[OperationRef]:
    starts = ((ref, shop.operation(ref).pin) for ref in shop.precedence.planned())
    return [ref for ref, pin in starts if pin and pin.start is not None and shop.scale.moment_ticks(pin.start) < now]


def broken_pins(problems: Iterable[Problem]) -> list[OperationRef]:
    places = ((problem.row, problem.step) for problem in problems if problem.field == "pin")
    return [OperationRef(job, step) for job, step in places if job is not None and step is not None]


def with_starts_freed(shop: Shop, refs: Iterable[OperationRef]) -> Shop:
    """They keep their machines."""
    return shop.with_operations(
        {ref: replace(shop.operation(ref), pin=Pin(pin.machine)) for ref in refs if (pin := shop.operation(ref).pin)}
    )
