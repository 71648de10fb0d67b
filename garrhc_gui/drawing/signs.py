"""The chart's font, and the small signs that it shares with its legend."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen, QPolygonF

from garrhc_gui.support.colours import BAR_INK, Theme, translucent

LATE_SIGN = "⚠ "
_DIAMOND = ((0, -7), (5.5, 0), (0, 7), (-5.5, 0))
_CHEVRON = ((-5, -5), (5, 0), (-5, 5), (-2, 0))


def chart_font(base: QFont, pixels: int, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a chart is the same on screens, in files and on paper."""
    font = QFont(base)
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


def downtime_brush(theme: Theme) -> QBrush:
    return QBrush(translucent(theme.caution, 0.9), Qt.BrushStyle.BDiagPattern)


def draw_pin(painter: QPainter, head: QPointF, theme: Theme, ink: QColor = BAR_INK) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, 1.5))
    painter.drawLine(head, head + QPointF(0, 9))
    painter.setBrush(theme.accent)
    painter.drawEllipse(head, 3.2, 3.2)
    painter.restore()


def draw_due_mark(painter: QPainter, centre: QPointF, theme: Theme) -> None:
    _draw_shape(painter, centre, _DIAMOND, theme.ink, theme.paper)


def draw_arrow_head(painter: QPainter, centre: QPointF, theme: Theme) -> None:
    _draw_shape(painter, centre, _CHEVRON, theme.ink, theme.paper)


def draw_moved_mark(painter: QPainter, centre: QPointF, theme: Theme) -> None:
    _draw_shape(painter, centre, ((-6, -5), (6, -5), (0, 5)), theme.accent, theme.paper)


def draw_part_mark(painter: QPainter, centre: QPointF, theme: Theme) -> None:
    """A disc in two halves."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    disc = QRectF(centre - QPointF(4, 4), centre + QPointF(4, 4))
    painter.setPen(QPen(theme.ink, 1))
    painter.setBrush(theme.paper)
    painter.drawEllipse(disc)
    painter.setBrush(theme.ink)
    painter.drawPie(disc, 90 * 16, 180 * 16)
    painter.restore()


def draw_hand_over(painter: QPainter, giver: QPointF, taker: QPointF, theme: Theme) -> None:
    painter.setPen(QPen(theme.ink, 1.4))
    painter.drawPolyline([giver - QPointF(5, 0), giver, QPointF(giver.x(), taker.y()), taker])
    draw_arrow_head(painter, taker + QPointF(4, 0), theme)


def _draw_shape(
    painter: QPainter, centre: QPointF, corners: tuple[tuple[float, float], ...], fill: QColor, edge: QColor
) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(edge, 0.8))
    painter.setBrush(fill)
    painter.drawPolygon(QPolygonF([centre + QPointF(x, y) for x, y in corners]))
    painter.restore()


def guess_pen(theme: Theme) -> QPen:
    """Round work that is only taken to be running or done."""
    return QPen(theme.ink, 1.4, Qt.PenStyle.DotLine)


def away_look(theme: Theme) -> tuple[QColor, QPen]:
    """Of work that is at a subcontractor."""
    return translucent(theme.accent, 0.08), QPen(translucent(theme.accent, 0.35))


def gauge_colour(theme: Theme) -> QColor:
    """Of the share of an oven that a load fills."""
    return translucent(theme.faint_ink, 0.35)
