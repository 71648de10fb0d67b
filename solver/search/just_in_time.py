"""The last step under Just in time. The search itself starts all work as early as it can."""

import numpy as np

from solver.kernels.arrays import Genes, Ticks
from solver.kernels.timing.just_in_time import start_late
from solver.kernels.timing.precedence import order_of
from solver.kernels.workspace import indices, new_graph, ticks
from solver.model.schedule import Schedule
from solver.search.encoding import Encoding
from solver.search.encoding.placing import Holds, holds_in, put_holds


def started_late(encoding: Encoding, genes: Genes, start: Ticks, end: Ticks, holds: Holds) -> Schedule:
    """OS must be in start order. Without Just in time the times stay."""
    shop, routing, rules, shared = encoding.shop, encoding.routing, encoding.rules, encoding.shared_machines
    if shop.just_in_time is None:
        return encoding.schedule(genes.choice, start, end, holds)
    dues = [shop.due_ticks(shop.jobs[job]) or 0 for job in encoding.jobs.tolist()]
    wished = np.minimum(np.array(dues, np.int64) - shop.scale.ticks(shop.just_in_time), rules.horizon)
    graph, deadline = new_graph(routing, rules), np.maximum(wished, encoding.job_ends(end))
    order_of(routing, graph, genes)
    graph.start[:-1], graph.end[:-1] = start, end
    put_holds(holds, graph.staffing)
    start_late(routing, rules, graph, shared, deadline, indices(len(shared)), ticks(len(rules.resources.team_of)))
    return encoding.schedule(genes.choice, graph.start[:-1], graph.end[:-1], holds_in(graph.staffing))
