"""Completing the first part of a schedule greedily."""

from solver.kernels.arrays import FLOOR_RULES, Graph, Reals, Routing, Rules, Score
from solver.kernels.compiling import kernel
from solver.kernels.integers import entries, signed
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
    resources, staffing = rules.resources, graph.staffing
    clear(rules, graph)
    for operation in graph.order[:kept]:
        option = signed(source.choice[operation])
        graph.sent[operation], graph.miss[operation] = source.sent[operation], source.miss[operation]
        graph.room[operation], graph.load_length[operation] = source.room[operation], source.load_length[operation]
        has_crew = rules.courses.traits[operation] & FLOOR_RULES  # else the annealer does not keep its begins
        for requirement in entries(resources.requirement_first, operation):
            staffing.unit[requirement] = source.staffing.unit[requirement]
            staffing.begin[requirement] = source.staffing.begin[requirement] if has_crew else source.start[operation]
            staffing.until[requirement] = source.staffing.until[requirement]
        queue = routing.option_queue[option]
        slot = signed(routing.queue_first[queue]) + signed(graph.queue_size[queue])
        occupy(routing, rules, graph, signed(operation), option, (slot, source.start[operation], source.end[operation]))
    for operation in graph.order[kept:end]:
        first, past = signed(routing.option_first[operation]), signed(routing.option_first[operation + 1])
        place_best(routing, rules, graph, signed(operation), first, past, surcharge, changeover_surcharge, False)
    return score_of(routing, rules, graph)
