"""A pyqtgraph view of a scene that zooms and pans. One item paints what is visible, so size hardly matters."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsView, QStyleOptionGraphicsItem, QWidget

from garrhc_gui.charts.canvas import Viewport
from garrhc_gui.charts.colours import theme_of
from garrhc_gui.charts.legend import Legend
from garrhc_gui.charts.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.charts.scene import Scene
from garrhc_gui.hand_outs.pictures import Extent, whole_chart
from solver.model.rows import OperationRef

THINNEST_ROW, THICKEST_ROW = 20, 56
ZOOM_STEP = 1.25


class _ChartItem(QGraphicsItem):
    def __init__(self, view: "ChartView") -> None:
        super().__init__()
        self._view = view

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 100_000, 100_000)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        self._view.paint_chart(painter)


class ChartView(pg.GraphicsView):  # type: ignore[misc]
    range_changed = Signal()

    def __init__(self) -> None:
        self.chart: Scene | None = None
        self._legend: Legend | None = None
        super().__init__(background=None)
        self.selected: OperationRef | None = None
        self.hint = ""
        self._fitted = True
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
        return Extent(begin, end, top, bottom)

    @property
    def port(self) -> Viewport:
        return Viewport(self._area, *self.extent)

    def show_scene(self, scene: Scene | None, *, keep_range: bool) -> None:
        self.chart, self._fitted = scene, self._fitted or not keep_range
        self._lay_out()

    def fit(self) -> None:
        self._fitted = True
        self._lay_out()

    def zoom(self, factor: float, around: float | None = None) -> None:
        begin, end, _, _ = self.extent
        self._fitted = False
        self._box.scaleBy(x=1 / factor, center=((begin + end) / 2 if around is None else around, 0))

    def pan(self, ticks: float, rows: float) -> None:
        begin = self.extent.begin
        self._box.translateBy(x=ticks, y=rows)
        self._fitted = self._fitted and abs(self.extent.begin - begin) < 1

    def reveal(self, ref: OperationRef) -> None:
        if self.chart:
            geometry, (begin, end, top, bottom) = self.chart.geometry, self.extent
            number = geometry.number(ref)
            hidden_in_time = geometry.end[number] < begin or geometry.start[number] > end
            hidden_in_rows = geometry.top[number] < top or geometry.bottom[number] > bottom
            self.pan(
                (geometry.start[number] - (2 * begin + end) / 3) * hidden_in_time,
                (geometry.top[number] - (top + bottom) / 2) * hidden_in_rows,
            )

    def _lay_out(self) -> None:
        self.viewport().update()
        if self.chart is None:
            self.range_changed.emit()
            return
        self._label_width = row_label_width(self.chart, self.font(), self.width() / 4)
        self._legend = Legend(self.chart, theme_of(self.palette()), self.font(), self.width() - 16, with_jobs=False)
        height = max(20, self.height() - AXIS_HEIGHT - self._legend.height - 4)
        self._area = QRectF(self._label_width, AXIS_HEIGHT, max(20, self.width() - self._label_width - 8), height)
        whole, (begin, end, top, _) = whole_chart(self.chart), self.extent
        rows = min(max(whole.bottom, height / THICKEST_ROW), height / THINNEST_ROW)
        # Room to the right, so that a bar can be dragged past the finish.
        self._box.setLimits(
            xMin=whole.begin,
            xMax=2 * whole.end - whole.begin,
            minXRange=min(10, whole.end),
            yMin=0,
            yMax=max(rows, whole.bottom),
        )
        self._box.setRange(xRange=whole[:2] if self._fitted else (begin, end), yRange=(top, top + rows), padding=0)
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
            self.zoom(ZOOM_STEP**turns, port.tick_at(event.position().x()))
