"""The pages for the boss: load by week, what ships, shortages, and whether the plan was kept."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from garrhc_gui.drawing.load_cells import KEY, paint_load, period_title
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
    shortage_summary,
    shortages_text,
    without_empty_columns,
)
from garrhc_gui.support.colours import LIGHT
from garrhc_gui.support.wording import counted, dotted
from solver.analysis.capacity import Grain, Load, by_resource, load_rows
from solver.analysis.kept import kept_rows
from solver.analysis.periods import span_text
from solver.analysis.shipping import shipping_jobs
from solver.analysis.shortages import lacks
from solver.model.calendar import Span
from solver.model.project import Issued
from solver.model.schedule import Schedule
from solver.model.shop import Shop

NAME_WIDTH, ROW_HEIGHT, MOST_PERIODS = 150, 26, 8


def report_pages(hand_out: HandOut, sheet: QRectF) -> Iterator[Page]:
    """A hand-out for some of the machines has none. Only what ships is narrowed to its period."""
    schedule, shop = hand_out.schedule, hand_out.schedule.shop
    if hand_out.scope.machines is None and shop.start:
        weeks = [row[:MOST_PERIODS] for row in by_resource(load_rows(schedule))]
        yield from load_pages(shop, weeks, "week", sheet)
        yield from shipping_pages(schedule, hand_out.scope.span, sheet)
    if hand_out.scope.machines is None and (found := lacks(schedule)):
        yield from _table_pages("Shortages", shortage_summary(found), shortages_text(shop, found), sheet)
    if hand_out.scope.machines is None and hand_out.issued:
        yield from kept_pages(shop, hand_out.issued, None, sheet)


def load_pages(shop: Shop, rows: list[list[Load]], grain: Grain, sheet: QRectF) -> Iterator[Page]:
    room = int((sheet.height() - TITLE_HEIGHT) // ROW_HEIGHT) - 1
    for left in range(0, len(rows[0]) if rows else 0, MOST_PERIODS):
        for top in range(0, len(rows), room):
            part = [row[left : left + MOST_PERIODS] for row in rows[top : top + room]]
            yield partial(_paint_loads, shop, part, grain, sheet)


def shipping_pages(schedule: Schedule, span: Span | None, sheet: QRectF) -> Iterator[Page]:
    jobs = shipping_jobs(schedule, span)
    lines = [Line(list(shipping_texts(schedule, job)), job, schedule.tardiness_ticks[job] > 0) for job in jobs]
    subtitle = dotted(span_text(schedule.shop.scale, span) if span else "", counted(len(jobs), "job"))
    return _table_pages("What ships", subtitle, TextTable(list(SHIPPING_HEADERS), lines), sheet)


def kept_pages(shop: Shop, issued: Issued, span: Span | None, sheet: QRectF) -> Iterator[Page]:
    kept = kept_rows(shop, issued, span)
    table = TextTable(list(KEPT_HEADERS), [Line(list(kept_texts(shop, row)), 0, False) for row in kept])
    subtitle = dotted(span_text(shop.scale, span) if span else "", kept_summary(kept))
    return _table_pages("Did we keep the plan?", subtitle, table, sheet)


def _table_pages(title: str, subtitle: str, text: TextTable, sheet: QRectF) -> Iterator[Page]:
    table = SetTable(without_empty_columns(text), sheet.width())

    def page(lines: range, painter: QPainter) -> None:
        paint_title(painter, sheet, title, dotted(subtitle, "continued" * bool(lines.start)))
        table.paint(painter, QPointF(0, TITLE_HEIGHT), lines)

    return (partial(page, lines) for lines in table.pages(sheet.height() - TITLE_HEIGHT))


def _paint_loads(shop: Shop, rows: list[list[Load]], grain: Grain, sheet: QRectF, painter: QPainter) -> None:
    paint_title(painter, sheet, f"Load by {grain}", KEY)
    width, middle = (sheet.width() - NAME_WIDTH) / max(5, len(rows[0])), Qt.AlignmentFlag.AlignVCenter

    def cell(row: int, column: int) -> QRectF:
        return QRectF(NAME_WIDTH + column * width, TITLE_HEIGHT + row * ROW_HEIGHT, width, ROW_HEIGHT)

    painter.setFont(chart_font(painter.font(), 11, bold=True))
    painter.setPen(LIGHT.ink)
    for column, load in enumerate(rows[0]):
        painter.drawText(cell(0, column).adjusted(6, 0, 0, 0), middle, period_title(shop, load))
    painter.setFont(chart_font(painter.font(), 11))
    for number, row in enumerate(rows, 1):
        name = painter.fontMetrics().elidedText(row[0].resource.name, Qt.TextElideMode.ElideMiddle, NAME_WIDTH - 8)
        painter.drawText(QRectF(0, cell(number, 0).top(), NAME_WIDTH, ROW_HEIGHT), middle, name)
        for column, load in enumerate(row):
            paint_load(painter, cell(number, column), load, LIGHT)
