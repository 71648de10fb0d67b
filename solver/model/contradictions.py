"""Pins and recorded work that cannot all hold, found before any search."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.rows import Job, Operation, OperationRef
from solver.model.shop import Shop


class _Fixed(NamedTuple):
    start: int
    end: int
    ref: OperationRef
    recorded: bool


def contradictions(shop: Shop, jobs_with_fixed_work: Iterable[int]) -> Iterator[Problem]:
    fixed: dict[str, list[_Fixed]] = {}
    for index in jobs_with_fixed_work:
        yield from _walk_job(shop, index, fixed)
    for machine, work in fixed.items():
        if not shop.machine(machine).unlimited:
            yield from _clashes(shop, machine, sorted(item for item in work if item.end > item.start))


def _problem(shop: Shop, ref: OperationRef, text: str) -> Problem:
    field = "actual" if shop.operation(ref).actual else "pin"
    return Problem(f"{shop.label(ref, 'Job')} {text}.", "operations", ref.job, field, ref.step)


def _walk_job(shop: Shop, index: int, fixed: dict[str, list[_Fixed]]) -> Iterator[Problem]:
    """Run the job as if it were alone in the shop, and note the work that is fixed in time."""
    job, text = shop.jobs[index], shop.scale.moment_text
    ready = shop.release_ticks(job)
    for step, operation in enumerate(job.operations):
        ref, pin = OperationRef(index, step), operation.pin
        if operation.actual:
            start, end = shop.actual_span(job, operation, operation.actual)
            fixed.setdefault(operation.actual.machine, []).append(_Fixed(start, end, ref, recorded=True))
        elif pin and pin.start is not None:
            start, length = shop.scale.moment_ticks(pin.start), shop.length(job, operation, pin.machine) or 0
            working, pinned = shop.working_time(pin.machine), f"is pinned to start at {text(start)}"
            end = working.finish(start, length)
            if start < shop.now_ticks:
                yield _problem(shop, ref, f"{pinned}, before the plan begins at {text(shop.now_ticks)}")
            elif start < ready:
                holder = f"operation {job.operations[step - 1].name} lets it start" if step else "the job is released"
                yield _problem(shop, ref, f"{pinned}, but {holder} at {text(ready)} at the earliest")
            elif length and working.next_start(start) != start:
                yield _problem(shop, ref, f"{pinned}, when {pin.machine} does not work")
            fixed.setdefault(pin.machine, []).append(_Fixed(start, end, ref, recorded=False))
        else:
            end = _earliest_end(shop, job, operation, max(ready, shop.now_ticks))
        ready = end + shop.scale.ticks(operation.wait)


def _earliest_end(shop: Shop, job: Job, operation: Operation, ready: int) -> int:
    return min(
        shop.working_time(machine).finish(ready, shop.scale.ticks(setup + job.quantity * time))
        for machine, time, setup, *_ in shop.machine_options(operation)
        if not operation.pin or operation.pin.machine == machine
    )


def _clashes(shop: Shop, machine: str, work: list[_Fixed]) -> Iterator[Problem]:
    text, holder = shop.scale.moment_text, None
    for item in work:
        if holder:
            mine = f"is {'recorded' if item.recorded else 'pinned'} on {machine} at {text(item.start)}"
            state = "recorded" if holder.recorded else "pinned"
            other = f"{shop.label(holder.ref)} is {state} there until {text(holder.end)}"
            before, after = shop.operation(holder.ref), shop.operation(item.ref)
            change = shop.changeover_ticks(machine, before.family, after.family)
            changed = shop.working_time(machine).finish(shop.changeover_start(before, holder.end, after), change)
            if item.start < holder.end:
                yield _problem(shop, item.ref, f"{mine}, but {other}. Move one of them")
            elif item.recorded and not holder.recorded:
                yield _problem(shop, holder.ref, f"is pinned ahead of {shop.label(item.ref)}, which has begun")
            elif change and not item.recorded and changed > item.start:
                yield _problem(shop, item.ref, f"{mine}, but {other}, and the changeover lasts until {text(changed)}")
        if not holder or item.end > holder.end:
            holder = item
