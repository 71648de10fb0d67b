"""Giving out the supply to the needs, before the search (rule 26).

Rows that lead nowhere are passed over: `problems` reports them.
"""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.lengths import pieces_left
from solver.model.precedence import Precedence, is_under_way
from solver.model.rows import Job, Link, Need, Operation, OperationRef, Supply
from solver.model.timescale import Moment, TimeScale

_CRUMB = 1e-9  # the share of a quantity that adding floats may leave over
_IN_STOCK, _DELIVERED, _MADE = range(3)
_MOST_NAMED = 3


class Taking(NamedTuple):
    supply: Supply
    quantity: float


class Shortage(NamedTuple):
    operation: OperationRef
    item: str
    needed: float
    missing: float


@dataclass(frozen=True)
class Allotment:
    takings: dict[OperationRef, list[Taking]] = field(default_factory=dict)
    ready: dict[OperationRef, int] = field(default_factory=dict)  # the tick of the last delivery that it takes
    links: tuple[Link, ...] = ()  # to the jobs that make what it takes
    shortages: tuple[Shortage, ...] = ()  # in the order in which supply is given out
    unknown_items: tuple[str, ...] = ()
    drawn: dict[int, list[Taking]] = field(default_factory=dict)  # by job, what its begun work took before all others

    def warnings(self, jobs: Sequence[Job]) -> list[str]:
        """One for all shortages and one for all unknown items."""
        by_item: dict[str, list[Shortage]] = {}
        for shortage in self.shortages:
            by_item.setdefault(shortage.item, []).append(shortage)
        missing = [
            f"{sum(own.missing for own in short):g} of {item} for "
            + _some([f"job {name}" for name in dict.fromkeys(jobs[own.operation.job].name for own in short)], ", ")
            for item, short in by_item.items()
        ]
        found = []
        if missing:
            found.append(
                f"Material is missing: {_some(missing, '; ')}. That work is left out, with what follows it. "
                "Add a row to Supply with the date on which it comes."
            )
        if self.unknown_items:
            found.append(
                f"Supply has no row for {_some(self.unknown_items, ', ')}, so no work waits for that. "
                "Add a row if it can run short."
            )
        return found


def _some(names: Sequence[str], separator: str) -> str:
    more = len(names) - _MOST_NAMED
    return separator.join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


class _Shelf:
    """What is left of one item, for one job or for all, in the order in which it is taken."""

    def __init__(self) -> None:
        self._rows: deque[Taking] = deque()
        self.left = 0.0

    def add(self, supply: Supply) -> None:
        quantity = math.inf if supply.quantity is None else supply.quantity
        if quantity > 0:
            self._rows.append(Taking(supply, quantity))
            self.left += quantity

    def take(self, wanted: float, crumb: float, takings: list[Taking]) -> float:
        """Returns how much is still wanted."""
        while self._rows and wanted > crumb:
            supply, quantity = self._rows.popleft()
            taken = min(quantity, wanted)
            if quantity - taken > crumb:
                self._rows.appendleft(Taking(supply, quantity - taken))
            takings.append(Taking(supply, taken))
            wanted, self.left = wanted - taken, self.left - taken
        return wanted


class _Store:
    def __init__(self, jobs: Sequence[Job], supplies: Sequence[Supply], scale: TimeScale, rank: dict[str, int]) -> None:
        def order(supply: Supply) -> tuple[int, float]:
            if supply.from_job:
                return _MADE, rank[supply.from_job]
            return (_IN_STOCK, 0) if supply.date is None else (_DELIVERED, _ticks(scale, supply.date))

        makers = {job.name for job in jobs if job.status != "cancelled"}
        self.items = {supply.item for supply in supplies}
        self._shelves: dict[tuple[str, str], _Shelf] = {}
        for supply in sorted((own for own in supplies if not own.from_job or own.from_job in makers), key=order):
            self._shelves.setdefault((supply.item, supply.for_job), _Shelf()).add(supply)

    def _open_to(self, job: str, item: str) -> list[_Shelf]:
        return [shelf for owner in (job, "") if (shelf := self._shelves.get((item, owner)))]

    def has(self, job: str, item: str, wanted: float) -> bool:
        return sum(shelf.left for shelf in self._open_to(job, item)) >= wanted * (1 - _CRUMB)

    def take(self, job: str, item: str, wanted: float, takings: list[Taking]) -> float:
        """Returns how much is missing."""
        crumb = wanted * _CRUMB
        for shelf in self._open_to(job, item):
            wanted = shelf.take(wanted, crumb, takings)
        return wanted if wanted > crumb else 0.0


