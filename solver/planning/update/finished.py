"""Gives the work that an export newly has as finished a place in the past, so that it stays on the chart."""

from dataclasses import replace

from solver.analysis.facts import has_guessed_end, is_finished
from solver.model.calendar import WorkingTime
from solver.model.precedence import is_closed
from solver.model.rows import Actual, Operation
from solver.model.schedule import Placement, Schedule, planned_by_name
from solver.model.shop import Shop
from solver.planning.guesses import marked


def with_finished_work_placed(shop: Shop, earlier: Shop, plan: Schedule) -> Shop:
    """An export says that work is finished, but not when. Such times are marked as guesses."""
    planned, changed = planned_by_name(plan, shop), {}
    since = earlier.now_ticks + (shop.scale.moment_ticks(earlier.start) if shop.start and earlier.start else 0)
    done = {(job.name, own.name) for job in earlier.jobs for own in job.operations if earlier.is_done(own)}
    for ref in shop.precedence.left_out:
        job, operation = shop.jobs[ref.job], shop.operation(ref)
        placed = planned.get((job.name, operation.name))
        if not (placed and is_finished(job, operation)):
            continue
        placed = max(placed.parts or (placed,), key=lambda part: part.end)
        # What `earlier` still had to do was finished after its Now, whatever an old plan says.
        if actual := _record(
            shop, operation, placed, since, is_overdue=placed.end <= since and (job.name, operation.name) not in done
        ):
            recorded = replace(operation, actual=actual, pin=None)
            # Work that is closed by its done quantity alone would count as running once it has a record.
            changed[ref] = recorded if is_closed(job, recorded) else replace(recorded, status="finished")
    return shop.with_operations(changed) if changed else shop


def _record(shop: Shop, operation: Operation, placed: Placement, since: int, *, is_overdue: bool) -> Actual | None:
    """None where it needs none, or no machine is known."""
    known, now, moment = operation.actual, shop.now_ticks, shop.scale.moment
    if known and known.end is not None and (shop.is_done(operation) or not has_guessed_end(operation)):
        return None
    able = [option.machine for option in shop.machine_options(operation)]
    machine = known.machine if known else placed.machine if placed.machine in able else next(iter(able), "")
    if machine not in shop.machine_index:
        return None
    start, end = placed.start, placed.end
    if end > now or is_overdue:
        start, end = _last_stretch(shop.working_time(machine), placed, min(since, now), now)
    if known and known.guessed in ("", "end"):
        end = max(end, shop.scale.moment_ticks(known.start))
        return marked(known._replace(end=moment(end)), end=True)
    return Actual(machine, moment(start), moment(end), guessed="both")


def _last_stretch(hours: WorkingTime, placed: Placement, since: int, now: int) -> tuple[int, int]:
    """For work that was not done when it was planned: as late as it can have been."""
    spans = list(hours.spans(since, now))
    if not spans:
        return min(placed.start, now), now
    spare = max(0, hours.worked(since, now) - hours.worked(placed.start, placed.end))
    start = min(hours.finish(since, spare), spans[-1][1])
    return min(start, placed.start) if placed.end > since else start, spans[-1][1]
