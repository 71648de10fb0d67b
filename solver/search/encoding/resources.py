"""Operators and tools as units, teams and pools (rules 16 to 18)."""

from collections.abc import Iterable
from itertools import chain, groupby, pairwise, repeat
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NOBODY, RUN, SETUP, Indices, Resources
from solver.model.fixed_work import copies_for
from solver.model.graph import ShopGraph
from solver.model.rows import Operation, Pin
from solver.model.schedule import Placement
from solver.search.encoding.calendars import CalendarNumbers
from solver.search.encoding.courses import has_requirements, is_attended_throughout
from solver.search.encoding.flat import as_indices, as_ticks, offsets

# Whether it is a tool, and its name: an operator and a tool may share one.
_Unit = tuple[bool, str]
_NO_ONE: _Unit = (False, "")


class Requirement(NamedTuple):
    """What an operation needs besides its machine."""

    pool: int
    amount: int  # of different units
    phase: int  # SETUP or RUN


class Units(NamedTuple):
    numbers: dict[_Unit, int]
    pools: list[frozenset[int]]

    def of(self, placed: Placement) -> list[int]:
        """In the order of its requirements."""
        return [self.numbers.get(unit, NOBODY) for unit in _held_by(placed)]

    def named(self, requirement_first: Indices, units: Indices) -> tuple[Iterable[str], Iterable[tuple[str, ...]]]:
        """Each operation's operator, and its tools."""
        if not len(units):
            return repeat(""), repeat(())
        names = [name for _, name in self.numbers]
        held, holds = [names[unit] for unit in units.tolist()], list(pairwise(requirement_first.tolist()))
        tools = [tuple(filter(None, held[first + 1 : end])) if end > first + 1 else () for first, end in holds]
        return [held[first] if end > first else "" for first, end in holds], tools


def _held_by(placed: Placement) -> list[_Unit]:
    return [(False, placed.operator), *((True, tool) for tool in placed.tools)]


def resource_tables(graph: ShopGraph, calendars: CalendarNumbers, *, by_name: bool = False) -> tuple[Resources, Units]:
    """`by_name` makes each operator a team, so that work can ask for the very one that it has."""
    pools, requirements = _requirements(graph)
    by_unit = {own: [each for each in own for _ in range(each.amount)] for own in set(requirements)}
    needs = [by_unit[own] for own in requirements]
    teams = _teams(graph, calendars, pools, by_name)
    numbers = {unit: number for number, unit in enumerate(chain.from_iterable(teams.values()))}
    units = Units(numbers, [frozenset(map(numbers.__getitem__, pool)) for pool in pools])
    sizes, requirement_first = [len(team) for team in teams.values()], offsets([len(own) for own in needs])
    pool_teams: list[list[int]] = [[] for _ in pools]
    for team, (_, served, _) in sorted(enumerate(teams), key=lambda entry: len(entry[1][1])):
        for pool in served:
            pool_teams[pool].append(team)

    ready = np.zeros(len(numbers), np.int64)
    fixed_unit, fixed_until = np.zeros(requirement_first[-1], np.uint32), np.zeros(requirement_first[-1], np.int64)
    for number, (placed, operator_until, recorded) in graph.fixed.items():
        for index, unit in enumerate(units.of(placed) if placed.operator or placed.tools else ()):
            until = operator_until if index == 0 else placed.end
            if not recorded:
                fixed_unit[requirement_first[number] + index], fixed_until[requirement_first[number] + index] = (
                    unit,
                    until,
                )
            elif unit != NOBODY:
                ready[unit] = max(ready[unit], until)
    resources = Resources(
        requirement_first=requirement_first,
        requirement_pool=as_indices([each.pool for own in needs for each in own]),
        requirement_phase=np.array([each.phase for own in needs for each in own], np.uint8),
        pool_first=offsets([len(own) for own in pool_teams]),
        pool_team=as_indices(list(chain.from_iterable(pool_teams))),
        team_first=offsets(sizes),
        team_of=as_indices(np.repeat(np.arange(len(sizes)), sizes)),
        unit_calendar=as_indices(np.repeat([calendar for calendar, _, _ in teams], sizes)),
        unit_ready=as_ticks(ready),
        fixed_unit=fixed_unit,
        fixed_until=fixed_until,
    )
    return resources, units


def _requirements(graph: ShopGraph) -> tuple[list[tuple[_Unit, ...]], list[tuple[Requirement, ...]]]:
    """The pools, and each operation's requirements."""
    shop, pools = graph.shop, dict[tuple[_Unit, ...], int]({(_NO_ONE,): NOBODY})
    known: dict[object, tuple[Requirement, ...]] = {}

    def requirement(units: tuple[_Unit, ...], amount: int, phase: int) -> Requirement:
        return Requirement(pools.setdefault(units, len(pools)), amount, phase)

    def of(operation: Operation) -> tuple[Requirement, ...]:
        pin, phase = operation.pin or Pin(""), RUN if is_attended_throughout(operation) else SETUP
        if (key := (operation.operator, operation.tools, pin.operator, pin.tools, phase)) not in known:
            fitting = shop.operators_for(operation)
            operators = tuple((False, name) for name in sorted({pin.operator}.intersection(fitting) or fitting))
            tools = groupby(tuple((True, copy) for copy in own) for own in copies_for(shop, operation, pin))
            known[key] = (
                requirement(operators or (_NO_ONE,), 1, phase),
                *(requirement(copies, len(list(same)), RUN) for copies, same in tools),
            )
        return known[key]

    requirements = [of(operation) if has_requirements(operation) else () for _, operation in graph.work]
    return list(pools), requirements


def _teams(
    graph: ShopGraph, calendars: CalendarNumbers, pools: list[tuple[_Unit, ...]], by_name: bool
) -> dict[tuple[int, tuple[int, ...], _Unit | None], list[_Unit]]:
    """By calendar and pools. A unit with pinned work is like no other."""
    shop, served = graph.shop, dict[_Unit, list[int]]()
    for number, pool in enumerate(pools):
        for unit in pool:
            served.setdefault(unit, []).append(number)
    pinned = {unit for place in graph.fixed.values() if not place.recorded for unit in _held_by(place.placed)}
    teams: dict[tuple[int, tuple[int, ...], _Unit | None], list[_Unit]] = {}
    for unit, own in served.items():
        is_tool, name = unit
        calendar = calendars.of((shop.tool_time if is_tool else shop.operator_time)(name)) if name else 0
        is_apart = unit in pinned or (by_name and not is_tool)
        teams.setdefault((calendar, tuple(own), unit if is_apart else None), []).append(unit)
    return teams
