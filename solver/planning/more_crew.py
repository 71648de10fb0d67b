"""A plan whose shop has one more operator or tool. Its times stay as they are, for a search to start from."""

from dataclasses import replace

from solver.model.naming import unused_name
from solver.model.resources import counted_names
from solver.model.rows import Operator, Tool
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop


def with_one_more_operator(plan: Schedule, row: Operator) -> Schedule:
    """The newcomer may do whatever asks for that row, by skill or by name."""
    shop = _with_holds_on_record(plan.shop)
    if row.count > 1:
        operators = tuple(replace(row, count=row.count + 1) if own == row else own for own in shop.operators)
    else:
        name = unused_name(f"{row.name} (extra)", shop.crews)
        operators = (*shop.operators, Operator(name, tuple(dict.fromkeys((*row.skills, row.name))), row.calendar))
    return Schedule(replace(shop, operators=operators), plan.placements)


def with_one_more_tool(plan: Schedule, row: Tool) -> Schedule:
    """A single `Jig` becomes `Jig 1`, wherever that very one is meant."""
    shop, more = _with_holds_on_record(plan.shop), replace(row, count=row.count + 1)
    tools = tuple(more if own == row else own for own in shop.tools) if row in shop.tools else (*shop.tools, more)
    first = {row.name: counted_names(more)[0]} if row.count == 1 else {}

    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(first.get(name, name) for name in names)

    def placed(at: Placement) -> Placement:
        return at._replace(tools=renamed(at.tools), parts=tuple(map(placed, at.parts))) if at.tools or at.parts else at

    changed = {
        ref: replace(
            operation,
            pin=operation.pin and operation.pin._replace(tools=renamed(operation.pin.tools)),
            actual=operation.actual and operation.actual._replace(tools=renamed(operation.actual.tools)),
        )
        for ref, _, operation in shop.operations()
        if operation.tools and (operation.pin or operation.actual)
    }
    downtimes = tuple(replace(stop, machine=first.get(stop.machine, stop.machine)) for stop in shop.downtimes)
    return Schedule(
        replace(shop.with_operations(changed), tools=tools, downtimes=downtimes),
        tuple(tuple(map(placed, job)) for job in plan.placements),
    )


def _with_holds_on_record(shop: Shop) -> Shop:
    """Running work is known to hold the only one that fits, which would be forgotten once there are two."""
    changed = {}
    for ref, job, operation in shop.operations():
        if operation.actual and (operation.tools or shop.operators_for(operation, operation.actual.machine)):
            operator, tools = shop.actual_holds(job, operation, operation.actual)
            changed[ref] = replace(operation, actual=operation.actual._replace(operator=operator, tools=tools))
    return shop.with_operations(changed)
