"""A schedule laid on its shop's graph: the way that each operation takes, and what it waits for along the arcs."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.attendance import Holding, course_as_placed, holdings_of, staff_of
from solver.model.course import Course
from solver.model.fixed_work import FixedPlace
from solver.model.graph import graph_of
from solver.model.lengths import pieces_left
from solver.model.manner import Manner
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop


class Lot(NamedTuple):
    """Pieces that are sent ahead along an arc."""

    sent_at: int
    dry_after: int  # working ticks of the later operation, which then needs the last of them


class Arc(NamedTuple):
    earlier: OperationRef
    wait: int
    lot: Lot | None


def _numbers(shop: Shop) -> dict[OperationRef, int]:
    graph = graph_of(shop)
    return {ref: number for number, ref in enumerate(map(OperationRef, graph.job.tolist(), graph.step.tolist()))}


class Timeline:
    """The schedule must keep the rules, and have its lots `by_part`. All that is asked of it is about planned work."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._graph = schedule, graph_of(schedule.shop)
        self._numbers = schedule.shop.derived(_numbers)

    def release(self, ref: OperationRef) -> int:
        return int(self._graph.release[self._numbers[ref]])

    def fixed(self, ref: OperationRef) -> FixedPlace | None:
        return self._graph.fixed.get(self._numbers[ref])

    def is_recorded(self, ref: OperationRef) -> bool:
        return (fixed := self.fixed(ref)) is not None and fixed.recorded

    def arcs_into(self, ref: OperationRef) -> Iterator[Arc]:
        graph, arcs = self._graph, self._graph.arcs
        for arc in graph.arcs_into(self._numbers[ref]):
            earlier, pieces = graph.ref(int(arcs.source[arc])), arcs.overlaps.get(arc)
            yield Arc(earlier, int(arcs.wait[arc]), self._lot(earlier, ref, pieces) if pieces else None)

    def length(self, ref: OperationRef) -> int:
        """In working ticks, with the setup. Work on record has none."""
        return int(self._graph.ways.length[self._way(ref)])

    def leader(self, ref: OperationRef) -> OperationRef:
        """The operation that sets the length of its load, and has the operator. Outside a load, itself."""
        placed = self._schedule[ref]
        return self._schedule.loads[placed.machine, placed.load][0] if placed.load else ref

    def course(self, ref: OperationRef) -> Course:
        """In a load, that of its leader."""
        shop, placed = self._graph.shop, self._schedule[ref := self.leader(ref)]
        job, operation = self._graph.work[self._numbers[ref]]
        if self.is_recorded(ref):  # the graph has only its times
            return course_as_placed(shop, job, operation, placed)
        ways, way = self._graph.ways, self._way(ref)
        hours = shop.course_hours(operation, placed.machine, staff_of(shop, operation, placed), placed.tools)
        return Course(*hours, int(ways.setup[way]), int(ways.length[way]), self._manner(ref).runs == "unbroken")

    def holdings(self, ref: OperationRef) -> list[Holding]:
        return holdings_of(self._graph.shop, *self._graph.work[self._numbers[ref]], self._schedule[ref])

    def attended_work(self, ref: OperationRef) -> int:
        """The working ticks for which it is attended."""
        ways = self._graph.ways
        return int((ways.length if self._manner(ref).is_attended_throughout else ways.setup)[self._way(ref)])

    def attended_until(self, ref: OperationRef) -> int:
        placed = self._schedule[ref]
        if self._manner(ref).is_attended_throughout:
            return placed.end
        course = self.course(ref)
        return min(placed.end, course.done_at(placed.start, course.setup))

    def _manner(self, ref: OperationRef) -> Manner:
        return self._graph.shop.manner(self._graph.work[self._numbers[ref]][1], self._schedule[ref].machine)

    def _way(self, ref: OperationRef) -> int:
        ways, number = self._graph.ways, self._numbers[ref]
        first, last = ways.first[number : number + 2].tolist()
        machines: list[int] = ways.machine[first:last].tolist()
        return int(first) + machines.index(self._graph.shop.machine_index[self._schedule[ref].machine])

    def _lot(self, earlier: OperationRef, later: OperationRef, pieces: float) -> Lot:
        shop, work = self._graph.shop, self._graph.work
        (job, sender), (_, taker) = work[self._numbers[earlier]], work[self._numbers[later]]
        if (sent := self._graph.sent_on_record(self._numbers[earlier])) is None:
            machine, start, *_ = self._schedule[earlier]
            sent = self.course(earlier).done_at(start, shop.length(job, sender, machine, pieces) or 0)
        dry = shop.length(job, taker, self._schedule[later].machine, max(0, pieces_left(job, taker) - pieces))
        return Lot(sent, dry or 0)
