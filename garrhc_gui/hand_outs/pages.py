"""The printed plan: the chart over as many pages as it needs, then a work list per machine."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QIODevice, QLineF, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from garrhc_gui.charts.canvas import Viewport
from garrhc_gui.charts.colours import LIGHT
from garrhc_gui.charts.framing import Extent, whole_chart
from garrhc_gui.charts.legend import Legend
from garrhc_gui.charts.painting import AXIS_HEIGHT, ChartPainter, row_label_width
from garrhc_gui.charts.scene import Scene
from garrhc_gui.charts.signs import chart_font
from garrhc_gui.hand_outs.pictures import TITLE_HEIGHT, headline_of, paint_title, width_for_labels
from garrhc_gui.support.wording import counted
from solver.analysis.times import when
from solver.formats.files import Pulse, pulsing
from solver.formats.numbers import number_text
from solver.formats.schedule_tables import work_lists
from solver.model.checker import checked
from solver.model.rows import OperationRef

# Pages are laid out in the pixels of a screen: an A4 sheet within its margins is about this wide.
PAGE_WIDTH = 1040
MARGINS_IN_MILLIMETRES = QMarginsF(12, 12, 12, 10)
FOOTER_HEIGHT, LINE_HEIGHT = 22, 24
THINNEST_ROW, THICKEST_ROW = 20, 60
MOST_PAGES_ACROSS = 12
_COLUMNS = {"Start": 0.14, "End": 0.14, "Job": 0.18, "Operation": 0.15, "Quantity": 0.07, "Details": 0.27, "Done": 0.05}
_Page = Callable[[QPainter], None]


def write_pdf(scene: Scene, target: QIODevice, pulse: Pulse) -> None:
    writer = QPdfWriter(target)
    writer.setTitle(scene.shop.name or "Schedule")
    writer.setCreator("GA-RRHC Scheduler")
    writer.setResolution(96)
    writer.setPageLayout(
        QPageLayout(
            QPageSize(QPageSize.PageSizeId.A4),
            QPageLayout.Orientation.Landscape,
            MARGINS_IN_MILLIMETRES,
            QPageLayout.Unit.Millimeter,
        )
    )
    pages = Pages(scene, writer)
    with QPainter(writer) as painter:
        pages.paint(painter, pulse)


class Pages:
    def __init__(self, scene: Scene, device: QPagedPaintDevice) -> None:
        checked(scene.schedule)
        self._device, self._zoom = device, device.width() / PAGE_WIDTH
        self._sheet = QRectF(0, 0, PAGE_WIDTH, device.height() / self._zoom - FOOTER_HEIGHT)
        self._pages = [*_chart_pages(scene, self._sheet), *_list_pages(scene, self._sheet)]
        self.total, wanted = len(self._pages), device.pageRanges()
        self.numbers = [number for number in range(1, self.total + 1) if wanted.isEmpty() or wanted.contains(number)]

    def paint(self, painter: QPainter, pulse: Pulse) -> None:
        painter.scale(self._zoom, self._zoom)
        footer = QRectF(0, self._sheet.bottom(), PAGE_WIDTH, FOOTER_HEIGHT)
        for number in pulsing(self.numbers, pulse):
            if number != self.numbers[0]:
                self._device.newPage()
            painter.setFont(QApplication.font())
            self._pages[number - 1](painter)
            painter.setFont(chart_font(painter.font(), 10))
            painter.setPen(LIGHT.faint_ink)
            painter.drawText(
                footer, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, f"Page {number} of {self.total}"
            )


def _chart_pages(scene: Scene, sheet: QRectF) -> Iterator[_Page]:
    whole, font = whole_chart(scene), QApplication.font()
    label_width = row_label_width(scene, font, 260)
    legend = Legend(scene, LIGHT, font, PAGE_WIDTH - label_width, with_jobs=True)
    area = sheet.adjusted(label_width, TITLE_HEIGHT + AXIS_HEIGHT, -6, -legend.height - 8)
    across = min(MOST_PAGES_ACROSS, max(1, round(width_for_labels(scene, whole) / area.width())))
    down = math.ceil(whole.bottom * THINNEST_ROW / area.height())
    tops = scene.geometry.row_top
    row_cuts = np.unique(tops[np.searchsorted(tops, np.linspace(0, tops[-1], down + 1))]).tolist()
    time_cuts = np.linspace(whole.begin, whole.end, across + 1).tolist()
    row_height = min(THICKEST_ROW, area.height() / max(np.diff(row_cuts)))

    def page(extent: Extent, painter: QPainter) -> None:
        own = QRectF(area.left(), area.top(), area.width(), (extent.bottom - extent.top) * row_height)
        paint_title(painter, sheet.adjusted(8, 0, 0, 0), scene.shop.name or "Schedule", headline_of(scene))
        ChartPainter(painter, scene, Viewport(own, *extent), LIGHT).paint(label_width)
        legend.paint(painter, own.bottomLeft() + QPointF(0, 8))

    for top, bottom in pairwise(row_cuts):
        for begin, end in pairwise(time_cuts):
            yield partial(page, Extent(begin, end, top, bottom))


def _list_pages(scene: Scene, sheet: QRectF) -> Iterator[_Page]:
    lines = max(1, int((sheet.height() - TITLE_HEIGHT) // LINE_HEIGHT) - 1)
    for machine, refs in work_lists(scene.schedule).items():
        for first in range(0, len(refs), lines):
            subtitle = "  ·  ".join(
                filter(None, (scene.shop.name, counted(len(refs), "operation"), "continued" if first else ""))
            )
            yield partial(_list_page, scene, sheet, f"Work list: {machine}", subtitle, refs[first : first + lines])


def _list_page(
    scene: Scene, sheet: QRectF, title: str, subtitle: str, refs: list[OperationRef], painter: QPainter
) -> None:
    paint_title(painter, sheet, title, subtitle)
    for line, cells in enumerate([list(_COLUMNS), *(work_list_cells(scene, ref) for ref in refs)]):
        top, left = TITLE_HEIGHT + line * LINE_HEIGHT, 0.0
        painter.setFont(chart_font(painter.font(), 12, bold=not line))
        painter.setPen(LIGHT.ink)
        for text, share in zip(cells, _COLUMNS.values(), strict=True):
            shown = painter.fontMetrics().elidedText(
                " ".join(text.split()), Qt.TextElideMode.ElideMiddle, round(share * PAGE_WIDTH) - 8
            )
            painter.drawText(QPointF(left, top + 16), shown)
            left += share * PAGE_WIDTH
        if line and not cells[-1]:  # work that is on record as done has its tick
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(PAGE_WIDTH * (1 - _COLUMNS["Done"]), top + 6, 12, 12))
        painter.setPen(LIGHT.rule if line else LIGHT.ink)
        painter.drawLine(QLineF(0, top + LINE_HEIGHT, PAGE_WIDTH, top + LINE_HEIGHT))


def work_list_cells(scene: Scene, ref: OperationRef) -> list[str]:
    shop, placed = scene.shop, scene.schedule[ref]
    job, operation = shop.jobs[ref.job], shop.operation(ref)
    details = ", ".join(filter(None, (job.product, operation.description, operation.family)))
    return [
        when(shop.scale, placed.start),
        when(shop.scale, placed.end),
        job.name,
        operation.name,
        number_text(job.quantity),
        details,
        "✓" * shop.is_done(operation),
    ]
