"""The pages for the boss: load by week, what ships, and whether the plan was kept."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from garrhc_gui.drawing.load_cells import KEY, paint_load
from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.page_tables import SetTable
from garrhc_gui.hand_outs.pictures import TITLE_HEIGHT, paint_title
from garrhc_gui.hand_outs.summary_page import Page
from garrhc_gui.hand_outs.text_tables import (
    KEPT_HEADERS,
    SHIPPING_HEADERS,
    Line,
    TextTable,
    kept_summary,
    kept_texts,
    shipping_texts,
    without_empty_columns,
)
from garrhc_gui.support.colours import LIGHT
from garrhc_gui.support.wording import counted, dotted
from solver.analysis.capacity import Load, by_resource, load_rows
from solver.analysis.kept import kept_rows
from solver.analysis.periods import day_of, span_text
from solver.analysis.shipping import shipping_jobs
from solver.model.shop import Shop

NAME_WIDTH, ROW_HEIGHT, MOST_WEEKS = 150, 26, 8


def report_pages(hand_out: HandOut, sheet: QRectF) -> Iterator[Page]:
    """A hand-out for some of the machines has none. Only what ships is narrowed to its period."""
    schedule, shop, span = hand_out.schedule, hand_out.schedule.shop, hand_out.scope.span
    if hand_out.scope.machines is not None:
        return
    if shop.start:
        rows, room = by_resource(load_rows(schedule)), int((sheet.height() - TITLE_HEIGHT) // ROW_HEIGHT) - 1
        for first in range(0, len(rows), room):
            yield partial(_paint_loads, shop, [row[:MOST_WEEKS] for row in rows[first : first + room]], sheet)
        jobs = shipping_jobs(schedule, span)
        lines = [Line(list(shipping_texts(schedule, job)), job, schedule.tardiness_ticks[job] > 0) for job in jobs]
        subtitle = dotted(span_text(shop.scale, span) if span else "", counted(len(jobs), "job"))
        yield from _table_pages("What ships", subtitle, TextTable(list(SHIPPING_HEADERS), lines), sheet)
    if hand_out.issued:
        kept = kept_rows(shop, hand_out.issued)
        table = TextTable(list(KEPT_HEADERS), [Line(list(kept_texts(shop, row)), 0, False) for row in kept])
        yield from _table_pages("Did we keep the plan?", kept_summary(kept), table, sheet)


def _table_pages(title: str, subtitle: str, text: TextTable, sheet: QRectF) -> Iterator[Page]:
    table = SetTable(without_empty_columns(text), sheet.width())

    def page(lines: range, painter: QPainter) -> None:
        paint_title(painter, sheet, title, dotted(subtitle, "continued" * bool(lines.start)))
        table.paint(painter, QPointF(0, TITLE_HEIGHT), lines)

    return (partial(page, lines) for lines in table.pages(sheet.height() - TITLE_HEIGHT))


def _paint_loads(shop: Shop, rows: list[list[Load]], sheet: QRectF, painter: QPainter) -> None:
    paint_title(painter, sheet, "Load by week", KEY)
    width, middle = (sheet.width() - NAME_WIDTH) / max(5, len(rows[0])), Qt.AlignmentFlag.AlignVCenter

    def cell(row: int, column: int) -> QRectF:
        return QRectF(NAME_WIDTH + column * width, TITLE_HEIGHT + row * ROW_HEIGHT, width, ROW_HEIGHT)

    painter.setFont(chart_font(painter.font(), 11, bold=True))
    painter.setPen(LIGHT.ink)
    for column, load in enumerate(rows[0]):
        day = day_of(shop.scale, max(load.span[0], shop.now_ticks))
        painter.drawText(cell(0, column).adjusted(6, 0, 0, 0), middle, f"From {day}")
    painter.setFont(chart_font(painter.font(), 11))
    for number, row in enumerate(rows, 1):
        name = painter.fontMetrics().elidedText(row[0].resource.name, Qt.TextElideMode.ElideMiddle, NAME_WIDTH - 8)
        painter.drawText(QRectF(0, cell(number, 0).top(), NAME_WIDTH, ROW_HEIGHT), middle, name)
        for column, load in enumerate(row):
            paint_load(painter, cell(number, column), load, LIGHT)
