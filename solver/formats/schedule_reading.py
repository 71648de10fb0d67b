"""Reads a schedule table back: exactly, for `garrhc check`, or as the plan before a re-plan."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from solver.formats.cells import is_blank, parse_names
from solver.formats.files import no_pulse
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.guessing.meanings import FileGuesser
from solver.formats.importing.guessing.recognition import find_layout
from solver.formats.importing.reading.names import Names, ShopNames, find_step
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.reading import load
from solver.model.errors import ShopError
from solver.model.problem import moment_fault
from solver.model.rows import Actual, Job, Machine, Operation, OperationRef, Option
from solver.model.schedule import NOT_PLANNED, Placement, Schedule
from solver.model.shop import Shop


class _Line(NamedTuple):
    place: str
    job: str  # as the shop spells it, where it has it
    operation: str
    ref: OperationRef | None
    placement: Placement


def read_schedule(shop: Shop, path: Path, choices: ImportChoices) -> Schedule | list[str]:
    """The schedule, or why its rows do not match the shop's operations. Unreadable cells raise `ShopError`."""
    placed: dict[OperationRef, Placement] = {}
    mismatches = []
    for line in _read_lines(shop, path, choices):
        if line.ref is None:
            mismatches.append(f"{line.place}: the shop has no job {line.job} with an operation {line.operation}.")
        elif line.ref in placed:
            mismatches.append(f"{line.place}: {shop.label(line.ref)} is scheduled twice.")
        else:
            placed[line.ref] = line.placement
    mismatches += [
        f"{path.name} has no row for {shop.label(ref)}." for ref in shop.precedence.planned() if ref not in placed
    ]
    return mismatches or Schedule(
        shop,
        tuple(
            tuple(placed.get(OperationRef(index, step), NOT_PLANNED) for step in range(len(job.operations)))
            for index, job in enumerate(shop.jobs)
        ),
    )


def read_earlier_schedule(shop: Shop, path: Path, choices: ImportChoices) -> Schedule:
    """A plan of the shop as it once was: work and machines may have come and gone since.

    It belongs to a shop made of its own rows, with this shop's spelling, unit and start.
    """
    lines = _read_lines(shop, path, choices)
    if not any(line.ref for line in lines):
        raise ShopError(f"{path.name} has no job and operation in common with the shop. Is it another shop's schedule?")
    jobs: dict[str, dict[str, Placement]] = {}
    for line in lines:
        steps = jobs.setdefault(line.job, {})
        if line.operation in steps:
            raise ShopError(f"{line.place}: job {line.job}, operation {line.operation} is scheduled twice.")
        steps[line.operation] = line.placement
    in_order = {job: sorted(steps.items(), key=lambda step: step[1].end) for job, steps in jobs.items()}

    def operation(name: str, placed: Placement) -> Operation:
        return Operation(name, (Option(placed.machine, shop.scale.amount(max(0, placed.end - placed.start))),))

    earlier = Shop(
        tuple(Job(job, tuple(operation(*step) for step in steps)) for job, steps in in_order.items()),
        tuple(map(Machine, dict.fromkeys(line.placement.machine for line in lines))),
        unit=shop.unit,
        start=shop.start,
    )
    return Schedule(earlier, tuple(tuple(placed for _, placed in steps) for steps in in_order.values()))


def _read_lines(shop: Shop, path: Path, choices: ImportChoices) -> list[_Line]:
    choices = ImportChoices(date_order=choices.date_order, decimal=choices.decimal, date_numbers=choices.date_numbers)
    sheets = load(path, choices)
    layout = find_layout(sheets[0], "progress", choices) if isinstance(sheets, list) and sheets else None
    if layout is None or layout.missing or "to" not in layout.roles:
        raise ShopError(f"{path.name}, row 1: a schedule needs the columns Job, Operation, Machine, Start and End.")
    reader = Reader(
        [layout], replace(choices, hidden="read"), FileGuesser, no_pulse
    )  # a filter takes no work out of a plan
    reader.unit, reader.start = shop.unit, shop.start
    lines = list(_lines(shop, reader))
    if reader.faults or reader.questions:
        asked = (
            f"{question.text} Settle it with {' or '.join(answer.option for answer in question.answers)}"
            for question in reader.questions.values()
        )
        raise ShopError(*(fault.message for fault in reader.faults), *asked)
    return lines


def _lines(shop: Shop, reader: Reader) -> Iterator[_Line]:
    names = ShopNames(reader)
    job_index = {names.jobs.declare(job.name): index for index, job in enumerate(shop.jobs)}
    for kind, declared in (
        (names.machines, shop.machine_index),
        (names.operators, [operator.name for operator in shop.each_operator]),
        (names.tools, shop.each_tool),
    ):
        for name in declared:
            kind.declare(name)
    steps = [{operation.name: step for step, operation in enumerate(job.operations)} for job in shop.jobs]
    job = ""
    for row in reader.rows("progress"):
        job, operation = names.jobs.spelled(row.name("job")) or job, row.name("operation")
        if not (machine := names.machines.spelled(row.name("machine"))):
            row.fault("machine", "the machine is missing")
        placement = Placement(machine, _ticks(shop, row, "from"), _ticks(shop, row, "to"))
        own = steps[job_index[job]] if job in job_index else {}
        step = own[operation] if operation in own else find_step(list(own), operation)
        if step is None:
            yield _Line(row.place(), job, operation, None, placement)
        else:
            ref = OperationRef(job_index[job], step)
            yield _Line(row.place(), job, shop.operation(ref).name, ref, _with_holds(shop, ref, placement, row, names))


def _with_holds(shop: Shop, ref: OperationRef, placement: Placement, row: Row, names: ShopNames) -> Placement:
    """Without their column, the operator and the tools are those that alone could do it."""
    job, operation = shop.jobs[ref.job], shop.operation(ref)
    operator, tools = shop.actual_holds(job, operation, Actual(placement.machine, 0))
    if "operator" in row.role_columns:
        operator = "".join(_listed(row.name("operator"), names.operators, split=False))
    if "tool" in row.role_columns:
        wanted = [shop.tool_copies[name] for name in operation.tools]
        turn = {copy: position for position, copies in reversed(list(enumerate(wanted))) for copy in copies}
        tools = _listed(row.name("tool"), names.tools, split=True)
        if len(tools) != len(wanted) or any(tool not in copies for tool, copies in zip(tools, wanted, strict=True)):
            tools = tuple(sorted(tools, key=lambda tool: turn.get(tool, len(wanted))))
    return placement._replace(operator=operator, tools=tools)


def _listed(text: str, names: Names, *, split: bool) -> tuple[str, ...]:
    if known := names.find(text):
        return (known,)
    return () if is_blank(text) else tuple(map(names.spelled, parse_names(text) if split else [text]))


def _ticks(shop: Shop, row: Row, role: str) -> int:
    known_typos = len(row.typos)
    moment = row.value(role, row.reader.moment)
    if moment is None:
        if len(row.typos) == known_typos:
            row.fault(role, "the time is missing")
    elif fault := moment_fault(shop.scale, moment, may_be_distant=not isinstance(moment, date) and not shop.start):
        row.fault(role, fault)
    else:
        return shop.scale.moment_ticks(moment)
    return 0
