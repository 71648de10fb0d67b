"""Choosing what to move on a machine that takes loads: whole loads, or an operation to another load of its family."""

from solver.kernels.annealing.runs import Cuts
from solver.kernels.annealing.trial import Trial
from solver.kernels.arrays import FREE, Graph, Routing, Rules
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.integers import as_index
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.timing.precedence import job_ready


@inlined
def load_end(graph: Graph, trial: Trial, side: int, first: int, count: int) -> int:
    """Past the last of the lane's next operations that is in one load with the one at `first`."""
    end, start = first + 1, graph.start[graph.order[trial.places[side, as_index(first)]]]
    while end < count and graph.start[graph.order[trial.places[side, as_index(end)]]] == start:
        end += 1
    return end


@subroutine
def cuts_between_loads(
    rng: RandomState, graph: Graph, trial: Trial, side: int, counts: tuple[int, int], reach: int, exchanges: float
) -> Cuts:
    """Like those of single operations. The load at the cursor counts from there on."""
    own_end = load_end(graph, trial, 0, 0, counts[0])
    first = end = 0 if side else own_end
    for _ in range(reach):
        if end < counts[1]:
            first, end = end, load_end(graph, trial, side, end, counts[1])
    if uniform(rng) < exchanges:
        return Cuts(own_end, first, end)
    if first < end and below(rng, 2):
        return Cuts(0, first, end)
    return Cuts(own_end, first, first) if side else Cuts(own_end, end, end)


@inlined
def later_of_family(rules: Rules, graph: Graph, trial: Trial, cursor: int, limit: int, passes: int) -> int:
    """The position of an operation that could share the load at the cursor, and does not; else the cursor."""
    anchor, found = graph.order[cursor], cursor
    for position in range(cursor + 1, limit):
        other = graph.order[position]
        is_apart = graph.start[other] != graph.start[anchor] or trial.lane[other] != trial.lane[anchor]
        if rules.loads.family[other] == rules.loads.family[anchor] and is_apart and rules.fixed.kind[other] == FREE:
            found, passes = position, passes - 1
            if passes == 0:
                break
    return found


@subroutine
def shorten_waits(routing: Routing, graph: Graph, first: int, end: int) -> bool:
    """Each load in that part of a timed list waits only until its last operation arrives. True if any waited longer."""
    waits_until, last_arrival, nothing, shortened = graph.staffing.waits_until, graph.waiting, len(graph.order), False
    for operation in graph.order[first:end]:
        last_arrival[operation] = 0
    for position in range(end - 1, first - 1, -1):
        operation = graph.order[position]
        previous, needed = graph.queue_previous[operation], last_arrival[operation]
        if previous != nothing and graph.start[previous] == graph.start[operation]:
            last_arrival[previous], needed = max(needed, job_ready(routing, graph, operation)), 0
        shortened |= waits_until[operation] > needed
        waits_until[operation] = min(waits_until[operation], needed)
    return shortened
