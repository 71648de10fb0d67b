"""Progress that was taken from the plan. It gives way to any fact, and to any downtime."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.analysis.facts import has_guessed_end, is_guess
from solver.model.calendar import FOREVER, WorkingTime
from solver.model.precedence import is_closed, is_started, is_under_way
from solver.model.problems import find_problems
from solver.model.rows import Actual, Guessed, Job, Operation, OperationRef
from solver.model.schedule import Schedule, by_name
from solver.model.shop import Shop

_GUESSED: dict[tuple[bool, bool], Guessed] = {
    (False, False): "",
    (True, False): "start",
    (False, True): "end",
    (True, True): "both",
}


def marked(actual: Actual, *, start: bool | None = None, end: bool | None = None) -> Actual:
    """Says which of its times are guesses. None leaves that as it is."""
    start = actual.guessed in ("start", "both") if start is None else start
    end = actual.guessed in ("end", "both") if end is None else end
    return actual._replace(guessed=_GUESSED[start, end])


def as_guess(known: Actual | None, assumed: Actual) -> Actual:
    """Whatever goes beyond the record is marked as a guess."""
    if known is None:
        return assumed._replace(guessed="both")
    assumed = assumed._replace(guessed=known.guessed)
    return marked(assumed, end=True) if assumed.end != known.end else assumed


def facts_of(operation: Operation) -> Operation:
    """The same object where it holds no guess."""
    actual = operation.actual
    if operation.guessed_pieces:
        known = max(0.0, operation.done_quantity - operation.guessed_pieces)
        status = "" if operation.status == "open" and not known else operation.status
        operation = replace(operation, done_quantity=known, guessed_pieces=0.0, status=status)
    if actual and actual.guessed == "both":
        return replace(operation, actual=None)
    if actual and actual.guessed == "end":
        return replace(operation, actual=actual._replace(end=None, next_family="", guessed=""))
    return operation


def without_guesses(shop: Shop, refs: Iterable[OperationRef]) -> Shop:
    changed = {ref: facts for ref in refs if (facts := facts_of(shop.operation(ref))) is not shop.operation(ref)}
    return shop.with_operations(changed) if changed else shop


def with_guesses_in_turn(shop: Shop) -> Shop:
    """No guess runs ahead of unfinished work. A fact may, and is then marked as started, which lets it."""
    while changed := dict(_out_of_turn(shop)):
        shop = shop.with_operations(changed)
    return shop


def _out_of_turn(shop: Shop) -> Iterable[tuple[OperationRef, Operation]]:
    for ref in shop.precedence.planned():
        operation = shop.operation(ref)
        if operation.guessed_pieces:
            if not all(_lets_work_follow(shop.operation(other)) for other in shop.precedence.before(ref)):
                yield ref, facts_of(operation)
        elif operation.actual and not is_under_way(operation):
            if is_guess(operation):
                if not all(_lets_work_follow(shop.operation(other)) for other in shop.precedence.before(ref)):
                    yield ref, facts_of(operation)
            elif any(_is_waiting(shop, other) for other in shop.precedence.stated(ref) if other.job == ref.job):
                yield ref, replace(operation, status="started")


def _is_waiting(shop: Shop, ref: OperationRef) -> bool:
    operation = shop.operation(ref)
    return not (operation.actual or is_started(operation) or is_closed(shop.jobs[ref.job], operation))


def _lets_work_follow(operation: Operation) -> bool:
    if operation.send_ahead:
        return bool(operation.actual) or is_under_way(operation)
    return operation.actual is not None and operation.actual.end is not None


def yielding_to_downtime(shop: Shop, earlier: Shop) -> Shop:
    """Without the guesses that need a machine, an operator or a tool at a time when only `earlier` has it working."""
    hit = [
        ref
        for ref in shop.precedence.planned()
        if (is_guess(operation := shop.operation(ref)) or has_guessed_end(operation))
        and _loses_time(shop, earlier, shop.jobs[ref.job], operation)
    ]
    return with_guesses_in_turn(without_guesses(shop, hit)) if hit else shop


def _loses_time(shop: Shop, earlier: Shop, job: Job, operation: Operation) -> bool:
    actual = operation.actual
    assert actual
    start, end = earlier.actual_span(job, operation, actual)
    operator, tools = earlier.actual_holds(job, operation, actual)

    def lost(hours: Callable[[Shop, str], WorkingTime], name: str, until: int) -> int:
        return hours(earlier, name).worked(start, until) - hours(shop, name).worked(start, until)

    leaves = start
    if operator:
        course = earlier.course(job, operation, actual.machine, operator, tools)
        attended = earlier.operator_work(job, operation, actual.machine)
        leaves = end if attended == course.length else min(end, course.done_at(start, attended))
    if (operator and lost(Shop.operator_time, operator, leaves)) or any(
        lost(Shop.tool_time, own, end) for own in tools
    ):
        return True
    if not lost(Shop.working_time, actual.machine, end):
        return False
    # Work that holds only the machine that is down is in no one's way. It pauses, if that is the lesser loss.
    holds_more = bool(tools) or (bool(operator) and leaves > shop.now_ticks)
    resumed = shop.working_time(actual.machine).finish(start, earlier.working_time(actual.machine).worked(start, end))
    done = shop.working_time(actual.machine).worked(start, shop.now_ticks)
    return (
        holds_more
        or shop.is_done(operation)
        or resumed >= FOREVER
        or done <= lost(Shop.working_time, actual.machine, resumed)
    )


def without_overtaken_guesses(shop: Shop, plan: Schedule) -> Shop:
    """After edits in the tables: work that was opened again, and work that a new downtime hits, is planned anew."""
    guessed = [ref for ref in shop.precedence.planned() if (actual := shop.operation(ref).actual) and actual.guessed]
    if not guessed or shop is plan.shop:
        return shop
    closed = {(job.name, operation.name) for _, job, operation in plan.shop.operations()} - by_name(plan).keys()
    reopened = [ref for ref in guessed if (shop.jobs[ref.job].name, shop.operation(ref).name) in closed]
    shop = with_guesses_in_turn(without_guesses(shop, reopened))
    known = set(plan.shop.downtimes)
    if known.issuperset(shop.downtimes) or any(problem.field != "pin" for problem in find_problems(shop)):
        return shop
    return yielding_to_downtime(shop, replace(shop, downtimes=tuple(row for row in shop.downtimes if row in known)))
