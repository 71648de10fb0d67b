"""Moving one operation by hand: it is pinned there, and the rest keep their order round it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.analysis.times import when
from solver.kernels.anneal import time_in_order
from solver.kernels.arrays import NEVER, PINNED, Genes, Graph, Routing, Rules, Score, Ticks, new_graph
from solver.kernels.decode import decode
from solver.model.checker import checked
from solver.model.errors import ShopError
from solver.model.problem import moment_fault
from solver.model.problems import contradictions
from solver.model.rows import OperationRef, Pin
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.search.encoding import encode_shop, offsets

# Ahead of a dropped operation, each of its job's earlier ones tries these margins, in mean lengths of an operation.
MARGINS = (0, 1, 4)
_Timing = Callable[[Routing, Rules, Graph, Genes], Score]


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
        if operation.actual:
            raise ShopError(f"{shop.label(ref, 'Job')} has begun, so it cannot be moved. Correct it under Re-plan.")
        self.ref, self._schedule = ref, schedule
        self._shop = shop.with_operations({ref: replace(operation, pin=None)})
        self.machines = {option.machine for option in shop.machine_options(operation)}
        self._encoding = encoding = encode_shop(self._shop)
        routing, placed = encoding.routing, [at for steps in schedule.placements for at in steps]
        self._number = number = int(routing.job_first[ref.job]) + ref.step
        self._choice = encoding.choices_for(np.array([shop.machine_index[at.machine] for at in placed]))[0]
        self._start, self._end = (np.array([at[edge] for at in placed], np.int64) for edge in (1, 2))
        others = np.flatnonzero(routing.job_of != ref.job)
        others = others[np.argsort(self._start[others], kind="stable")]
        self._other_jobs, self._other_starts = routing.job_of[others], self._start[others]
        mean_length = float(np.mean(self._end - self._start))
        self._margins = [*(round(count * mean_length) for count in MARGINS), None]
        self._due = np.array([NEVER if (due := shop.due_ticks(job)) is None else due for job in shop.jobs], np.int64)
        self._pinned_jobs = sorted({ref.job, *routing.job_of[np.flatnonzero(encoding.rules.fixed.kind)].tolist()})
        # Like every operation that is fixed in time, it gets a queue of its own.
        self._options = range(*routing.option_first[number : number + 2].tolist())
        option_queue = routing.option_queue.copy()
        option_queue[self._options.start : self._options.stop] = len(routing.queue_first) - 1
        queue_first = np.append(routing.queue_first, routing.queue_first[-1:] + 1)
        self._routing = routing._replace(option_queue=option_queue, queue_first=queue_first)
        self._graph = new_graph(self._routing)

    def try_at(self, machine: str, tick: int) -> Effect:
        shop, job = self._shop, self._shop.jobs[self.ref.job]
        length = shop.length(job, shop.operation(self.ref), machine)
        if length is None:
            return Effect(tick, tick, f"{machine} cannot do {shop.label(self.ref)}.")
        working, tick = shop.working_time(machine), max(tick, shop.now_ticks)
        start = working.next_start(tick) if length else tick
        end = working.finish(start, length)
        if end > self._encoding.rules.calendars.horizon or moment_fault(shop.scale, shop.scale.amount(end)):
            return Effect(tick, tick, f"{machine} does not work then, or that is too far ahead.")
        if refusal := self._retime(machine, start, end):
            return Effect(start, end, refusal)
        ends = self._graph.end[self._routing.job_first[1:] - 1]
        late = np.maximum(ends - self._due, 0)
        return Effect(
            start, end, "", int(ends.max()), float(late @ self._encoding.rules.weight), int(np.count_nonzero(late))
        )

    def drop_at(self, machine: str, tick: int) -> Schedule:
        """The repaired schedule, whose shop has the new pin."""
        effect = self.try_at(machine, tick)
        if effect.refusal:
            raise ShopError(effect.refusal)
        shop = self._with_pin(machine, effect.start)
        for problem in contradictions(shop, self._pinned_jobs):
            raise ShopError(problem.message)
        graph = self._graph
        return checked(replace(self._encoding, shop=shop).schedule(graph.choice, graph.start[:-1], graph.end[:-1]))

    def _with_pin(self, machine: str, start: int) -> Shop:
        pinned = replace(self._shop.operation(self.ref), pin=Pin(machine, self._shop.scale.moment(start)))
        return self._shop.with_operations({self.ref: pinned})

    def _retime(self, machine: str, start: int, end: int) -> str:
        index = self._shop.machine_index[machine]
        rules, occupies = self._encoding.rules, end > start and not self._shop.machine(machine).unlimited
        if occupies and (refusal := self._clash(index, start, end)):
            return refusal
        rules, choice = self._rules_with_pin(index if occupies else None, start, end), self._choice.copy()
        choice[self._number] = next(option for option in self._options if self._routing.option_machine[option] == index)

        def holds(timing: _Timing, margin: int | None) -> bool:
            places = np.searchsorted(self._other_starts, self._wished_starts(start, end, margin))
            sequence = np.insert(self._other_jobs, places, self.ref.job)
            return timing(self._routing, rules, self._graph, Genes(sequence, choice))[0] == 0

        if holds(time_in_order, 0):
            return ""
        # Filling gaps repairs better, but on a large shop only keeping the queues' order follows the mouse.
        if self._encoding.is_large:
            if any(holds(time_in_order, margin) for margin in self._margins[1:]):
                return ""
            if self._arrival(self._number) > start:  # even with its job first, so no gap can help
                return self._missed_pin(rules)
        return "" if any(holds(decode, margin) for margin in self._margins) else self._missed_pin(rules)

    def _arrival(self, number: int) -> int:
        return int(self._graph.end[self._routing.job_previous[number]] + self._routing.lag[number])

    def _wished_starts(self, start: int, end: int, margin: int | None) -> Ticks:
        """The job's later operations go back, and its earlier ones come forward until each has this margin.

        Without a margin they come first of all.
        """
        own = slice(*self._routing.job_first[self.ref.job : self.ref.job + 2].tolist())
        wished, lengths, lag = self._start[own].copy(), self._end[own] - self._start[own], self._routing.lag[own]
        wished[self.ref.step] = start
        for step in reversed(range(self.ref.step)):
            latest = wished[step + 1] - lag[step + 1] - lengths[step]
            wished[step] = -NEVER + step if margin is None else min(wished[step], latest - margin)
        for step in range(self.ref.step + 1, len(wished)):
            wished[step] = max(wished[step], end + lag[step])
            end = wished[step] + lengths[step]
        return wished

    def _clash(self, machine: int, start: int, end: int) -> str:
        fixed, shop = self._encoding.rules.fixed, self._shop
        if start < fixed.machine_ready[machine]:
            return (
                f"{shop.machines[machine].name} is busy with work that has begun until "
                f"{when(shop.scale, int(fixed.machine_ready[machine]))}."
            )
        pinned = fixed.pinned[fixed.pin_first[machine] : fixed.pin_first[machine + 1]]
        for other in pinned[(fixed.start[pinned] < end) & (fixed.end[pinned] > start)][:1].tolist():
            return f"{shop.label(self._encoding.ref_of(other), 'Job')} is pinned there. Unpin it first."
        return ""

    def _rules_with_pin(self, machine: int | None, start: int, end: int) -> Rules:
        rules, number = self._encoding.rules, self._number
        fixed = rules.fixed
        kind, starts, ends = fixed.kind.copy(), fixed.start.copy(), fixed.end.copy()
        kind[number], starts[number], ends[number] = PINNED, start, end
        pinned, counts = fixed.pinned, np.diff(fixed.pin_first)
        if machine is not None:
            first, last = fixed.pin_first[machine : machine + 2].tolist()
            pinned = np.insert(pinned, first + int(np.searchsorted(starts[pinned[first:last]], start)), number)
            counts[machine] += 1
        everywhere = np.append(fixed.all_pinned, np.uint32(number))
        fixed = fixed._replace(
            kind=kind, start=starts, end=ends, pin_first=offsets(counts), pinned=pinned, all_pinned=everywhere
        )
        return rules._replace(timed=True, fixed=fixed)

    def _missed_pin(self, rules: Rules) -> str:
        shop = self._shop
        for number in rules.fixed.all_pinned[::-1].tolist():
            ready = self._arrival(number)
            if ready > rules.fixed.start[number]:
                if number != self._number:
                    return f"Then {shop.label(self._encoding.ref_of(number))} would miss its pinned start."
                holder = "The operations before it end" if self.ref.step else "The job is released"
                return f"{holder} at {when(shop.scale, ready)} at the earliest."
        return "That is too far ahead."
