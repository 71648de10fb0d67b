"""A chart as PNG or SVG, sized for its content. Always light, whatever the window looks like."""

import os
import sys

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from garrhc_gui.charts.canvas import Viewport
from garrhc_gui.charts.colours import LIGHT
from garrhc_gui.charts.framing import Extent, whole_chart
from garrhc_gui.charts.legend import Legend
from garrhc_gui.charts.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.charts.scene import Scene
from garrhc_gui.charts.signs import chart_font
from garrhc_gui.support.appearance import ensure_a_font
from garrhc_gui.support.wording import finish_text, lateness_text
from solver.formats.files import Pulse
from solver.model.checker import checked

MARGIN, TITLE_HEIGHT = 20, 52
# Rows grow where a few of them would make the picture a thin strip.
THINNEST_ROW, THICKEST_ROW, FLATTEST_SHAPE = 36, 72, 4
NARROWEST, WIDEST, TALLEST = 1000, 6000, 12_000
MOST_PIXELS = 40_000_000


def require_application() -> None:
    """For the command line. Offscreen needs no display; on Windows and macOS it would lack the system's fonts."""
    if QApplication.instance() is None:
        platform = ["-platform", "offscreen"] if sys.platform not in ("win32", "darwin") else []
        os.environ.setdefault("QT_LOGGING_RULES", "qt.*=false")
        QApplication(["garrhc", *platform])
        ensure_a_font()


def width_for_labels(scene: Scene, extent: Extent) -> float:
    """The width at which most bars have room for their name."""
    boxes, metrics = scene.work, QFontMetricsF(chart_font(QApplication.font(), 11))
    if not len(boxes.left):
        return 0
    names = [
        metrics.horizontalAdvance(scene.labels(number)[1])
        for number in boxes.owner[:: len(boxes.owner) // 50 + 1].tolist()
    ]
    return float(
        (extent.end - extent.begin) / np.quantile(boxes.right - boxes.left, 0.25) * (min(np.median(names), 120) + 8)
    )


def paint_title(painter: QPainter, area: QRectF, title: str, subtitle: str) -> None:
    for text, size, top in ((title, 18, 0), (subtitle, 12, 26)):
        painter.setFont(chart_font(painter.font(), size, bold=not top))
        painter.setPen(LIGHT.faint_ink if top else LIGHT.ink)
        shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, round(area.width()))
        painter.drawText(area.topLeft() + QPointF(0, top + size), shown)


def headline_of(scene: Scene) -> str:
    schedule = scene.schedule
    makespan = (
        f"Makespan (start to finish) {schedule.shop.scale.duration_text(schedule.makespan_ticks)}"
        if scene.shop.start
        else ""
    )
    return "  ·  ".join(filter(None, (finish_text(schedule), lateness_text(schedule), makespan)))


class Picture:
    def __init__(self, scene: Scene, extent: Extent | None = None) -> None:
        checked(scene.schedule)
        self._scene, self._extent, self._font = (scene, extent or whole_chart(scene), QFont(QApplication.font()))
        self._label_width = row_label_width(scene, self._font, 420)
        rows = self._extent.bottom - self._extent.top
        width = round(min(max(width_for_labels(scene, self._extent), NARROWEST), WIDEST))
        height = round(min(max(rows * THINNEST_ROW, width / FLATTEST_SHAPE), rows * THICKEST_ROW, TALLEST))
        self._area = QRectF(MARGIN + self._label_width, MARGIN + TITLE_HEIGHT + AXIS_HEIGHT, width, height)
        self._legend = Legend(scene, LIGHT, self._font, min(width, 1600), with_jobs=True)
        self.size = QSize(
            round(self._area.right()) + MARGIN, round(self._area.bottom() + self._legend.height) + 10 + MARGIN
        )

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(QRect(0, 0, self.size.width(), self.size.height()), LIGHT.paper)
        painter.setFont(self._font)
        paint_title(
            painter,
            QRectF(MARGIN + 8, MARGIN, self._area.width(), TITLE_HEIGHT),
            self._scene.shop.name or "Schedule",
            headline_of(self._scene),
        )
        ChartPainter(painter, self._scene, Viewport(self._area, *self._extent), LIGHT).paint(self._label_width)
        self._legend.paint(painter, self._area.bottomLeft() + QPointF(0, 10))

    def image(self) -> QImage:
        sharpness = 2 if self.size.width() * self.size.height() * 4 <= MOST_PIXELS else 1
        image = QImage(self.size * sharpness, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(sharpness, sharpness)
            self.paint(painter)
        return image


def picture_bytes(scene: Scene, ending: str, extent: Extent | None, pulse: Pulse) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if ending == ".pdf":
        from garrhc_gui.hand_outs.pages import write_pdf

        write_pdf(scene, buffer, pulse)
    elif ending == ".png":
        image = Picture(scene, extent).image()
        pulse(0.5)  # packing the pixels takes about as long as painting them
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    else:
        picture, generator = Picture(scene, extent), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        pulse(0.5)
        generator.setOutputDevice(buffer)
        generator.setResolution(96)
        generator.setSize(picture.size)
        generator.setViewBox(QRect(0, 0, picture.size.width(), picture.size.height()))
        generator.setTitle(scene.shop.name or "Schedule")
        generator.setDescription(headline_of(scene))
        with QPainter(generator) as painter:
            picture.paint(painter)
    return bytes(buffer.data().data())
