"""Counting the operations that leave their place in an earlier plan."""

from typing import NamedTuple

from solver.kernels.arrays import NO_HOME, Flags, Graph, Indices, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine
from solver.kernels.lateness.trial import SEEDS, Trial

FREE_TO_GO, STAYS, MOVED = 0, 1, 2


@by_reference
class Homes(NamedTuple):
    option: Indices  # [n] in the earlier plan, or NO_HOME
    start: Ticks  # [n] there; empty where only the machine counts, and not the turn
    most_moved: int
    standing: Flags  # [n + 1] FREE_TO_GO, STAYS or MOVED; on each machine, those that stay are in their old order
    moved: Ticks  # [1] their number
    old_standing: Flags  # scratch, by seed


@inlined
def seeds_that(trial: Trial, homes: Homes, standing: int) -> int:
    count = 0
    for index in range(trial.counters[SEEDS]):
        count += 1 if homes.standing[trial.seeds[index]] == standing else 0
    return count


@inlined
def _is_in_turn(graph: Graph, trial: Trial, homes: Homes, operation: int, cursor: int) -> bool:
    before = graph.queue_previous[operation]
    while before != len(graph.order) and homes.standing[before] != STAYS:
        before = graph.queue_previous[before]
    if before != len(graph.order) and homes.start[before] > homes.start[operation]:
        return False
    passed = False
    for other in graph.order[cursor:]:
        if passed and trial.lane[other] == trial.lane[operation] and homes.standing[other] == STAYS:
            in_turn: bool = homes.start[other] >= homes.start[operation]
            return in_turn
        passed |= other == operation
    return True


@subroutine
def judge_seeds(graph: Graph, trial: Trial, homes: Homes, cursor: int) -> int:
    """Set their standing after a retimed trial. Returns how many more have moved."""
    more, seeds = -seeds_that(trial, homes, MOVED), trial.seeds[: trial.counters[SEEDS]]
    for index, seed in enumerate(seeds):
        homes.old_standing[index] = homes.standing[seed]
        homes.standing[seed] = FREE_TO_GO if homes.option[seed] == NO_HOME else MOVED
    for seed in seeds:
        unqueued = len(homes.start) == 0 or trial.lane[seed] == len(trial.last) - 1
        if graph.choice[seed] == homes.option[seed] and (unqueued or _is_in_turn(graph, trial, homes, seed, cursor)):
            homes.standing[seed] = STAYS
    return more + seeds_that(trial, homes, MOVED)


@inlined
def restore_seeds(trial: Trial, homes: Homes) -> None:
    for index in range(trial.counters[SEEDS]):
        homes.standing[trial.seeds[index]] = homes.old_standing[index]
