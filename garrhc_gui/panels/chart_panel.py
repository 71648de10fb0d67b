"""The Gantt chart with its headline and its controls, kept in step with the document."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QPoint, QSize, QStringListModel, Qt, Signal
from PySide6.QtWidgets import (
    QCompleter,
    QGridLayout,
    QLineEdit,
    QMenu,
    QScrollBar,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.charts.gantt_view import GanttView, Spot
from garrhc_gui.charts.scene import Look, Scene
from garrhc_gui.document.document import Document
from garrhc_gui.panels.headline import Headline
from garrhc_gui.support.widgets import Banner, choice_box, configured
from solver.model.rows import OperationRef
from solver.model.shop import Shop
from solver.search.result import Result

SCROLL_STEPS = 10_000
_STALE = "⚠ Out of date: the shop has changed since this schedule was made."
_HINT = "The schedule appears here.\nEnter your jobs on the left, then press Solve (F5)."


class ChartPanel(QWidget):
    improve_wanted = Signal()
    menu_opening = Signal(QMenu, object)  # to add to, and the Spot that was clicked

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.look = Look()
        self._bounds: tuple[Shop, tuple[float, float]] | None = None
        self.headline, self.view = Headline(), GanttView()
        self.view.hint = _HINT
        self.stale_note, self._banners = Banner(), QVBoxLayout()
        self.stale_note.add_button("Update it", self.improve_wanted.emit, "Solve, starting from this schedule")
        self.add_banner(self.stale_note)
        self.standing_menu, self.menu = QMenu(self), QMenu(self)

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
        self.view.menu_wanted.connect(self._open_menu)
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
        layout.addWidget(self.headline, 0, 0, 1, 2)
        layout.addLayout(self._banners, 1, 0, 1, 2)
        layout.addWidget(self.tools, 2, 0, 1, 2)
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

    def show_result(self, result: Result) -> None:
        self.set_bounds(result.schedule.shop, result.lower_bound, result.tardiness_bound)

    def add_banner(self, banner: QWidget) -> None:
        self._banners.addWidget(banner)

    def _open_menu(self, place: QPoint, spot: Spot) -> None:
        self.menu.clear()
        self.menu_opening.emit(self.menu, spot)
        self.menu.addSeparator()
        self.menu.addActions(self.standing_menu.actions())
        self.menu.popup(place)

    def _opened(self) -> None:
        self._bounds = None
        self.find_job.clear()
        self.set_look(explained_job=None, shadow=None, moved=frozenset())
        self.view.fit()

    def _schedule_changed(self) -> None:
        self.stale_note.say(_STALE if self._document.out_of_date and not self._document.busy else "")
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
