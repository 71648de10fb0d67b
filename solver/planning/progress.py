"""What is done or running at the present time: by the plan, and as the floor reports it."""

from collections.abc import Iterable
from dataclasses import replace

from solver.analysis.loads import changeovers_on
from solver.model.lengths import pieces_done
from solver.model.precedence import is_started
from solver.model.problem import Problem
from solver.model.rows import Actual, Operation, OperationRef, Pin
from solver.model.schedule import Schedule, planned_by_name
from solver.model.shop import Shop
from solver.planning.guesses import as_guess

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
        if placed and shop is not schedule.shop and not _can_do(shop, operation, placed.machine):
            placed = None
        until = min(now, stopped[1]) if placed and stopped and placed.machine == stopped[0] else now
        if actual and (actual.end is not None or not placed):
            progress[ref] = actual._replace(next_family=next_family)
        elif placed and (placed.start < until or actual):
            # Work that was still running at the last look is drawn up to then, which is no end.
            ended = placed.end <= until and not (actual and now <= shop.now_ticks)
            is_part_done = bool(pieces_done(operation)) or is_started(operation)
            # What is left of part-done work counts from the present, so only its end can carry it on.
            end = moment(placed.end) if ended or (is_part_done and shop.now_ticks < now < placed.end) else None
            progress[ref] = Actual(placed.machine, moment(placed.start), end, next_family, *placed[3:5])
        elif ref not in shop.precedence.started:
            waiting.append(ref)
    return without_followers(shop, progress, waiting, keep_recorded=True)


def guessed_progress(shop: Shop, schedule: Schedule, now: int, *, stopped: tuple[str, int] | None = None) -> Progress:
    """The expected progress, with all that goes beyond the shop's own record marked as a guess."""
    expected = expected_progress(shop, schedule, now, stopped=stopped)
    return {ref: as_guess(shop.operation(ref).actual, actual) for ref, actual in expected.items()}


def _can_do(shop: Shop, operation: Operation, machine: str) -> bool:
    return any(option.machine == machine for option in shop.machine_options(operation))


def _changing(shop: Shop, schedule: Schedule, now: int) -> dict[tuple[str, str], str]:
    """The family that a machine is being changed over to, by the operation that it did last."""
    old = schedule.shop
    if shop.start and old.start:
        now += old.scale.moment_ticks(shop.start)
    return {
        (old.jobs[change.before.job].name, old.operation(change.before).name): old.operation(change.after).family
        for machine in schedule.queues
        for change in changeovers_on(schedule, machine)
        if change.before and change.start < now <= schedule[change.after].start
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
    return with_now(shop.with_operations(changed), now)


def gone_to_plan(plan: Schedule, now: int) -> Shop:
    """The plan's shop at a later time; the same shop where that is no later."""
    shop = plan.shop
    return with_progress(shop, now, guessed_progress(shop, plan, now)) if now > shop.now_ticks else shop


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
