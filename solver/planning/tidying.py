"""Takes finished and cancelled jobs out of a project, where updates leave them."""

from dataclasses import replace
from itertools import compress

from solver.model.precedence import is_closed
from solver.model.rows import Job, Supply
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.planning.material import supply_less


def is_open(job: Job) -> bool:
    return not (job.operations and all(is_closed(job, operation) for operation in job.operations))


def without_closed_jobs(shop: Shop) -> Shop:
    return without_jobs(shop, {job.name for job in shop.jobs if not is_open(job)})


def without_jobs(shop: Shop, gone: set[str]) -> Shop:
    """What they made becomes stock, and what they drew or what was kept for them is used up."""
    cancelled = {job.name for job in shop.jobs if job.status == "cancelled"} & gone
    drawn = (own for job, takings in shop.material.drawn.items() if shop.jobs[job].name in gone for own in takings)
    rest = (row for row, _ in supply_less(shop.supplies, drawn) if row)
    left = (row for row in rest if row.for_job not in gone and row.from_job not in cancelled)
    supplies = [replace(row, from_job="") if row.from_job in gone else row for row in left]
    needs = tuple(row for row in shop.needs if row.job not in gone)
    # An item without any row would hold nothing back.
    used_up = {row.item for row in shop.supplies} - {row.item for row in supplies}
    supplies += [Supply(item, 0.0) for item in sorted(used_up.intersection(row.item for row in needs))]
    return replace(
        shop,
        jobs=tuple(job for job in shop.jobs if job.name not in gone),
        links=tuple(row for row in shop.links if gone.isdisjoint((row.job, row.after_job))),
        needs=needs,
        supplies=tuple(supplies),
    )


def plan_without_closed_jobs(plan: Schedule) -> Schedule:
    return Schedule(without_closed_jobs(plan.shop), tuple(compress(plan.placements, map(is_open, plan.shop.jobs))))
