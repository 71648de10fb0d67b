"""The judge of schedules. It reads the shop's tables directly and shares no code with the graph or the kernels.

Each rule is tested on whole arrays, which keeps Stop quick on the largest shops. Only a breach is put into words.
"""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.checker.crew import crew_faults
from solver.model.checker.fixed import fixed_faults
from solver.model.checker.order import order_faults
from solver.model.checker.queues import queue_faults
from solver.model.checker.timing import timing_faults
from solver.model.checker.work import Work
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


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
    work = Work(schedule)
    for faults in (timing_faults, fixed_faults, order_faults, queue_faults, crew_faults):
        for rule, number, text in faults(work):
            ref = work.facts.ref(number)
            yield Violation(rule, ref, f"{schedule.shop.label(ref, 'Job')} {text}.")
