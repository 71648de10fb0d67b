"""Filling gaps from the end: the first half of justification, under every rule.

Timing only runs forward, so each operation's latest place is found by bisection over when it is made to be ready.
The result serves for its order, and need not be a schedule.
"""

from solver.kernels.arrays import FREE, Graph, Routing, Rules, Ticks
from solver.kernels.compiling import inlined, kernel
from solver.kernels.integers import entries, signed
from solver.kernels.timing.decode import clear, first_gap, occupy
from solver.kernels.timing.precedence import neighbours


@inlined
def _latest_end(routing: Routing, graph: Graph, operation: int, deadline: Ticks) -> int:
    arcs = routing.arcs
    latest: int = deadline[routing.job_of[operation]]
    for arc in entries(arcs.out_first, operation):
        latest = min(latest, graph.start[arcs.target[arc]] - arcs.out_wait[arc])
    return latest


@inlined
def _pretend_done_at(routing: Routing, graph: Graph, operation: int, tick: int) -> None:
    """All that it waits for, none of which is placed yet."""
    graph.end[len(graph.order)] = tick
    for source in neighbours(routing, operation, 1)[0]:
        graph.end[source] = graph.sent[source] = tick


@kernel
def fill_backward(routing: Routing, rules: Rules, graph: Graph, deadline: Ticks) -> None:
    """From the last of `graph.order` to the first, each on its machine. `deadline` is by job."""
    clear(rules, graph)
    for position in range(len(graph.order) - 1, -1, -1):
        operation = signed(graph.order[position])
        option, latest = signed(graph.choice[operation]), _latest_end(routing, graph, operation, deadline)
        low, high = 0, max(0, latest - routing.option_length[option]) if rules.fixed.kind[operation] == FREE else 0
        middle, settled = high, False  # most often it fits right there
        while not settled:
            settled = low == high
            _pretend_done_at(routing, graph, operation, middle)
            gap = first_gap(routing, rules, graph, operation, option, False)
            low, high = (middle, high) if gap[2] <= latest else (low, middle - 1)
            middle = (low + high + 1) >> 1
        occupy(routing, rules, graph, operation, option, gap)
    graph.end[len(graph.order)] = graph.sent[len(graph.order)] = 0
