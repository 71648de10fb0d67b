"""A shop resolved once into a precedence graph of the operations that are planned, each with its ways of being done.

Operations are numbered job by job. All times are ticks. The shop must be free of problems.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.model.fixed_work import FixedPlace, fixed_places
from solver.model.lots import PartedShop, part_of
from solver.model.rows import Job, Operation, OperationRef
from solver.model.schedule import Placement, Schedule, planned_by_name
from solver.model.shop import Shop
from solver.model.ways import Manners, Numbers, Ways, manners_of, ways_of


class Arcs(NamedTuple):
    """Sorted by target."""

    source: Numbers
    target: Numbers
    wait: Numbers
    overlaps: dict[int, float]  # by arc: the pieces that are sent ahead along it


@dataclass(frozen=True, eq=False)
class ShopGraph:
    shop: Shop
    work: list[tuple[Job, Operation]]
    job: Numbers  # [n] its place in `shop.jobs`
    step: Numbers  # [n] and in that job's operations
    release: Numbers  # [n] from its Earliest, its material, the present, and the job's Release where it leads the job
    started: Numbers  # the operations that go first on their machines
    arcs: Arcs
    ways: Ways
    fixed: dict[int, FixedPlace]  # recorded work, and pinned starts

    @property
    def size(self) -> int:
        return len(self.work)

    def ref(self, operation: int) -> OperationRef:
        return OperationRef(int(self.job[operation]), int(self.step[operation]))

    def number(self, ref: OperationRef) -> int:
        """Of an operation that is planned."""
        first, last = np.searchsorted(self.job, (ref.job, ref.job + 1)).tolist()
        return int(first + np.searchsorted(self.step[first:last], ref.step))

    def placements_in(self, plan: Schedule) -> list[Placement | None]:
        """Where a plan has each operation. It may be of an earlier state of the shop."""
        shop, placed = self.shop, planned_by_name(plan, self.shop)
        if not isinstance(shop, PartedShop):
            found = (placed.get((job.name, operation.name)) for job, operation in self.work)
            return [_share_of(lot, 1, 1) if lot and lot.parts else lot for lot in found]
        parts = (part_of(shop, self.ref(number)) for number in range(self.size))
        lots = ((placed.get((shop.jobs[own.lot.job].name, shop.whole.operation(own.lot).name)), own) for own in parts)
        return [lot and _share_of(lot, part.number, part.of) for lot, part in lots]

    @cached_property
    def manners(self) -> Manners:
        return manners_of(self.shop, self.work, self.ways)

    def sent_on_record(self, number: int) -> int | None:
        """When recorded work has done the pieces that it sends ahead. None for other work."""
        job, operation = self.work[number]
        return self.shop.actual_lot_sent(job, operation, operation.actual) if operation.actual else None

    def arcs_into(self, operation: int) -> range:
        return range(*self._first_arc[operation : operation + 2].tolist())

    @cached_property
    def _first_arc(self) -> Numbers:
        return np.searchsorted(self.arcs.target, np.arange(self.size + 1))


def _share_of(lot: Placement, number: int, count: int) -> Placement:
    """Where the lot had another number of parts, they go to its machines in turn, the busiest first."""
    parts = lot.parts or (lot,)
    if len(parts) == count:
        return parts[number - 1]
    machines = [name for name, _ in Counter(part.machine for part in parts).most_common()]
    return min(
        (part for part in parts if part.machine == machines[(number - 1) % len(machines)]), key=lambda at: at.start
    )


def graph_of(shop: Shop) -> ShopGraph:
    return shop.derived(_resolve)


def _resolve(shop: Shop) -> ShopGraph:
    precedence, sizes = shop.precedence, [len(job.operations) for job in shop.jobs]
    work = [(job, operation) for job in shop.jobs for operation in job.operations]
    first = np.cumsum([0, *sizes])
    job = np.repeat(np.arange(len(sizes)), sizes)
    step = np.arange(len(work)) - first[job]
    if precedence.left_out:
        planned = np.ones(len(work), bool)
        planned[[first[ref.job] + ref.step for ref in precedence.left_out]] = False
        work, job, step = [work[index] for index in np.flatnonzero(planned).tolist()], job[planned], step[planned]

    started: list[int] = []
    places = first[job] + step
    if precedence.is_chains:
        target = np.flatnonzero(step)
        source = target - 1
    else:
        numbers = {ref: number for number, ref in enumerate(map(OperationRef, job.tolist(), step.tolist()))}
        pairs = [(numbers[earlier], number) for ref, number in numbers.items() for earlier in precedence.before(ref)]
        source, target = np.array(pairs, np.int64).reshape(-1, 2).T
        started = sorted(numbers[ref] for ref in precedence.started if ref in numbers)

    release = np.array([shop.release_ticks(row) for row in shop.jobs], np.int64)[job]
    release[target[job[source] == job[target]]] = 0  # a job that is under way is past its Release
    for number, (_, operation) in enumerate(work):
        if operation.earliest is not None:
            release[number] = max(release[number], shop.scale.moment_ticks(operation.earliest))
    for ref, delivered in shop.material.ready.items():
        if ref not in precedence.left_out:
            number = int(np.searchsorted(places, first[ref.job] + ref.step))
            release[number] = max(release[number], delivered)
    release[started] = 0
    waits = np.array([shop.scale.ticks(operation.wait) if operation.wait else 0 for _, operation in work], np.int64)
    arcs = Arcs(source, target, waits[source], _overlaps(shop, work, source, target) if shop.has_overlaps else {})
    return ShopGraph(
        shop,
        work,
        job,
        step,
        np.maximum(release, shop.now_ticks),
        np.array(started, np.int64),
        arcs,
        ways_of(shop, work),
        fixed_places(shop, work),
    )


def _overlaps(shop: Shop, work: list[tuple[Job, Operation]], source: Numbers, target: Numbers) -> dict[int, float]:
    found = {}
    for arc, (earlier, later) in enumerate(zip(source.tolist(), target.tolist(), strict=True)):
        job, operation = work[earlier]
        pieces = operation.send_ahead
        if (
            not (pieces and work[later][0] is job and shop.sends_ahead(job, operation, work[later][1]))
            or work[later][1].actual
        ):
            continue
        # Of work that ended before the plan began, the whole lot is there.
        if not operation.actual or shop.actual_span(job, operation, operation.actual)[1] > 0:
            found[arc] = pieces
    return found
