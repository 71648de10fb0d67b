"""The Gantt chart with its headline and its controls, kept in step with the document."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSize, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QFrame, QGridLayout, QHBoxLayout, QLineEdit, QScrollBar, QToolBar, QWidget

from garrhc_gui.charts.gantt_view import GanttView
from garrhc_gui.charts.scene import Look, Scene
from garrhc_gui.document.document import Document
from garrhc_gui.panels.headline import Headline
from garrhc_gui.support.widgets import button, choice_box, configured, plain_label
from solver.model.rows import OperationRef
from solver.model.shop import Shop

SCROLL_STEPS = 10_000
_HINT = "The schedule appears here.\nEnter your jobs on the left, then press Solve (F5)."


class ChartPanel(QWidget):
    improve_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.look = Look()
        self._bounds: tuple[Shop, tuple[float, float]] | None = None
        self.headline, self.view = Headline(), GanttView()
        self.view.hint = _HINT
        self.stale_note = configured(
            QFrame(),
            frameShape=QFrame.Shape.StyledPanel,
            styleSheet="QFrame { background: rgba(238, 190, 60, 70) } QLabel { background: none }",
        )
        note = QHBoxLayout(self.stale_note)
        note.setContentsMargins(8, 3, 4, 3)
        note.addWidget(plain_label("⚠ Out of date: the shop has changed since this schedule was made.", wrap=True), 1)
        note.addWidget(button("Update it", self.improve_wanted.emit, "Solve, starting from this schedule"))

        self.rows = choice_box("Rows", (("Rows: machines", "machine"), ("Rows: jobs", "job")))
        self.colour_by = choice_box(
            "Colour", ((f"Colour: {what}", what) for what in ("job", "family", "lateness", "slack"))
        )
        self.find_job = configured(
            QLineEdit(), placeholderText="Find a job", accessibleName="Find a job", maximumWidth=150
        )
        self._job_names = QStringListModel(self)
        completer = QCompleter(
            self._job_names,
            self,
            caseSensitivity=Qt.CaseSensitivity.CaseInsensitive,
            filterMode=Qt.MatchFlag.MatchContains,
        )
        self.find_job.setCompleter(completer)
        self.tools = configured(
            QToolBar(), iconSize=QSize(18, 18), styleSheet="QToolBar { spacing: 4px; border: none }"
        )
        for widget in (self.rows, self.colour_by, self.find_job):
            self.tools.addWidget(widget)
        self._across, self._down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        self._lay_out()

        self.rows.currentIndexChanged.connect(lambda: self.set_look(rows=self.rows.currentData()))
        self.colour_by.currentIndexChanged.connect(lambda: self.set_look(colour_by=self.colour_by.currentData()))
        self.find_job.textChanged.connect(self._find)
        self.view.picked.connect(self._picked)
        self.view.range_changed.connect(self._place_scroll_bars)
        self._across.valueChanged.connect(self._scrolled)
        self._down.valueChanged.connect(self._scrolled)
        document.schedule_changed.connect(self._schedule_changed)
        document.busy_changed.connect(self._schedule_changed)
        document.selection_changed.connect(self._selection_changed)
        document.opened.connect(self._opened)
        self._redraw()
        self._schedule_changed()

    def _lay_out(self) -> None:
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.setSpacing(2)
        for row, widget in enumerate((self.headline, self.stale_note, self.tools)):
            layout.addWidget(widget, row, 0, 1, 2)
        layout.addWidget(self.view, 3, 0)
        layout.addWidget(self._down, 3, 1)
        layout.addWidget(self._across, 4, 0)
        layout.setRowStretch(3, 1)
        self.view.setMinimumHeight(140)

    def set_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self._redraw(keep_range="rows" not in changes)

    def set_bounds(self, shop: Shop, makespan: float, tardiness: float) -> None:
        """They hold for this very shop only."""
        self._bounds = shop, (makespan, tardiness)

    def _opened(self) -> None:
        self._bounds = None
        self.find_job.clear()
        self.set_look(explained_job=None, shadow=None)
        self.view.fit()

    def _schedule_changed(self) -> None:
        self.stale_note.setVisible(self._document.out_of_date and not self._document.busy)
        if self._document.schedule is not (self.view.chart and self.view.chart.schedule):
            self._redraw()

    def _redraw(self, *, keep_range: bool = True) -> None:
        schedule, bounds = self._document.schedule, self._bounds
        self.view.selected = self._document.selected_in(schedule.shop) if schedule else None
        self.view.show_scene(
            Scene(schedule, self.look) if schedule else None, keep_range=keep_range and self.view.chart is not None
        )
        self.headline.show_schedule(schedule, bounds[1] if schedule and bounds and bounds[0] is schedule.shop else None)
        self.tools.setVisible(schedule is not None)
        if (names := [job.name for job in schedule.shop.jobs] if schedule else []) != self._job_names.stringList():
            self._job_names.setStringList(names)

    def _picked(self, ref: OperationRef | None) -> None:
        shop = self.view.chart.shop if self.view.chart else None
        self._document.select((shop.jobs[ref.job].name, shop.operation(ref).name) if ref and shop else None)

    def _selection_changed(self) -> None:
        self.view.selected = self._document.selected_in(self.view.chart.shop) if self.view.chart else None
        if self.view.selected:
            self.view.reveal(self.view.selected)
        self.view.viewport().update()

    def _find(self, text: str) -> None:
        wanted = text.strip().casefold()
        found = [name for name in self._job_names.stringList() if wanted and wanted in name.casefold()]
        self._document.select((min(found, key=len), "") if found else None)

    def _place_scroll_bars(self) -> None:
        geometry, (begin, end, top, bottom) = self.view.chart and self.view.chart.geometry, self.view.extent
        ranges = (
            (self._across, begin, end, geometry.last_tick if geometry else 0),
            (self._down, top, bottom, geometry.height if geometry else 0),
        )
        for bar, first, last, whole in ranges:
            steps = SCROLL_STEPS / whole if whole else 0
            bar.blockSignals(True)
            bar.setRange(0, max(0, round(SCROLL_STEPS - (last - first) * steps)) if whole else 0)
            bar.setPageStep(round((last - first) * steps))
            bar.setSingleStep(bar.pageStep() // 10 + 1)
            bar.setValue(round(first * steps))
            bar.blockSignals(False)
            # The lower one stays, or the rows would jump at the first zoom.
            bar.setVisible(bar.maximum() > 0 or (bar is self._across and whole > 0))

    def _scrolled(self) -> None:
        if self.view.chart:
            geometry, extent = self.view.chart.geometry, self.view.extent
            if self.sender() is self._across:
                self.view.pan(self._across.value() / SCROLL_STEPS * geometry.last_tick - extent.begin, 0)
            else:
                self.view.pan(0, self._down.value() / SCROLL_STEPS * geometry.height - extent.top)
