"""How each machine, operator and tool spends its working time from Now on, and the changeovers."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.analysis.batches import leaders_on, load_of
from solver.analysis.holdups import attended_changeover, changeover_due
from solver.analysis.stretches import attended_stretches, runs_unattended, worked_stretches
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
    """Each is done as soon as the machine falls free, or when its operator comes. The schedule is `by_part`."""
    shop, found = schedule.shop, []
    if shop.changeovers and not shop.machine(machine).unlimited:
        working, queue = shop.working_time(machine), leaders_on(schedule, machine)
        for before, after in zip([None, *queue], queue, strict=False):
            free, length = changeover_due(schedule, before, after)
            if length:
                start, end = working.next_start(free), min(working.finish(free, length), schedule[after].start)
                if attended := attended_changeover(schedule, after):
                    _, start, end = attended
                if start < end:
                    found.append(PlacedChangeover(before, after, start, end, length))
    return found


def machine_loads(schedule: Schedule) -> list[MachineLoad]:
    """Unlimited machines have no load to speak of, and are left out. An oven works while it holds anything."""
    schedule = schedule.by_part
    shop, now, loads = schedule.shop, schedule.shop.now_ticks, []
    for machine in (machine.name for machine in shop.each_machine if not machine.unlimited):
        time = shop.working_time(machine)
        working, available = 0, time.worked(now, schedule.makespan_ticks)
        for ref in leaders_on(schedule, machine):
            working += (own := _work(schedule, ref))
            if runs_unattended(schedule, ref):
                available += max(0, own - time.worked(max(now, schedule[ref].start), schedule[ref].end))
        changes = changeovers_on(schedule, machine)
        changeover = sum(min(own.length, time.worked(max(now, own.start), own.end)) for own in changes)
        loads.append(MachineLoad(machine, working, changeover, available))
    return loads


def operator_loads(schedule: Schedule) -> list[CrewLoad]:
    """One who minds two machines is half busy with each."""
    schedule = schedule.by_part
    shop = schedule.shop
    work: dict[str, dict[OperationRef, float]] = {operator.name: {} for operator in shop.each_operator}
    for ref, placed in schedule.items() if work else ():
        for name, ticks in _attended_work(schedule, ref) if placed.operator or placed.changeover else ():
            if name in work:
                work[name][ref] = work[name].get(ref, 0) + ticks
    return [
        CrewLoad(name, round(sum(own.values())), _available(schedule, list(own), shop.operator_time(name)))
        for name, own in work.items()
    ]


def tool_loads(schedule: Schedule) -> list[CrewLoad]:
    schedule = schedule.by_part
    shop = schedule.shop
    work: dict[str, dict[OperationRef, None]] = {tool: {} for tool in shop.each_tool}
    for ref, placed in schedule.items():
        for tool in work.keys() & placed.tools if placed.tools else ():
            work[tool][load_of(schedule, ref)[0]] = None
    return [
        CrewLoad(
            name, sum(_work(schedule, ref) for ref in refs), _available(schedule, list(refs), shop.tool_time(name))
        )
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
        return sum(max(0, end - max(begin, shop.now_ticks)) for begin, end in worked_stretches(schedule, ref))
    if not (shop.shifts or shop.downtimes):
        return placed.end - placed.start
    return Timeline(schedule).course(ref).length if placed.load else Timeline(schedule).length(ref)


def _attended_work(schedule: Schedule, ref: OperationRef) -> Iterator[tuple[str, float]]:
    """Working ticks from Now on, by operator."""
    shop, placed, timeline = schedule.shop, schedule[ref], Timeline(schedule)
    is_alone = (
        not (placed.attended or placed.changeover) and shop.manner(shop.operation(ref), placed.machine).people == 1
    )
    if is_alone and not timeline.is_recorded(ref):  # much quicker than walking through the calendar
        yield placed.operator, timeline.attended_work(ref)
    else:
        for name, start, end, share in attended_stretches(schedule, ref):
            yield name, share * max(0, end - max(start, shop.now_ticks))


def _available(schedule: Schedule, refs: list[OperationRef], own: WorkingTime) -> int:
    shop = schedule.shop
    times = {shop.hours.together(shop.working_time(schedule[ref].machine), own) for ref in refs} or {own}
    spans = merged(span for time in times for span in time.spans(shop.now_ticks, schedule.makespan_ticks))
    return sum(end - begin for begin, end in spans)


def busiest(loads: list[MachineLoad]) -> MachineLoad | None:
    return max((load for load in loads if load.working), key=lambda load: load.share, default=None)
