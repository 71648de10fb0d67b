"""What ships in a period."""

from solver.analysis.shortages import jobs_held_back
from solver.model.calendar import FOREVER, Span
from solver.model.schedule import Schedule
from solver.model.timescale import DAY


def shipping_jobs(schedule: Schedule, span: Span | None = None) -> list[int]:
    """The jobs that finish in the period, or else from Now on, by day and customer. Midnight ends the day before."""
    shop = schedule.shop
    begin, end = span or (shop.now_ticks - 1, FOREVER)
    midnight = shop.scale.moment_ticks(shop.start.date()) if shop.start else 0
    held = shop.derived(jobs_held_back)
    found = [
        ((finish - 1 - midnight) // DAY if shop.start else 0, job.customer.casefold(), finish, index)
        for index, (job, finish) in enumerate(zip(shop.jobs, schedule.job_ends, strict=True))
        if finish is not None and begin < finish <= end and index not in held
    ]
    return [index for *_, index in sorted(found)]
