"""Sets a table of text on pages. Columns share the width by what they hold, and long cells wrap."""

import math
from collections.abc import Callable, Iterator
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen, QTextOption
from PySide6.QtWidgets import QApplication

from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.hand_outs.text_tables import TextTable
from garrhc_gui.support.colours import LIGHT
from solver.formats.work_lists import HEADERS, TICKED

TEXT_SIZE, LINE_HEIGHT, WRAPPED_HEIGHT, GAP = 11, 19, 14, 10
MOST_WRAPS = 4
# Lines move this much closer where that saves a page. Else the last page gets at least so many.
SQUEEZE, FEWEST_LINES = 2, 4
_BOLD = (HEADERS["day"], HEADERS["job"], HEADERS["late"])
# Words do not fill a wrapped line to its end.
_WRAP_FILL = 0.85


def shared_widths(wanted: list[float], room: float) -> list[float]:
    """Spare room is shared evenly. A shortage falls on the widest columns."""
    if sum(wanted) <= room:
        return [width + (room - sum(wanted)) / len(wanted) for width in wanted]
    narrow = sorted(wanted)
    cap = max((room - sum(narrow[:count])) / (len(wanted) - count) for count in range(len(wanted)))
    return [min(width, cap) for width in wanted]


class SetTable:
    def __init__(self, table: TextTable, width: float) -> None:
        self._table, self._width = table, width
        self._fonts = [chart_font(QApplication.font(), TEXT_SIZE, bold=bold) for bold in (False, True)]
        plain, bold = (cache(QFontMetricsF(font).horizontalAdvance) for font in self._fonts)
        self._measures: list[Callable[[str], float]] = [bold if header in _BOLD else plain for header in table.headers]
        wanted = [
            max([bold(header), *(measure(line.cells[column]) for line in table.lines)]) + GAP
            for column, (header, measure) in enumerate(zip(table.headers, self._measures, strict=True))
        ]
        self._widths = shared_widths(wanted, width)
        self._roomy_heights = [self._height(line.cells) for line in table.lines]
        self._heights = list(self._roomy_heights)

    def _height(self, cells: list[str]) -> float:
        shares = (
            measure(text) / (width - GAP + 0.01)
            for text, measure, width in zip(cells, self._measures, self._widths, strict=True)
        )
        wraps = max(1 if share <= 1 else math.ceil(share / _WRAP_FILL) for share in shares)
        return LINE_HEIGHT + WRAPPED_HEIGHT * (min(wraps, MOST_WRAPS) - 1)

    def fitting(self, first: int, height: float) -> range:
        """The lines from that one on which fit under the header, and at least one."""
        last, used = first, float(LINE_HEIGHT)
        while last < len(self._heights) and ((used := used + self._heights[last]) <= height or last == first):
            last += 1
        return range(first, last)

    def height_of(self, lines: range) -> float:
        return LINE_HEIGHT + sum(self._heights[lines.start : lines.stop])

    def pages(self, height: float, first: int = 0) -> list[range]:
        """Settles the height of the lines from that one on."""
        self._heights[first:] = (own - SQUEEZE for own in self._roomy_heights[first:])
        tight, squeezed = list(self._filled(height, first)), self._heights[first:]
        self._heights[first:] = self._roomy_heights[first:]
        roomy = list(self._filled(height, first))
        if len(tight) < len(roomy):
            self._heights[first:] = squeezed
            return tight
        if len(roomy) > 1 and len(roomy[-1]) < FEWEST_LINES < len(roomy[-2]) / 2:
            cut = roomy[-1].stop - FEWEST_LINES
            roomy[-2:] = range(roomy[-2].start, cut), range(cut, roomy[-1].stop)
        return roomy

    def _filled(self, height: float, first: int) -> Iterator[range]:
        while lines := self.fitting(first, height):
            yield lines
            first = lines.stop

    def paint(self, painter: QPainter, corner: QPointF, lines: range) -> None:
        table, top, day = self._table, corner.y() + LINE_HEIGHT, None
        painter.setPen(LIGHT.ink)
        painter.setFont(self._fonts[True])
        for header, box in zip(table.headers, self._boxes(corner.x(), corner.y(), LINE_HEIGHT), strict=True):
            painter.drawText(
                box, painter.fontMetrics().elidedText(header, Qt.TextElideMode.ElideRight, round(box.width()) + 2)
            )
        for index in lines:
            cells, height = table.lines[index].cells, self._heights[index]
            same_day = table.by_day and cells[0] == day
            strong = index == lines.start or (table.by_day and not same_day)
            painter.setPen(QPen(LIGHT.ink if strong else LIGHT.rule, 1))
            painter.drawLine(QLineF(corner.x() + self._widths[0] * same_day, top, corner.x() + self._width, top))
            shown = ["" if same_day else cells[0], *cells[1:]]
            for header, text, box in zip(table.headers, shown, self._boxes(corner.x(), top, height), strict=True):
                self._cell(painter, header, text, box)
            top, day = top + height, cells[0]

    def _boxes(self, left: float, top: float, height: float) -> Iterator[QRectF]:
        for width in self._widths:
            yield QRectF(left, top + 3, width - GAP + 3, height - 3)
            left += width

    def _cell(self, painter: QPainter, header: str, text: str, box: QRectF) -> None:
        painter.setPen(LIGHT.alarm if header == HEADERS["late"] else LIGHT.ink)
        if header == HEADERS["done"]:
            # Drawn, since not every font has the signs.
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(box.left() + 6, box.top(), 12, 12))
            if text == TICKED:
                painter.drawPolyline([box.topLeft() + QPointF(x, y) for x, y in ((8, 6), (11, 10), (16, 2))])
        elif text:
            painter.setFont(self._fonts[header in _BOLD])
            most = round(box.width() * _WRAP_FILL * MOST_WRAPS)
            painter.drawText(
                box,
                painter.fontMetrics().elidedText(" ".join(text.split()), Qt.TextElideMode.ElideMiddle, most),
                _wrapping(),
            )


def _wrapping() -> QTextOption:
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option
