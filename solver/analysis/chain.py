"""What holds an operation up, and what holds that up in turn."""

from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


class Link(NamedTuple):
    ref: OperationRef
    cause: Literal["machine", "job", "release", "start", "pin", "recorded"]
    ready: int  # when its job was ready for it
    held_until: int  # by its cause; from then to its start the machine did not work
    changeover: int = 0


class Chains:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._shop = schedule, schedule.shop

    @cached_property
    def _before(self) -> dict[OperationRef, OperationRef]:
        queues = (
            queue for machine, queue in self._schedule.queues.items() if not self._shop.machine(machine).unlimited
        )
        return {after: before for queue in queues for before, after in pairwise(queue)}

    def of_job(self, job: int) -> list[Link]:
        """From the job's last operation back to what nothing held up."""
        links = [self._link(OperationRef(job, len(self._schedule.placements[job]) - 1))]
        while links[-1].cause in ("machine", "job"):
            ref = links[-1].ref
            links.append(
                self._link(self._before[ref] if links[-1].cause == "machine" else OperationRef(ref.job, ref.step - 1))
            )
        return links

    def critical(self) -> list[Link]:
        """The chain of the job that finishes last."""
        ends = [steps[-1].end for steps in self._schedule.placements]
        return self.of_job(ends.index(max(ends)))

    def _ready(self, ref: OperationRef) -> int:
        if ref.step == 0:
            return self._shop.release_ticks(self._shop.jobs[ref.job])
        previous = OperationRef(ref.job, ref.step - 1)
        return self._schedule[previous].end + self._shop.scale.ticks(self._shop.operation(previous).wait)

    def _machine_free(self, ref: OperationRef) -> tuple[int, int]:
        """When its machine was ready for it, and the changeover that this took."""
        shop, before, machine = self._shop, self._before[ref], self._schedule[ref].machine
        change = shop.changeover_ticks(machine, shop.operation(before).family, shop.operation(ref).family)
        free = shop.changeover_start(shop.operation(before), self._schedule[before].end, shop.operation(ref))
        return shop.working_time(machine).finish(free, change), change

    def _link(self, ref: OperationRef) -> Link:
        operation, start, now = self._shop.operation(ref), self._schedule[ref].start, self._shop.now_ticks
        ready = self._ready(ref)
        if operation.actual or (operation.pin and operation.pin.start is not None):
            return Link(ref, "recorded" if operation.actual else "pin", ready, start)
        if ref in self._before:
            free, change = self._machine_free(ref)
            if free > max(ready, now):
                return Link(ref, "machine", max(ready, now), free, change)
        if ready < now or ready == ref.step == 0:
            return Link(ref, "start", now, now)
        return Link(ref, "job" if ref.step else "release", ready, ready)

    def slacks(self) -> dict[OperationRef, int]:
        """About how much working time each operation can lose before the finish or a due date suffers."""
        schedule, shop = self._schedule, self._shop
        after = {before: later for later, before in self._before.items()}
        slack: dict[OperationRef, int] = {}
        for ref, placed in sorted(schedule.items(), key=lambda item: (*item[1][1:], item[0].step), reverse=True):
            working, following = shop.working_time(placed.machine), OperationRef(ref.job, ref.step + 1)
            if following.step < len(schedule.placements[ref.job]):
                room = working.worked(self._ready(following), schedule[following].start) + slack.get(following, 0)
            else:
                due = shop.due_ticks(shop.jobs[ref.job])
                room = working.worked(
                    placed.end, schedule.makespan_ticks if due is None else min(due, schedule.makespan_ticks)
                )
            if later := after.get(ref):
                room = min(
                    room, working.worked(self._machine_free(later)[0], schedule[later].start) + slack.get(later, 0)
                )
            slack[ref] = room
        return slack
