"""A shop's graph as the arrays that kernels take, and their answers as a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, repeat

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import ANY_TURN, NEVER, NOBODY, Indices, Reals, Routing, Rules, Ticks
from solver.model.errors import ShopError
from solver.model.graph import ShopGraph, graph_of
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.schedule import NOT_PLANNED, Placement, Schedule
from solver.model.shop import Shop
from solver.search.encoding.calendars import CalendarNumbers, horizon_of
from solver.search.encoding.changeovers import changeover_tables, family_numbers
from solver.search.encoding.courses import course_tables
from solver.search.encoding.fixed import fixed_tables, frozen_part
from solver.search.encoding.flat import as_indices, as_ticks, owners
from solver.search.encoding.resources import Units, resource_tables
from solver.search.encoding.routing import routing_tables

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

    def units_for(self, places: Sequence[Placement | None]) -> Indices:
        """By requirement: who and what these placements have, where that still fits. Elsewhere nobody."""
        resources, units = self.rules.resources, self.units
        held = np.full(len(resources.requirement_pool), NOBODY, np.uint32)
        for number in np.flatnonzero(np.diff(resources.requirement_first)).tolist():
            if placed := places[number]:
                own = units.of(placed)
                for requirement, unit in zip(
                    range(*resources.requirement_first[number : number + 2].tolist()), own, strict=False
                ):
                    held[requirement] = unit if unit in units.pools[resources.requirement_pool[requirement]] else NOBODY
        return held

    def schedule(self, choice: Indices, start: Ticks, end: Ticks, units: Indices) -> Schedule:
        shop, graph = self.shop, self.graph
        if shop.start and end.max() > 2 * LONGEST_DATED_TICKS:
            raise ShopError("The schedule would run for centuries. Check the unit, the quantities and the shifts.")
        names = [machine.name for machine in shop.each_machine]
        machines = map(names.__getitem__, self.routing.option_machine[choice].tolist())
        operators, tools = self.units.named(self.rules.resources.requirement_first, units)
        rows = zip(
            machines, start.tolist(), end.tolist(), operators, tools, *map(repeat, NOT_PLANNED[5:]), strict=False
        )
        # Twice as quick as calling Placement, and Stop waits for this.
        placed = list(map(tuple.__new__, repeat(Placement), rows))
        for number, place in graph.fixed.items():
            placed[number] = place.placed if place.recorded else placed[number]
        first = np.cumsum([0, *(len(job.operations) for job in shop.jobs)])
        if graph.size < first[-1]:
            planned = dict(zip((first[graph.job] + graph.step).tolist(), placed, strict=True))
            placed = [planned.get(index, NOT_PLANNED) for index in range(first[-1])]
        return Schedule(shop, tuple(tuple(placed[begin:past]) for begin, past in pairwise(first.tolist())))


def encode_shop(
    shop: Shop, earlier: Sequence[Placement | None] = (), until: int = 0, *, by_name: bool = False
) -> Encoding:
    """The shop must be free of problems. Freeze keeps the places in `earlier`. Calendars reach well past `until`."""
    graph = graph_of(shop)
    graph, frozen = frozen_part(graph, earlier)
    jobs, job_of = np.unique(graph.job, return_inverse=True)
    families, calendars = family_numbers(graph), CalendarNumbers()
    machine_calendar = as_indices([calendars.of(shop.working_time(machine.name)) for machine in shop.each_machine])
    resources, units = resource_tables(graph, calendars, by_name=by_name)
    courses, overlap_first = course_tables(graph, calendars)
    changeovers = changeover_tables(graph, families)
    fixed = fixed_tables(graph, families, frozen)
    routing = routing_tables(graph, as_indices(job_of), fixed, overlap_first)
    horizon = horizon_of(graph, calendars, resources, until)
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
        changeovers=changeovers,
        courses=courses,
        resources=resources,
        fixed=fixed,
    )
    return Encoding(graph, routing, rules, units, jobs)
