"""A hand-out in small: its pages, its picture, or the first rows of its table."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSpinBox,
    QStackedWidget,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.pages import Pages, a4_landscape
from garrhc_gui.hand_outs.pictures import Picture
from garrhc_gui.support.colours import LIGHT
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import configured, plain_label
from garrhc_gui.support.wording import counted
from solver.formats.schedule_tables import operations_table
from solver.formats.writers.delimited import cell_text
from solver.model.errors import CancelledError

Shown = Literal["pages", "picture", "web page", "table"]
MOST_ROWS, PAPER_MARGIN = 200, 30
_WAITING = "Making the preview…"


class _Sheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._drawing: tuple[QSizeF, Callable[[QPainter], None], float] | None = None

    def show_drawing(self, size: QSizeF, paint: Callable[[QPainter], None], margin: float = 0) -> None:
        self._drawing = size, paint, margin
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._drawing:
            size, paint, margin = self._drawing
            paper = QRectF(0, 0, size.width(), size.height()).adjusted(-margin, -margin, margin, margin)
            zoom = min((self.width() - 2) / paper.width(), (self.height() - 2) / paper.height())
            with QPainter(self) as painter:
                painter.translate(self.width() / 2, self.height() / 2)
                painter.scale(zoom, zoom)
                painter.translate(-paper.center())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(LIGHT.faint_ink)
                painter.setBrush(LIGHT.paper)
                painter.drawRect(paper)
                paint(painter)


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._pages: Pages | None = None
        self._sheet, self.table = _Sheet(), configured(QTableWidget(), accessibleName="Preview")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.message = configured(plain_label(wrap=True), alignment=Qt.AlignmentFlag.AlignCenter)
        self.note, self._stack = plain_label(faint=True), QStackedWidget()
        self.page = configured(
            QSpinBox(), prefix="Page ", minimum=1, accessibleName="Page of the preview", visible=False
        )
        self.page.valueChanged.connect(self._turn)
        for widget in (self.message, self._sheet, self.table):
            self._stack.addWidget(widget)
        layout, foot = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        foot.addWidget(self.page)
        foot.addWidget(self.note, 1)
        layout.addWidget(self._stack, 1)
        layout.addLayout(foot)

    def say(self, text: str) -> None:
        self.message.setText(text)
        self.note.clear()
        self.page.hide()
        self._stack.setCurrentWidget(self.message)

    def show_hand_out(self, hand_out: HandOut, shown: Shown) -> None:
        try:
            if shown == "table":
                self._show_table(hand_out)
            elif shown == "pages":
                self._pages = wait_for(self, _WAITING, partial(Pages, hand_out, a4_landscape()))
                self.note.setText(f"of {self._pages.total:,}")
                self.page.setMaximum(self._pages.total)
                self._turn()
            else:
                picture = wait_for(self, _WAITING, lambda _: Picture(hand_out))
                self._sheet.show_drawing(QSizeF(picture.size), picture.paint)
                self.note.setText("The page also has a search for a job, and the work lists." * (shown == "web page"))
        except CancelledError:
            self.say("No preview was made.")
        else:
            self.page.setVisible(shown == "pages")
            self._stack.setCurrentWidget(self.table if shown == "table" else self._sheet)

    def _turn(self) -> None:
        if pages := self._pages:
            self._sheet.show_drawing(pages.size, partial(pages.paint_page, number=self.page.value()), PAPER_MARGIN)

    def _show_table(self, hand_out: HandOut) -> None:
        refs = hand_out.scope.refs(hand_out.schedule)
        headers, *rows = operations_table(hand_out.schedule, refs[:MOST_ROWS])
        self.table.setRowCount(len(rows))
        self.table.setColumnCount(len(headers))
        self.table.setHorizontalHeaderLabels([cell_text(header) for header in headers])
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                self.table.setItem(row, column, QTableWidgetItem(cell_text(value)))
        self.table.resizeColumnsToContents()
        self.note.setText(
            counted(len(refs), "operation") + f", of which the first {MOST_ROWS}" * (len(refs) > MOST_ROWS)
        )
