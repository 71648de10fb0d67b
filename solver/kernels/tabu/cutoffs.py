"""Cutoffs that end hopeless descents early. Nearly all gains come from mutants that start well and stay ahead."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Reals
from solver.kernels.compiling import inlined

STAGES = 4  # before a descent, and after steps that double
FIRST_HEIGHT, LOWEST, DRIFT = 0.1, 1e-4, 0.05


class Parent(NamedTuple):
    """What a mutant is held against."""

    cost: float  # that of the solution that it comes from
    leeway: float  # the cost above that which a cutoff of height 1 lets pass


def new_cutoffs() -> Reals:
    return np.full(STAGES, FIRST_HEIGHT)


@inlined
def clears(cutoffs: Reals, stage: int, cost: float, parent: Parent, share: float) -> bool:
    """The cutoff then moves, so that in the long run this share clears it."""
    cleared: bool = cost - parent.cost < cutoffs[stage] * parent.leeway
    cutoffs[stage] = max(LOWEST, cutoffs[stage] * (1 + DRIFT * (share - 1 if cleared else share)))
    return cleared
