"""Schedules as lists, in whose order machines, operators and tools take their work."""

import numpy as np

from solver.kernels.arrays import NOBODY, Flags, Genes, Graph, Indices, Score, Ticks
from solver.kernels.timing.as_planned import Plan, time_as_planned
from solver.kernels.timing.in_order import time_in_order
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices, ticks
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners

MOST_LOAD_PASSES = 8  # a load that waits may delay what a later one waits for


def prefer_teams_of(encoding: Encoding, graph: Graph, units: Indices) -> None:
    """Have each operation ask for the team of the operator that it has among these units."""
    resources = encoding.rules.resources
    has_any, first = np.diff(resources.requirement_first) > 0, resources.requirement_first[:-1]
    graph.staffing.preferred_team[:] = NOBODY
    graph.staffing.preferred_team[has_any] = resources.team_of[units[first[has_any]]]


def time_list(encoding: Encoding, graph: Graph, genes: Genes, *, leaders_first: bool = True) -> Score:
    rules = encoding.rules
    order_of(encoding.routing, graph, genes)
    return time_in_order(encoding.routing, rules, graph, indices(len(rules.machine_calendar) + 1), leaders_first)


def time_keeping(encoding: Encoding, graph: Graph, genes: Genes, plan: Plan, moved: Flags) -> Score:
    """Like `time_list`, but work stays as it was planned wherever it can."""
    rules = encoding.rules
    order_of(encoding.routing, graph, genes)
    return time_as_planned(encoding.routing, rules, graph, plan, indices(len(rules.machine_calendar) + 1), moved)


def keep_waits(encoding: Encoding, graph: Graph, choice: Indices, start: Ticks) -> None:
    """Have the loads of that schedule wait as they did, where their last arrival is too short to lead them."""
    if encoding.rules.loads.may_wait:
        members, load = loads_in(encoding, choice, start)
        length = encoding.routing.option_length[choice[members]]
        graph.staffing.waits_until[:] = 0
        is_uneven = np.bincount(load, length < _most_by(load, length)) > 0
        graph.staffing.waits_until[members] = start[members] * is_uneven[load]


def loads_in(encoding: Encoding, choice: Indices, start: Ticks) -> tuple[Ticks, Ticks]:
    """The operations that share a load with others, and a number for each one's load."""
    machine = encoding.routing.option_machine[choice]
    members = np.flatnonzero(encoding.rules.loads.capacity[machine] * encoding.rules.loads.family[:-1])
    _, load, sizes = np.unique([machine[members], start[members]], axis=1, return_inverse=True, return_counts=True)
    shared = sizes[load.ravel()] > 1
    return members[shared], load.ravel()[shared]


def _most_by(load: Ticks, values: Ticks) -> Ticks:
    most = np.zeros(load.max(initial=0) + 1, np.int64)
    np.maximum.at(most, load, values)
    own: Ticks = most[load]
    return own


def leaders_ahead(encoding: Encoding, choice: Indices, start: Ticks) -> Ticks:
    """The starts, with the longest of each load a tick sooner, so that a list in their order forms the same loads."""
    members, load = loads_in(encoding, choice, start)
    length, turn = encoding.routing.option_length[choice[members]], start.copy()
    turn[members] -= length == _most_by(load, length)
    return turn


def time_with_loads(encoding: Encoding, graph: Graph, genes: Genes, start: Ticks) -> Score:
    """Like `time_list`. Each load of the schedule with these starts waits for all its operations."""
    arcs, waits_until = encoding.routing.arcs, graph.staffing.waits_until
    members, load = loads_in(encoding, genes.choice, start)
    arrival = start
    for _ in range(MOST_LOAD_PASSES):
        waits_until[members] = _most_by(load, arrival[members])
        score, arrival = time_list(encoding, graph, genes), ticks(encoding.size)
        np.maximum.at(arrival, owners(arcs.into_first), graph.end[arcs.source] + arcs.wait)
        if (waits_until[members] == _most_by(load, arrival[members])).all():
            break
    waits_until[:] = 0
    return score
