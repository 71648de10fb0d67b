"""Operators and tools as units, teams and pools (rules 16 to 18 and 22)."""

import math
from collections.abc import Iterable
from itertools import chain

import numpy as np

from solver.kernels.arrays import NOBODY
from solver.model.graph import ShopGraph
from solver.model.schedule import Placement
from solver.search.encoding.calendars import CalendarNumbers
from solver.search.encoding.flat import as_indices, offsets

# Whether it is a tool, and its name: an operator and a tool may share one.
Unit = tuple[bool, str]
NO_ONE: Unit = (False, "")
MOST_SLOTS = 12


class Pools:
    def __init__(self) -> None:
        self.numbers: dict[tuple[Unit, ...], int] = {(NO_ONE,): NOBODY}

    def of(self, names: Iterable[str], *, tools: bool = False) -> int:
        return self.numbers.setdefault(tuple((tools, name) for name in names) or (NO_ONE,), len(self.numbers))


def slots_for(share: float, slots: int) -> int:
    return math.ceil(share * slots - 1e-9)


def slot_count(shares: set[float]) -> int:
    """Into how many slots to cut a person, so that rounding these shares up to whole ones wastes least."""
    return min(
        range(1, MOST_SLOTS + 1), key=lambda slots: round(sum(slots_for(own, slots) / slots for own in shares), 6)
    )


def held_by(placed: Placement) -> list[Unit]:
    """In the order of its requirements, but for the spare ones."""
    return [(False, placed.operator), *((True, tool) for tool in placed.tools)]


class Units:
    def __init__(
        self,
        graph: ShopGraph,
        calendars: CalendarNumbers,
        pools: Pools,
        sharing: set[str],
        slots: int,
        *,
        by_name: bool,
    ) -> None:
        """`sharing` are the operators who have that many slots. `by_name` makes each operator a team."""
        teams = _teams(graph, calendars, list(pools.numbers), by_name)
        self.numbers = {unit: number for number, unit in enumerate(chain.from_iterable(teams.values()))}
        self.pools = [frozenset(map(self.numbers.__getitem__, pool)) for pool in pools.numbers]
        pool_teams: list[list[int]] = [[] for _ in self.pools]
        for team, (_, served, _) in sorted(enumerate(teams), key=lambda entry: len(entry[1][1])):
            for pool in served:
                pool_teams[pool].append(team)
        sizes = [len(team) for team in teams.values()]
        self.pool_first, self.team_first = offsets([len(own) for own in pool_teams]), offsets(sizes)
        self.pool_team = as_indices(list(chain.from_iterable(pool_teams)))

        further = np.array([slots - 1 if not is_tool and name in sharing else 0 for is_tool, name in self.numbers])
        owner = np.append(np.arange(len(further)), np.repeat(np.arange(len(further)), further))
        self.slot_count, self.further_slots = as_indices(further + 1), offsets(further)[:-1] + np.uint32(len(further))
        self.team_of = as_indices(np.repeat(np.arange(len(sizes)), sizes)[owner])
        self.calendar = as_indices(np.repeat([calendar for calendar, _, _ in teams], sizes)[owner])
        self.names: list[str] = np.array([name for _, name in self.numbers], object)[owner].tolist()

    def of(self, placed: Placement) -> list[int]:
        return [self.numbers.get(unit, NOBODY) for unit in held_by(placed)]

    def slots_of(self, operator: str) -> list[int]:
        """Empty for one whom no planned work needs."""
        if not (unit := self.numbers.get((False, operator))):
            return []
        first = int(self.further_slots[unit])
        return [unit, *range(first, first + int(self.slot_count[unit]) - 1)]


def _teams(
    graph: ShopGraph, calendars: CalendarNumbers, pools: list[tuple[Unit, ...]], by_name: bool
) -> dict[tuple[int, tuple[int, ...], Unit | None], list[Unit]]:
    """By calendar and pools. A unit with pinned work is like no other."""
    shop, served = graph.shop, dict[Unit, list[int]]()
    for number, pool in enumerate(pools):
        for unit in pool:
            served.setdefault(unit, []).append(number)
    pinned = {unit for place in graph.fixed.values() if not place.recorded for unit in held_by(place.placed)}
    teams: dict[tuple[int, tuple[int, ...], Unit | None], list[Unit]] = {}
    for unit, own in served.items():
        is_tool, name = unit
        calendar = calendars.of((shop.tool_time if is_tool else shop.operator_time)(name)) if name else 0
        is_apart = unit in pinned or (by_name and not is_tool)
        teams.setdefault((calendar, tuple(own), unit if is_apart else None), []).append(unit)
    return teams
