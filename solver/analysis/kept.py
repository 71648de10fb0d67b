"""Did we keep the plan? What the issued plans had finishing against what is known to be done, and how long it took."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.facts import is_known_done, rests_on_guess
from solver.analysis.pools import pool_of_machines
from solver.analysis.stretches import back_at
from solver.model.calendar import FOREVER, Span
from solver.model.lengths import pieces_reaching, run_time
from solver.model.project import Issued, Target
from solver.model.resources import counted_out
from solver.model.rows import Job, Machine, Operation
from solver.model.shop import Shop

# A machine is steadily slow once so many operations were timed, so large a share of them took longer, and all of them
# together took so much longer.
FEWEST_TIMED, SLOW_SHARE, SLOW_FACTOR = 5, 0.75, 1.1


@dataclass
class Kept:
    resource: str
    planned: int = 0  # operations
    done: int = 0
    work_planned: int = 0  # working ticks, of the operations whose start and end were both reported
    work_taken: int = 0
    unreported: int = 0  # of those planned, the ones that are only taken to have gone to plan


class Timed(NamedTuple):
    machine: str
    end: int
    planned: int
    taken: int


class Slowness(NamedTuple):
    machine: str  # a row of Machines
    timed: int
    factor: float  # time taken over time planned
    efficiency: float  # at which the two would agree


def targets_of(issued: Issued, shop: Shop) -> Iterator[Target]:
    """What each issued plan had finishing while it was the floor's, up to the Now of `shop` and on its clock."""
    plan = issued.schedule
    offset = shop.scale.moment_ticks(plan.shop.start) if shop.start and plan.shop.start else 0
    for target in issued.earlier_targets:
        yield target._replace(end=target.end + offset) if offset else target
    since, now = plan.shop.now_ticks + offset, shop.now_ticks
    for ref, placed in plan.items():
        # A subcontracted step is finished when it is back.
        if placed.end + offset <= now and since < (end := (back_at(plan, ref) or placed.end) + offset) <= now:
            yield Target(plan.shop.jobs[ref.job].name, plan.shop.operation(ref).name, placed.machine, end)


def kept_rows(shop: Shop, issued: Issued, span: Span | None = None) -> list[Kept]:
    """An operation counts once, however many plans had it. Cancelled work does not count, and a guess is not done."""
    (begin, end), pools = span or (-FOREVER, FOREVER), pool_of_machines(shop)
    rows = {pool: Kept(pool) for pool in pools.values()}
    wanted: dict[str, dict[str, str]] = {}
    for target in targets_of(issued, shop):
        if begin < target.end <= end and target.machine in pools:
            wanted.setdefault(target.job, {}).setdefault(target.operation, pools[target.machine])
    for job in (job for job in shop.jobs if job.name in wanted):
        for operation in job.operations:
            is_done = is_known_done(shop, job, operation)
            if (pool := wanted[job.name].get(operation.name)) and (
                is_done or "cancelled" not in (job.status, operation.status)
            ):
                rows[pool].planned += 1
                rows[pool].done += is_done and _ended_by(shop, operation, end)
                rows[pool].unreported += not is_done and rests_on_guess(shop, operation)
    for timed in timed_work(shop):
        if begin < timed.end <= end:
            rows[pools[timed.machine]].work_planned += timed.planned
            rows[pools[timed.machine]].work_taken += timed.taken
    return [row for row in rows.values() if row.planned or row.work_planned]


def _ended_by(shop: Shop, operation: Operation, tick: int) -> bool:
    end = operation.actual.end if operation.actual else None
    return end is None or tick >= shop.now_ticks or shop.scale.moment_ticks(end) <= tick


def timed_work(shop: Shop) -> Iterator[Timed]:
    """Finished work whose start and end were both reported."""
    for job in shop.jobs:
        for operation in job.operations:
            if operation.actual and not operation.actual.guessed and (timed := _timed(shop, job, operation)):
                yield timed


def _timed(shop: Shop, job: Job, operation: Operation) -> Timed | None:
    actual = operation.actual
    if not (actual and shop.is_done(operation) and (option := shop.option_on(operation, actual.machine))):
        return None
    start, end = shop.actual_span(job, operation, actual)
    if actual.machine in shop.ovens:  # it took as long as the longest of its load
        return None
    length = (option.setup + run_time(option, pieces_reaching(job, operation))) / shop.machine(
        actual.machine
    ).efficiency
    hours = shop.course_hours(operation, actual.machine, *shop.actual_holds(job, operation, actual))[1]
    planned, taken = shop.scale.ticks(length), hours.worked(start, end)
    return Timed(actual.machine, end, planned, taken) if planned and taken else None


def slow_machines(shop: Shop) -> list[Slowness]:
    row_of = {machine.name: row for machine, row in counted_out(shop.machines)}
    by_row: dict[Machine, list[Timed]] = {}
    for timed in timed_work(shop):
        by_row.setdefault(row_of[timed.machine], []).append(timed)
    found = []
    for row, own in by_row.items():
        factor = sum(timed.taken for timed in own) / sum(timed.planned for timed in own)
        is_steady = len(own) >= FEWEST_TIMED and sum(timed.taken > timed.planned for timed in own) >= SLOW_SHARE * len(
            own
        )
        if is_steady and factor >= SLOW_FACTOR:
            found.append(Slowness(row.name, len(own), factor, max(0.01, round(row.efficiency / factor, 2))))
    return sorted(found, key=lambda slow: -slow.factor)
