"""Takes finished and cancelled jobs out of a project, where updates leave them."""

from dataclasses import replace
from itertools import compress

from solver.model.precedence import is_closed
from solver.model.rows import Job
from solver.model.schedule import Schedule
from solver.model.shop import Shop


def is_open(job: Job) -> bool:
    return not (job.operations and all(is_closed(job, operation) for operation in job.operations))


def without_closed_jobs(shop: Shop) -> Shop:
    jobs = tuple(filter(is_open, shop.jobs))
    gone = {job.name for job in shop.jobs} - {job.name for job in jobs}
    return replace(shop, jobs=jobs, links=tuple(row for row in shop.links if gone.isdisjoint((row.job, row.after_job))))


def plan_without_closed_jobs(plan: Schedule) -> Schedule:
    return Schedule(without_closed_jobs(plan.shop), tuple(compress(plan.placements, map(is_open, plan.shop.jobs))))
