"""The reports as plain rows: load, what ships, shortages, and whether the plan was kept."""

from datetime import date, datetime
from functools import cache, partial
from typing import Literal, NamedTuple

from solver.analysis.capacity import Grain, load_rows
from solver.analysis.kept import kept_rows
from solver.analysis.shipping import shipping_jobs
from solver.analysis.shortages import lacks
from solver.formats.writers.delimited import Value
from solver.formats.writers.workbook import Table
from solver.garbage import collector_paused
from solver.model.calendar import Span
from solver.model.project import Issued
from solver.model.schedule import Schedule
from solver.model.shop import Shop

Kind = Literal["load", "shipping", "kept"]


class ReportTable(NamedTuple):
    title: str
    headers: dict[str, str]  # by the key that `--json` prints
    rows: list[tuple[Value, ...]]

    @property
    def table(self) -> Table:
        return [tuple(self.headers.values()), *self.rows]


def hours_of(shop: Shop, ticks: int) -> float:
    """A shop without a unit has no hours, and keeps its own numbers."""
    return round(ticks / 3600, 2) if shop.unit else shop.scale.amount(ticks)


@collector_paused()
def load_table(schedule: Schedule, grain: Grain = "week", span: Span | None = None) -> ReportTable:
    shop, hours = schedule.shop, cache(partial(hours_of, schedule.shop))

    @cache
    def day(tick: int) -> date:
        moment = shop.scale.moment(tick)
        assert isinstance(moment, datetime)
        return moment.date()

    headers = {"resource": "Resource", "from": "From"}
    headers |= {name: f"{name.capitalize()} (hours)" for name in ("available", "planned", "needed")}
    rows: list[tuple[Value, ...]] = [
        (resource.name, day(period[0]), hours(available), hours(planned), hours(needed))
        for resource, period, available, planned, needed, _ in load_rows(schedule, grain, span)
    ]
    return ReportTable(f"Load by {grain}", headers, rows)


def shipping_table(schedule: Schedule, span: Span | None = None) -> ReportTable:
    shop, scale = schedule.shop, schedule.shop.scale
    headers = {name: name.capitalize() for name in ("job", "customer", "product", "quantity", "due", "finish")}
    rows: list[tuple[Value, ...]] = []
    for index in shipping_jobs(schedule, span):
        job, finish = shop.jobs[index], scale.moment(schedule.job_ends[index] or 0)
        due = job.due if job.due is None or isinstance(job.due, date) else scale.moment(scale.ticks(job.due))
        late = scale.amount(schedule.tardiness_ticks[index])
        rows.append((job.name, job.customer, job.product, job.quantity, due, finish, late))
    return ReportTable("What ships", headers | {"late": f"Late by ({shop.unit})" if shop.unit else "Late by"}, rows)


def shortage_table(schedule: Schedule) -> ReportTable:
    shop, rows = schedule.shop, list[tuple[Value, ...]]()
    names = ("item", "quantity", "job", "operation", "customer", "needed_by", "comes")
    for ref, item, quantity, *ticks in lacks(schedule):
        job, (needed_by, comes) = shop.jobs[ref.job], (None if at is None else shop.scale.moment(at) for at in ticks)
        rows.append((item, quantity, job.name, shop.operation(ref).name, job.customer, needed_by, comes or "Missing"))
    return ReportTable("Shortages", {name: name.replace("_", " ").capitalize() for name in names}, rows)


def kept_table(shop: Shop, issued: Issued, span: Span | None = None) -> ReportTable:
    headers = {
        "resource": "Resource",
        "planned": "Operations planned",
        "done": "Done",
        "hours_planned": "Hours planned",
        "hours_taken": "Hours taken",
    }
    rows: list[tuple[Value, ...]] = [
        (row.resource, row.planned, row.done, hours_of(shop, row.work_planned), hours_of(shop, row.work_taken))
        for row in kept_rows(shop, issued, span)
    ]
    return ReportTable("Plan kept", headers, rows)


def report_tables(schedule: Schedule, issued: Issued | None, span: Span | None) -> list[ReportTable]:
    """Those that say something of this plan. Only what ships is narrowed to the period of a hand-out."""
    shop = schedule.shop
    tables = [load_table(schedule), shipping_table(schedule, span)] if shop.start else []
    tables += [shortage_table(schedule), *([kept_table(shop, issued)] if issued else [])]
    return [table for table in tables if table.rows]
