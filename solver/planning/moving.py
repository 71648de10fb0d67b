"""Moving one operation by hand: it is pinned there, and the rest keep their order round it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from solver.analysis.times import when
from solver.kernels.arrays import MISSED, NEVER, Genes, Indices
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import encode
from solver.kernels.workspace import new_genes, new_graph
from solver.model.calendar import FOREVER
from solver.model.checker import checked
from solver.model.errors import ShopError
from solver.model.fixed_work import FixedPlace, pinned_places
from solver.model.graph import graph_of
from solver.model.lots import PartedShop
from solver.model.problem import moment_fault
from solver.model.problems import contradictions
from solver.model.problems.ways import machines_under_way
from solver.model.rows import Operation, OperationRef, Pin
from solver.model.schedule import Placement, Schedule
from solver.planning.relatives import Relatives
from solver.planning.same_order import SameOrder
from solver.search.encoding import Encoding, encode_shop
from solver.search.encoding.pinning import ready_for_pin, with_pin
from solver.search.encoding.placing import holds_in
from solver.search.just_in_time import started_late
from solver.search.lists import prefer_teams_of, time_list
from solver.search.splitting import parted

# Ahead of a dropped operation, each one that it waits for tries these margins, in mean lengths of an operation.
MARGINS = (0, 1, 4)
# On a large shop, earlier work gets a lead for the queues that it will meet: a multiple of its span, then of its miss.
LEAD_PER_SPAN, LEAD_PER_MISS, MOST_LEADS = 2, 4, 3
MOST_PLACES = 20  # choices of operator and tools to try


class Effect(NamedTuple):
    start: int
    end: int
    refusal: str = ""
    makespan: int = 0
    weighted_tardiness: float = 0.0
    late_jobs: int = 0


class Move:
    """Does the slow work once, so that each place tried during a drag is quick."""

    def __init__(self, schedule: Schedule, ref: OperationRef) -> None:
        shop, operation = schedule.shop, schedule.shop.operation(ref)
        if operation.actual or ref in shop.precedence.started:
            raise ShopError(f"{shop.label(ref, 'Job')} has begun, so it cannot be moved. Correct it under Re-plan.")
        if not schedule[ref].machine:
            raise ShopError(f"{shop.label(ref, 'Job')} is not planned, so it cannot be moved.")
        self.ref, self._was, self._schedule = ref, schedule[ref]._replace(changeover=None, load=0), schedule
        self._whole = shop.with_operations({ref: replace(operation, pin=None)}) if operation.pin else shop
        # A pinned lot is whole.
        counts = {lot: len(parts) for lot, parts in schedule.split_lots.items() if lot != ref}
        self._shop = shop = parted(self._whole, counts)
        self.machines = {option.machine for option in shop.machine_options(operation)}
        self._number = graph_of(shop).number(shop.parts_of(ref)[0] if isinstance(shop, PartedShop) else ref)
        encoding = encode_shop(shop, until=schedule.makespan_ticks, by_name=True)
        self._encoding = ready_for_pin(encoding, self._number)
        placed = [at for at in encoding.graph.placements_in(schedule) if at]
        self._choice = encoding.choices_for(np.array([shop.machine_index[at.machine] for at in placed]))[0]
        self._rest = SameOrder(encoding, placed, self._choice, self._number)
        start, end, turn = self._rest.start, self._rest.end, self._rest.turns
        self._graph = new_graph(self._encoding.routing, encoding.rules)
        self._relatives = Relatives(encoding, self._graph, self._number, turn, np.maximum(end, end + turn - start))
        self._mean_length = float(np.mean(end - start))
        self._margins = [*(round(count * self._mean_length) for count in MARGINS), None]
        dues = (shop.due_ticks(shop.jobs[job]) for job in encoding.jobs.tolist())
        self._due = np.array([NEVER if due is None else due for due in dues], np.int64)
        self._pinned_jobs = sorted({ref.job, *encoding.graph.job[list(encoding.graph.fixed)].tolist()})
        by_end = sorted(encoding.graph.fixed.items(), key=lambda item: item[1].placed.end)
        self._last_recorded = {at.machine: number for number, (at, _, done) in by_end if done and at.end > at.start}
        self._under_way = machines_under_way(shop)
        self._place: FixedPlace | None = None

    def try_at(self, machine: str, tick: int) -> Effect:
        shop, routing = self._shop, self._encoding.routing
        options = range(*routing.option_first[self._number : self._number + 2].tolist())
        option = next((own for own in options if routing.option_machine[own] == shop.machine_index.get(machine)), None)
        if option is None:
            return Effect(tick, tick, f"{machine} cannot do {self._whole.label(self.ref)}.")
        tick = max(tick, shop.now_ticks)
        places = self._places(machine, tick)
        start, end = places[0].placed[1:3] if places else (tick, FOREVER)
        if end > self._encoding.rules.horizon or moment_fault(shop.scale, shop.scale.amount(end)):
            return Effect(tick, tick, f"{machine} does not work then, or that is too far ahead.")
        self._place = next((place for place in places if not self._clash(place)), None)
        if self._place is None:
            return Effect(start, end, self._clash(places[0]))
        start, end = self._place.placed[1:3]
        if self._place.placed == self._was:  # a retiming may hand out the copies of a tool differently, and worse
            plan = self._schedule
            return Effect(start, end, "", plan.makespan_ticks, plan.weighted_tardiness_ticks, plan.late_job_count)
        if refusal := self._retime(self._place, option):
            return Effect(start, end, refusal)
        ends = self._encoding.job_ends(self._graph.end)
        late = np.maximum(ends - self._due, 0)
        return Effect(
            start, end, "", int(ends.max()), float(late @ self._encoding.rules.weight), int(np.count_nonzero(late))
        )

    def drop_at(self, machine: str, tick: int) -> Schedule:
        """The repaired schedule, whose shop has the new pin."""
        effect = self.try_at(machine, tick)
        if effect.refusal or not self._place:
            raise ShopError(effect.refusal)
        shop, placed, graph = self._whole, self._place.placed, self._graph
        pin = Pin(machine, shop.scale.moment(placed.start), placed.operator, placed.tools)
        shop = shop.with_operations({self.ref: replace(shop.operation(self.ref), pin=pin)})
        for problem in contradictions(shop, self._pinned_jobs):
            raise ShopError(problem.message)
        if placed == self._was:
            return checked(Schedule(shop, self._schedule.placements))
        encoding, genes = with_pin(self._encoding, self._number, self._place), new_genes(len(graph.order))
        encode(encoding.routing, graph, genes)
        timed = started_late(encoding, genes, graph.start[:-1], graph.end[:-1], holds_in(graph.staffing))
        return checked(Schedule(shop, timed.placements))

    def _places(self, machine: str, tick: int) -> list[FixedPlace]:
        """At the first start from the tick on. The operator and tools that it has come first."""
        shop, (job, operation) = self._shop, self._encoding.graph.work[self._number]
        crews = (
            shop.workforce.crews_by_hours(shop.manner(operation, machine))
            if shop.operator_work(job, operation, machine)
            else ("",)
        )
        tools, others = (
            self._was.tools,
            [place for place in self._encoding.graph.fixed.values() if place.placed.machine != machine],
        )
        start = min(shop.course(job, operation, machine, staff, tools).earliest_start(tick) for staff in crews)
        if start >= FOREVER:
            return []
        pins = Pin(machine, None, self._was.operator, tools), Pin(machine)
        return [
            place
            for pin in pins
            for place in islice(pinned_places(shop, job, operation, pin, start, others), MOST_PLACES)
        ]

    def _clash(self, place: FixedPlace) -> str:
        graph, fixed, shop = self._encoding.graph, self._encoding.rules.fixed, self._shop
        name, start, end, operator, tools = place.placed[:5]
        machine = shop.machine_index[name]
        if end > start and not shop.machine(name).unlimited:
            if start < (ready := int(fixed.machine_ready[machine])):
                return f"{name} is busy with work that has begun until {when(shop.scale, ready)}."
            pinned = fixed.pinned[fixed.pin_first[machine] : fixed.pin_first[machine + 1]]
            for other in pinned[(fixed.start[pinned] < end) & (fixed.end[pinned] > start)][:1].tolist():
                return f"{shop.label(graph.ref(other), 'Job')} is pinned there. Unpin it first."
            if shop.changeovers and (refusal := self._changeover_clash(place.placed, pinned)):
                return refusal
        if (operator or tools) and (rival := place.rival_among(list(graph.fixed.values()))):
            other = next(number for number, held in graph.fixed.items() if held is rival)
            return f"{shop.label(graph.ref(other), 'Job')} has its operator or tool then, and cannot give way."
        return ""

    def _changeover_clash(self, placed: Placement, pinned: Indices) -> str:
        """With the fixed work before and after it on its machine."""
        graph, fixed, shop = self._encoding.graph, self._encoding.rules.fixed, self._shop
        name, own = placed.machine, self._whole.operation(self.ref)

        def changed_over(free: int, family: str, to: Operation) -> int:
            return shop.working_time(name).finish(free, shop.changeover_ticks(name, family, to.family))

        at = int(np.searchsorted(fixed.start[pinned], placed.start))
        before = int(pinned[at - 1]) if at else self._last_recorded.get(name)
        if before is not None:
            earlier = graph.work[before][1]
            ready = changed_over(shop.changeover_start(earlier, int(fixed.end[before]), own), earlier.family, own)
            cause = f"after {shop.label(graph.ref(before))}, which {'is pinned' if at else 'has begun'},"
        else:
            family = "" if name in self._under_way else shop.machine(name).set_up_for
            ready, cause = changed_over(shop.now_ticks, family, own) if family else 0, f"from {family}"
        if placed.start < ready:
            return f"The changeover {cause} lasts until {when(shop.scale, ready)}."
        for after in pinned[at : at + 1].tolist():
            if changed_over(placed.end, own.family, graph.work[after][1]) > fixed.start[after]:
                return f"That leaves no time for the changeover to {shop.label(graph.ref(after))}, which is pinned."
        return ""

    def _retime(self, place: FixedPlace, option: int) -> str:
        encoding, graph, choice = with_pin(self._encoding, self._number, place), self._graph, self._choice.copy()
        choice[self._number], (start, end) = option, place.placed[1:3]

        def genes(margin: int | None, lead: int = 0) -> Genes:
            return Genes(self._relatives.sequence(start, end, margin, lead), choice)

        def holds(margin: int | None, *, fills_gaps: bool, leaders_first: bool = True) -> bool:
            units = self._rest.units
            prefer_teams_of(encoding, graph, np.zeros_like(units) if fills_gaps else units)
            score = (
                decode(encoding.routing, encoding.rules, graph, genes(margin))
                if fills_gaps
                else time_list(encoding, graph, genes(margin), leaders_first=leaders_first)
            )
            return score[MISSED] == 0

        leads = self._leads(start) if encoding.is_large else (0,)
        if any(self._rest.keeps_pins(encoding, graph, genes(0, lead)) for lead in leads):
            return ""
        # The pin may hold where no load waits for its last arrival, or where started work is served first.
        if (encoding.rules.loads.may_wait or len(encoding.rules.fixed.leading)) and any(
            holds(0, fills_gaps=False, leaders_first=first) for first in (False, True)
        ):
            return ""
        # Filling gaps repairs better, but on a large shop only keeping the queues' order follows the mouse.
        if encoding.is_large:
            margins = [None] if graph.miss[self._number] else self._margins[1:]
            if any(holds(margin, fills_gaps=False) for margin in margins):
                return ""
            if graph.miss[self._number]:  # even with its job first, so no gap can help
                return self._missed(encoding)
        return "" if any(holds(margin, fills_gaps=True) for margin in self._margins) else self._missed(encoding)

    def _leads(self, start: int) -> Iterator[int]:
        """A guess, and then more by how far the latest timing missed the start. A near miss gets a small step."""
        yield (lead := LEAD_PER_SPAN * self._relatives.pulled_span(start))
        for _ in range(MOST_LEADS):
            miss = int(self._graph.miss[self._number])
            lead = round(self._mean_length) if lead + miss < self._mean_length else LEAD_PER_MISS * (lead + miss)
            if not miss or lead >= start - self._shop.now_ticks:
                return
            yield lead

    def _missed(self, encoding: Encoding) -> str:
        shop, fixed, miss, graph = self._shop, encoding.rules.fixed, self._graph.miss, encoding.graph
        if miss[self._number]:
            holder = "The operations before it end" if graph.arcs_into(self._number) else "The job is released"
            return (
                f"{holder} at {when(shop.scale, int(fixed.start[self._number] + miss[self._number]))} at the earliest."
            )
        for number in fixed.all_pinned[miss[fixed.all_pinned] > 0][-1:].tolist():
            return f"Then {shop.label(graph.ref(number))} would miss its pinned start."
        for number in fixed.leading[miss[fixed.leading] > 0][:1].tolist():
            return f"{shop.label(graph.ref(number), 'Job')} has started, and goes first on its machine."
        return "That is too far ahead."
