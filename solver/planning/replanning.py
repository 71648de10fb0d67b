"""Re-planning from the present: what has happened, what is new, and what that changed."""

from dataclasses import replace
from typing import NamedTuple

from solver.analysis.loads import changeovers_on
from solver.model.problems import find_problems
from solver.model.rows import Actual, Job, OperationRef, Pin
from solver.model.schedule import Schedule, by_name
from solver.model.shop import Shop
from solver.model.timescale import Moment


def expected_progress(shop: Shop, schedule: Schedule, now: int) -> dict[OperationRef, Actual]:
    """What is done or running if all went to plan."""
    planned, moment = by_name(schedule), shop.scale.moment
    changing_to = {
        (
            schedule.shop.jobs[change.before.job].name,
            schedule.shop.operation(change.before).name,
        ): schedule.shop.operation(change.after).family
        for machine in schedule.queues
        for change in changeovers_on(schedule, machine)
        if change.before and change.start < now <= schedule[change.after].start
    }
    progress: dict[OperationRef, Actual] = {}
    for ref, job, operation in shop.operations():
        key = job.name, operation.name
        if ref.step and OperationRef(ref.job, ref.step - 1) not in progress:
            continue
        if operation.actual and operation.actual.end is not None:
            progress[ref] = operation.actual._replace(next_family=changing_to.get(key, ""))
        elif (
            (placed := planned.get(key))
            and placed.machine in shop.machine_index
            and (placed.start < now or operation.actual)
        ):
            end = moment(placed.end) if placed.end <= now else None
            progress[ref] = Actual(placed.machine, moment(placed.start), end, changing_to.get(key, ""))
    return progress


def with_progress(shop: Shop, now: int, progress: dict[OperationRef, Actual]) -> Shop:
    """A pin whose start has passed unused keeps only its machine."""
    changed = {}
    for ref, _, operation in shop.operations():
        actual, pin = progress.get(ref), operation.pin
        if actual:
            pin = None
        elif pin and pin.start is not None and shop.scale.moment_ticks(pin.start) < now:
            pin = Pin(pin.machine)
        if (actual, pin) != (operation.actual, operation.pin):
            changed[ref] = replace(operation, actual=actual, pin=pin)
    return replace(shop.with_operations(changed), now=shop.scale.moment(now))


def with_broken_pins_freed(shop: Shop) -> Shop:
    """They keep their machines."""
    places = [(problem.row, problem.step) for problem in find_problems(shop) if problem.field == "pin"]
    refs = [OperationRef(job, step) for job, step in places if job is not None and step is not None]
    return shop.with_operations(
        {ref: replace(shop.operation(ref), pin=Pin(pin.machine)) for ref in refs if (pin := shop.operation(ref).pin)}
    )


def rush_job(shop: Shop, like: Job, name: str, quantity: float, due: Moment) -> Job:
    """Heavier than every other job, so that it wins where not all can be on time."""
    operations = tuple(replace(operation, pin=None, actual=None) for operation in like.operations)
    weight = 2 * max(job.weight for job in shop.jobs)
    return Job(name, operations, like.product, quantity, due=due, weight=weight or 1.0)


class Changes(NamedTuple):
    other_machine: list[tuple[OperationRef, str]]  # with the machine that it had
    other_time: list[OperationRef]
    new_jobs: list[int]
    newly_late: list[int]
    no_longer_late: list[int]


def changes_between(before: Schedule, after: Schedule) -> Changes:
    earlier, shop = by_name(before), after.shop
    offset = round((before.shop.start - shop.start).total_seconds()) if shop.start and before.shop.start else 0
    changes = Changes([], [], [], [], [])
    for ref, placed in after.items():
        was = earlier.get((shop.jobs[ref.job].name, shop.operation(ref).name))
        if was and was.machine != placed.machine:
            changes.other_machine.append((ref, was.machine))
        elif was and was.start + offset != placed.start:
            changes.other_time.append(ref)
    was_late = {job.name: late > 0 for job, late in zip(before.shop.jobs, before.tardiness_ticks, strict=True)}
    for index, (job, late) in enumerate(zip(shop.jobs, after.tardiness_ticks, strict=True)):
        if job.name not in was_late:
            changes.new_jobs.append(index)
        if bool(late) != was_late.get(job.name, False):
            (changes.newly_late if late else changes.no_longer_late).append(index)
    return changes
