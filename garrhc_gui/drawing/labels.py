"""Which bars get a name, and how it is set."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QFontMetricsF

from garrhc_gui.drawing.boxes import Boxes
from garrhc_gui.drawing.canvas import Canvas, strip
from garrhc_gui.drawing.scene import Scene, last_digits
from garrhc_gui.drawing.signs import chart_font

LABEL_SIZE, SMALL_LABEL_SIZE, LABEL_PADDING, NARROWEST_LABEL = 11, 9, 4, 10
# A late job's bar is dark below this share of its height, and keeps its own colour above.
LATE_FROM = 0.22


class Label(NamedTuple):
    text: str
    number: int
    centre: QPointF
    width: float
    size: int
    upright: bool
    bar_area: float  # 0 for a tag on the line of a pause


def dark_part(boxes: Boxes) -> Boxes:
    """Of late bars, in pixels. One that is too thin to hold its name below its own colour is dark all over."""
    roomy = boxes.bottom - boxes.top >= LABEL_SIZE / (1 - LATE_FROM)
    return boxes._replace(top=np.where(roomy, strip(boxes, LATE_FROM, 1).top, boxes.top))


def labels_in(canvas: Canvas, scene: Scene) -> list[Label]:
    """Work whose stretches are all too short for its name gets a tag in one of its pauses."""
    labels = list(_fitted(canvas, scene, canvas.visible(scene.work, NARROWEST_LABEL)))
    named, pauses = [label.number for label in labels], canvas.visible(scene.pauses, 2 * NARROWEST_LABEL)
    tags = _fitted(canvas, scene, pauses.where(~np.isin(pauses.owner, named)), tags=True)
    return [*labels, *{tag.number: tag for tag in tags}.values()]


def _fitted(canvas: Canvas, scene: Scene, boxes: Boxes, *, tags: bool = False) -> Iterator[Label]:
    """Each box gets the longest and largest label that fits the part of it that can be seen."""
    area, widths, font = canvas.viewport.area, scene.label_widths, canvas.painter.font()
    metrics = {size: QFontMetricsF(chart_font(font, size)) for size in (LABEL_SIZE, SMALL_LABEL_SIZE)}
    boxes = boxes._replace(left=np.maximum(boxes.left, area.left()), right=np.minimum(boxes.right, area.right()))
    boxes = boxes.where(boxes.bottom - boxes.top >= SMALL_LABEL_SIZE)
    bar_areas = (boxes.right - boxes.left) * (boxes.bottom - boxes.top) * (not tags)
    if not tags:  # a late job's name is white
        boxes = boxes._replace(top=np.where(scene.geometry.late[boxes.owner], dark_part(boxes).top, boxes.top))
    for (left, right, top, bottom, number), bar_area in zip(boxes.each(), bar_areas.tolist(), strict=True):
        width, height, (full, short) = right - left, bottom - top, scene.labels(number)
        described = "" if tags else scene.described_label(number)
        parts = () if tags or scene.whole is scene.schedule else scene.part_labels(number)
        for setting in _settings(scene, (described, full, *parts), short, tags=tags):
            text, size = setting
            if (length := widths.get(setting)) is None:
                length = widths[setting] = metrics[size].horizontalAdvance(text)
            level = length + (2 if size == SMALL_LABEL_SIZE else LABEL_PADDING) <= width and size <= height
            if level or (
                text not in (described, full, *parts) and not tags and length + 3 <= height and width >= NARROWEST_LABEL
            ):
                centre = QPointF(left + width / 2, top + height / 2)
                yield Label(text, number, centre, length, size, not level, bar_area)
                break


def _settings(scene: Scene, longer: tuple[str, ...], short: str, *, tags: bool) -> Iterator[tuple[str, int]]:
    if not tags:
        yield from ((text, LABEL_SIZE) for text in (*longer, short) if text)
    yield short, SMALL_LABEL_SIZE
    if (tail := scene.tail(short)) != short:
        yield from ((tail, LABEL_SIZE), (tail, SMALL_LABEL_SIZE))[tags:]
    if scene.differ_in_last_digits and not tags:
        yield last_digits(short), SMALL_LABEL_SIZE
