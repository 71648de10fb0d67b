"""A pyqtgraph view of a scene that zooms and pans. One item paints what is visible, so size hardly matters."""

import sys
from typing import Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsView, QStyleOptionGraphicsItem, QWidget

from garrhc_gui.drawing.canvas import Viewport
from garrhc_gui.drawing.framing import Extent, chart_with_past, opening_span, part_of_chart
from garrhc_gui.drawing.legend import Legend
from garrhc_gui.drawing.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.support.colours import theme_of
from solver.analysis.periods import period_around, present, working_day_from
from solver.model.rows import OperationRef
from solver.model.timescale import WEEK

THINNEST_ROW, THICKEST_ROW = 20, 72
ROOMY_ROW = 40
ZOOM_STEP = 1.25
# What the view keeps to when the schedule or its own size changes. "free" is wherever the planner left it.
Framing = Literal["opening", "whole", "day", "week", "free"]


class _ChartItem(QGraphicsItem):
    def __init__(self, view: "ChartView") -> None:
        super().__init__()
        self._view = view

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 100_000, 100_000)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        try:
            self._view.paint_chart(painter)
        except Exception as error:  # PySide can crash on one that gets out of here
            sys.excepthook(type(error), error, error.__traceback__)


class ChartView(pg.GraphicsView):  # type: ignore[misc]
    range_changed = Signal()

    def __init__(self) -> None:
        self.chart: Scene | None = None
        self._legend: Legend | None = None
        super().__init__(background=None)
        self.selected: OperationRef | None = None
        self.hint = ""
        self.framing: Framing = "opening"
        self._anchor = 0  # a tick of the day or week in view
        self._area, self._label_width = QRectF(0, 0, 1, 1), 0
        self._box = pg.ViewBox(enableMenu=False, enableMouse=False, defaultPadding=0.0)
        self._box.disableAutoRange()
        self._box.sigRangeChanged.connect(self._range_moved)
        self.addItem(self._box)
        self._item = _ChartItem(self)
        self.addItem(self._item)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheNone)

    @property
    def extent(self) -> Extent:
        (begin, end), (top, bottom) = self._box.viewRange()
        return Extent(float(begin), float(end), float(top), float(bottom))  # the box keeps numpy's numbers as they come

    @property
    def port(self) -> Viewport:
        return Viewport(self._area, *self.extent)

    def show_scene(self, scene: Scene | None) -> None:
        """The same times stay in view, though the new scene may fold them differently."""
        earlier, self.chart = self.chart, scene
        if earlier is None or scene is None:
            self.framing = "opening"
            self._lay_out()
        else:
            begin, end = (scene.geometry.axis.place(earlier.geometry.axis.tick(edge)) for edge in self.extent[:2])
            self._lay_out((begin, end))
            # After a re-plan on a later day, the view would else show mostly the past.
            now, (begin, end, _, _) = scene.schedule.shop.now_ticks, self.extent
            is_far = scene.geometry.axis.place(now) > (begin + end) / 2 and self.framing != "whole"
            if is_far and now > earlier.schedule.shop.now_ticks:
                self._go_to(now)

    def frame(self, framing: Framing) -> None:
        """A day or a week is that of the selection if it is in view, or else the first in view."""
        if self.chart:
            geometry, (begin, end, _, _) = self.chart.geometry, self.extent
            own = geometry.left[geometry.number(self.selected)] if self.selected else np.inf
            place = own if begin <= own <= end else begin + 0.02 * (end - begin) * (self.framing != "whole")
            self._anchor = min(geometry.last_tick, geometry.axis.unfolded(round(geometry.axis.tick(place))))
        self.framing = framing
        self._lay_out()

    @property
    def has_room_to_spare(self) -> bool:
        """All rows are in view, and easy to read."""
        return self.chart is not None and self._area.height() >= ROOMY_ROW * self.chart.geometry.height

    def fit(self) -> None:
        self.frame("whole")

    def go_to_today(self) -> None:
        if self.chart:
            self._go_to(present(self.chart.schedule))

    def turn_page(self, pages: int) -> None:
        """On or back by what is in view."""
        if self.chart and self.framing in ("day", "week"):
            geometry, (begin, end) = self.chart.geometry, self._period(self.chart)
            fold = geometry.axis.fold_at(begin - 1)
            tick = geometry.axis.unfolded(end) if pages > 0 else (fold[0] if fold else begin) - 1
            if geometry.first_tick <= tick < geometry.last_tick:
                self._go_to(tick)
        else:
            self.pan(pages * (self.extent.end - self.extent.begin), 0)

    def _go_to(self, tick: int) -> None:
        assert self.chart
        self._anchor, place = tick, self.chart.geometry.axis.place
        if self.framing == "whole":
            self.framing = "opening"
        if self.framing == "free":
            self.pan(place(tick) - self.extent.begin - 0.05 * (self.extent.end - self.extent.begin), 0)
        else:
            self._lay_out()

    def zoom(self, factor: float, around: float | None = None) -> None:
        begin, end, _, _ = self.extent
        self.framing = "free"
        self._box.scaleBy(x=1 / factor, center=((begin + end) / 2 if around is None else around, 0))

    def pan(self, places: float, rows: float) -> None:
        begin = self.extent.begin
        self._box.translateBy(x=places, y=rows)
        if abs(self.extent.begin - begin) >= 1 and self.framing != "free":
            self.framing = "free"
            self.range_changed.emit()

    def reveal(self, ref: OperationRef) -> None:
        if self.chart is None or self.chart.geometry.row[number := self.chart.geometry.number(ref)] < 0:
            return
        geometry, (begin, end, top, bottom) = self.chart.geometry, self.extent
        if geometry.right[number] < begin or geometry.left[number] > end:
            if self.framing in ("day", "week"):
                self._go_to(int(geometry.start[number]))
            else:
                self.pan(geometry.left[number] - (2 * begin + end) / 3, 0)
        if geometry.top[number] < top or geometry.bottom[number] > bottom:
            self.pan(0, geometry.top[number] - (top + bottom) / 2)

    def _period(self, scene: Scene) -> tuple[int, int]:
        day = working_day_from(scene.shop, self._anchor)
        return day if self.framing == "day" else period_around(scene.shop.scale, day[0], WEEK)

    def _framed(self, scene: Scene) -> tuple[float, float]:
        if self.framing == "opening":
            return opening_span(scene, self.font(), self._area.width(), present(scene.schedule))
        return part_of_chart(scene, self._period(scene) if self.framing != "whole" and scene.shop.start else None)[:2]

    def _lay_out(self, kept: tuple[float, float] | None = None) -> None:
        self.viewport().update()
        if self.chart is None:
            self.range_changed.emit()
            return
        self._label_width = row_label_width(self.chart, self.font(), self.width() / 4)
        self._legend = Legend(self.chart, theme_of(self.palette()), self.font(), self.width() - 16, with_jobs=False)
        height = max(20, self.height() - AXIS_HEIGHT - self._legend.height - 4)
        self._area = QRectF(self._label_width, AXIS_HEIGHT, max(20, self.width() - self._label_width - 8), height)
        whole, top = chart_with_past(self.chart), self.extent.top
        begin, end = (kept or self.extent[:2]) if self.framing == "free" else self._framed(self.chart)
        rows = min(max(whole.bottom, height / THICKEST_ROW), height / THINNEST_ROW)
        # Room to the right, so that a bar can be dragged past the finish.
        self._box.setLimits(
            xMin=whole.begin,
            xMax=max(end, 2 * whole.end - whole.begin),
            minXRange=min(10, whole.end),
            yMin=0,
            yMax=max(rows, whole.bottom),
        )
        self._box.setRange(xRange=(begin, end), yRange=(top, top + rows), padding=0)
        self.range_changed.emit()

    def _range_moved(self) -> None:
        self.viewport().update()
        self.range_changed.emit()

    def paint_chart(self, painter: QPainter) -> None:
        theme = theme_of(self.palette())
        painter.setFont(self.font())
        painter.fillRect(self.rect(), theme.paper)
        if self.chart and self._legend:
            ChartPainter(painter, self.chart, self.port, theme).paint(self._label_width, self.selected)
            self._legend.paint(painter, QPointF(8, self._area.bottom() + 2))
        else:
            painter.setPen(theme.faint_ink)
            painter.drawText(
                self.rect().adjusted(30, 0, -30, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.hint
            )

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self.chart:
            self._lay_out()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Over the bars the wheel zooms; over the names, or with Shift, it scrolls the rows."""
        if self.chart is None:
            return
        port, sideways, turns = self.port, event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if event.position().x() < self._area.left() or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(0, -3 * (turns or sideways))
        elif abs(sideways) > abs(turns):
            self.pan(-sideways * (port.end - port.begin) / 10, 0)
        else:
            self.zoom(ZOOM_STEP**turns, port.place_at(event.position().x()))
