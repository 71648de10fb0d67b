"""The tables beside Operations and Jobs that describe the shop floor: who and what works, and when."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solver.formats import columns
from solver.formats.columns import Column, parse_shift_days
from solver.formats.importing.reading.names import Names, ShopNames
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.importing.roles import MACHINE_TIMES
from solver.model.resources import counted_names
from solver.model.rows import Changeover, Downtime, Machine, Operator, Shift, Tool


def read_shifts(reader: Reader, names: ShopNames) -> list[tuple[Shift, Row]]:
    shifts, calendar = [], ""
    for row in reader.rows("shifts"):
        days, dates = row.value("days", lambda text: parse_shift_days(text, reader)) or (frozenset[int](), None)
        values = row.values(columns.SHIFT_COLUMNS)
        calendar = names.calendars.get(values.pop("calendar", "")) or calendar
        shifts.append((Shift(calendar, days, **values, typos=tuple(row.typos), dates=dates), row))
    return shifts


def _named_rows(
    reader: Reader, table: str, declared: tuple[Column, ...], names: ShopNames
) -> Iterator[tuple[dict[str, Any], Row]]:
    for row in reader.rows(table):
        values = row.values(declared)
        if "name" not in values:
            row.fault(declared[0].role, f"the {declared[0].role}'s name is missing")
            continue
        if "calendar" in values:
            values["calendar"] = names.calendars.spelled(values["calendar"])
        yield values | {"typos": tuple(row.typos)}, row


def _declare(names: Names, row: Machine | Operator | Tool) -> None:
    for name in (row.name, *counted_names(row)):
        names.declare(name)


def read_machines(reader: Reader, names: ShopNames) -> list[tuple[Machine, Row]]:
    machines, groups = [], Names(reader, "group")
    for values, row in _named_rows(reader, "machines", columns.MACHINE_COLUMNS, names):
        values["name"] = names.machines.declare(row.name("name") or values["name"], key=values["name"])
        machine = Machine(**values)
        _declare(names.machines, machine)
        machines.append(
            (replace(machine, group=groups.get(machine.group), operator=names.staff(machine.operator)), row)
        )
    for group in groups.known:
        names.machines.declare(group)
    return machines


def read_operators(reader: Reader, names: ShopNames) -> list[tuple[Operator, Row]]:
    rows = [
        (Operator(**values), row) for values, row in _named_rows(reader, "operators", columns.OPERATOR_COLUMNS, names)
    ]
    for operator, _ in rows:
        _declare(names.operators, operator)
    return [(replace(own, skills=tuple(map(names.operators.get, own.skills))), row) for own, row in rows]


def read_tools(reader: Reader, names: ShopNames) -> list[tuple[Tool, Row]]:
    rows = [(Tool(**values), row) for values, row in _named_rows(reader, "tools", columns.TOOL_COLUMNS, names)]
    for tool, _ in rows:
        _declare(names.tools, tool)
    return rows


def read_downtimes(reader: Reader, names: ShopNames) -> list[tuple[Downtime, Row]]:
    downtimes = []
    for row in reader.rows("downtime"):
        downtime = Downtime(**row.values(columns.DOWNTIME_COLUMNS), typos=tuple(row.typos))
        downtimes.append((replace(downtime, machine=names.resource(downtime.machine)), row))
    return downtimes


def read_changeovers(reader: Reader, names: ShopNames) -> list[tuple[Changeover, Row]]:
    changeovers = []
    for row in reader.rows("changeovers"):
        targets = {
            column: row.layout.headers[column] for column in row.layout.columns(MACHINE_TIMES) if row.cells[column]
        }
        if "time" in row.role_columns:
            targets = {row.role_columns["time"]: row.name("to")}
            for role in (role for role in ("from", "to", "time") if not row.text(role)):
                row.fault(role, "the cell is empty")
        machine = names.machines.spelled(row.name("machine"))
        operator = names.staff(row.read(columns.OPERATOR) or ())
        for column, target in targets.items():
            row.typos = []
            time = row.duration(column, "time")
            if time is not None or row.typos:
                pair = names.families.get(row.name("from")), names.families.get(str(target))
                changeovers.append((Changeover(machine, *pair, time or 0.0, tuple(row.typos), operator), row))
    return changeovers
