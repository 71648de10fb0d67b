"""Schedules as lists, in whose order machines, operators and tools take their work."""

import numpy as np

from solver.kernels.arrays import NOBODY, Genes, Graph, Indices, Score
from solver.kernels.timing.in_order import time_in_order
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices, new_graph
from solver.search.cell import Cell
from solver.search.encoding import Encoding


def wish_for(encoding: Encoding, graph: Graph, units: Indices) -> None:
    """Have each operation ask for the team of the operator that it has among these units."""
    crews = encoding.rules.crews
    holds = np.diff(crews.hold_first) > 0
    graph.staffing.wished_team[:] = NOBODY
    graph.staffing.wished_team[holds] = crews.team_of[units[crews.hold_first[:-1][holds]]]


def time_list(encoding: Encoding, graph: Graph, genes: Genes, *, leaders_first: bool = True) -> Score:
    rules = encoding.rules
    order_of(encoding.routing, graph, genes)
    return time_in_order(encoding.routing, rules, graph, indices(len(rules.machine_calendar) + 1), leaders_first)


def timed_as(encoding: Encoding, cell: Cell) -> Graph:
    graph = new_graph(encoding.routing, encoding.rules)
    wish_for(encoding, graph, cell.units)
    time_list(encoding, graph, cell.genes)
    return graph
