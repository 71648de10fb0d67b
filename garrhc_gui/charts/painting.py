"""Draws a Gantt chart. The window, the pictures and the printed pages all use this."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from garrhc_gui.charts.canvas import Canvas, Viewport, parted, strip
from garrhc_gui.charts.colours import BAR_COLOURS, BAR_INK, Theme, translucent
from garrhc_gui.charts.geometry import Boxes
from garrhc_gui.charts.scene import Scene
from garrhc_gui.charts.time_axis import axis_caption, axis_marks
from solver.model.rows import OperationRef

AXIS_HEIGHT = 24
MARK_SPACING = 80
NARROWEST_LABEL = 10
LATE_SIGN = "⚠ "
_MIDDLE_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


def chart_font(base: QFont, pixels: int, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a chart is the same on screens, in files and on paper."""
    font = QFont(base)
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def row_label_width(scene: Scene, font: QFont, widest: float) -> int:
    metrics = QFontMetricsF(chart_font(font, 12))
    names = sorted(scene.geometry.row_names, key=lambda name: len(name.encode()))[-20:]
    sign = LATE_SIGN if scene.look.rows == "job" else ""
    return round(min(widest, max(84, *(metrics.horizontalAdvance(sign + name) + 20 for name in names))))


class ChartPainter:
    def __init__(self, painter: QPainter, scene: Scene, viewport: Viewport, theme: Theme) -> None:
        self._painter, self._scene, self._view, self._theme = painter, scene, viewport, theme
        self._canvas, self._geometry = Canvas(painter, viewport), scene.geometry
        tops = scene.geometry.row_top
        first, last = np.searchsorted(tops, (viewport.top, viewport.bottom), side="right").tolist()
        self._rows = range(max(0, first - 1), min(last, len(tops) - 1))
        self._floor = min(viewport.area.bottom(), viewport.y(scene.geometry.height))

    def paint(self, label_width: float, selected: OperationRef | None = None) -> None:
        painter, canvas, area = self._painter, self._canvas, self._view.area
        marks = axis_marks(self._scene.shop.scale, self._view.begin, self._view.end, area.width() / MARK_SPACING)
        painter.save()
        self._axis(marks, label_width)
        self._row_names(label_width, selected)
        painter.setClipRect(area)
        canvas.draw(canvas.visible(self._geometry.closed, narrowest=1), self._theme.closed)
        self._grid(marks)
        self._bars(selected)
        self._chain()
        self._due_dates(selected)
        if self._scene.shop.now is not None:
            # Its tag covers what is done, not what comes next.
            self._line(self._scene.shop.now_ticks, "Now", self._theme.accent, tag_left=True)
        painter.restore()

    def _axis(self, marks: list[tuple[int, str, bool]], label_width: float) -> None:
        painter, area, theme = self._painter, self._view.area, self._theme
        top, font = area.top() - AXIS_HEIGHT, painter.font()
        painter.setPen(theme.faint_ink)
        painter.setFont(chart_font(font, 11))
        corner = QRectF(area.left() - label_width + 8, top, label_width - 8, AXIS_HEIGHT)
        painter.drawText(corner, _MIDDLE_LEFT, axis_caption(self._scene.shop.scale, self._view.begin))
        for tick, label, major in marks:
            painter.setPen(theme.ink if major else theme.faint_ink)
            x = self._view.x(tick)
            if x + 3 + painter.fontMetrics().horizontalAdvance(label) <= area.right() + 6:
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
            late = geometry.rows == "job" and self._scene.schedule.tardiness_ticks[row] > 0
            chosen = selected is not None and geometry.row[geometry.number(selected)] == row
            painter.setPen(self._theme.alarm if late else self._theme.accent if chosen else self._theme.ink)
            name = metrics.elidedText(
                LATE_SIGN * late + geometry.row_names[row], Qt.TextElideMode.ElideMiddle, round(width) - 14
            )
            painter.drawText(QRectF(view.area.left() - width + 8, middle - 12, width - 8, 24), _MIDDLE_LEFT, name)

    def _grid(self, marks: list[tuple[int, str, bool]]) -> None:
        view, area = self._view, self._view.area
        lines = [QLineF(x, area.top(), x, self._floor) for x in (round(view.x(tick)) for tick, _, _ in marks)]
        edges = self._geometry.row_top[self._rows.start : self._rows.stop + 1] if view.pixels_per_row > 6 else ()
        lines += [QLineF(area.left(), y, area.right(), y) for y in (round(view.y(edge)) for edge in edges)]
        self._painter.setPen(translucent(self._theme.faint_ink, 0.2))
        self._painter.drawLines(lines)

    def _bars(self, selected: OperationRef | None) -> None:
        canvas, geometry, theme, scene = self._canvas, self._geometry, self._theme, self._scene
        focus = scene.in_chain if scene.look.explained_job and len(scene.chain) else None
        if selected is not None:
            focus = (geometry.job == selected.job) | (False if focus is None else focus)
        canvas.draw(strip(parted(canvas.visible(geometry.changeovers, narrowest=1)), 0.3, 0.7), theme.faint_ink)
        self._coloured(strip(canvas.visible(geometry.paused), 0.44, 0.56), focus)
        self._coloured(parted(canvas.visible(geometry.work)), focus)
        if scene.shadows:
            shadows = parted(canvas.visible(scene.shadows))
            own = geometry.job[shadows.owner] == (selected.job if selected else -1)
            canvas.draw(shadows.where(~own), translucent(theme.ink, 0.45))
            canvas.draw(shadows.where(own), theme.accent)
        pinned, begun = geometry.fixed
        canvas.draw(strip(parted(canvas.visible(begun)), 0, 0.14), BAR_INK.lighter(400))
        canvas.draw(strip(parted(canvas.visible(geometry.overdue)), 0.86, 1), theme.alarm.darker(110))
        instants = canvas.visible(geometry.instants)
        canvas.draw(strip(instants._replace(left=instants.left - 1), -0.12, 0.22), theme.ink)
        self._labels(focus)
        for left, _, top, _, _ in zip(*(column.tolist() for column in canvas.visible(pinned)), strict=True):
            draw_pin(self._painter, QPointF(left + 4, top + 1), theme)
        if selected is not None:
            number = geometry.number(selected)
            canvas.draw(
                parted(canvas.visible(geometry.work.where(geometry.work.owner == number))), None, QPen(theme.accent, 3)
            )

    def _coloured(self, boxes: Boxes, focus: np.ndarray | None) -> None:
        colours = self._scene.colouring[0][boxes.owner]
        shades = colours if focus is None else colours + len(BAR_COLOURS) * ~focus[boxes.owner]
        for shade in np.flatnonzero(np.bincount(shades)).tolist():
            colour = BAR_COLOURS[shade % len(BAR_COLOURS)]
            self._canvas.draw(
                boxes.where(shades == shade), colour if shade < len(BAR_COLOURS) else _faded(colour, self._theme.paper)
            )

    def _labels(self, focus: np.ndarray | None) -> None:
        painter, area = self._painter, self._view.area
        boxes = self._canvas.visible(self._geometry.labelled, NARROWEST_LABEL)
        painter.setFont(chart_font(painter.font(), 11))
        metrics, widths = QFontMetricsF(painter.font()), self._scene.label_widths
        rise = (metrics.ascent() - metrics.descent()) / 2
        upright = []
        for left, right, top, bottom, number in zip(
            *(column.tolist() for column in boxes.where(boxes.bottom - boxes.top >= 11)), strict=True
        ):
            left, right = max(left, area.left()), min(right, area.right())
            ink = BAR_INK if focus is None or focus[number] else self._theme.faint_ink
            for label in self._scene.labels(number):
                if label not in widths:
                    widths[label] = metrics.horizontalAdvance(label)
                if widths[label] + 5 <= right - left:
                    painter.setPen(ink)
                    painter.drawText(
                        QPointF((left + right - widths[label]) / 2, (top + bottom) / 2 + rise - 0.5), label
                    )
                    break
            else:
                if widths[label] + 3 <= bottom - top and right - left >= NARROWEST_LABEL:
                    upright.append(
                        (ink, QPointF(-(top + bottom + widths[label]) / 2, (left + right) / 2 + rise - 1), label)
                    )
        painter.save()
        painter.rotate(-90)
        for ink, place, label in upright:
            painter.setPen(ink)
            painter.drawText(place, label)
        painter.restore()

    def _chain(self) -> None:
        scene, geometry, view = self._scene, self._geometry, self._view
        if not len(scene.chain):
            return
        pen = QPen(self._theme.ink, 1.4)
        self._canvas.draw(
            parted(self._canvas.visible(geometry.work.where(scene.in_chain[geometry.work.owner]))), None, pen
        )
        later, earlier = scene.chain[:-1], scene.chain[1:]
        seen = (geometry.start[later] >= view.begin) & (geometry.end[earlier] <= view.end)
        middle = (geometry.top + geometry.bottom) / 2
        self._painter.setPen(QPen(self._theme.ink, 1, Qt.PenStyle.DashLine))
        for one, other in zip(earlier[seen].tolist(), later[seen].tolist(), strict=True):
            if geometry.row[one] != geometry.row[other] or geometry.end[one] != geometry.start[other]:
                left, right = (
                    max(view.x(geometry.end[one]), view.area.left() - 5),
                    min(view.x(geometry.start[other]), view.area.right() + 5),
                )
                self._painter.drawPolyline(
                    [
                        QPointF(left, view.y(middle[one])),
                        QPointF(left, view.y(middle[other])),
                        QPointF(right, view.y(middle[other])),
                    ]
                )

    def _due_dates(self, selected: OperationRef | None) -> None:
        view, due, late = self._view, self._geometry.due, self._scene.schedule.tardiness_ticks
        for row in self._rows if self._geometry.rows == "job" else ():
            if view.begin <= due[row] <= view.end:
                draw_due_mark(
                    self._painter,
                    QPointF(view.x(due[row]), view.y(row + 0.5)),
                    self._theme.alarm if late[row] else self._theme.ink,
                )
        if selected is not None:
            self._line(
                due[selected.job],
                f"{self._scene.shop.jobs[selected.job].name} due",
                self._theme.alarm if late[selected.job] else self._theme.ink,
            )

    def _line(self, tick: float, label: str, colour: QColor, *, tag_left: bool = False) -> None:
        painter, view = self._painter, self._view
        if view.begin <= tick <= view.end:
            x, width = round(view.x(tick)), painter.fontMetrics().horizontalAdvance(label) + 8
            painter.setPen(QPen(colour, 2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, view.area.top(), x, self._floor))
            tag_left = x - width >= view.area.left() if tag_left else x + width >= view.area.right()
            tag = QRectF(x - width if tag_left else x, view.area.top(), width, 15)
            painter.fillRect(tag, colour)
            painter.setPen(self._theme.paper)
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, label)


def _faded(colour: QColor, paper: QColor) -> QColor:
    return QColor(
        *(
            (3 * own + 7 * ground) // 10
            for own, ground in (
                (colour.red(), paper.red()),
                (colour.green(), paper.green()),
                (colour.blue(), paper.blue()),
            )
        )
    )


def draw_pin(painter: QPainter, head: QPointF, theme: Theme, ink: QColor = BAR_INK) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, 1.5))
    painter.drawLine(head, head + QPointF(0, 9))
    painter.setBrush(theme.accent)
    painter.drawEllipse(head, 3.2, 3.2)
    painter.restore()


def draw_due_mark(painter: QPainter, centre: QPointF, colour: QColor) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([centre + QPointF(x, y) for x, y in ((0, -6), (4.5, 0), (0, 6), (-4.5, 0))]))
    painter.restore()
