"""How the plan departs from the one that the floor has, machine by machine."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.analysis.times import wall_clock
from solver.formats.files import Pulse, no_pulse
from solver.formats.work_lists import stamp
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.planning.changes import Changes


class ChangeLine(NamedTuple):
    machine: str
    job: str
    operation: str
    change: str
    start: int | None  # None where it has left this machine
    was: int | None  # None where it is new


def change_lines(after: Schedule, changes: Changes) -> list[ChangeLine]:
    """Work that is new, withdrawn, has come, has left or has another turn; not work that only shifts in time.

    Followed from the top, they turn each machine's earlier list, less what is done, into its new one.
    """
    index = after.shop.machine_index
    return sorted(
        _lines(after, changes),
        key=lambda line: (index.get(line.machine, len(index)), line.was if line.start is None else line.start),
    )


def _lines(after: Schedule, changes: Changes) -> Iterator[ChangeLine]:
    shop, was = after.shop, changes.was
    to_do = {ref for ref, _ in after.items() if not shop.is_done(shop.operation(ref))}
    queues = (
        [ref for ref in queue if ref in to_do]
        for machine, queue in after.queues.items()
        if not shop.machine(machine).unlimited
    )
    turns = {
        ref: f"after {shop.label(ahead)}" if ahead else "first"
        for queue in queues
        for ahead, ref in zip([None, *queue], queue, strict=False)
    }

    def names(ref: OperationRef) -> tuple[str, str]:
        return shop.jobs[ref.job].name, shop.operation(ref).name

    def placed(ref: OperationRef, change: str) -> ChangeLine:
        change = ", ".join(filter(None, (change, turns.get(ref)))) if change else f"Now {turns[ref]}"
        return ChangeLine(
            after[ref].machine, *names(ref), change, after[ref].start, was[ref].start if ref in was else None
        )

    for ref in changes.other_machine:
        yield placed(ref, f"Comes from {was[ref].machine}")
        yield ChangeLine(was[ref].machine, *names(ref), f"Goes to {after[ref].machine}", None, was[ref].start)
    yield from (placed(ref, "") for ref in changes.other_turn)
    yield from (placed(ref, "New") for ref in sorted(to_do - was.keys()))
    for job, operation, earlier, why in changes.withdrawn:
        yield ChangeLine(earlier.machine, job, operation, why, None, earlier.start)


def changes_workbook(after: Schedule, changes: Changes, pulse: Pulse = no_pulse) -> bytes:
    """A sheet of all changes, then one for each machine that has any."""
    shop = after.shop
    header = ("Machine", "Job", "Operation", "Change", "Starts", "Was to start")
    whole: Table = [header]
    by_machine: dict[str, Table] = {}
    for machine, job, operation, change, *ticks in change_lines(after, changes):
        starts = (None if tick is None else shop.scale.moment(tick) for tick in ticks)
        whole.append(row := (machine, job, operation, change, *starts))
        by_machine.setdefault(machine, [header]).append(row)
    return workbook_bytes([("Changes", whole), *by_machine.items()], pulse, stamp(after, wall_clock()))
