"""What a chart's rows stand for, and which operation goes into which of them."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from solver.analysis.stretches import attendances
from solver.model.calendar import WorkingTime
from solver.model.rows import OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop

Rows = Literal["machine", "job", "operator", "tool"]


class Row(NamedTuple):
    name: str
    hours: WorkingTime | None = None
    may_overlap: bool = False


def kinds_of_rows(shop: Shop) -> list[Rows]:
    offered: dict[Rows, object] = {"machine": True, "job": True, "operator": shop.operators, "tool": shop.each_tool}
    return [kind for kind, used in offered.items() if used]


def rows_of(schedule: Schedule, kind: Rows) -> list[Row]:
    shop = schedule.shop
    if kind == "machine":
        return [Row(own.name, shop.working_time(own.name), own.unlimited) for own in shop.each_machine]
    if kind == "operator":
        return [Row(own.name, shop.operator_time(own.name), may_overlap=True) for own in shop.each_operator]
    if kind == "tool":
        return [Row(name, shop.tool_time(name)) for name in shop.each_tool]
    branching = shop.has_overlaps or not shop.precedence.is_chains
    ends = zip(shop.jobs, schedule.job_ends, strict=True)
    return [Row(job.name, None, branching) for job, end in ends if end is not None]


def names_of(kind: Rows) -> Callable[[str, Placement], tuple[str, ...]]:
    """From a job's name and a placement to the rows that it belongs in."""
    names: dict[Rows, Callable[[str, Placement], tuple[str, ...]]] = {
        "machine": lambda _, placed: (placed.machine,),
        "job": lambda job, _: (job,),
        "operator": lambda _, placed: (*dict.fromkeys(own.operator for own in placed.attended),) or (placed.operator,),
        "tool": lambda _, placed: placed.tools,
    }
    return names[kind]


def slots_of(schedule: Schedule, kind: Rows, rows: list[Row]) -> list[tuple[int, int, int, int]]:
    """Operation's number, row, start and end. There is one for each tool held, and for each turn of an operator."""
    index, names, slots, number = {row.name: at for at, row in enumerate(rows)}, names_of(kind), [], 0
    for job_index, (job, steps) in enumerate(zip(schedule.shop.jobs, schedule.placements, strict=True)):
        for step, placed in enumerate(steps):
            if kind == "operator":
                for name, start, end in attendances(schedule, OperationRef(job_index, step)):
                    if name in index:
                        slots.append((number + step, index[name], start, end))
                continue
            for name in names(job.name, placed) if placed.machine else ():
                if name in index:
                    slots.append((number + step, index[name], placed.start, placed.end))
        number += len(steps)
    return slots
