"""Changes to machines that reach into the rest of the shop."""

from collections.abc import Mapping
from dataclasses import replace

from solver.model.naming import unused_name
from solver.model.rows import Machine, Operation, Pin
from solver.model.shop import Shop


def new_machine_name(shop: Shop, wanted: str = "") -> str:
    return unused_name(wanted or f"Machine {len(shop.machines) + 1}", {*shop.machine_index, *shop.groups})


def with_machine(shop: Shop, name: str = "") -> Shop:
    return replace(shop, machines=(*shop.machines, Machine(new_machine_name(shop, name))))


def with_references_changed(shop: Shop, new_names: Mapping[str, str | None]) -> Shop:
    """Everything that names these machines or groups follows their new names, or goes where that is None."""
    if not new_names:
        return shop

    def follow(operation: Operation) -> Operation:
        pin, actual = operation.pin, operation.actual
        return replace(
            operation,
            options=tuple(
                option._replace(machine=name)
                for option in operation.options
                if (name := new_names.get(option.machine, option.machine))
            ),
            typos=tuple(
                typo._replace(machine=name)
                for typo in operation.typos
                if (name := new_names.get(typo.machine, typo.machine)) is not None
            ),
            pin=Pin(name, pin.start) if pin and (name := new_names.get(pin.machine, pin.machine)) else None,
            # Recorded work is history: it stays, and shows as a problem if its machine is gone.
            actual=actual and actual._replace(machine=new_names.get(actual.machine) or actual.machine),
        )

    touched = {
        ref: follow(operation)
        for ref, _, operation in shop.operations()
        if any(
            item and item.machine in new_names
            for item in (*operation.options, *operation.typos, operation.pin, operation.actual)
        )
    }
    return replace(
        shop.with_operations(touched),
        downtimes=tuple(
            replace(row, machine=name)
            for row in shop.downtimes
            if (name := new_names.get(row.machine, row.machine)) is not None
        ),
        changeovers=tuple(
            replace(row, machine=name)
            for row in shop.changeovers
            if (name := new_names.get(row.machine, row.machine)) is not None
        ),
    )
