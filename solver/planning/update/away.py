"""An export keeps a subcontracted step open until it is back, so its Wait counts from when it left."""

from dataclasses import replace

from solver.analysis.facts import is_known_done
from solver.analysis.stretches import is_sent_away
from solver.model.rows import Actual, Operation, OperationRef
from solver.model.schedule import Schedule, planned_by_name
from solver.model.shop import Shop
from solver.planning.guesses import facts_of
from solver.planning.update.findings import Findings


def with_work_sent_away(shop: Shop, plan: Schedule, findings: Findings, *, warn: bool) -> Shop:
    """It is guessed to have left when the plan had it leave, but not before all that it follows was done."""
    planned, now, moment = planned_by_name(plan, shop), shop.now_ticks, shop.scale.moment
    changed: dict[OperationRef, Operation] = {}
    overdue: dict[str, list[str]] = {}
    for ref in shop.precedence.planned():
        job, operation = shop.jobs[ref.job], shop.operation(ref)
        placed = planned.get((job.name, operation.name))
        if facts_of(operation).actual or not (placed and is_sent_away(shop, operation, placed)):
            continue
        left = max(placed.start, _ready(shop, ref))
        if left < now and shop.option_on(operation, placed.machine):
            end = shop.course(job, operation, placed.machine).end(left)
            actual = Actual(placed.machine, moment(left), moment(end) if end <= now else None, guessed="both")
            if not operation.actual:
                changed[ref] = replace(operation, actual=actual)
            if warn and end + shop.scale.ticks(operation.wait) < now:
                overdue.setdefault(placed.machine, []).append(job.name)
    findings.warnings += [
        f"This should be back from {machine}, but is still open: {', '.join(jobs)}. "
        "The plan takes it to be back now. Where it is not, lengthen the step's Wait."
        for machine, jobs in overdue.items()
    ]
    return shop.with_operations(changed) if changed else shop


def _ready(shop: Shop, ref: OperationRef) -> int:
    """When all that it follows was done. Now, where some of that is not known to be done."""
    ready = 0
    for other in shop.precedence.stated(ref):
        job, operation = shop.jobs[other.job], shop.operation(other)
        if other not in shop.precedence.left_out and not is_known_done(shop, job, operation):
            return shop.now_ticks
        if operation.actual and operation.actual.end is not None:
            ready = max(ready, shop.scale.moment_ticks(operation.actual.end))
    is_free = all(shop.is_done(shop.operation(other)) for other in shop.precedence.before(ref))
    return ready if is_free else shop.now_ticks
