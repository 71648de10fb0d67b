"""The last step under Just in time. The search itself starts all work as early as it can."""

import numpy as np

from solver.kernels.arrays import Genes, Indices, Ticks
from solver.kernels.timing.just_in_time import start_late
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices, new_graph
from solver.search.encoding import Encoding


def started_late(encoding: Encoding, genes: Genes, start: Ticks, end: Ticks, units: Indices) -> tuple[Ticks, Ticks]:
    """Starts and ends. OS must be in start order."""
    shop, routing, rules, shared = encoding.shop, encoding.routing, encoding.rules, encoding.shared_machines
    if shop.just_in_time is None:
        return start, end
    dues = [shop.due_ticks(shop.jobs[job]) or 0 for job in encoding.jobs.tolist()]
    wished = np.minimum(np.array(dues, np.int64) - shop.scale.ticks(shop.just_in_time), rules.horizon)
    graph = new_graph(routing, rules)
    order_of(routing, graph, genes)
    graph.start[:-1], graph.end[:-1], graph.staffing.unit[:] = start, end, units
    start_late(routing, rules, graph, shared, np.maximum(wished, encoding.job_ends(end)), indices(len(shared)))
    return graph.start[:-1], graph.end[:-1]
