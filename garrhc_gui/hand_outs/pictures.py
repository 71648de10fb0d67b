"""A chart as PNG or SVG, for a slide or as a long strip. Always light, whatever the window looks like."""

import math
import os
import re
import sys

from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontInfo, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from garrhc_gui.drawing.canvas import Viewport
from garrhc_gui.drawing.framing import Extent, part_of_chart, readable_length
from garrhc_gui.drawing.legend import Legend
from garrhc_gui.drawing.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.hand_outs.cuts import TOLERANCE, cut_in_time
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.support.appearance import ensure_a_font
from garrhc_gui.support.colours import LIGHT
from solver.formats.files import Pulse

MARGIN, TITLE_HEIGHT, STAMP_HEIGHT, BAND_GAP = 20, 52, 16, 10
# On a slide of this width, a pixel is three quarters of a point.
SLIDE_WIDTH, SLIDE_HEIGHT, FLATTEST_SLIDE = 1280, 720, 2.5
THINNEST_ROW, BAND_ROW, ROOMY_ROW, THICKEST_ROW = 15, 22, 36, 72
WIDEST_SLIDE, WIDEST_STRIP, TALLEST = 3200, 6000, 12_000
MOST_PIXELS = 40_000_000


def require_application() -> None:
    """For the command line. Offscreen needs no display; on Windows it would lack the system's fonts."""
    if QApplication.instance() is None:
        platform = ["-platform", "offscreen"] if sys.platform != "win32" else []
        os.environ.setdefault("QT_LOGGING_RULES", "qt.*=false")
        QApplication(["garrhc", *platform])
        ensure_a_font()


def paint_title(painter: QPainter, area: QRectF, title: str, subtitle: str) -> None:
    for text, size, top in ((title, 18, 0), (subtitle, 12, 26)):
        painter.setFont(chart_font(painter.font(), size, bold=not top))
        painter.setPen(LIGHT.faint_ink if top else LIGHT.ink)
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, round(area.width()))
        painter.drawText(area.topLeft() + QPointF(0, top + size), shown)


class Picture:
    """For a slide, a long chart of few rows goes on in a second or third band, as text does."""

    def __init__(self, hand_out: HandOut) -> None:
        self._hand_out, self._font, scene = hand_out, QFont(QApplication.font()), hand_out.scene
        extent = hand_out.on_screen or part_of_chart(scene, hand_out.scope.span)
        self._label_width = row_label_width(scene, self._font, 320)
        width, rows = SLIDE_WIDTH - 2 * MARGIN - self._label_width, extent.bottom - extent.top
        self._legend = Legend(scene, LIGHT, self._font, width, with_jobs=True)
        frame = 2 * MARGIN + TITLE_HEIGHT + self._legend.height + STAMP_HEIGHT
        readable = readable_length(scene, self._font, width, extent.begin, extent.end)
        if hand_out.strip:
            width = round(min(width * max(1, (extent.end - extent.begin) / readable), WIDEST_STRIP))
            self._bands, row_height = [extent], float(ROOMY_ROW)
        else:
            most = 1 if hand_out.on_screen else (SLIDE_HEIGHT - frame) // (rows * BAND_ROW + AXIS_HEIGHT + BAND_GAP)
            self._bands = _bands(scene, extent, readable, int(most))
            room = (SLIDE_HEIGHT - frame) / len(self._bands) - AXIS_HEIGHT - BAND_GAP
            row_height = min(max(room / rows, THINNEST_ROW), THICKEST_ROW)
            # Too many rows for a slide make a larger picture of the same shape, which loses nothing when zoomed.
            excess = max(0, rows * row_height - room)
            width += round(min(excess * SLIDE_WIDTH / SLIDE_HEIGHT, WIDEST_SLIDE - SLIDE_WIDTH))
        self._area = QRectF(
            MARGIN + self._label_width,
            MARGIN + TITLE_HEIGHT + AXIS_HEIGHT,
            width,
            round(min(rows * row_height, TALLEST)),
        )
        self._band_height = self._area.height() + AXIS_HEIGHT + BAND_GAP
        height = max(
            frame + len(self._bands) * self._band_height, 0 if hand_out.strip else SLIDE_WIDTH / FLATTEST_SLIDE
        )
        self.size = QSize(round(self._area.right()) + MARGIN, math.ceil(height))

    def paint(self, painter: QPainter) -> None:
        hand_out, area = self._hand_out, self._area
        painter.fillRect(QRect(0, 0, self.size.width(), self.size.height()), LIGHT.paper)
        painter.setFont(self._font)
        paint_title(painter, QRectF(MARGIN + 8, MARGIN, area.width(), TITLE_HEIGHT), hand_out.title, hand_out.headline)
        longest = max(band.end - band.begin for band in self._bands)
        for index, band in enumerate(self._bands):
            own = area.translated(0, index * self._band_height)
            own.setWidth(area.width() * (band.end - band.begin) / longest)
            ChartPainter(painter, hand_out.scene, Viewport(own, *band), LIGHT).paint(self._label_width)
        self._legend.paint(painter, own.bottomLeft() + QPointF(0, BAND_GAP))
        painter.setFont(chart_font(self._font, 10))
        painter.setPen(LIGHT.faint_ink)
        painter.drawText(QPointF(MARGIN + 8, self.size.height() - MARGIN + 4), hand_out.stamp)

    def image(self) -> QImage:
        sharpness = 2 if self.size.width() * self.size.height() * 4 <= MOST_PIXELS else 1
        image = QImage(self.size * sharpness, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(sharpness, sharpness)
            self.paint(painter)
        return image


def _bands(scene: Scene, extent: Extent, length: float, most: int) -> list[Extent]:
    length = max(length, (extent.end - extent.begin) / max(most, 1) / TOLERANCE)
    while most > 1 and len(bands := cut_in_time(scene, extent, length)) > most:
        length *= 1.1
    return bands if most > 1 else [extent]


def picture_bytes(hand_out: HandOut, ending: str, pulse: Pulse) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if ending == ".png":
        image = Picture(hand_out).image()
        pulse(0.5)  # packing the pixels takes about as long as painting them
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        picture, generator = Picture(hand_out), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        pulse(0.5)
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(picture.size)
        generator.setViewBox(QRect(0, 0, picture.size.width(), picture.size.height()))
        generator.setTitle(hand_out.title)
        generator.setDescription(hand_out.headline)
        with QPainter(generator) as painter:
            picture.paint(painter)
    data = bytes(buffer.data().data())
    return data if ending == ".png" else _with_fallback_fonts(data)


def _with_fallback_fonts(svg: bytes) -> bytes:
    """Qt names one font, perhaps by an alias of its own. A viewer that lacks it would take one with serifs."""
    family = re.sub(r"[^\w -]", "", QFontInfo(QApplication.font()).family())
    return re.sub(rb'font-family="[^"]*"', f'font-family="{family}, Arial, sans-serif"'.encode(), svg)
