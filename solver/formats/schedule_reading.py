"""Reads a schedule table back, for `garrhc check`."""

from datetime import date
from pathlib import Path

from solver.formats.files import no_pulse
from solver.formats.reading import load
from solver.formats.tables.choices import ImportChoices
from solver.formats.tables.layout import find_layout
from solver.formats.tables.names import Names, find_step
from solver.formats.tables.reader import Reader, Row
from solver.model.errors import ShopError
from solver.model.problem import moment_fault
from solver.model.rows import OperationRef
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop


def read_schedule(shop: Shop, path: Path, choices: ImportChoices) -> Schedule | list[str]:
    """The schedule, or why its rows do not match the shop's operations. Unreadable cells raise `ShopError`."""
    choices = ImportChoices(date_order=choices.date_order, decimal=choices.decimal, date_numbers=choices.date_numbers)
    sheets = load(path, choices)
    layout = find_layout(sheets[0], "progress", choices) if isinstance(sheets, list) and sheets else None
    if layout is None or layout.missing or "to" not in layout.roles:
        raise ShopError(f"{path.name}, row 1: a schedule needs the columns Job, Operation, Machine, Start and End.")
    reader = Reader([layout], choices, no_pulse)
    reader.unit, reader.start = shop.unit, shop.start
    jobs, machines = Names(reader, "job"), Names(reader, "machine")
    job_index = {jobs.declare(job.name): index for index, job in enumerate(shop.jobs)}
    for machine in shop.machines:
        machines.declare(machine.name)
    steps = [{operation.name: step for step, operation in enumerate(job.operations)} for job in shop.jobs]

    placed: dict[OperationRef, Placement] = {}
    mismatches, job_name = [], ""
    for row in reader.rows("progress"):
        job_name, operation = row.name("job") or job_name, row.name("operation")
        span = _ticks(shop, row, "from"), _ticks(shop, row, "to")
        job = job_index.get(jobs.find(job_name) or "")
        step = (
            None
            if job is None
            else steps[job][operation]
            if operation in steps[job]
            else find_step(list(steps[job]), operation)
        )
        if job is None or step is None:
            mismatches.append(f"{row.place()}: the shop has no job {job_name} with an operation {operation}.")
        elif (ref := OperationRef(job, step)) in placed:
            mismatches.append(f"{row.place()}: {shop.label(ref)} is scheduled twice.")
        else:
            placed[ref] = Placement(machines.find(row.name("machine")) or row.name("machine"), *span)
    if reader.faults or reader.questions:
        raise ShopError(
            *(fault.message for fault in reader.faults), *(asked.text for asked in reader.questions.values())
        )
    mismatches += [
        f"{path.name} has no row for {shop.label(ref)}." for ref, _, _ in shop.operations() if ref not in placed
    ]
    if mismatches:
        return mismatches
    return Schedule(
        shop, tuple(tuple(placed[OperationRef(job, step)] for step in own.values()) for job, own in enumerate(steps))
    )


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
