"""A painter that takes whole arrays of boxes in places and rows, and draws only those that can be seen."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from garrhc_gui.drawing.boxes import TALLEST_ROW, Boxes

# Rectangles that reach far outside are slow to draw and bloat an SVG.
OVERHANG = 4
WORTH_JOINING = 1000  # boxes


@dataclass(frozen=True)
class Viewport:
    """A range of places and rows, and the pixels that show it."""

    area: QRectF
    begin: float
    end: float
    top: float
    bottom: float

    @property
    def pixels_per_place(self) -> float:
        return self.area.width() / (self.end - self.begin)

    @property
    def pixels_per_row(self) -> float:
        return self.area.height() / (self.bottom - self.top)

    def x(self, place: float) -> float:
        return self.area.left() + (place - self.begin) * self.pixels_per_place

    def y(self, row: float) -> float:
        return self.area.top() + (row - self.top) * self.pixels_per_row

    def place_at(self, x: float) -> float:
        return self.begin + (x - self.area.left()) / self.pixels_per_place

    def row_at(self, y: float) -> float:
        return self.top + (y - self.area.top()) / self.pixels_per_row


class Canvas:
    def __init__(self, painter: QPainter, viewport: Viewport) -> None:
        self.painter, self.viewport = painter, viewport

    def visible(self, boxes: Boxes, narrowest: float = 0) -> Boxes:
        """In whole pixels. Of the boxes that begin in one pixel, only the last is kept."""
        view, area = self.viewport, self.viewport.area
        boxes = boxes.where(slice(*np.searchsorted(boxes.top, (view.top - TALLEST_ROW, view.bottom)).tolist()))
        wide_enough = (boxes.right - boxes.left) * view.pixels_per_place >= narrowest
        boxes = boxes.where(
            wide_enough & (boxes.right >= view.begin) & (boxes.left <= view.end) & (boxes.bottom > view.top)
        )
        left, right = (
            np.clip(
                np.rint((edge - view.begin) * view.pixels_per_place + area.left()),
                area.left() - OVERHANG,
                area.right() + OVERHANG,
            )
            for edge in (boxes.left, boxes.right)
        )
        top, bottom = (
            np.rint((edge - view.top) * view.pixels_per_row + area.top()) for edge in (boxes.top, boxes.bottom)
        )
        distinct = np.ones(len(left), bool)
        distinct[:-1] = (left[:-1] != left[1:]) | (top[:-1] != top[1:])
        return Boxes(left, np.maximum(right, left + 1), top, np.maximum(bottom, top + 1), boxes.owner).where(distinct)

    def draw(self, boxes: Boxes, fill: QColor | QBrush | None, outline: QPen | None = None) -> None:
        from pyqtgraph.Qt.internals import PrimitiveArray

        if len(boxes.left):
            boxes = joined(boxes) if outline is None and len(boxes.left) >= WORTH_JOINING else boxes
            rectangles = PrimitiveArray(QRectF, 4)
            rectangles.resize(len(boxes.left))
            rectangles.ndarray()[:] = np.column_stack(
                (boxes.left, boxes.top, boxes.right - boxes.left, boxes.bottom - boxes.top)
            )
            self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
            self.painter.setPen(Qt.PenStyle.NoPen if outline is None else outline)
            self.painter.drawRects(*rectangles.drawargs())


def joined(boxes: Boxes) -> Boxes:
    """Neighbours that meet become one box, which is much quicker to fill than many slivers."""
    meets = (boxes.left[1:] == boxes.right[:-1]) & (boxes.top[1:] == boxes.top[:-1])
    meets &= boxes.bottom[1:] == boxes.bottom[:-1]
    return boxes.where(np.append(True, ~meets))._replace(right=boxes.right[np.append(~meets, True)])


def strip(boxes: Boxes, upper: float, lower: float) -> Boxes:
    """The part of each box between two shares of its height."""
    height = boxes.bottom - boxes.top
    top = np.rint(boxes.top + upper * height)
    return boxes._replace(top=top, bottom=np.maximum(np.rint(boxes.top + lower * height), top + 1))


def parted(boxes: Boxes) -> Boxes:
    """With a hair of paper between neighbours, where they are wide enough to spare it."""
    return boxes._replace(
        right=boxes.right - (boxes.right - boxes.left > 3), bottom=boxes.bottom - (boxes.bottom - boxes.top > 4)
    )
