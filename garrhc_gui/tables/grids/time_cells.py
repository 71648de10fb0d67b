"""An operation's machines and its times on them as text, and back.

A time is `3`, `90 min` or a rate such as `120/h`. Where an operation's machines differ in them, it carries its own
setup and lot too: `25 + 0.5`, `5 per 100`, `30 per batch of 50`.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from garrhc_gui.tables.grids.cells import Cells
from garrhc_gui.tables.grids.columns import OPTION_EXTRAS
from garrhc_gui.tables.grids.grid import typed_text
from solver.formats.cells import POSITIVE, is_blank
from solver.formats.vocabulary import unit_named
from solver.model.rows import Operation, Option, Typo

MISSING = "?"
_SHORT_UNITS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d", None: "unit"}
_LOT = re.compile(r"(.+?) *\bper (batch of )?(\d[\d.,]*)", re.IGNORECASE)
_RATE = re.compile(r"([\d., ]+?) *(?:/|per ) *([^\W\d]+)", re.IGNORECASE)


def varies(operation: Operation, field: str) -> bool:
    return len({getattr(option, field) for option in operation.options}) > 1


def machines_of(operation: Operation) -> tuple[str, ...]:
    unread = (typo.machine for typo in operation.typos if typo.field == "time" and typo.machine)
    return tuple(dict.fromkeys((*(option.machine for option in operation.options), *unread)))


def time_text(operation: Operation, machine: str, cells: Cells) -> str:
    if operation.typos and (typed := typed_text(operation.typos, "time", machine)) is not None:
        return typed
    option = next((option for option in operation.options if option.machine == machine), None)
    if option is None:
        return ""
    rate = option.rate and f"{cells.number(option.rate)}/{_SHORT_UNITS[cells.scale.unit]}"
    text = rate or cells.duration(option.time)
    if option.batch_size and varies(operation, "batch_size"):
        text += f" per batch of {cells.number(option.batch_size)}"
    elif option.per != 1 and varies(operation, "per"):
        text += f" per {cells.number(option.per)}"
    return f"{cells.duration(option.setup)} + {text}" if varies(operation, "setup") else text


def listed_times(operation: Operation, cells: Cells) -> str:
    """One time for all its machines, or each one's in their order."""
    texts = [time_text(operation, machine, cells) for machine in machines_of(operation)]
    return typed_text(operation.typos, "time") or "; ".join(texts if len(set(texts)) > 1 else texts[:1])


def lengths_in(text: str) -> list[str]:
    """The parts of a cell that are lengths of time; a rate counts as one of its unit."""
    parts = (part.strip() for part in re.split("[;+]", text))
    runs = (lot[1] if (lot := _LOT.fullmatch(part)) else part for part in parts if not is_blank(part))
    return [f"1 {rate[2]}" if (rate := _RATE.fullmatch(run)) else run for run in runs]


def read_time(text: str, like: Option, cells: Cells) -> Option:
    """What the text does not speak of stays as it is in `like`."""
    if text == MISSING:
        raise ValueError(f"stands for its time on {like.machine}. Type that in")
    setup, _, run = map(str.strip, text.rpartition("+"))
    values: dict[str, Any] = {"setup": cells.read_duration(setup)} if setup else {}
    if "p" in run.lower() and (lot := _LOT.fullmatch(run)):
        run, pieces = lot[1], POSITIVE.parse(lot[3], cells.typed)
        values |= {"batch_size": pieces} if lot[2] else {"per": pieces, "batch_size": None}
    if (rate := _RATE.fullmatch(run)) and (rate[2] == _SHORT_UNITS[None] or unit_named(rate[2])):
        period = cells.read_duration(f"1 {rate[2]}") if unit_named(rate[2]) else 1
        values["rate"] = POSITIVE.parse(rate[1], cells.typed) / period
    else:
        values |= {"time": cells.read_duration(run), "rate": None}
    return like._replace(**{field: new for field, new in values.items() if not _reads_as(getattr(like, field), new)})


def _reads_as(value: float | None, read: float | None) -> bool:
    """A cell shows ten digits. Writing them back must not round the value."""
    return value is not None and read is not None and math.isclose(value, read)


def _newcomer(operation: Operation) -> Option:
    """A further machine starts out with what the others have in common."""
    shared = [column.field for column in OPTION_EXTRAS if operation.options and not varies(operation, column.field)]
    return Option("", 0.0)._replace(**{field: getattr(operation.options[0], field) for field in shared})


def with_times(operation: Operation, times: Mapping[str, str], cells: Cells, order: Mapping[str, int]) -> Operation:
    """All of a row's times at once, so that a paste over many machines takes linear time. Empty text takes one away."""
    options = {option.machine: option for option in operation.options}
    typos = [typo for typo in operation.typos if typo.field != "time" or (typo.machine and typo.machine not in times)]
    newcomer = None
    for machine, text in times.items():
        if is_blank(text):
            options.pop(machine, None)
            continue
        if machine not in options:
            newcomer = newcomer or _newcomer(operation)
            options[machine] = newcomer._replace(machine=machine)
        try:
            options[machine] = read_time(text, options[machine], cells)
        except ValueError as error:
            # The option stays under the typo, so that mending the time keeps its setup.
            typos.append(Typo("time", text, str(error), machine))
    names = sorted(options, key=lambda name: order.get(name, len(order))) if newcomer else options
    return replace(operation, options=tuple(map(options.__getitem__, names)), typos=tuple(typos))


def with_machines(operation: Operation, names: Sequence[str], cells: Cells) -> Operation:
    """A machine that takes another's place takes its time, and a further one the time that all have."""
    old, wanted = machines_of(operation), set(names)
    if old == tuple(names):
        return operation
    leaving, arriving = [name for name in old if name not in wanted], [name for name in names if name not in old]
    texts = {time_text(operation, machine, cells) for machine in old}
    models = dict.fromkeys(arriving, old[0]) if len(texts) == 1 else {}
    models |= dict(zip(arriving, leaving, strict=True)) if len(arriving) == len(leaving) else {}
    own, newcomer = {option.machine: option for option in operation.options}, _newcomer(operation)
    options, typos = [], [typo for typo in operation.typos if not typo.machine]
    for name in names:
        model = models.get(name, name)
        options.append(own.get(model, newcomer)._replace(machine=name))
        typos += [typo._replace(machine=name) for typo in operation.typos if typo.machine == model]
    waiting = typed_text(operation.typos, "time")
    operation = replace(operation, options=tuple(options), typos=tuple(typos))
    if waiting is not None:
        return with_listed_times(operation, waiting, cells)
    untimed = (name for name in arriving if name not in models or texts == {MISSING})
    return with_times(operation, dict.fromkeys(untimed, MISSING), cells, {})


def with_listed_times(operation: Operation, text: str, cells: Cells) -> Operation:
    machines, texts = machines_of(operation), [part.strip() for part in text.split(";")]
    if len(texts) == len(machines) or is_blank(text) or (len(texts) == 1 and machines):
        each = texts * len(machines) if len(texts) == 1 else texts
        times = {name: MISSING if is_blank(own) else own for name, own in zip(machines, each, strict=True)}
        return with_times(operation, times, cells, {})
    cause = (
        f"is not one time for each of its {len(machines)} machines. Give that, or one for all"
        if len(machines) > 1
        else "is several times for one machine"
        if machines
        else "is a time without a machine. Name one that can do it"
    )
    others = (typo for typo in operation.typos if typo.field != "time" or typo.machine)
    return replace(operation, typos=(*others, Typo("time", text, cause)))
