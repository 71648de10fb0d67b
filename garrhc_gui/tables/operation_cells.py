"""One operation as the cells of a row, and back."""

from dataclasses import replace

from garrhc_gui.tables.cells import Cells
from garrhc_gui.tables.grid import Column, typed_text
from solver.formats.cells import is_blank
from solver.model.rows import Operation, Option, Pin, Typo
from solver.model.shop import Shop

VARIES = "varies"


def _common_setup(operation: Operation) -> float | None:
    setups = {option.setup for option in operation.options}
    return None if len(setups) > 1 else next(iter(setups), 0.0)


def operation_text(operation: Operation, column: Column, cells: Cells) -> str:
    if operation.typos and (typed := typed_text(operation.typos, column.field, column.machine)) is not None:
        return typed
    if column.field == "time":
        option = next((option for option in operation.options if option.machine == column.machine), None)
        own_setup = f"{cells.number(option.setup)} + " if option and _common_setup(operation) is None else ""
        return own_setup + cells.number(option.time) if option else ""
    if column.field == "setup":
        unread = next((typo.text for typo in operation.typos if typo.field == "setup"), None)
        return unread or (
            VARIES if (setup := _common_setup(operation)) is None else cells.number(setup) if setup else ""
        )
    if column.field == "wait":
        return cells.number(operation.wait) if operation.wait else ""
    if column.field == "pin":
        if actual := operation.actual:
            state = f"since {cells.moment(actual.start)}" if actual.end is None else f"until {cells.moment(actual.end)}"
            return f"{'Running' if actual.end is None else 'Done'} on {actual.machine} {state}"
        pin = operation.pin
        return "" if pin is None else pin.machine + ("" if pin.start is None else f" @ {cells.moment(pin.start)}")
    return str(getattr(operation, column.field, ""))


def with_cells(operation: Operation, typed: list[tuple[Column, str]], shop: Shop, cells: Cells) -> Operation:
    """Text that cannot be read stays in its cell as a typo. Times come before the setup that belongs to them."""
    waiting_setup = typed_text(operation.typos, "setup")
    if waiting_setup is not None and all(column.field != "setup" for column, _ in typed):
        typed = [*typed, (Column("setup", ""), waiting_setup)]
    if times := {column.machine: text for column, text in typed if column.field == "time"}:
        operation = _with_times(operation, times, shop, cells)
    for column, text in (cell for cell in typed if cell[0].field != "time"):
        others = tuple(typo for typo in operation.typos if typo.field != column.field)
        try:
            operation = replace(operation, typos=others, **_read(operation, column, text, shop, cells))  # type: ignore[arg-type]
        except ValueError as error:
            operation = replace(operation, typos=(*others, Typo(column.field, text, str(error), column.machine)))
    return operation


def _read(operation: Operation, column: Column, text: str, shop: Shop, cells: Cells) -> dict[str, object]:
    if column.field == "setup":
        if text == VARIES:
            return {}
        setup = 0.0 if is_blank(text) else cells.read_duration(text)
        if setup and not operation.options:
            raise ValueError("is a setup without a machine. Give the operation a time on one")
        return {"options": tuple(option._replace(setup=setup) for option in operation.options)}
    if column.field == "wait":
        return {"wait": 0.0 if is_blank(text) else cells.read_duration(text)}
    if column.field == "pin":
        return (
            {}
            if text == operation_text(replace(operation, typos=()), column, cells)
            else {"pin": _read_pin(text, shop, cells), "actual": None}
        )
    return {column.field: text}


def _with_times(operation: Operation, times: dict[str, str], shop: Shop, cells: Cells) -> Operation:
    """All of a row's times at once, so that a paste over many machines takes linear time."""
    options, common_setup = {option.machine: option for option in operation.options}, _common_setup(operation)
    typos = [typo for typo in operation.typos if typo.field != "time" or typo.machine not in times]
    has_new = False
    for machine, text in times.items():
        if is_blank(text):
            options.pop(machine, None)
            continue
        setup_text, _, time_text = map(str.strip, text.rpartition("+"))
        old = options.get(machine)
        try:
            setup = cells.read_duration(setup_text) if setup_text else old.setup if old else common_setup or 0.0
            options[machine] = Option(machine, cells.read_duration(time_text), setup)
            has_new |= old is None
        except ValueError as error:
            # The option stays under the typo, so that mending the time keeps its setup.
            typos.append(Typo("time", text, str(error), machine))
    place = shop.machine_index
    names = sorted(options, key=lambda name: place.get(name, len(place))) if has_new else options
    return replace(operation, options=tuple(map(options.__getitem__, names)), typos=tuple(typos))


def _read_pin(text: str, shop: Shop, cells: Cells) -> Pin | None:
    machine, _, start = (text, "", "") if text in shop.machine_index or "@" not in text else text.rpartition("@")
    name = next((name for name in shop.machine_index if name.casefold() == machine.strip().casefold()), None)
    if text and name is None:
        raise ValueError("is not a pin. Write a machine, or a machine @ its start")
    return None if name is None else Pin(name, cells.read_moment(start.strip()) if start.strip() else None)


def with_typos_reread(shop: Shop) -> Shop:
    """“90 min” becomes readable once the shop has a unit."""
    cells = Cells(shop)
    return shop.with_operations(
        {
            ref: with_cells(
                operation,
                [(Column(typo.field, "", machine=typo.machine), typo.text) for typo in operation.typos],
                shop,
                cells,
            )
            for ref, _, operation in shop.operations()
            if operation.typos
        }
    )
