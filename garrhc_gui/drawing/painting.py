"""Draws a Gantt chart. The window, the pictures and the printed pages all use this."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from garrhc_gui.drawing.bar_painting import BarPainter
from garrhc_gui.drawing.boxes import Boxes, Numbers
from garrhc_gui.drawing.canvas import Canvas, Viewport, parted
from garrhc_gui.drawing.folding import FOLD_WIDTH
from garrhc_gui.drawing.scene import Scene
from garrhc_gui.drawing.signs import LATE_SIGN, chart_font, downtime_brush, draw_arrow_head, draw_due_mark
from garrhc_gui.drawing.time_axis import Mark, axis_caption, axis_marks
from garrhc_gui.support.colours import Theme, translucent
from solver.model.rows import OperationRef

AXIS_HEIGHT = 24
MARK_SPACING = 80
# In pixels. Closer folds would be all that is seen.
CLOSEST_FOLDS = 12
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


def row_label_width(scene: Scene, font: QFont, widest: float) -> int:
    metrics = QFontMetricsF(chart_font(font, 12))
    names = sorted(scene.geometry.row_names, key=lambda name: len(name.encode()))[-20:]
    sign = LATE_SIGN if scene.look.rows == "job" else ""
    return round(min(widest, max([84, *(metrics.horizontalAdvance(sign + name) + 20 for name in names)])))


class ChartPainter:
    def __init__(self, painter: QPainter, scene: Scene, viewport: Viewport, theme: Theme) -> None:
        self._painter, self._scene, self._view, self._theme = painter, scene, viewport, theme
        self._canvas, self._geometry = Canvas(painter, viewport), scene.geometry
        tops = scene.geometry.row_top
        first, last = np.searchsorted(tops, (viewport.top, viewport.bottom), side="right").tolist()
        self._rows = range(max(0, first - 1), min(last, len(tops) - 1))
        self._floor = min(viewport.area.bottom(), viewport.y(scene.geometry.height))

    def paint(self, label_width: float, selected: OperationRef | None = None) -> None:
        painter, canvas, view, scene = self._painter, self._canvas, self._view, self._scene
        marks = axis_marks(
            scene.shop.scale, self._geometry.axis, view.begin, view.end, view.area.width() / MARK_SPACING
        )
        bars = BarPainter(canvas, scene, self._theme, selected)
        painter.save()
        self._axis(marks, label_width)
        self._row_names(label_width, selected)
        painter.setClipRect(view.area)
        canvas.draw(canvas.visible(self._geometry.closed, narrowest=1), self._theme.closed)
        down = canvas.visible(self._geometry.down)
        canvas.draw(down, translucent(self._theme.caution, 0.16))
        canvas.draw(down, downtime_brush(self._theme), QPen(self._theme.caution))
        self._freeze()
        self._grid(marks)
        bars.paint_bars()
        self._folds()
        self._downtime_tags(down)
        bars.paint_marks()
        self._chain()
        if selected is not None and not (scene.look.explained_job and len(scene.chain)):
            self._links(scene.awaited(selected), arrows=True)
        self._due_dates(selected)
        if scene.frozen:
            self._line(scene.frozen[1], "Frozen", self._theme.faint_ink, tag_left=True)
        if scene.shop.now is not None:
            # Its tag covers what is done, not what comes next.
            self._line(self._geometry.axis.place(scene.shop.now_ticks), "Now", self._theme.accent, tag_left=True)
        painter.restore()

    def _axis(self, marks: list[Mark], label_width: float) -> None:
        painter, area, theme = self._painter, self._view.area, self._theme
        top, font = area.top() - AXIS_HEIGHT, painter.font()
        painter.setPen(theme.faint_ink)
        painter.setFont(chart_font(font, 11))
        corner = QRectF(area.left() - label_width + 8, top, label_width - 8, AXIS_HEIGHT)
        painter.drawText(
            corner, _MIDDLE_LEFT, axis_caption(self._scene.shop.scale, self._geometry.axis.tick(self._view.begin))
        )
        room = min((later.place - earlier.place for earlier, later in pairwise(marks)), default=np.inf)
        widest = max((painter.fontMetrics().horizontalAdvance(mark.label) for mark in marks), default=0)
        crowded = self._geometry.axis.is_folded and widest + 8 > room * self._view.pixels_per_place
        for place, whole_label, major in marks:
            painter.setPen(theme.ink if major else theme.faint_ink)
            x = self._view.x(place)
            short = whole_label.rsplit(maxsplit=1)[0]  # the corner has the month
            labels = [short] if crowded else [whole_label, *[short] * major]
            fitting = (own for own in labels if x + painter.fontMetrics().horizontalAdvance(own) <= area.right() + 3)
            if label := next(fitting, ""):
                painter.drawText(QRectF(x + 3, top, 200, AXIS_HEIGHT), _MIDDLE_LEFT, label)
            painter.drawLine(QLineF(round(x), area.top() - (16 if major else 6), round(x), area.top()))

    def _row_names(self, width: float, selected: OperationRef | None) -> None:
        painter, view, geometry = self._painter, self._view, self._geometry
        painter.setClipRect(QRectF(view.area.left() - width, view.area.top(), width, view.area.height()))
        painter.setFont(chart_font(painter.font(), 12))
        metrics, free_from = painter.fontMetrics(), -np.inf
        for row in self._rows:
            top, bottom = (view.y(edge) for edge in geometry.row_top[row : row + 2])
            if (middle := (top + bottom) / 2) < free_from:
                continue
            free_from = middle + 12
            late = geometry.rows == "job" and self._scene.schedule.tardiness_ticks[geometry.job_of_row[row]] > 0
            chosen = selected is not None and geometry.row[geometry.number(selected)] == row
            painter.setPen(self._theme.alarm if late else self._theme.accent if chosen else self._theme.ink)
            name = metrics.elidedText(
                LATE_SIGN * late + geometry.row_names[row], Qt.TextElideMode.ElideMiddle, round(width) - 14
            )
            painter.drawText(QRectF(view.area.left() - width + 8, middle - 12, width - 8, 24), _MIDDLE_LEFT, name)

    def _grid(self, marks: list[Mark]) -> None:
        view, area = self._view, self._view.area
        lines = [QLineF(x, area.top(), x, self._floor) for x in (round(view.x(place)) for place, _, _ in marks)]
        edges = self._geometry.row_top[self._rows.start : self._rows.stop + 1] if view.pixels_per_row > 6 else ()
        lines += [QLineF(area.left(), y, area.right(), y) for y in (round(view.y(edge)) for edge in edges)]
        self._painter.setPen(translucent(self._theme.faint_ink, 0.2))
        self._painter.drawLines(lines)

    def _band(self, begin: float, end: float) -> QRectF:
        view, area = self._view, self._view.area
        left, right = max(view.x(begin), area.left()), min(view.x(end), area.right())
        return QRectF(left, area.top(), max(0, right - left), self._floor - area.top())

    def _downtime_tags(self, down: Boxes) -> None:
        painter, theme = self._painter, self._theme
        painter.setFont(chart_font(painter.font(), 11))
        painter.setPen(theme.ink)
        width = painter.fontMetrics().horizontalAdvance("Down") + 8
        for left, right, top, bottom, _ in down.where(
            (down.right - down.left > width) & (down.bottom - down.top > 16)
        ).each():
            tag = QRectF((left + right - width) / 2, (top + bottom) / 2 - 7, width, 14)
            painter.fillRect(tag, theme.paper)
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, "Down")

    def _freeze(self) -> None:
        if self._scene.frozen:
            self._painter.fillRect(self._band(*self._scene.frozen), translucent(self._theme.accent, 0.13))

    def _folds(self) -> None:
        view, ends = self._view, self._geometry.axis.fold_ends
        ends = ends[slice(*np.searchsorted(ends, (view.begin, view.end + FOLD_WIDTH)).tolist())]
        for end in ends.tolist() if len(ends) * CLOSEST_FOLDS < view.area.width() else ():
            band = self._band(end - FOLD_WIDTH, end)
            band = QRectF(round(band.left()), band.top(), max(1, round(band.width())), band.height())
            self._painter.fillRect(band, translucent(self._theme.faint_ink, 0.45))

    def _chain(self) -> None:
        scene = self._scene
        if len(scene.chain):
            outlined = parted(self._canvas.visible(self._geometry.work.of(scene.in_chain)))
            self._canvas.draw(outlined, None, QPen(self._theme.ink, 1.4))
            self._links(np.column_stack((scene.chain[1:], scene.chain[:-1])), arrows=False)

    def _links(self, pairs: Numbers, *, arrows: bool) -> None:
        """From the end of each earlier operation to the start of the later one."""
        geometry, view, painter = self._geometry, self._view, self._painter
        earlier, later = pairs.T
        leaves = np.minimum(geometry.right[earlier], geometry.left[later])  # a lot that is sent ahead leaves early
        seen = (geometry.row[pairs] >= 0).all(axis=1) & (geometry.left[later] >= view.begin) & (leaves <= view.end)
        for (one, other), place in zip(pairs[seen].tolist(), leaves[seen].tolist(), strict=True):
            left = max(view.x(place), view.area.left() - 5)
            right = min(view.x(geometry.left[other]), view.area.right() + 12)
            above, level = (view.y((geometry.top[number] + geometry.bottom[number]) / 2) for number in (one, other))
            if above != level or right > left:
                painter.setPen(QPen(self._theme.ink, 1.2, Qt.PenStyle.SolidLine if arrows else Qt.PenStyle.DashLine))
                painter.drawPolyline([QPointF(left, above), QPointF(left, level), QPointF(right, level)])
            if arrows:
                draw_arrow_head(painter, QPointF(right - 2, level), self._theme)

    def _due_dates(self, selected: OperationRef | None) -> None:
        view, geometry, late = self._view, self._geometry, self._scene.schedule.tardiness_ticks
        for row in self._rows if geometry.rows == "job" else ():
            job = geometry.job_of_row[row]
            if view.begin <= geometry.due[job] <= view.end:
                centre = QPointF(view.x(geometry.due[job]), view.y(geometry.row_top[row : row + 2].mean()))
                draw_due_mark(self._painter, centre, self._theme)
        if selected is not None:
            self._line(
                geometry.due[selected.job],
                f"{self._scene.shop.jobs[selected.job].name} due",
                self._theme.alarm if late[selected.job] else self._theme.ink,
            )

    def _line(self, place: float, label: str, colour: QColor, *, tag_left: bool = False) -> None:
        painter, view = self._painter, self._view
        if view.begin <= place <= view.end:
            x, width = round(view.x(place)), painter.fontMetrics().horizontalAdvance(label) + 8
            painter.setPen(QPen(colour, 2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, view.area.top(), x, self._floor))
            tag_left = x - width >= view.area.left() if tag_left else x + width >= view.area.right()
            tag = QRectF(x - width if tag_left else x, view.area.top(), width, 15)
            painter.fillRect(tag, colour)
            painter.setPen(self._theme.paper)
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, label)
