"""Which part of a chart to show: all of it, a day or a week, or as much as can be read."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QFont, QFontMetricsF

from garrhc_gui.drawing.labels import LABEL_PADDING, LABEL_SIZE
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.drawing.signs import chart_font
from solver.analysis.periods import period_around
from solver.model.calendar import Span
from solver.model.timescale import DAY

# How much of the bars' area, and how many of the bars, carry a name in a chart that can be read.
LABELLED_AREA, LABELLED_BARS = 0.8, 0.55
# A longer name would zoom in so far that nothing else could be seen.
WIDEST_NAME = 120
NAMES_SAMPLED = 400
FEWEST_BARS_PER_ROW = 3
_SHRINK = 0.9


class Extent(NamedTuple):
    begin: float  # places
    end: float
    top: float  # rows
    bottom: float


def whole_chart(scene: Scene) -> Extent:
    geometry = scene.geometry
    begin, end = geometry.axis.place(geometry.plan_tick), geometry.axis.place(geometry.last_tick)
    return Extent(begin, end + (end - begin) * 0.01, 0, geometry.height)


def chart_with_past(scene: Scene) -> Extent:
    """It reaches back to the first finished work."""
    return whole_chart(scene)._replace(begin=scene.geometry.axis.place(scene.geometry.first_tick))


def part_of_chart(scene: Scene, span: Span | None) -> Extent:
    whole, place = whole_chart(scene), scene.geometry.axis.place
    if span is None:
        return whole
    first = chart_with_past(scene).begin
    return whole._replace(begin=max(first, place(span[0])), end=max(first + 1, place(span[1])))


def readable_length(scene: Scene, font: QFont, pixels: float, begin: float, end: float) -> float:
    """How many places that many pixels can show, if most of the work between two places is to carry its name."""
    work, metrics = scene.geometry.work, QFontMetricsF(chart_font(font, LABEL_SIZE))
    work = work.where((work.right > begin) & (work.left < end))
    work = work.where(slice(None, None, len(work.left) // NAMES_SAMPLED + 1))
    if not len(work.left):
        return np.inf
    names = np.array([metrics.horizontalAdvance(scene.labels(number)[-1]) for number in work.owner.tolist()])
    lengths = np.minimum(work.right, end) - np.maximum(work.left, begin)
    most = pixels * lengths / (np.minimum(names, WIDEST_NAME) + LABEL_PADDING + 1)
    areas = lengths * (work.bottom - work.top)
    by_area = np.quantile(most, 1 - LABELLED_AREA, weights=areas, method="inverted_cdf")
    return float(min(by_area, np.quantile(most, 1 - LABELLED_BARS)))


def opening_span(scene: Scene, font: QFont, pixels: float, present: int) -> tuple[float, float]:
    """The whole plan if that can be read. Else as much from the present on as can be, in whole days if it has them."""
    whole, axis, scale = whole_chart(scene), scene.geometry.axis, scene.shop.scale
    few_bars = len(scene.geometry.bars.left) <= FEWEST_BARS_PER_ROW * whole.bottom
    if few_bars or readable_length(scene, font, pixels, whole.begin, whole.end) >= whole.end - whole.begin:
        return whole.begin, whole.end
    begin = max(whole.begin, axis.place(period_around(scale, present, DAY)[0] if scale.start else present))
    length = max(1.0, whole.end - begin)
    while (readable := readable_length(scene, font, pixels, begin, begin + length)) < length and length > 1:
        length = max(min(readable, _SHRINK * length), length / 4)
    if scale.start and begin + length < whole.end:
        midnight = axis.place(period_around(scale, round(axis.tick(begin + length)), DAY)[0])
        length = midnight - begin if midnight - begin > 0.6 * length else length
    # Late in a long day, the morning would leave no room for the present.
    begin = axis.place(present) if axis.place(present) > begin + length / 2 else begin
    return begin, begin + length
