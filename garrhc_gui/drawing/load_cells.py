"""Draws one resource's load in one day or week, on the screen and on paper."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from garrhc_gui.support.colours import BAR_COLOURS, BLUE, Theme, translucent
from solver.analysis.capacity import Load
from solver.analysis.periods import day_of
from solver.model.shop import Shop
from solver.model.timescale import DAY

KEY = "Bar: the share that is booked. ▲ Hours short for the due dates. △ Hours that must be worked earlier."


def hours_text(ticks: int) -> str:
    return f"{ticks / 3600:,.0f} h" if ticks >= 10 * 3600 else f"{ticks / 3600:.1f} h"


def period_title(shop: Shop, load: Load) -> str:
    begin, end = load.span
    return "From " * (end - begin > DAY) + day_of(shop.scale, max(begin, shop.now_ticks))


def load_text(load: Load) -> str:
    booked = f"{hours_text(load.planned)} booked of {hours_text(load.available)}"
    return f"{booked}. The due dates ask for {hours_text(load.needed)}."


def paint_load(painter: QPainter, cell: QRectF, load: Load, theme: Theme) -> None:
    box, align = cell.adjusted(2, 2, -2, -2), Qt.AlignmentFlag
    share = load.planned / load.available if load.available else 0.0
    painter.save()
    if load.available:
        painter.fillRect(box, theme.closed)
        colour = translucent(theme.alarm, 0.3) if load.short else translucent(BAR_COLOURS[BLUE], 0.6)
        painter.fillRect(QRectF(box.left(), box.top(), box.width() * min(1.0, share), box.height()), colour)
    painter.setPen(theme.ink if load.available else theme.faint_ink)
    text = box.adjusted(5, 0, -5, 0)
    painter.drawText(text, align.AlignVCenter | align.AlignLeft, f"{share:.0%}" if load.available else "–")
    if load.short:
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        painter.drawText(text, align.AlignVCenter | align.AlignRight, f"▲ {hours_text(load.short)}")
        painter.setPen(QPen(theme.alarm, 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)
    elif load.needed > load.available:
        painter.drawText(text, align.AlignVCenter | align.AlignRight, f"△ {hours_text(load.needed - load.available)}")
    painter.restore()
