"""Counting the operations that leave their place in an earlier plan."""

from typing import NamedTuple

from solver.kernels.annealing.trial import SEEDS, Trial
from solver.kernels.arrays import NO_HOME, Flags, Graph, Indices, Ticks
from solver.kernels.by_reference import by_reference
from solver.kernels.compiling import inlined, subroutine

FREE_TO_GO, STAYS, MOVED = 0, 1, 2


@by_reference
class EarlierPlan(NamedTuple):
    option: Indices  # [n] in the earlier plan, or NO_HOME
    start: Ticks  # [n] there; empty where only the machine counts, and not the turn
    most_moved: int
    standing: Flags  # [n + 1] FREE_TO_GO, STAYS or MOVED; on each machine, those that stay are in their old order
    moved: Ticks  # [1] their number
    old_standing: Flags  # scratch, by seed


@inlined
def seeds_that(trial: Trial, earlier: EarlierPlan, standing: int) -> int:
    count = 0
    for index in range(trial.counters[SEEDS]):
        count += 1 if earlier.standing[trial.seeds[index]] == standing else 0
    return count


@inlined
def _is_in_turn(graph: Graph, trial: Trial, earlier: EarlierPlan, operation: int, cursor: int) -> bool:
    before = graph.queue_previous[operation]
    while before != len(graph.order) and earlier.standing[before] != STAYS:
        before = graph.queue_previous[before]
    if before != len(graph.order) and earlier.start[before] > earlier.start[operation]:
        return False
    passed = False
    for other in graph.order[cursor:]:
        if passed and trial.lane[other] == trial.lane[operation] and earlier.standing[other] == STAYS:
            in_turn: bool = earlier.start[other] >= earlier.start[operation]
            return in_turn
        passed |= other == operation
    return True


@subroutine
def judge_seeds(graph: Graph, trial: Trial, earlier: EarlierPlan, cursor: int) -> int:
    """Set their standing after a retimed trial. Returns how many more have moved."""
    more, seeds = -seeds_that(trial, earlier, MOVED), trial.seeds[: trial.counters[SEEDS]]
    for index, seed in enumerate(seeds):
        earlier.old_standing[index] = earlier.standing[seed]
        earlier.standing[seed] = FREE_TO_GO if earlier.option[seed] == NO_HOME else MOVED
    for seed in seeds:
        unqueued = len(earlier.start) == 0 or trial.lane[seed] == len(trial.last) - 1
        if graph.choice[seed] == earlier.option[seed] and (
            unqueued or _is_in_turn(graph, trial, earlier, seed, cursor)
        ):
            earlier.standing[seed] = STAYS
    return more + seeds_that(trial, earlier, MOVED)


@inlined
def restore_seeds(trial: Trial, earlier: EarlierPlan) -> None:
    for index in range(trial.counters[SEEDS]):
        earlier.standing[trial.seeds[index]] = earlier.old_standing[index]
