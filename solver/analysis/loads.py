"""How each machine, operator and tool spends its working time from Now on, and the changeovers."""

from typing import NamedTuple

from solver.analysis.holdups import changeover_due
from solver.analysis.stretches import worked_stretches
from solver.model.calendar import WorkingTime, merged
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.timeline import Timeline


class MachineLoad(NamedTuple):
    machine: str
    working: int
    changeover: int
    available: int  # working time between Now and the finish of the plan, and unattended runs outside it

    @property
    def idle(self) -> int:
        return max(0, self.available - self.working - self.changeover)

    @property
    def share(self) -> float:
        return min(1.0, (self.working + self.changeover) / self.available) if self.available else 0.0


class CrewLoad(NamedTuple):
    name: str  # of an operator or a tool
    working: int
    available: int  # from Now to the finish of the plan, while a machine that it serves works too

    @property
    def share(self) -> float:
        return min(1.0, self.working / self.available) if self.available else 0.0


class PlacedChangeover(NamedTuple):
    before: OperationRef | None  # None: from the family that the machine is set up for
    after: OperationRef
    start: int
    end: int
    length: int


def changeovers_on(schedule: Schedule, machine: str) -> list[PlacedChangeover]:
    """Each is done as soon as the machine falls free."""
    shop, found = schedule.shop, []
    if shop.changeovers and not shop.machine(machine).unlimited:
        working, queue = shop.working_time(machine), schedule.queues[machine]
        for before, after in zip([None, *queue], queue, strict=False):
            free, length = changeover_due(schedule, before, after)
            if length:
                start, end = working.next_start(free), min(working.finish(free, length), schedule[after].start)
                if start < end:
                    found.append(PlacedChangeover(before, after, start, end, length))
    return found


def machine_loads(schedule: Schedule) -> list[MachineLoad]:
    """Unlimited machines have no load to speak of, and are left out."""
    shop, now, loads = schedule.shop, schedule.shop.now_ticks, []
    for machine in (machine.name for machine in shop.each_machine if not machine.unlimited):
        time = shop.working_time(machine)
        working, available = 0, time.worked(now, schedule.makespan_ticks)
        for ref in schedule.queues[machine]:
            working += (own := _work(schedule, ref))
            if shop.operation(ref).runs == "unattended":
                available += max(0, own - time.worked(max(now, schedule[ref].start), schedule[ref].end))
        changeover = sum(time.worked(max(now, own.start), own.end) for own in changeovers_on(schedule, machine))
        loads.append(MachineLoad(machine, working, changeover, available))
    return loads


def operator_loads(schedule: Schedule) -> list[CrewLoad]:
    shop = schedule.shop
    work: dict[str, list[OperationRef]] = {operator.name: [] for operator in shop.each_operator}
    for ref, placed in schedule.items():
        if placed.operator in work:
            work[placed.operator].append(ref)
    return [
        CrewLoad(
            name,
            sum(_attended_work(schedule, ref) for ref in refs),
            _available(schedule, refs, shop.operator_time(name)),
        )
        for name, refs in work.items()
    ]


def tool_loads(schedule: Schedule) -> list[CrewLoad]:
    shop = schedule.shop
    work: dict[str, list[OperationRef]] = {tool: [] for tool in shop.each_tool}
    for ref, placed in schedule.items():
        for tool in work.keys() & placed.tools if placed.tools else ():
            work[tool].append(ref)
    return [
        CrewLoad(name, sum(_work(schedule, ref) for ref in refs), _available(schedule, refs, shop.tool_time(name)))
        for name, refs in work.items()
    ]


def all_loads(schedule: Schedule) -> list[MachineLoad]:
    """Of the machines, then of the operators and tools, which are named as such."""
    crews = (("operator", operator_loads(schedule)), ("tool", tool_loads(schedule)))
    return machine_loads(schedule) + [
        MachineLoad(f"{load.name} ({kind})", load.working, 0, load.available) for kind, own in crews for load in own
    ]


def _work(schedule: Schedule, ref: OperationRef) -> int:
    """Its working time from Now on."""
    shop, placed, operation = schedule.shop, schedule[ref], schedule.shop.operation(ref)
    if operation.actual:
        return _worked_until(schedule, ref, placed.end)
    if not (shop.shifts or shop.downtimes):
        return placed.end - placed.start
    return Timeline(schedule).length(ref)


def _attended_work(schedule: Schedule, ref: OperationRef) -> int:
    timeline = Timeline(schedule)
    if timeline.is_recorded(ref):
        return _worked_until(schedule, ref, timeline.attended_until(ref))
    return timeline.attended_work(ref)


def _worked_until(schedule: Schedule, ref: OperationRef, until: int) -> int:
    now = schedule.shop.now_ticks
    return sum(max(0, min(end, until) - max(begin, now)) for begin, end in worked_stretches(schedule, ref))


def _available(schedule: Schedule, refs: list[OperationRef], own: WorkingTime) -> int:
    shop = schedule.shop
    times = {shop.hours.together(shop.working_time(schedule[ref].machine), own) for ref in refs} or {own}
    spans = merged(span for time in times for span in time.spans(shop.now_ticks, schedule.makespan_ticks))
    return sum(end - begin for begin, end in spans)


def busiest(loads: list[MachineLoad]) -> MachineLoad | None:
    return max((load for load in loads if load.working), key=lambda load: load.share, default=None)
