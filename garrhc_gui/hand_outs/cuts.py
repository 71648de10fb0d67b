"""Where a chart that is too long for one page or one picture is cut: at weeks or days, or at round numbers."""

from itertools import pairwise

import numpy as np

from garrhc_gui.drawing.framing import Extent
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.drawing.time_axis import round_step
from solver.analysis.periods import period_around
from solver.model.timescale import DAY, WEEK

# A piece may be this much longer than is best for its labels, if that saves a cut.
TOLERANCE = 1.35
# A last piece that is shorter than this share of the one before it joins that.
SHORTEST_TAIL = 0.15


def cut_in_time(scene: Scene, extent: Extent, length: float) -> list[Extent]:
    """Pieces of about that length in places, and of a day at least. Those without work are left out."""
    limit = TOLERANCE * length
    if extent.end - extent.begin <= limit:
        return [extent]
    if scene.shop.start is None:
        step = round_step(scene.shop.scale, length / TOLERANCE)
        edges = [extent.begin, *np.arange((extent.begin // step + 1) * step, extent.end, step).tolist(), extent.end]
    else:
        weeks = _edges(scene, extent.begin, extent.end, WEEK)
        edges = _grouped(weeks, limit)
        if max(np.diff(weeks)) > TOLERANCE * limit:  # a whole week is worth a little more
            days = (_grouped(_edges(scene, begin, end, DAY), limit)[1:] for begin, end in pairwise(weeks))
            edges = [extent.begin, *(edge for own in days for edge in own)]
    if len(edges) > 2 and edges[-1] - edges[-2] < SHORTEST_TAIL * (edges[-2] - edges[-3]):
        del edges[-2]
    pieces = (extent._replace(begin=begin, end=end) for begin, end in pairwise(edges))
    return [piece for piece in pieces if has_work(scene, piece)] or [extent]


def has_work(scene: Scene, extent: Extent) -> bool:
    return any(
        (
            (np.maximum(boxes.right, boxes.left + 1) > extent.begin)
            & (boxes.left < extent.end)
            & (boxes.top >= extent.top)
            & (boxes.top < extent.bottom)
        ).any()
        for boxes in (scene.work, scene.instants)
    )


def _edges(scene: Scene, begin: float, end: float, period: int) -> list[float]:
    """The places at which the days or weeks begin. One that begins in a fold begins after it."""
    axis = scene.geometry.axis
    first = period_around(scene.shop.scale, round(axis.tick(begin)), period)[1]
    places = {axis.place(axis.unfolded(tick)) for tick in range(first, round(axis.tick(end)), period)}
    return [begin, *sorted(place for place in places if begin + 1 < place < end - 1), end]


def _grouped(edges: list[float], limit: float) -> list[float]:
    """As few pieces as the limit allows, and those about equal."""
    kept = edges[:1]
    for edge, following in pairwise(edges[1:]):
        if following - kept[-1] > limit:
            kept.append(edge)
    even = np.linspace(edges[0], edges[-1], len(kept) + 1)
    return sorted({edges[int(np.argmin(np.abs(np.array(edges) - place)))] for place in even})
