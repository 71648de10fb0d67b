"""Moving operations along the list so that it stays topological."""

from solver.kernels.annealing.trial import Trial, disturb
from solver.kernels.arrays import Graph, Routing
from solver.kernels.compiling import subroutine
from solver.kernels.integers import as_index
from solver.kernels.timing.precedence import marked_in_job

LATER, EARLIER = 1, -1
ALL_THE_WAY = 2**31


@subroutine
def carry(
    routing: Routing,
    graph: Graph,
    trial: Trial,
    seeds: tuple[int, int],
    positions: tuple[int, int],
    direction: int,
    distance: int,
    only_seeds_pass: bool,
) -> None:
    """Take a range of `trial.seeds` by a distance, within these positions, with all that hangs on them in their jobs.

    With `only_seeds_pass`, what is taken along takes the rest of its lane along too, and so keeps its turn.
    """
    order, marked = graph.order, graph.marked
    for index in range(max(seeds[0], 0), seeds[1]):
        marked[trial.seeds[index]] = 1
    first, last = positions if direction > 0 else positions[::-1]
    free, held, placed = first, 0, 0
    for position in range(first, last + direction, direction):
        operation = order[as_index(position)]
        seed, lane = marked[operation], trial.lane[operation]
        hangs = seed | marked_in_job(routing, marked, operation, direction) | trial.lane_marked[lane]
        marked[operation] = hangs
        if only_seeds_pass:
            trial.lane_marked[lane] |= hangs ^ seed
        # Both lists are written and one advances: a branch here would be mispredicted too often.
        graph.spare[as_index(held)] = order[as_index(free)] = operation
        graph.waiting[as_index(held)] = position + direction * distance
        held += 1 if hangs else 0
        free += 0 if hangs else direction
        if distance != ALL_THE_WAY and placed < held and graph.waiting[placed] == position:
            order[free] = graph.spare[placed]
            placed += 1
            free += direction
    for index in range(held):
        operation = graph.spare[index]
        if index >= placed:
            order[as_index(free)] = operation
            free += direction
        marked[operation] = trial.lane_marked[trial.lane[operation]] = 0
        if not only_seeds_pass or trial.team_bits[operation]:
            disturb(trial, operation)
    for index in range(max(seeds[0], 0), seeds[1]):
        marked[trial.seeds[index]] = 0
