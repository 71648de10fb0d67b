"""Completing the first part of a schedule greedily."""

from solver.kernels.arrays import Graph, Reals, Routing, Rules, Score
from solver.kernels.compiling import kernel
from solver.kernels.starts.construct import place_best
from solver.kernels.timing.decode import clear, occupy
from solver.kernels.timing.score import score_of


@kernel
def complete(
    routing: Routing,
    rules: Rules,
    source: Graph,
    kept: int,
    graph: Graph,
    surcharge: Reals,
    changeover_surcharge: float,
    end: int,
) -> Score:
    """The first so many of `graph.order` stay as `source` has timed them. The others, up to `end`, fill gaps."""
    crews, staffing = rules.crews, graph.staffing
    clear(rules, graph)
    for operation in graph.order[:kept]:
        option = source.choice[operation] + 0
        graph.sent[operation], graph.miss[operation] = source.sent[operation], source.miss[operation]
        for hold in range(crews.hold_first[operation] + 0, crews.hold_first[operation + 1] + 0):
            staffing.unit[hold], staffing.until[hold] = source.staffing.unit[hold], source.staffing.until[hold]
        queue = routing.option_queue[option]
        slot = (routing.queue_first[queue] + 0) + (graph.queue_size[queue] + 0)
        occupy(routing, rules, graph, operation + 0, option, (slot, source.start[operation], source.end[operation]))
    for operation in graph.order[kept:end]:
        first, past = routing.option_first[operation] + 0, routing.option_first[operation + 1] + 0
        place_best(routing, rules, graph, operation + 0, first, past, surcharge, changeover_surcharge, False)
    return score_of(routing, rules, graph)
