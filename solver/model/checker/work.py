"""A schedule as arrays, with the lengths and the hours that follow from its choices."""

from itertools import chain, repeat
from typing import Any

import numpy as np

from solver.model.calendar import FOREVER, WorkingTime
from solver.model.checker.clocks import Clocks
from solver.model.checker.columns import NONE, Flags, Numbers, coded, kinds, numbers
from solver.model.checker.facts import Facts
from solver.model.checker.lengths import Lengths
from solver.model.course import Course
from solver.model.schedule import Placement, Schedule


class Work:
    def __init__(self, schedule: Schedule) -> None:
        self.shop = shop = schedule.shop
        self.facts = facts = shop.derived(Facts)
        if list(map(len, schedule.placements)) != facts.step_counts:
            raise ValueError("The schedule belongs to another shop")
        self.placements = list(chain.from_iterable(schedule.placements))
        cells: list[Any] = list(chain.from_iterable(self.placements))
        width = len(Placement._fields)
        machines, starts, ends, operators, tools = (cells[field::width] for field in range(5))
        for number, record in facts.records.items():
            operators[number], tools[number] = record[3:]
        self.machine = numbers(map(shop.machine_index.get, machines, repeat(NONE)))
        self.start, self.end = _ticks(starts), _ticks(ends)
        self._by_start = np.argsort(self.start)
        self.operators: list[str]
        self.tool_sets: list[tuple[str, ...]]
        self.operators, self.operator = coded(operators)
        self.tool_sets, self.tool_set = coded(tools)

        self.lengths = Lengths(shop, facts, self.machine)
        self.length, self.setup = self.lengths.of(facts.pieces), self.lengths.of(np.zeros_like(facts.pieces))
        self.placed = (self.machine != NONE) & ~facts.left_out
        # Recorded work is a fact, and work on the wrong machine has no length to be held to.
        self.ruled = self.placed & self.lengths.can_do & ~facts.recorded
        self.operator_work = np.where(facts.attended_throughout, self.length, self.setup) * facts.wants_operator
        self._known_operators = {operator.name for operator in shop.each_operator}
        self._note_clocks()

    def done_at(self, work: Numbers, rows: Numbers | slice = slice(None)) -> Numbers:
        """When that many ticks of each one's length are done."""
        setup = np.minimum(work, self.setup[rows])
        set_up = self.clocks.finish(self.setup_clock[rows], self.start[rows], setup)
        return self.clocks.finish(self.run_clock[rows], set_up, work - setup)

    def in_start_order(self, chosen: Flags) -> Numbers:
        return self._by_start[chosen[self._by_start]]

    def course(self, number: int) -> Course:
        job, operation = self.shop.jobs[self.facts.job[number]], self.facts.operations[number]
        operator, tools = self.holds(number)
        return self.shop.course(job, operation, self.placements[number].machine, operator, tools)

    def holds(self, number: int) -> tuple[str, tuple[str, ...]]:
        """The operator and the tools whose hours count."""
        operator = self.operators[self.operator[number]]
        attends = self.operator_work[number] and operator in self._known_operators
        return operator if attends else "", self.tool_sets[self.tool_set[number]]

    def label(self, number: int) -> str:
        return self.shop.label(self.facts.ref(number))

    def at(self, tick: int | np.int64) -> str:
        try:
            return self.shop.scale.moment_text(int(tick))
        except OverflowError:
            return "a time beyond the calendar"

    def _note_clocks(self) -> None:
        """Operations whose machines, operators and tools keep the same hours share one look at the shop."""
        shop, facts = self.shop, self.facts
        times, self.machine_clock = coded([shop.working_time(own.name) for own in shop.each_machine])
        known = self._known_operators
        _, operator_hours = coded([shop.operator_time(name) if name in known else None for name in self.operators])
        _, tool_hours = coded([frozenset(map(shop.tool_time, tools)) for tools in self.tool_sets])
        placed = np.flatnonzero(self.placed)
        examples, kind = kinds(
            self.machine_clock[self.machine[placed]],
            ((operator_hours[self.operator] + 1) * (self.operator_work > 0))[placed],
            tool_hours[self.tool_set[placed]],
            (2 * facts.unattended + facts.attended_throughout)[placed],
        )
        courses = [self.course(number) for number in placed[examples].tolist()]
        clock: dict[WorkingTime, int] = {working: index for index, working in enumerate(times)}
        self.setup_clock, self.run_clock = np.zeros((2, len(self.placements)), np.int64)
        self.setup_clock[placed] = numbers(clock.setdefault(own.setup_time, len(clock)) for own in courses)[kind]
        self.run_clock[placed] = numbers(clock.setdefault(own.run_time, len(clock)) for own in courses)[kind]
        first = min((record[1] for record in facts.records.values()), default=0)
        last = max(self.start.max(initial=0), self.end.max(initial=0))
        self.clocks = Clocks(shop, list(clock), min(first, 0), int(last))


def _ticks(values: list[int]) -> Numbers:
    """A schedule from a file may hold any number."""
    try:
        return np.clip(numbers(values), -FOREVER, FOREVER)
    except OverflowError:
        return numbers(min(max(value, -FOREVER), FOREVER) for value in values)
