"""Schedules as lists, in whose order machines, operators and tools take their work."""

import numpy as np

from solver.kernels.arrays import NOBODY, Genes, Graph, Indices, Score
from solver.kernels.timing.in_order import time_in_order
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices
from solver.search.encoding import Encoding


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
