"""Justification under every rule: all work goes as late as it can, and then fills the gaps again in that order."""

import numpy as np

from solver.kernels.arrays import MAKESPAN, MISSED, Genes, Graph, Ticks
from solver.kernels.timing.decode import decode
from solver.search.cell import Cell, cell_of
from solver.search.just_in_time import latest_times
from solver.search.run import Run


def latest_starts(run: Run, graph: Graph, cell: Cell) -> Ticks:
    """With no job later than it is, nor a later finish."""
    encoding = run.encoding
    deadline = np.minimum(encoding.rules.due, int(cell.score[MAKESPAN]))
    return latest_times(encoding, graph, cell.genes, cell.start, cell.end, cell.units, deadline)[0]


def justified(run: Run, graph: Graph, cell: Cell) -> Cell:
    """Again and again while it gains. With changeovers or shifts it may lose, and then the cell stays."""
    encoding = run.encoding
    while not (run.halted or cell.score[MISSED]):
        order = np.argsort(latest_starts(run, graph, cell), kind="stable")
        genes = Genes(encoding.routing.strand_of[order], cell.genes.choice)
        found = cell_of(encoding, graph, decode(encoding.routing, encoding.rules, graph, genes), run.home)
        if found.key >= cell.key:
            break
        cell = found
    return cell
