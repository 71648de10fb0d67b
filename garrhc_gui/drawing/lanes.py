"""How bars that overlap share the height of their row: in lanes, or as the contents of an oven's load."""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from garrhc_gui.drawing.boxes import TALLEST_ROW, Mask, Numbers

BAR_MARGIN = 0.14
LANE_HEIGHT = 0.5
# The strip under the jobs of a load that shows how full it is.
GAUGE_HEIGHT = 0.5


class Stacking(NamedTuple):
    row_top: NDArray[np.float64]  # and the bottom of the last
    top: NDArray[np.float64]  # by slot
    bottom: NDArray[np.float64]


def stacked(rows: Numbers, starts: Numbers, ends: Numbers, may_overlap: Mask, loads: list[list[int]]) -> Stacking:
    """`may_overlap` is by row, and `loads` has the slots of each load."""
    lane, lanes = _lanes(rows, starts, ends, may_overlap)
    sharing, gauge = lanes[rows], np.zeros(len(lanes))
    for load in loads:
        row = rows[load[0]]
        lane[load], sharing[load], lanes[row], gauge[row] = range(len(load)), len(load), max(lanes[row], len(load)), 1
    gauge *= GAUGE_HEIGHT
    heights = np.clip(lanes * LANE_HEIGHT + gauge + 2 * BAR_MARGIN, 1, TALLEST_ROW)
    row_top = np.concatenate(([0.0], np.cumsum(heights)))
    height = (heights - gauge - 2 * BAR_MARGIN)[rows] / sharing
    top = row_top[rows] + BAR_MARGIN + lane * height
    return Stacking(row_top, top, top + height)


def _lanes(rows: Numbers, starts: Numbers, ends: Numbers, may_overlap: Mask) -> tuple[Numbers, Numbers]:
    """Each slot's lane, and how many each row has."""
    lane, lanes = np.zeros(len(rows), np.int64), np.ones(len(may_overlap), np.int64)
    slots = np.flatnonzero(may_overlap[rows] & (ends > starts))
    slots = slots[np.argsort(starts[slots], kind="stable")]
    busy_in: dict[int, list[tuple[int, int]]] = {}
    for slot, row, start, end in np.column_stack((slots, rows[slots], starts[slots], ends[slots])).tolist():
        busy = busy_in.setdefault(row, [])
        lane[slot] = own = heapq.heappop(busy)[1] if busy and busy[0][0] <= start else len(busy)
        heapq.heappush(busy, (end, own))
        lanes[row] = len(busy)
    return lane, lanes
