"""The judge of schedules. It reads the shop's tables directly and shares no code with the graph or the kernels.

Each rule is tested on whole arrays, which keeps Stop quick on the largest shops. Only a breach is put into words.
"""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.checker.crew import crew_faults
from solver.model.checker.fixed import fixed_faults
from solver.model.checker.loads import load_faults
from solver.model.checker.order import order_faults
from solver.model.checker.queues import queue_faults
from solver.model.checker.timing import timing_faults
from solver.model.checker.work import Work
from solver.model.lots import most_parts, part_of
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule, lot_in


class Violation(NamedTuple):
    rule: str
    operation: OperationRef
    message: str


def check(schedule: Schedule) -> list[Violation]:
    """Every broken rule, in the order of the operations. The shop itself must be free of problems."""
    return sorted(_violations(schedule), key=lambda violation: violation.operation)


def checked(schedule: Schedule) -> Schedule:
    """The gate before our own schedules are shown or written. A failure here is a bug, not bad input."""
    if violation := next(_violations(schedule), None):
        raise AssertionError(f"The schedule breaks a rule: {violation.message}")
    return schedule


def _violations(schedule: Schedule) -> Iterator[Violation]:
    if broken_lots := list(_lot_violations(schedule)):  # the other rules need the parts' lengths
        yield from broken_lots
        return
    work = Work(schedule.by_part)
    for faults in (timing_faults, fixed_faults, order_faults, queue_faults, load_faults, crew_faults):
        for rule, number, text in faults(work):
            ref = work.facts.ref(number)
            yield Violation(rule, part_of(work.shop, ref).lot, f"{work.shop.label(ref, 'Job')} {text}.")


def _lot_violations(schedule: Schedule) -> Iterator[Violation]:
    for ref, parts in schedule.split_lots.items():
        label, most = schedule.shop.label(ref, "Job"), most_parts(schedule.shop, ref)
        if len(parts) > most:
            allowed = f"may have at most {most}" if most > 1 else "may not be split"
            yield Violation("split", ref, f"{label} runs in {len(parts)} parts, but {allowed}.")
        elif schedule[ref] != lot_in(parts):
            yield Violation("split", ref, f"{label} does not begin with its first part and end with its last.")
