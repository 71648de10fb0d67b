"""How each machine spends its working time, and its changeovers."""

from itertools import pairwise
from typing import NamedTuple

from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


class MachineLoad(NamedTuple):
    machine: str
    working: int
    changeover: int
    available: int  # working time between the start and the finish of the plan

    @property
    def idle(self) -> int:
        return max(0, self.available - self.working - self.changeover)

    @property
    def share(self) -> float:
        return min(1.0, (self.working + self.changeover) / self.available) if self.available else 0.0


class PlacedChangeover(NamedTuple):
    before: OperationRef
    after: OperationRef
    start: int
    end: int
    length: int


def changeovers_on(schedule: Schedule, machine: str) -> list[PlacedChangeover]:
    """Each is done as soon as the machine falls free."""
    shop, found = schedule.shop, []
    if shop.changeovers and not shop.machine(machine).unlimited:
        working = shop.working_time(machine)
        for before, after in pairwise(schedule.queues[machine]):
            if length := shop.changeover_ticks(machine, shop.operation(before).family, shop.operation(after).family):
                free = shop.changeover_start(shop.operation(before), schedule[before].end, shop.operation(after))
                start, end = (working.next_start(free), min(working.finish(free, length), schedule[after].start))
                if start < end:
                    found.append(PlacedChangeover(before, after, start, end, length))
    return found


def machine_loads(schedule: Schedule) -> list[MachineLoad]:
    """Unlimited machines have no load to speak of, and are left out."""
    loads = []
    for machine in (machine.name for machine in schedule.shop.machines if not machine.unlimited):
        time = schedule.shop.working_time(machine)
        spans = (schedule[ref][1:3] for ref in schedule.queues[machine])
        working = sum(
            end - max(0, start) if time.always else time.worked(max(0, start), end) for start, end in spans if end > 0
        )
        changeover = sum(change.length for change in changeovers_on(schedule, machine))
        loads.append(MachineLoad(machine, working, changeover, time.worked(0, schedule.makespan_ticks)))
    return loads


def busiest(loads: list[MachineLoad]) -> MachineLoad | None:
    return max((load for load in loads if load.working), key=lambda load: load.share, default=None)
