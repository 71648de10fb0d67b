"""Adding machines, and letting some stand in for each other."""

from collections.abc import Sequence
from dataclasses import replace

from solver.model.lengths import pieces_left, run_time
from solver.model.limits import enforce_limits
from solver.model.naming import unused_name
from solver.model.precedence import is_closed, is_started
from solver.model.rows import Job, Machine, Operation
from solver.model.shop import Shop


def new_machine_name(shop: Shop, wanted: str = "") -> str:
    return unused_name(wanted or f"Machine {len(shop.machines) + 1}", {*shop.machine_index, *shop.groups})


def with_machine(shop: Shop, name: str = "") -> Shop:
    enforce_limits(machines=len(shop.each_machine) + 1)
    return replace(shop, machines=(*shop.machines, Machine(new_machine_name(shop, name))))


def with_machines_copied(shop: Shop, rows: Sequence[int]) -> Shop:
    """Each copy comes after its original, with its times and its changeovers."""
    enforce_limits(machines=len(shop.each_machine) + sum(shop.machines[row].count for row in rows))
    taken, twins = {*shop.machine_index, *shop.groups}, {}
    for row in rows:
        taken.add(name := unused_name(shop.machines[row].name, taken))
        twins[shop.machines[row].name] = name
    changed = {
        ref: replace(operation, options=operation.options + added)
        for ref, _, operation in shop.operations()
        if (
            added := tuple(
                own._replace(machine=twins[own.machine]) for own in operation.options if own.machine in twins
            )
        )
    }
    pairs = ((row, replace(row, name=twins[row.name])) if row.name in twins else (row,) for row in shop.machines)
    changeovers = (replace(row, machine=twins[row.machine]) for row in shop.changeovers if row.machine in twins)
    return replace(
        shop.with_operations(changed),
        machines=tuple(row for pair in pairs for row in pair),
        changeovers=(*shop.changeovers, *changeovers),
    )


def with_work_shared(shop: Shop, names: Sequence[str]) -> Shop:
    """What one of these machines or groups can do, all can. Each gets the longest time that the others have."""
    members = {name: shop.groups.get(name, (name,)) for name in names}
    everyone = {member for own in members.values() for member in own}

    def shared(job: Job, operation: Operation) -> Operation:
        able = {option.machine: option for option in shop.machine_options(operation) if option.machine in everyone}
        if not able or operation.actual or is_started(operation) or is_closed(job, operation):
            return operation
        slowest = max(able.values(), key=lambda option: option.setup + run_time(option, pieces_left(job, operation)))
        lacking = {name: [member for member in own if member not in able] for name, own in members.items()}
        # A group's name would overrule the times that some of its machines have through a wider one.
        added = dict.fromkeys(
            new for name, own in lacking.items() for new in ((name,) if len(own) == len(members[name]) else own)
        )
        options = (*operation.options, *(slowest._replace(machine=name) for name in added))
        return replace(operation, options=options) if added else operation

    changed = {ref: new for ref, job, old in shop.operations() if (new := shared(job, old)) is not old}
    return shop.with_operations(changed)
