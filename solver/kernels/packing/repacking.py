"""Simulated annealing on the list: a part of a job moves, and the whole is packed and justified anew."""

import math
from typing import NamedTuple

from solver.kernels.arrays import Flags, Graph, Indices, Routing, Rules, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, kernel, subroutine
from solver.kernels.genetic.mutation import another_option, option_count
from solver.kernels.integers import signed
from solver.kernels.packing.passes import FORWARD, Packing, pack, turn_round
from solver.kernels.rng import RandomState, below, uniform
from solver.kernels.timing.precedence import copy_entries, marked_in_job

MAKESPAN, DIRECTION = 0, 1
OTHER_WAY_SHARE = 0.5  # of the steps whose operation has another machine, or another team


@by_reference
class PackedList(NamedTuple):
    order: Indices
    choice: Indices
    team: Indices
    figures: Ticks  # MAKESPAN, and the DIRECTION in which `order` is to be packed


@subroutine
def _store(graph: Graph, packing: Packing, makespan: int, direction: int, stored: PackedList) -> None:
    copy_entries(graph.order, stored.order)
    copy_entries(graph.choice, stored.choice)
    copy_entries(packing.team, stored.team)
    stored.figures[MAKESPAN], stored.figures[DIRECTION] = makespan, direction


@inlined
def _carry(routing: Routing, graph: Graph, first: int, last: int, direction: int) -> None:
    """The operation at the first position goes to the last, with all that hangs on it."""
    step, held, free = 1 if last > first else -1, 0, first
    for position in range(first, last + step, step):
        operation = graph.order[position]
        if position == first or marked_in_job(routing, graph.marked, operation, step * direction):
            graph.marked[operation], graph.spare[held] = 1, operation
            held += 1
        else:
            graph.order[free] = operation
            free += step
    for operation in graph.spare[:held]:
        graph.order[free], graph.marked[operation] = operation, 0
        free += step


@inlined
def _change_way(
    rng: RandomState, routing: Routing, rules: Rules, graph: Graph, packing: Packing, operation: int
) -> bool:
    resources, first = rules.resources, signed(rules.resources.requirement_first[operation])
    which = below(rng, resources.requirement_first[operation + 1] + 1 - first)
    if which:
        pool = resources.requirement_pool[first + which - 1]
        teams = resources.pool_team[resources.pool_first[pool] : resources.pool_first[pool + 1]]
        if len(teams) > 1:
            packing.team[first + which - 1] = teams[below(rng, len(teams))]
            return True
    graph.choice[operation] = another_option(rng, routing, operation, graph.choice[operation])
    return option_count(routing, operation) > 1


@kernel
def repack(
    rng: RandomState,
    routing: Routing,
    rules: Rules,
    graph: Graph,
    packing: Packing,
    present: PackedList,
    best: PackedList,
    temperature: float,
    hope: int,
    reach: int,
    steps: int,
    halt: Flags,
) -> None:
    """A pass that ends within `hope` of the present makespan is justified. `best` is in the order of its starts."""
    count = len(graph.order)
    for _ in range(steps):
        if halt[0]:
            return
        copy_entries(present.order, graph.order)
        copy_entries(present.choice, graph.choice)
        copy_entries(present.team, packing.team)
        position, direction = below(rng, count), present.figures[DIRECTION]
        rerouted = uniform(rng) < OTHER_WAY_SHARE and _change_way(
            rng, routing, rules, graph, packing, graph.order[position]
        )
        if not rerouted or below(rng, 2):
            _carry(
                routing,
                graph,
                position,
                min(max(position + below(rng, 2 * reach + 1) - reach, 0), count - 1),
                direction,
            )
        limit, passes = present.figures[MAKESPAN] + hope, 0
        # Two passes turn the list round twice. A third now and then lets the moves come from both ends.
        while passes < (3 if position % 16 == 0 else 2):
            makespan = pack(routing, rules, graph, packing, direction, limit)
            if makespan > limit or makespan > packing.free.shape[1]:
                break
            turn_round(graph, packing, makespan)
            direction, passes, limit = -direction, passes + 1, makespan
        if passes and limit <= present.figures[MAKESPAN] - temperature * math.log(uniform(rng)):
            _store(graph, packing, limit, direction, present)
            if limit < best.figures[MAKESPAN]:
                makespan = limit if direction == FORWARD else pack(routing, rules, graph, packing, direction, limit)
                if makespan <= limit:
                    if direction != FORWARD:
                        turn_round(graph, packing, makespan)
                    _store(graph, packing, makespan, FORWARD, best)
