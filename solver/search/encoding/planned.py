"""A schedule as the kernels' `Plan`, down to the slots that each operation has of its people."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import FREE, NEVER, NOBODY, Flags, Indices, Ticks
from solver.kernels.timing.as_planned import Plan
from solver.model.attendance import Holding, holdings_of
from solver.model.schedule import Placement
from solver.search.encoding import Encoding
from solver.search.encoding.fixed import sent_from_pin
from solver.search.encoding.placing import Holds
from solver.search.encoding.units import slots_for


def plan_of(encoding: Encoding, placements: Sequence[Placement], choice: Indices) -> tuple[Plan, Flags]:
    """With the operations whose people do not fit into whole slots, and which therefore cannot stay."""
    start, end = (np.array([placed[edge] for placed in placements], np.int64) for edge in (1, 2))
    sent = np.array([sent_from_pin(encoding.graph, *entry) for entry in enumerate(placements)], np.int64)
    setter_from = np.array([at.changeover.start if at.changeover else NEVER for at in placements], np.int64)
    previous = _previous_on_machine(encoding, placements, choice, start)
    joins_load = (np.append(start, -NEVER)[previous] == start).astype(np.uint8)
    lot = encoding.rules.courses.lot
    seating = _Seating(encoding, placements)
    seating.seat_all(is_spared=(lot[:-1] != 0) & (lot[:-1] == lot[previous]))
    return Plan(start, end, sent, setter_from, previous, joins_load, *seating.holds), seating.left_over


def _previous_on_machine(encoding: Encoding, placements: Sequence[Placement], choice: Indices, start: Ticks) -> Indices:
    """In a load, its leader comes first."""
    routing, shop, size = encoding.routing, encoding.shop, encoding.size
    machine, is_pinned = routing.option_machine[choice], np.isin(np.arange(size), encoding.rules.fixed.pinned)
    # Of the longest, the leader has the changeover, or the operator, or else needs none.
    role = np.zeros(size, np.int64)
    for number in np.flatnonzero(encoding.rules.loads.capacity[machine]).tolist():
        placed = placements[number]
        needs_operator = shop.operator_work(*encoding.graph.work[number], placed.machine) > 0
        role[number] = 0 if placed.changeover else 1 if placed.operator else 2 + needs_operator
    order = np.lexsort((role, -routing.option_length[choice], ~is_pinned, start, machine))
    order = order[(is_pinned | (routing.option_queue[choice] == machine))[order]]
    previous = np.full(size, size, np.uint32)
    previous[order[1:]] = np.where(machine[order[1:]] == machine[order[:-1]], order[:-1], size)
    return previous


class _Seating:
    """Gives out slots in the order of time, in which it cannot matter which of the free ones a holding gets."""

    def __init__(self, encoding: Encoding, placements: Sequence[Placement]) -> None:
        self._encoding, self._placements, self._resources = encoding, placements, encoding.rules.resources
        self._free_from: list[int] = self._resources.unit_ready.tolist()
        self._latest: dict[tuple[int, int], int] = {}  # by operation and slot, its requirement
        self._pinned = np.flatnonzero(self._resources.fixed_unit)
        self.holds: Holds = encoding.holds_for(placements)
        self.left_over: Flags = np.zeros(encoding.size + 1, np.uint8)

    def seat_all(self, is_spared: NDArray[np.bool_]) -> None:
        encoding, resources = self._encoding, self._resources
        wanted: list[tuple[Holding, int, list[int]]] = []
        has_needs = (np.diff(resources.requirement_first) > 0) & (encoding.rules.fixed.kind == FREE)
        for number in np.flatnonzero(has_needs).tolist():
            first, end = resources.requirement_first[number : number + 2].tolist()
            placed, (job, operation) = self._placements[number], encoding.graph.work[number]
            unused = [*reversed(range(int(resources.tools_end[number]), end)), first]
            holdings = holdings_of(encoding.shop, job, operation, placed)
            if placed.changeover:
                wanted.append((holdings.pop(0), number, unused[: resources.most_slots]))
                del unused[: resources.most_slots]
            if is_spared[number]:  # it has no setup, for which it would take whole people
                share = encoding.shop.manner(operation, placed.machine).share
                holdings = [own._replace(share=share) for own in holdings]
            wanted += [(holding, number, unused) for holding in holdings]
            self.holds.unit[first] = NOBODY
        for holding, number, unused in sorted(wanted, key=lambda entry: entry[0].start):
            self.left_over[number] |= not self._seat(holding, number, unused)

    def _seat(self, holding: Holding, number: int, unused: list[int]) -> bool:
        (name, start, end, share), (unit, begin, until) = holding, self.holds
        slots = self._encoding.units.slots_of(name)
        free = [slot for slot in slots if self._free_from[slot] <= start and not self._is_pinned(slot, start, end)]
        # Going on in a slot that it has takes no further requirement. A changeover has its own.
        own = {slot: at for slot in free if (at := self._latest.get((number, slot))) is not None and until[at] == start}
        count = slots_for(share, len(slots))
        if not 0 < count <= min(len(free), len(own) + len(unused)):
            return False
        for slot in sorted(free, key=lambda slot: slot not in own)[:count]:
            if (requirement := own.get(slot)) is None:
                requirement = unused.pop()
                unit[requirement], begin[requirement] = slot, start
            until[requirement] = self._free_from[slot] = end
            if start >= self._placements[number].start:
                self._latest[number, slot] = requirement
        return True

    def _is_pinned(self, slot: int, start: int, end: int) -> bool:
        resources, pinned = self._resources, self._pinned
        if not len(pinned):
            return False
        meets = (resources.fixed_begin[pinned] < end) & (resources.fixed_until[pinned] > start)
        return slot in resources.fixed_unit[pinned[meets]]
