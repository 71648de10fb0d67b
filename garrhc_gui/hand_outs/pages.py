"""The printed plan: a summary, the chart over as many pages as it needs, the work lists, then the reports."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from garrhc_gui.drawing.canvas import Viewport
from garrhc_gui.drawing.framing import Extent, part_of_chart, readable_length
from garrhc_gui.drawing.legend import Legend
from garrhc_gui.drawing.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.drawing.signs import chart_font
from garrhc_gui.hand_outs.cuts import cut_in_time, has_work
from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.page_tables import SetTable
from garrhc_gui.hand_outs.pictures import TITLE_HEIGHT, paint_title
from garrhc_gui.hand_outs.report_pages import report_pages
from garrhc_gui.hand_outs.summary_page import Page, summary_pages
from garrhc_gui.hand_outs.text_tables import work_list_text
from garrhc_gui.support.colours import LIGHT
from garrhc_gui.support.widgets import APP_NAME
from garrhc_gui.support.wording import counted, dotted
from solver.analysis.periods import span_text
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.formats.work_lists import work_lists
from solver.model.errors import ShopError

# Pages are laid out in the pixels of a screen: an A4 sheet within its margins is about this wide.
PAGE_WIDTH = 1040
MARGINS_IN_MILLIMETRES = QMarginsF(12, 12, 12, 10)
FOOTER_HEIGHT, LIST_GAP = 22, 14
THINNEST_ROW, THICKEST_ROW = 20, 76
MOST_PAGES_ACROSS = 12
# In place of all that a hand-out has: the pages for a sheet of that size.
Content = Callable[[QRectF], Iterator[Page]]


class _ListPart(NamedTuple):
    title: str
    subtitle: str
    table: SetTable
    lines: range
    top: float


def a4_landscape() -> QPageLayout:
    size = QPageSize(QPageSize.PageSizeId.A4)
    return QPageLayout(size, QPageLayout.Orientation.Landscape, MARGINS_IN_MILLIMETRES, QPageLayout.Unit.Millimeter)


def pdf_bytes(hand_out: HandOut, pulse: Pulse, content: Content | None = None) -> bytes:
    pages = Pages(hand_out, a4_landscape(), pulse, content)
    if not pages.total:
        raise ShopError("There is nothing to report for that period.")
    return pages.pdf(range(1, pages.total + 1), pulse)


class Pages:
    def __init__(
        self, hand_out: HandOut, layout: QPageLayout, pulse: Pulse = no_pulse, content: Content | None = None
    ) -> None:
        self._hand_out, self._layout, paper = hand_out, layout, layout.paintRect()
        self.size = QSizeF(PAGE_WIDTH, PAGE_WIDTH * paper.height() / paper.width())
        sheet = QRectF(0, 0, PAGE_WIDTH, self.size.height() - FOOTER_HEIGHT)
        self._pages = list(content(sheet)) if content else _all_pages(hand_out, sheet, pulse)
        self.total = len(self._pages)

    def paint_page(self, painter: QPainter, number: int) -> None:
        painter.setFont(QApplication.font())
        self._pages[number - 1](painter)
        painter.setFont(chart_font(QApplication.font(), 10))
        painter.setPen(LIGHT.faint_ink)
        footer, align = QRectF(QPointF(), self.size), Qt.AlignmentFlag
        stamp = painter.fontMetrics().elidedText(self._hand_out.stamp, Qt.TextElideMode.ElideLeft, PAGE_WIDTH - 140)
        painter.drawText(footer, align.AlignLeft | align.AlignBottom, stamp)
        painter.drawText(footer, align.AlignRight | align.AlignBottom, f"Page {number} of {self.total}")

    def paint(self, painter: QPainter, device: QPagedPaintDevice, numbers: range | list[int], pulse: Pulse) -> None:
        painter.scale(device.width() / PAGE_WIDTH, device.width() / PAGE_WIDTH)
        for number in pulsing(numbers, pulse):
            if number != numbers[0] and not device.newPage():
                raise ShopError(f"Page {number} could not be begun. Check the printer, and the free space on the disk.")
            self.paint_page(painter, number)

    def pdf(self, numbers: range | list[int], pulse: Pulse) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(buffer)
        writer.setTitle(self._hand_out.title)
        writer.setCreator(APP_NAME)
        writer.setResolution(96)
        writer.setPageLayout(self._layout)
        with QPainter(writer) as painter:
            self.paint(painter, writer, numbers, pulse)
        return bytes(buffer.data().data())


def _all_pages(hand_out: HandOut, sheet: QRectF, pulse: Pulse) -> list[Page]:
    charts = list(_chart_pages(hand_out, sheet))  # first, because its scene has the schedule checked
    lists = _list_pages(hand_out, sheet, pulse)
    return [*summary_pages(hand_out, sheet), *charts, *lists, *report_pages(hand_out, sheet)]


def _chart_pages(hand_out: HandOut, sheet: QRectF) -> Iterator[Page]:
    scene, font = hand_out.scene, QApplication.font()
    whole, label_width = part_of_chart(scene, hand_out.scope.span), row_label_width(scene, font, 260)
    legend = Legend(scene, LIGHT, font, PAGE_WIDTH - label_width, with_jobs=False)
    area = sheet.adjusted(label_width, TITLE_HEIGHT + AXIS_HEIGHT, -6, -legend.height - 8)
    readable = readable_length(scene, font, area.width(), whole.begin, whole.end)
    pieces = cut_in_time(scene, whole, max(readable, (whole.end - whole.begin) / MOST_PAGES_ACROSS))
    longest = max(piece.end - piece.begin for piece in pieces)
    tops, down = scene.geometry.row_top, math.ceil(whole.bottom * THINNEST_ROW / area.height())
    row_cuts = np.unique(tops[np.searchsorted(tops, np.linspace(0, tops[-1], down + 1))]).tolist()
    row_height = min(THICKEST_ROW, area.height() / max(np.diff(row_cuts), default=1))

    def page(extent: Extent, painter: QPainter) -> None:
        # A short last piece is stretched, but not beyond recognition.
        width = area.width() * min(1, 3 * (extent.end - extent.begin) / longest)
        own = QRectF(area.left(), area.top(), width, (extent.bottom - extent.top) * row_height)
        title = ": ".join(filter(None, (scene.shop.name or "Schedule", _days_of(hand_out, extent))))
        paint_title(painter, sheet, title, hand_out.headline)
        ChartPainter(painter, scene, Viewport(own, *extent), LIGHT).paint(label_width)
        legend.paint(painter, own.bottomLeft() + QPointF(0, 8))

    for piece in pieces:
        for top, bottom in pairwise(row_cuts):
            if has_work(scene, extent := piece._replace(top=top, bottom=bottom)):
                yield partial(page, extent)


def _days_of(hand_out: HandOut, extent: Extent) -> str:
    geometry, axis = hand_out.scene.geometry, hand_out.scene.geometry.axis
    first, last = axis.unfolded(round(axis.tick(extent.begin))), min(round(axis.tick(extent.end)), geometry.last_tick)
    fold = axis.fold_at(last - 1)
    return span_text(hand_out.schedule.shop.scale, (first, max(first + 1, fold[0] if fold else last)))


def _list_pages(hand_out: HandOut, sheet: QRectF, pulse: Pulse) -> Iterator[Page]:
    """A list that fits whole under the one before it goes there, unless each is to have its own page."""
    schedule, span = hand_out.schedule, hand_out.scope.span
    days = span_text(schedule.shop.scale, span) if span else ""
    pages: list[list[_ListPart]] = []
    free_from = sheet.height()
    for work_list in work_lists(schedule, hand_out.scope):
        pulse(0.0)
        table = SetTable(work_list_text(schedule, work_list), PAGE_WIDTH)
        title = f"Work list: {work_list.owner}" + " (operator)" * work_list.is_operator
        for lines in table.pages(sheet.height() - TITLE_HEIGHT):
            height = TITLE_HEIGHT + table.height_of(lines)
            if hand_out.page_per_list or lines.start or free_from + height > sheet.height():
                pages.append([])
                free_from = 0
            subtitle = dotted(days, counted(len(work_list.entries), "operation"), "continued" * bool(lines.start))
            pages[-1].append(_ListPart(title, subtitle, table, lines, free_from))
            free_from += height + LIST_GAP
    return (partial(_paint_lists, parts) for parts in pages)


def _paint_lists(parts: list[_ListPart], painter: QPainter) -> None:
    for title, subtitle, table, lines, top in parts:
        paint_title(painter, QRectF(0, top, PAGE_WIDTH, TITLE_HEIGHT), title, subtitle)
        table.paint(painter, QPointF(0, top + TITLE_HEIGHT), lines)
