"""A shop's graph as the arrays that kernels take, and their answers as a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import ANY_TURN, NEVER, NOBODY, Indices, Reals, Routing, Rules, Ticks, Traits
from solver.kernels.workspace import indices
from solver.model.graph import ShopGraph, graph_of
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop
from solver.search.encoding.calendars import CalendarNumbers, horizon_of
from solver.search.encoding.changeovers import changeover_tables, family_numbers
from solver.search.encoding.courses import course_tables
from solver.search.encoding.fixed import fixed_tables, frozen_part
from solver.search.encoding.flat import as_indices, as_ticks, owners
from solver.search.encoding.loads import load_tables
from solver.search.encoding.placing import Holds, placements_of, schedule_of
from solver.search.encoding.resources import staff_tables
from solver.search.encoding.routing import routing_tables
from solver.search.encoding.units import Units

LARGE_FROM = 5000  # operations


@dataclass(frozen=True, eq=False)
class Encoding:
    graph: ShopGraph
    routing: Routing
    rules: Rules
    units: Units
    jobs: Ticks  # the shop's jobs of which anything is planned

    @property
    def shop(self) -> Shop:
        return self.graph.shop

    @property
    def size(self) -> int:
        return self.graph.size

    @property
    def is_large(self) -> bool:
        """One pass over such a shop takes a good part of the time that Stop may take."""
        return self.size >= LARGE_FROM

    @property
    def has_dues(self) -> bool:
        return bool((self.rules.due != NEVER).any())

    @cached_property
    def has_changeovers(self) -> bool:
        return bool(self.rules.changeovers.ticks.any())

    @property
    def has_requirements(self) -> bool:
        return len(self.rules.resources.requirement_pool) > 0

    @cached_property
    def shortest(self) -> Ticks:
        return self.routing.option_length[self.routing.option_first[:-1]]

    @cached_property
    def option_counts(self) -> Ticks:
        return np.diff(self.routing.option_first).astype(np.int64)

    @property
    def option_traits(self) -> Traits:
        traits: Traits = self.rules.courses.manners.traits[self.rules.courses.manner]
        return traits

    @cached_property
    def shared_machines(self) -> Indices:
        """1 for each machine that does one thing at a time."""
        return as_indices([not machine.unlimited for machine in self.shop.each_machine])

    @cached_property
    def stretch(self) -> Reals:
        """By calendar: ticks of the clock per working tick."""
        spans = self.rules.calendars.spans
        opens, _, worked = spans[spans[:, 1] == NEVER].T
        stretch: Reals = np.append(1.0, np.clip(opens / np.maximum(worked, 1), 1, 20))
        return stretch

    def job_ends(self, end: Ticks) -> Ticks:
        ends: Ticks = np.maximum.reduceat(end[self.routing.last], self.routing.last_first[:-1].astype(np.int64))
        return ends

    def choices_for(self, machines: Ticks) -> tuple[Indices, NDArray[np.bool_]]:
        """Each operation's option on the given machine, and where there is one. Elsewhere, its quickest."""
        routing = self.routing
        hits = np.flatnonzero(routing.option_machine == np.repeat(machines, self.option_counts))
        choice, found = routing.option_first[:-1].copy(), np.zeros(self.size, bool)
        taken = owners(routing.option_first)[hits]
        choice[taken], found[taken] = hits, True
        return choice, found

    def has_trait(self, traits: int) -> bool:
        return bool((self.rules.courses.traits & traits).any())

    def holds_for(self, places: Sequence[Placement | None]) -> Holds:
        """The first operator and the tools of these placements, where they still fit. Elsewhere nobody."""
        resources, units = self.rules.resources, self.units
        held = Holds(
            indices(len(resources.requirement_pool)), *np.zeros((2, len(resources.requirement_pool)), np.int64)
        )
        for number in np.flatnonzero(np.diff(resources.requirement_first)).tolist():
            if placed := places[number]:
                own = range(int(resources.requirement_first[number]), int(resources.tools_end[number]))
                for requirement, unit in zip(own, units.of(placed), strict=False):
                    held.unit[requirement] = (
                        unit if unit in units.pools[resources.requirement_pool[requirement]] else NOBODY
                    )
                    held.begin[requirement] = placed.start
                    held.until[requirement] = (
                        placed.end if self._lasts_to_the_end(number, requirement, placed) else placed.start
                    )
        return held

    def _lasts_to_the_end(self, number: int, requirement: int, placed: Placement) -> bool:
        is_tool = requirement != self.rules.resources.requirement_first[number]
        return is_tool or self.shop.manner(self.graph.work[number][1], placed.machine).is_attended_throughout

    def schedule(self, choice: Indices, start: Ticks, end: Ticks, holds: Holds) -> Schedule:
        return schedule_of(
            self.graph, placements_of(self.graph, self.routing, self.rules, self.units, choice, (start, end), holds)
        )


def encode_shop(
    shop: Shop, earlier: Sequence[Placement | None] = (), until: int = 0, *, by_name: bool = False
) -> Encoding:
    """The shop must be free of problems. Freeze keeps the places in `earlier`. Calendars reach well past `until`."""
    graph = graph_of(shop)
    graph, frozen = frozen_part(graph, earlier)
    jobs, job_of = np.unique(graph.job, return_inverse=True)
    families, calendars = family_numbers(graph), CalendarNumbers()
    machine_calendar = as_indices([calendars.of(shop.working_time(machine.name)) for machine in shop.each_machine])
    staff, loads = staff_tables(graph, calendars, by_name=by_name), load_tables(graph)
    courses, overlap_first = course_tables(graph, calendars, staff, loads)
    changeovers = changeover_tables(graph, families, staff.changeover_pools)
    fixed = fixed_tables(graph, families, frozen)
    routing = routing_tables(graph, as_indices(job_of), fixed, overlap_first)
    horizon = horizon_of(graph, calendars, staff.resources, until)
    dues = [None if shop.effective_goal == "makespan" else shop.due_ticks(shop.jobs[job]) for job in jobs.tolist()]
    timed = calendars.count > 1 or changeovers.ticks.any() or courses.traits.any() or shop.now_ticks
    rules = Rules(
        timed=bool(timed or fixed.kind.any() or (fixed.turn != ANY_TURN)[:-1].any()),
        counts_late_jobs=shop.effective_goal == "late jobs",
        due=as_ticks([NEVER if due is None else due for due in dues]),
        weight=np.array([shop.jobs[job].weight for job in jobs.tolist()], np.float64),
        horizon=horizon,
        machine_calendar=machine_calendar,
        calendars=calendars.written_out(horizon),
        never_meet=calendars.never_meeting(),
        changeovers=changeovers,
        courses=courses,
        loads=loads,
        has_switches=bool(changeovers.family_count > 1 or courses.lot.any()),
        resources=staff.resources,
        fixed=fixed,
    )
    return Encoding(graph, routing, rules, staff.units, jobs)
