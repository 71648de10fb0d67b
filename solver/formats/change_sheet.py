"""What a re-plan changed, machine by machine, for the people on the floor."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from solver.formats.files import Pulse, no_pulse
from solver.formats.work_lists import stamp
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.planning.changes import Changes


class ChangeLine(NamedTuple):
    machine: str
    ref: OperationRef
    change: str
    start: int | None  # None where it has left this machine
    was: int | None  # None where it is new


def change_lines(after: Schedule, changes: Changes) -> list[ChangeLine]:
    """Work that is new, has come, has left or has another turn. Work that only shifts in time is not listed."""
    index = after.shop.machine_index
    return sorted(
        _lines(after, changes),
        key=lambda line: (index.get(line.machine, len(index)), line.was if line.start is None else line.start),
    )


def _lines(after: Schedule, changes: Changes) -> Iterator[ChangeLine]:
    shop, was = after.shop, changes.was
    for ref in changes.other_machine:
        yield ChangeLine(after[ref].machine, ref, f"Comes from {was[ref].machine}", after[ref].start, was[ref].start)
        yield ChangeLine(was[ref].machine, ref, f"Goes to {after[ref].machine}", None, was[ref].start)
    ahead = {ref: other for queue in after.queues.values() for other, ref in pairwise(queue)}

    def turn(ref: OperationRef) -> str:
        return f"after {shop.label(ahead[ref])}" if ref in ahead else "first"

    for ref in changes.other_turn:
        yield ChangeLine(after[ref].machine, ref, f"Now {turn(ref)}", after[ref].start, was[ref].start)
    for ref, placed in after.items():
        if ref not in was:
            yield ChangeLine(placed.machine, ref, f"New, {turn(ref)}", placed.start, None)


def changes_workbook(after: Schedule, changes: Changes, pulse: Pulse = no_pulse) -> bytes:
    """A sheet of all changes, then one for each machine that has any."""
    shop = after.shop
    header = ("Machine", "Job", "Operation", "Change", "Starts", "Was to start")
    whole: Table = [header]
    by_machine: dict[str, Table] = {}
    for machine, ref, change, *ticks in change_lines(after, changes):
        starts = (None if tick is None else shop.scale.moment(tick) for tick in ticks)
        whole.append(row := (machine, shop.jobs[ref.job].name, shop.operation(ref).name, change, *starts))
        by_machine.setdefault(machine, [header]).append(row)
    return workbook_bytes([("Changes", whole), *by_machine.items()], pulse, stamp(after, datetime.now()))
