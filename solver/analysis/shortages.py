"""Material that is missing, or that comes too late: what, for whom, and by when it is needed."""

from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from typing import NamedTuple

from solver.analysis.meter import FURTHEST_DUE, Meter
from solver.model.calendar import FOREVER
from solver.model.material import Shortage
from solver.model.precedence import is_closed
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import WEEK


class Lack(NamedTuple):
    operation: OperationRef
    item: str
    quantity: float
    needed_by: int | None  # for the due date to hold if the job ran alone; None without one
    comes: int | None  # None where it is not on its way


def jobs_held_back(shop: Shop) -> frozenset[int]:
    """Some of their work is on hold or lacks material, so the plan does not finish them."""
    return frozenset(ref.job for ref in shop.precedence.held)


def shortages_behind(shop: Shop, job: int) -> list[Shortage]:
    """Its own, and those of the work that it waits for."""
    held = shop.precedence.held
    reached = {ref for ref in held if ref.job == job}
    pending = list(reached)
    while pending:
        earlier = held.intersection(shop.precedence.stated(pending.pop())) - reached
        reached |= earlier
        pending += earlier
    return [shortage for shortage in shop.material.shortages if shortage.operation in reached]


def lacks(schedule: Schedule) -> list[Lack]:
    """What is missing first, then the deliveries that come after they are needed. Each by when it is needed."""
    shop, material = schedule.shop, schedule.shop.material
    if not (material.shortages or material.ready):
        return []
    latest = _latest_starts(schedule)
    found = [Lack(ref, item, missing, latest.get(ref), None) for ref, item, _, missing in material.shortages]
    for ref in material.ready.keys() & latest.keys() - shop.precedence.left_out:
        for supply, quantity in material.takings[ref]:
            is_delivery = supply.date is not None and not supply.from_job
            if is_delivery and (comes := shop.scale.moment_ticks(supply.date or 0)) > latest[ref]:
                found.append(Lack(ref, supply.item, quantity, latest[ref], comes))

    def urgency(lack: Lack) -> tuple[bool, int, str, OperationRef]:
        return lack.comes is not None, FOREVER if lack.needed_by is None else lack.needed_by, lack.item, lack.operation

    return sorted(found, key=urgency)


def _latest_starts(schedule: Schedule) -> dict[OperationRef, int]:
    """Each on its quickest machine, and never before Now. Work that no due date depends on has none."""
    shop, now = schedule.shop, schedule.shop.now_ticks
    limit = max(now, schedule.makespan_ticks) + (FURTHEST_DUE if shop.start else FOREVER // 4)
    meter = cache(lambda hours: Meter(hours, now, limit + WEEK))
    followers: dict[OperationRef, list[OperationRef]] = defaultdict(list)
    for ref, _, _ in shop.operations():
        followers.setdefault(ref, [])
        for earlier in shop.precedence.stated(ref):
            followers[earlier].append(ref)
    latest: dict[OperationRef, int] = {}
    for ref in TopologicalSorter(followers).static_order():
        job, operation = shop.jobs[ref.job], shop.operation(ref)
        is_over = is_closed(job, operation)
        wait = 0 if is_over else shop.scale.ticks(operation.wait)
        ends = [latest[later] - wait for later in followers[ref] if later in latest]
        if (due := shop.due_ticks(job)) is not None:
            ends.append(min(due, limit))
        if not ends:
            continue
        starts = []
        for option in () if is_over else shop.machine_options(operation):
            hours = meter(shop.working_time(option.machine))
            starts.append(hours.tick(hours.worked(min(ends)) - (shop.length(job, operation, option.machine) or 0)))
        latest[ref] = max(now, min(min(ends), max(starts, default=FOREVER)))
    return latest
