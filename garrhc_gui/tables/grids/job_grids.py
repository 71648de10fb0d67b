"""The Jobs and Links tables."""

from collections.abc import Collection, Sequence
from functools import cached_property
from operator import attrgetter

from garrhc_gui.tables.grids.columns import JOBS, LINKS
from garrhc_gui.tables.grids.record_grid import RecordGrid, paired, require_distinct
from solver.editing.jobs import with_copies, with_job_names_followed
from solver.model.limits import enforce_limits
from solver.model.naming import unused_name
from solver.model.rows import Job, Link
from solver.model.shop import Shop

_name = attrgetter("name")


class JobsGrid(RecordGrid):
    thing, table, offered = "job", "jobs", JOBS

    @cached_property
    def _names(self) -> set[str]:
        return set(map(_name, self.shop.jobs))

    def blank(self, records: Sequence[Job]) -> Job:
        enforce_limits(operations=len(records) + 1)
        return Job(unused_name(f"Job {len(records) + 1}", self._names))

    def suggestions(self, row: int, column: int) -> list[str]:
        if (field := self.columns[column].field) in ("product", "customer"):
            return sorted(set(map(attrgetter(field), self.shop.jobs)) - {""})
        return super().suggestions(row, column)

    def _followed(self, shop: Shop) -> Shop:
        before, after = list(map(_name, self.shop.jobs)), list(map(_name, shop.jobs))
        if before == after:
            return shop
        require_distinct(before, after, self.thing)
        left, pairs = set(after), paired(self.shop.jobs, shop.jobs)
        return with_job_names_followed(shop, {old.name: new and new.name for old, new in pairs if old.name not in left})

    def duplicated(self, rows: list[int]) -> Shop:
        enforce_limits(operations=self.shop.operation_count + sum(len(self.records[row].operations) for row in rows))
        return with_copies(self.shop, rows)

    def deleted(self, rows: list[int]) -> Shop:
        shop = super().deleted(rows)
        return with_job_names_followed(shop, dict.fromkeys(self._names.difference(map(_name, shop.jobs))))


class LinksGrid(RecordGrid):
    thing, table, offered = "link", "links", LINKS

    @cached_property
    def _jobs(self) -> dict[str, Job]:
        return dict(zip(map(_name, self.shop.jobs), self.shop.jobs, strict=True))

    def blank(self, records: Sequence[Link]) -> Link:
        return Link("")

    def known(self, record: Link, field: str) -> Collection[str]:
        if field in ("job", "after_job"):
            return self._jobs
        job = self._jobs.get(record.job if field == "operation" else record.after_job)
        return list(map(_name, job.operations)) if job else ()

    def placeholder(self, row: int, column: int) -> str:
        if row < self.row_count:
            return ("", "its first", "", "all of it")[column]
        return "" if row else ("assembly", "", "part", "")[column]
