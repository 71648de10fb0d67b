"""Justification under every rule: work fills the gaps from the end, and then from the beginning in that order."""

import numpy as np

from solver.kernels.arrays import MAKESPAN, MISSED, Genes, Graph, Ticks
from solver.kernels.starts.backward import fill_backward
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import order_of
from solver.search.cell import Cell, cell_of
from solver.search.encoding import Encoding
from solver.search.run import Run


def latest_starts(encoding: Encoding, graph: Graph, cell: Cell) -> Ticks:
    """With no job later than it is, nor a later finish."""
    routing, rules = encoding.routing, encoding.rules
    deadline = np.maximum(np.minimum(rules.due, int(cell.score[MAKESPAN])), encoding.job_ends(cell.end))
    order_of(routing, graph, Genes(routing.strand_of[np.argsort(cell.end, kind="stable")], cell.genes.choice))
    fill_backward(routing, rules, graph, deadline)
    return graph.start[:-1].copy()


def justified(run: Run, graph: Graph, cell: Cell) -> Cell:
    """Again and again while it gains. With changeovers or shifts it may lose, and then the cell stays."""
    encoding = run.encoding
    while not (run.halted or cell.score[MISSED]):
        order = np.argsort(latest_starts(encoding, graph, cell), kind="stable")
        genes = Genes(encoding.routing.strand_of[order], cell.genes.choice)
        found = cell_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
        if found.key >= cell.key:
            break
        cell = found
    return cell
