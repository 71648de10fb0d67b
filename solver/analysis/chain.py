"""What holds an operation up, and what holds that up in turn."""

from operator import attrgetter
from typing import NamedTuple

from solver.analysis.holdups import Holdup, Holdups
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule

_until = attrgetter("until")


class Link(NamedTuple):
    ref: OperationRef
    material: Holdup  # the last thing that it would have waited for in an empty shop
    holdup: Holdup  # the last of all; from then to its start it could not be worked on


class Chains:
    def __init__(self, schedule: Schedule) -> None:
        """Each part of a split lot is a link of its own, so operations are places in `schedule.by_part`."""
        self.schedule, self.holdups = schedule.by_part, Holdups(schedule.by_part)
        self.timeline = self.holdups.timeline

    def of_job(self, job: int) -> list[Link]:
        """From the operation that ends the job back to what nothing held up. Empty where nothing is planned."""
        links: dict[OperationRef, Link] = {}
        ref = self._last_of(job)
        while ref and ref not in links:  # two changeovers can take turns at one operator
            links[ref] = self.link(ref)
            ref = links[ref].holdup.by
        return list(links.values())

    def route_of(self, job: int) -> list[Link]:
        """Likewise, but along the job's own work and its parts."""
        links, ref = [], self._last_of(job)
        while ref:
            links.append(self.link(ref))
            ref = None if links[-1].holdup.cause == "recorded" else links[-1].material.by
        return links

    def critical(self) -> list[Link]:
        """The chain of the job that finishes last."""
        ends = self.schedule.job_ends
        return self.of_job(ends.index(self.schedule.makespan_ticks)) if self.schedule.makespan_ticks in ends else []

    def link(self, ref: OperationRef) -> Link:
        shop, start = self.schedule.shop, self.schedule[ref].start
        material = max(self.holdups.of_material(ref), key=_until)
        if fixed := self.timeline.fixed(ref):
            return Link(ref, material, Holdup("recorded" if fixed.recorded else "pin", start))
        holdup = max([material, *self.holdups.of_resources(ref)], key=_until)
        if shop.just_in_time is not None and self.holdups.opening_course(ref).earliest_start(holdup.until) < start:
            holdup = Holdup("just in time", start)
        return Link(ref, material, holdup)

    def _last_of(self, job: int) -> OperationRef | None:
        ends = [(placed.end, step) for step, placed in enumerate(self.schedule.placements[job]) if placed.machine]
        return OperationRef(job, max(ends)[1]) if ends else None

    def slacks(self) -> dict[OperationRef, int]:
        """About how much working time each operation can lose before the finish or a due date suffers."""
        schedule, shop = self.schedule, self.schedule.shop
        slack: dict[OperationRef, int] = {}
        followed: set[OperationRef] = set()

        def limit(ref: OperationRef, begin: int, end: int, more: int = 0) -> None:
            if ref not in slack or more < slack[ref]:
                room = shop.working_time(schedule[ref].machine).worked(begin, end) + more
                slack[ref] = min(room, slack.get(ref, room))

        for ref, placed in sorted(schedule.items(), key=lambda item: (*item[1][1:3], item[0].step), reverse=True):
            if ref not in followed:
                due, finish = shop.due_ticks(shop.jobs[ref.job]), schedule.makespan_ticks
                limit(ref, placed.end, finish if due is None else min(due, finish))
            for cause, until, by, _, _ in (*self.holdups.of_material(ref), *self.holdups.of_resources(ref)):
                if by:
                    limit(by, until, placed.start, slack[ref])
                    if cause in ("job", "last pieces"):
                        followed.add(by)
        return slack
