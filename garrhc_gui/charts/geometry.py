"""Where a schedule's bars lie, as arrays: x in ticks, y in rows. Worked out once per schedule, not per frame."""

import heapq
from collections.abc import Iterable
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analysis.loads import changeovers_on
from solver.model.calendar import WorkingTime
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule, by_name

Rows = Literal["machine", "job"]
Numbers = NDArray[np.int64]
BAR_MARGIN = 0.14
LANE_HEIGHT, TALLEST_ROW = 0.5, 4.0
# Nights and weekends are too thin to see long before this many.
MOST_CLOSED_SPANS = 4000


class Boxes(NamedTuple):
    """Sorted by top, then left."""

    left: NDArray[np.float64]
    right: NDArray[np.float64]
    top: NDArray[np.float64]
    bottom: NDArray[np.float64]
    owner: Numbers  # the operation's number

    def where(self, wanted: NDArray[np.bool_] | Numbers | slice) -> "Boxes":
        return Boxes(*(column[wanted] for column in self))  # type: ignore[arg-type]


def sorted_boxes(*columns: NDArray[np.float64] | Numbers) -> Boxes:
    left, right, top, bottom = (column.astype(np.float64) for column in columns[:4])
    return Boxes(left, right, top, bottom, columns[4].astype(np.int64)).where(np.lexsort((left, top)))


