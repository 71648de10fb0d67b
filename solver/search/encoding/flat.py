"""Small helpers for laying rows out as flat arrays."""

import numpy as np
from numpy.typing import ArrayLike

from solver.kernels.arrays import Indices, Ticks


def as_indices(values: ArrayLike) -> Indices:
    return np.ascontiguousarray(values, np.uint32)


def as_ticks(values: ArrayLike) -> Ticks:
    return np.ascontiguousarray(values, np.int64)


def offsets(counts: ArrayLike) -> Indices:
    return as_indices(np.concatenate(([0], np.cumsum(counts))))


def owners(first: Indices | Ticks) -> Ticks:
    """For each entry, the row that it is in."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))
