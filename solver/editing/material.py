"""Needs and Supply: how they follow the jobs that they name, and saying when material comes."""

from collections.abc import Mapping
from dataclasses import replace

from solver.model.material import NeedsByJob
from solver.model.rows import Need, OperationRef, Supply
from solver.model.shop import Shop
from solver.model.timescale import Moment

_Place = tuple[str, str]  # a job and an operation


def with_material_followed(shop: Shop, jobs: Mapping[str, str | None], moves: Mapping[_Place, _Place | None]) -> Shop:
    """From old names to new ones, or to None for what is gone. What was kept for a job that goes is free again."""
    jobs = {old: new for old, new in jobs.items() if new != old}
    moves = {old: new for old, new in moves.items() if new != old}
    if not ((jobs or moves) and (shop.needs or shop.supplies)):
        return shop

    def need(row: Need) -> Need | None:
        if (row.job, row.operation) in moves:
            place = moves[row.job, row.operation]
            return place and replace(row, job=place[0], operation=place[1])
        return row if row.job not in jobs else replace(row, job=name) if (name := jobs[row.job]) else None

    def supply(row: Supply) -> Supply:
        if row.from_job not in jobs and row.for_job not in jobs:
            return row
        maker, taker = (jobs.get(name, name) for name in (row.from_job, row.for_job))
        # The row stays at 0, or its item might no longer hold back the work that needs it.
        return replace(row, from_job=maker or "", for_job=taker or "", quantity=0.0 if maker is None else row.quantity)

    return replace(shop, needs=tuple(filter(None, map(need, shop.needs))), supplies=tuple(map(supply, shop.supplies)))


def items_needed(shop: Shop, ref: OperationRef) -> list[str]:
    names = (shop.operation(ref).name, *[""] * (ref.step == 0))
    rows = NeedsByJob(shop.needs).of(shop.jobs[ref.job])
    return list(dict.fromkeys(row.item for row in rows if row.operation in names))


def awaited_delivery(shop: Shop, ref: OperationRef, item: str) -> Supply | None:
    """The last of that item which the operation takes from."""
    rows = (row for row, _ in shop.material.takings.get(ref, ()) if row.item == item and not row.from_job)
    dated = [row for row in rows if row.date is not None]
    return max(dated, key=lambda row: shop.scale.moment_ticks(row.date or 0), default=None)


def with_delivery(shop: Shop, ref: OperationRef, item: str, date: Moment, *, for_all: bool = False) -> Shop:
    """The delivery that the operation waits for gets that date. Without one, a new one brings what is missing."""
    job = shop.jobs[ref.job]
    if awaited := awaited_delivery(shop, ref, item):
        at = shop.supplies.index(awaited)
        return replace(shop, supplies=(*shop.supplies[:at], replace(awaited, date=date), *shop.supplies[at + 1 :]))
    needs = [] if item in items_needed(shop, ref) else [Need(job.name, "", shop.operation(ref).name, item, 1.0)]
    short = (own for own in shop.material.shortages if own.item == item and (for_all or own.operation.job == ref.job))
    coming = Supply(item, sum(own.missing for own in short) or None, date, for_job="" if for_all else job.name)
    return replace(shop, needs=(*shop.needs, *needs), supplies=(*shop.supplies, coming))
