"""How the plan departs from the one that the floor has, machine by machine."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from solver.analysis.times import wall_clock
from solver.formats.files import Pulse, no_pulse
from solver.formats.work_lists import stamp
from solver.formats.writers.workbook import Table, workbook_bytes
from solver.model.lengths import pieces_left
from solver.model.lots import pieces_of_parts
from solver.model.rows import OperationRef
from solver.model.schedule import Placement, Schedule
from solver.planning.changes import Changes, parts_in

_MOST_NAMED = 6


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
    turns = _turns(after, to_do)

    def names(ref: OperationRef) -> tuple[str, str]:
        return shop.jobs[ref.job].name, shop.operation(ref).name

    def placed(ref: OperationRef, change: str = "") -> Iterator[ChangeLine]:
        earlier = [part.machine for part in parts_in(was[ref])] if ref in was else []
        parts = after[ref].parts
        pieces = pieces_of_parts(pieces_left(shop.jobs[ref.job], shop.operation(ref)), len(parts) or 1)
        for number, part in enumerate(parts or (after[ref],), 1):
            origin = f"Comes from {_listed(earlier)}" if earlier and part.machine not in earlier else change
            size = "whole" * (len(earlier) > 1)
            size = f"part {number} of {len(parts)} with {pieces[number - 1]:g} pieces" if parts else size
            news = ", ".join(filter(None, (origin, size, turns.get((ref, part.machine, part.start)))))
            before = was[ref].start if earlier else None
            yield ChangeLine(part.machine, *names(ref), news if origin else f"Now {news}", part.start, before)

    for ref in changes.other_machine:
        yield from placed(ref)
        machines = [part.machine for part in parts_in(after[ref])]
        for part in (part for part in parts_in(was[ref]) if part.machine not in machines):
            yield ChangeLine(part.machine, *names(ref), f"Goes to {_listed(machines)}", None, part.start)
    for ref in (*changes.other_turn, *sorted(_in_other_company(after, was) - set(changes.moved))):
        yield from placed(ref)
    for ref in sorted(to_do - was.keys()):
        yield from placed(ref, "New")
    for job, operation, earlier, why in changes.withdrawn:
        yield from (ChangeLine(part.machine, job, operation, why, None, part.start) for part in parts_in(earlier))


def _listed(machines: list[str]) -> str:
    return " and ".join(dict.fromkeys(machines))


def _turns(plan: Schedule, to_do: set[OperationRef]) -> dict[tuple[OperationRef, str, int], str]:
    """By an operation, and the machine and start of one of its parts."""
    shop, turns = plan.shop, {}
    queued = sorted(
        (part.machine, part.start, ref)
        for ref in to_do
        for part in parts_in(plan[ref])
        if part.end > part.start and not shop.machine(part.machine).unlimited
    )
    for machine, queue in groupby(queued, lambda own: own[0]):
        turn = "first"
        for start, together in groupby(queue, lambda own: own[1]):
            load = [ref for *_, ref in together]
            for ref in load:
                mates = ", ".join(shop.jobs[own.job].name for own in load[:_MOST_NAMED] if own != ref)
                company = f", in one load with {mates}" + " and more" * (len(load) > _MOST_NAMED) if mates else ""
                turns[ref, machine, start] = turn + (company or ", alone" * (machine in shop.ovens))
            turn = f"after {shop.label(load[-1])}"
    return turns


def _in_other_company(after: Schedule, was: dict[OperationRef, Placement]) -> set[OperationRef]:
    """The work of a load that has kept its turn may have been parted, or have joined another load."""
    pairs = {
        ref: (old.machine, old.start, after[ref].start)
        for ref, old in was.items()
        if after[ref].load and after[ref].end > after[ref].start and old.machine == after[ref].machine
    }
    parted, joined = (Counter((own[0], own[side]) for own in set(pairs.values())) for side in (1, 2))
    return {ref for ref, (oven, old, new) in pairs.items() if parted[oven, old] > 1 or joined[oven, new] > 1}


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
