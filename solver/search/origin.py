"""An earlier schedule as a starting point, though the shop may have been edited since."""

import numpy as np

from solver.kernels.anneal import time_in_order
from solver.kernels.arrays import NO_HOME, Genes, Indices, new_graph
from solver.kernels.decode import decode
from solver.model.checker import check
from solver.model.schedule import Schedule, by_name
from solver.search.cell import Cell, cell_of
from solver.search.encoding import Encoding


def carried_over(encoding: Encoding, earlier: Schedule) -> tuple[Cell, Indices]:
    """The earlier machines and order, matched by name and retimed; and each operation's earlier option."""
    shop, routing, rules = encoding.shop, encoding.routing, encoding.rules
    placed = by_name(earlier)
    found = [placed.get((job.name, operation.name)) for job in shop.jobs for operation in job.operations]
    choice, kept = encoding.choices_for(
        np.array([shop.machine_index.get(at.machine, -1) if at else -1 for at in found])
    )
    home = np.where(kept, choice, NO_HOME).astype(np.uint32)
    # New operations go last, and so into the gaps that the others leave.
    start = np.array([at.start if at else 2**61 for at in found], np.int64)
    genes, graph = Genes(routing.job_of[np.argsort(start, kind="stable")], choice), new_graph(routing)
    cells = [cell_of(routing, graph, timing(routing, rules, graph, genes), home) for timing in (time_in_order, decode)]

    if kept.all():
        end = np.array([at.end for at in found if at], np.int64)
        as_it_was = encoding.schedule(choice, start, end)
        if not check(as_it_was):
            _, tardiness, makespan = as_it_was.goal_key
            cells.insert(0, Cell((0.0, tardiness, float(makespan)), genes, start, end))
    return min(cells, key=lambda cell: cell.key), home
