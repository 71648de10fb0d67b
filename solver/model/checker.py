"""The judge of schedules. It reads the shop's rules directly and shares no code with the kernels."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.model.rows import Job, Operation, OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop


class Violation(NamedTuple):
    rule: str
    operation: OperationRef
    message: str


def check(schedule: Schedule) -> list[Violation]:
    """Every broken rule. The shop itself must be free of problems."""
    shop = schedule.shop
    found: list[tuple[str, OperationRef, str]] = []
    busy: dict[str, list[tuple[int, int, int, int]]] = {machine.name: [] for machine in shop.machines}
    for index, (job, steps) in enumerate(zip(shop.jobs, schedule.placements, strict=True)):
        ready = shop.release_ticks(job)
        for step, (operation, placed) in enumerate(zip(job.operations, steps, strict=True)):
            if operation.actual:
                faults = _recorded_work_faults(shop, job, operation, placed)
            else:
                faults = _placement_faults(shop, job, operation, placed)
                if placed.start < ready:
                    faults.append(_too_early(shop, steps, step, ready))
            if faults:
                found += [(rule, OperationRef(index, step), text) for rule, text in faults]
            if placed.end > placed.start and placed.machine in busy:
                busy[placed.machine].append((placed.start, placed.end, index, step))
            ready = placed.end + shop.scale.ticks(operation.wait) if operation.wait else placed.end
    for machine in shop.machines:
        if not machine.unlimited:
            queue = sorted(busy[machine.name])
            found += _overlaps(shop, machine.name, queue)
            found += _missed_changeovers(shop, machine.name, queue)
    return [Violation(rule, ref, f"{shop.label(ref, 'Job')} {text}.") for rule, ref, text in found]


def checked(schedule: Schedule) -> Schedule:
    """The gate before our own schedules are shown or written. A failure here is a bug, not bad input."""
    if violations := check(schedule):
        raise AssertionError(f"The schedule breaks a rule: {violations[0].message}")
    return schedule


def _too_early(shop: Shop, steps: tuple[Placement, ...], step: int, ready: int) -> tuple[str, str]:
    starts = f"starts at {shop.scale.moment_text(steps[step].start)}, before"
    if step == 0:
        return "release", f"{starts} the job may start at {shop.scale.moment_text(ready)}"
    if steps[step].start < steps[step - 1].end:
        return ("order", f"{starts} the operation before it ends at {shop.scale.moment_text(steps[step - 1].end)}")
    return "wait", f"{starts} the wait ahead of it ends at {shop.scale.moment_text(ready)}"


def _recorded_work_faults(shop: Shop, job: Job, operation: Operation, placed: Placement) -> list[tuple[str, str]]:
    assert operation.actual
    start, end = shop.actual_span(job, operation, operation.actual)
    if placed[:3] == (operation.actual.machine, start, end):
        return []
    text = shop.scale.moment_text
    return [("actual", f"is recorded on {operation.actual.machine} from {text(start)} to {text(end)}")]


def _placement_faults(shop: Shop, job: Job, operation: Operation, placed: Placement) -> list[tuple[str, str]]:
    machine, start, end = placed[:3]
    length = shop.length(job, operation, machine)
    if length is None:
        return [("machine", f"is on {machine}, which cannot do it")]
    working = shop.working_time(machine)
    if working.always and end - start == length and start >= shop.now_ticks and not operation.pin:
        return []
    faults, text = [], shop.scale.moment_text
    if length and working.next_start(start) != start:
        faults.append(("calendar", f"starts at {text(start)}, when {machine} does not work"))
    elif end != (finish := working.finish(start, length)):
        needs = shop.scale.duration_text(length)
        faults.append(("length", f"takes {needs} on {machine}, so it ends at {text(finish)}, not {text(end)}"))
    if start < shop.now_ticks and shop.now is not None:
        faults.append(("past", f"starts at {text(start)}, before the present time {text(shop.now_ticks)}"))
    if pin := operation.pin:
        if pin.machine != machine:
            faults.append(("pin", f"is pinned to {pin.machine} but is on {machine}"))
        if pin.start is not None and start != (pinned := shop.scale.moment_ticks(pin.start)):
            faults.append(("pin", f"is pinned to start at {text(pinned)} but starts at {text(start)}"))
    return faults


def _overlaps(
    shop: Shop, machine: str, queue: list[tuple[int, int, int, int]]
) -> Iterator[tuple[str, OperationRef, str]]:
    holder = None
    for entry in queue:
        if holder and entry[0] < holder[1]:
            other = shop.label(OperationRef(*holder[2:]))
            yield "overlap", OperationRef(*entry[2:]), f"runs on {machine} at the same time as {other}"
        if not holder or entry[1] > holder[1]:
            holder = entry


def _missed_changeovers(
    shop: Shop, machine: str, queue: list[tuple[int, int, int, int]]
) -> Iterator[tuple[str, OperationRef, str]]:
    if not shop.changeovers:
        return
    for (_, end, *first), (start, _, *second) in pairwise(queue):
        before, ref = shop.operation(OperationRef(*first)), OperationRef(*second)
        after = shop.operation(ref)
        needed = shop.changeover_ticks(machine, before.family, after.family)
        if (
            needed
            and not after.actual
            and shop.working_time(machine).finish(shop.changeover_start(before, end, after), needed) > start
        ):
            change = f"{shop.scale.duration_text(needed)} from {before.family} to {after.family}"
            yield "changeover", ref, f"leaves {machine} no time for its changeover of {change}"