class Geometry:
    def __init__(self, schedule: Schedule, rows: Rows) -> None:
        shop = schedule.shop
        self.schedule, self.rows = schedule, rows
        self.row_names = [item.name for item in (shop.machines if rows == "machine" else shop.jobs)]
        placed = [at for steps in schedule.placements for at in steps]
        self.job_first: Numbers = np.cumsum([0, *map(len, schedule.placements)])
        self.job: Numbers = np.repeat(np.arange(len(shop.jobs)), np.diff(self.job_first))
        self.machine: Numbers = np.array([shop.machine_index[at.machine] for at in placed], np.int64)
        self.start: Numbers = np.array([at.start for at in placed], np.int64)
        self.end: Numbers = np.array([at.end for at in placed], np.int64)
        self.row = self.machine if rows == "machine" else self.job
        self.first_tick, self.last_tick = min(0, int(self.start.min())), max(1, schedule.makespan_ticks)

        lane, lanes = self._lanes()
        heights = np.clip(lanes * LANE_HEIGHT, 1, TALLEST_ROW)
        self.row_top: NDArray[np.float64] = np.concatenate(([0.0], np.cumsum(heights)))
        lane_height = ((heights - 2 * BAR_MARGIN) / lanes)[self.row]
        self.top = self.row_top[self.row] + BAR_MARGIN + lane * lane_height
        self.bottom = self.top + lane_height
        self.bars = self._boxes(self.start, self.end, np.arange(len(placed)))

    @property
    def height(self) -> float:
        return float(self.row_top[-1])

    def ref(self, number: int) -> OperationRef:
        return OperationRef(int(self.job[number]), number - int(self.job_first[self.job[number]]))

    def number(self, ref: OperationRef) -> int:
        return int(self.job_first[ref.job]) + ref.step

    def row_at(self, y: float) -> int | None:
        return int(np.searchsorted(self.row_top, y, side="right")) - 1 if 0 <= y < self.height else None

    def operation_at(self, tick: float, y: float, tolerance: float) -> int | None:
        near = np.flatnonzero(
            (self.top <= y) & (y <= self.bottom) & (self.start - tolerance <= tick) & (tick <= self.end + tolerance)
        )
        # The shortest wins, or a step of no length could never be picked.
        return int(near[np.argmin((self.end - self.start)[near])]) if len(near) else None

    def _lanes(self) -> tuple[Numbers, Numbers]:
        """Work that overlaps on an unlimited machine is stacked."""
        lane, lanes = np.zeros(len(self.row), np.int64), np.ones(len(self.row_names), np.int64)
        for row, machine in enumerate(self.schedule.shop.machines if self.rows == "machine" else ()):
            if machine.unlimited:
                busy: list[tuple[int, int]] = []
                for number in map(self.number, self.schedule.queues[machine.name]):
                    lane[number] = heapq.heappop(busy)[1] if busy and busy[0][0] <= self.start[number] else len(busy)
                    heapq.heappush(busy, (int(self.end[number]), int(lane[number])))
                lanes[row] = max(1, len(busy))
        return lane, lanes

    def _boxes(self, left: Numbers, right: Numbers, owner: Numbers) -> Boxes:
        return sorted_boxes(left, right, self.top[owner], self.bottom[owner], owner)

    def _boxes_of(self, spans: Iterable[tuple[int, ...]]) -> Boxes:
        return self._boxes(*np.array(list(spans), np.int64).reshape(-1, 3).T)

    @cached_property
    def _working_times(self) -> list[WorkingTime]:
        return [self.schedule.shop.working_time(machine.name) for machine in self.schedule.shop.machines]

    @cached_property
    def work(self) -> Boxes:
        """The stretches in which each operation is worked on."""
        if all(working.always for working in self._working_times):
            return self.bars.where(self.bars.right > self.bars.left)
        placed = enumerate(zip(self.machine.tolist(), self.start.tolist(), self.end.tolist(), strict=True))
        return self._boxes_of(
            (*span, number)
            for number, (machine, start, end, *_) in placed
            if end > start
            for span in list(self._working_times[machine].spans(start, end)) or [(start, end)]
        )

    @cached_property
    def paused(self) -> Boxes:
        return self.bars.where(np.bincount(self.work.owner, minlength=len(self.row))[self.bars.owner] > 1)

    @cached_property
    def instants(self) -> Boxes:
        return self.bars.where(self.bars.right == self.bars.left)

    @cached_property
    def labelled(self) -> Boxes:
        """Each operation's longest stretch."""
        by_length = np.argsort(self.work.left - self.work.right, kind="stable")
        return self.work.where(np.sort(by_length[np.unique(self.work.owner[by_length], return_index=True)[1]]))

    @cached_property
    def changeovers(self) -> Boxes:
        machines = self.row_names if self.rows == "machine" and self.schedule.shop.changeovers else []
        return self._boxes_of(
            (*span, self.number(change.after))
            for machine, working in zip(machines, self._working_times, strict=False)
            for change in changeovers_on(self.schedule, machine)
            for span in working.spans(change.start, change.end)
        )

    @cached_property
    def closed(self) -> Boxes:
        """Non-working time: of each machine, or in rows by job, nothing."""
        reach = self.last_tick + (self.last_tick - self.first_tick)
        edges_of: dict[WorkingTime, Numbers] = {}
        columns = [np.zeros((0, 5))]
        for row, working in enumerate(self._working_times if self.rows == "machine" else ()):
            if working not in edges_of:
                edges = [
                    self.first_tick,
                    *(edge for span in working.spans(self.first_tick, reach) for edge in span),
                    reach,
                ]
                spans = np.array(edges).reshape(-1, 2)[:MOST_CLOSED_SPANS]
                edges_of[working] = spans[spans[:, 1] > spans[:, 0]]
            extent = np.broadcast_to((self.row_top[row], self.row_top[row + 1], 0), (len(edges_of[working]), 3))
            columns.append(np.hstack((edges_of[working], extent)))
        return sorted_boxes(*np.vstack(columns).T)

    @cached_property
    def due(self) -> NDArray[np.float64]:
        shop = self.schedule.shop
        return np.array([np.inf if (due := shop.due_ticks(job)) is None else due for job in shop.jobs], np.float64)

    @cached_property
    def overdue(self) -> Boxes:
        """The work that lies past its job's due date."""
        late = self.work.where(self.work.right > self.due[self.job[self.work.owner]])
        return late._replace(left=np.maximum(late.left, self.due[self.job[late.owner]]))

    @cached_property
    def fixed(self) -> tuple[Boxes, Boxes]:
        """Pinned operations, and those that have begun."""
        operations = [operation for job in self.schedule.shop.jobs for operation in job.operations]
        pinned, begun = np.array([(bool(item.pin and not item.actual), bool(item.actual)) for item in operations]).T
        return self.bars.where(pinned[self.bars.owner]), self.work.where(begun[self.work.owner])

    def shadows(self, other: Schedule) -> Boxes:
        """Another plan's bars in these rows, as a strip along the bottom of each."""
        shop, rows = self.schedule.shop, {name: row for row, name in enumerate(self.row_names)}
        offset = (other.shop.start - shop.start).total_seconds() if shop.start and other.shop.start else 0
        scale = 1 if shop.unit and other.shop.unit else shop.scale.ticks_per_unit / other.shop.scale.ticks_per_unit
        numbers = {key: number for number, key in enumerate(by_name(self.schedule))}
        found = [
            (
                at.start * scale + offset,
                at.end * scale + offset,
                self.row_top[row + 1] - BAR_MARGIN + 0.02,
                self.row_top[row + 1],
                numbers.get(key, -1),
            )
            for key, at in by_name(other).items()
            if (row := rows.get(at.machine if self.rows == "machine" else key[0])) is not None
        ]
        return sorted_boxes(*np.array(found, np.float64).reshape(-1, 5).T)