def give_out(
    jobs: Sequence[Job], needs: Sequence[Need], supplies: Sequence[Supply], scale: TimeScale, planned: Precedence
) -> Allotment:
    """`planned` knows nothing of material. Work that is left out takes nothing, so that other work can have it."""

    def urgency(index: int) -> tuple[float, float]:
        due = jobs[index].due
        return math.inf if due is None else _ticks(scale, due, end_of_day=True), -jobs[index].weight

    order = sorted(range(len(jobs)), key=urgency)
    store = _Store(jobs, supplies, scale, {jobs[index].name: rank for rank, index in enumerate(order)})
    takings: dict[OperationRef, list[Taking]] = {}
    unmet: list[tuple[OperationRef, str, float]] = []
    unknown: dict[str, None] = {}
    left_out, rows = set(planned.left_out), NeedsByJob(needs)
    drawn: dict[int, list[Taking]] = {}
    for index, job in enumerate(jobs):
        for operation in job.operations:
            for item, quantity in operation.drawn if operation.drawn and has_begun(job, operation) else ():
                store.take(job.name, item, quantity, drawn.setdefault(index, []))
    for ref, wanted in (entry for index in order for entry in _wanted(index, jobs[index], rows)):
        if ref in planned.left_out:
            continue
        name = jobs[ref.job].name
        unknown.update((item, None) for item in wanted if item not in store.items)
        tracked = [(item, quantity) for item, quantity in wanted.items() if item in store.items]
        short = [(ref, item, quantity) for item, quantity in tracked if not store.has(name, item, quantity)]
        if short:
            unmet += short
            planned.add_with_followers(ref, left_out)
        elif ref not in left_out:
            for item, quantity in tracked:
                store.take(name, item, quantity, takings.setdefault(ref, []))
    shortages = [
        Shortage(ref, item, wanted, store.take(jobs[ref.job].name, item, wanted, [])) for ref, item, wanted in unmet
    ]
    ready: dict[OperationRef, int] = {}
    links: dict[Link, None] = {}
    for ref, taken in takings.items():
        for supply, _ in taken:
            if supply.from_job:
                links[Link(jobs[ref.job].name, jobs[ref.job].operations[ref.step].name, supply.from_job)] = None
            elif supply.date is not None:
                ready[ref] = max(ready.get(ref, 0), _ticks(scale, supply.date))
    return Allotment(takings, ready, tuple(links), tuple(shortages), tuple(unknown), drawn)


def has_begun(job: Job, operation: Operation) -> bool:
    return bool(operation.actual) or is_under_way(operation) or "finished" in (job.status, operation.status)


class NeedsByJob:
    def __init__(self, needs: Sequence[Need]) -> None:
        self._of_job: dict[str, list[Need]] = {}
        self._of_product: dict[str, list[Need]] = {}
        for need in needs:
            if need.item and (need.job or need.product):
                (self._of_job if need.job else self._of_product).setdefault(need.job or need.product, []).append(need)

    def of(self, job: Job) -> list[Need]:
        return self._of_job.get(job.name, []) + self._of_product.get(job.product, [])


def _wanted(index: int, job: Job, rows: NeedsByJob) -> Iterator[tuple[OperationRef, dict[str, float]]]:
    """How much of each item, for the job's operations that have not begun."""
    if not (needs := rows.of(job)) or not job.operations:
        return
    steps = {operation.name: step for step, operation in enumerate(job.operations)} | {"": 0}
    by_step: dict[int, dict[str, float]] = {}
    for need in needs:
        if (step := steps.get(need.operation)) is None:
            continue
        operation = job.operations[step]
        quantity = need.quantity or (need.per_piece or 0) * pieces_left(job, operation)
        if quantity > 0 and not (operation.actual or is_under_way(operation)):
            wanted = by_step.setdefault(step, {})
            wanted[need.item] = wanted.get(need.item, 0.0) + quantity
    for step in sorted(by_step):
        yield OperationRef(index, step), by_step[step]


def _ticks(scale: TimeScale, moment: Moment, *, end_of_day: bool = False) -> int:
    """A half-finished shop may have dates and no start."""
    try:
        return scale.moment_ticks(moment, end_of_day=end_of_day)
    except (ValueError, OverflowError):
        return 0
