"""The Gantt chart with its headline and its controls, kept in step with the document."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QMenu,
    QScrollBar,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.charts.gantt_view import GanttView, Spot
from garrhc_gui.document.document import Document
from garrhc_gui.drawing.framing import Extent, chart_with_past
from garrhc_gui.drawing.scene import Look, Scene
from garrhc_gui.panels.chart_controls import ChartControls
from garrhc_gui.panels.chart_filter import FilterBar
from garrhc_gui.panels.headline import Headline
from garrhc_gui.support.widgets import Banner
from garrhc_gui.support.wording import Bounds
from solver.analysis.batches import lot_names
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.search.result import Result

SCROLL_STEPS = 10_000
_STALE = "⚠ Out of date: the shop has changed since this schedule was made."
_HINT = "The schedule appears here.\nWhen the jobs on the left are complete, press Solve (F5)."


class ChartPanel(QWidget):
    improve_wanted = Signal()
    menu_opening = Signal(QMenu, object)  # to add to, and the Spot that was clicked

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.look = Look()
        self._bounds: tuple[Shop, Bounds] | None = None
        self._optimal: Schedule | None = None
        self._last_picked: OperationRef | None = None
        self.headline, self.view = Headline(), GanttView()
        self.view.hint = _HINT
        self.stale_note, self._banners = Banner(), QVBoxLayout()
        self.stale_note.add_button("Solve again", self.improve_wanted.emit, "Solve, starting from this schedule")
        self.add_banner(self.stale_note)
        self.bar_menu, self.chart_menu, self.menu = QMenu(self), QMenu(self), QMenu(self)

        self.controls, self.filter_bar = ChartControls(), FilterBar()
        self.rows, self.colour_by, self.find_job = self.controls.rows, self.controls.colour_by, self.controls.find_job
        self._across, self._down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        self._lay_out()

        self.rows.currentIndexChanged.connect(lambda: self.set_look(rows=self.rows.currentData()))
        self.colour_by.currentIndexChanged.connect(lambda: self.set_look(colour_by=self.colour_by.currentData()))
        self.find_job.textChanged.connect(self._find)
        self.filter_bar.changed.connect(self._filter_changed)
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
        layout.addWidget(self.controls, 2, 0, 1, 2)
        layout.addWidget(self.filter_bar, 3, 0, 1, 2)
        layout.addWidget(self.view, 4, 0)
        layout.addWidget(self._down, 4, 1)
        layout.addWidget(self._across, 5, 0)
        layout.setRowStretch(4, 1)
        self.view.setMinimumHeight(140)

    def set_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self._redraw()

    def show_filter(self, shown: bool) -> None:
        self.filter_bar.setVisible(shown)
        self._filter_changed()

    def set_bounds(self, shop: Shop, bounds: Bounds) -> None:
        """They hold for this very shop only."""
        self._bounds = shop, bounds

    def show_result(self, result: Result) -> None:
        self.set_bounds(result.schedule.shop, Bounds(result.lower_bound, result.tardiness_bound))
        self._optimal = result.schedule if result.status == "optimal" else None
        self._show_headline()

    def add_banner(self, banner: QWidget) -> None:
        self._banners.addWidget(banner)

    def _open_menu(self, place: QPoint, spot: Spot) -> None:
        # Not `clear`, after which PySide takes the standing actions for deleted.
        self.menu.deleteLater()
        self.menu = QMenu(self)
        self.menu_opening.emit(self.menu, spot)
        self.menu.addSeparator()
        self.menu.addActions((self.bar_menu if spot.ref else self.chart_menu).actions())
        self.menu.popup(place)

    def _opened(self) -> None:
        self._bounds = self._optimal = None
        self.find_job.clear()
        self.filter_bar.hide()
        self.look = replace(self.look, explained_job=None, shadow=None, moved=frozenset(), folded=None)
        self.view.framing = "opening"
        self._redraw()

    def _filter_changed(self) -> None:
        self.set_look(filter=self.filter_bar.filter)

    def _schedule_changed(self) -> None:
        self.stale_note.say(_STALE if self._document.out_of_date and not self._document.busy else "")
        if self._document.schedule is not (self.view.chart and self.view.chart.whole):
            self._redraw()
        else:
            self._show_headline()

    def _redraw(self) -> None:
        schedule = self._document.schedule
        if schedule:
            self.controls.offer_for(schedule.shop)
            self.filter_bar.offer_for(schedule.shop)
        else:
            self.filter_bar.hide()
        rows, colour_by = self.rows.currentData(), self.colour_by.currentData()
        self.look = replace(self.look, rows=rows, colour_by=colour_by, filter=self.filter_bar.filter)
        scene = Scene(schedule, self.look) if schedule else None
        self.view.selected = self._selected_in(scene)
        self.view.show_scene(scene)
        self._show_headline()
        self.controls.setVisible(schedule is not None)

    def _show_headline(self) -> None:
        document, schedule = self._document, self._document.schedule
        known = self._bounds[1] if schedule and self._bounds and self._bounds[0] is schedule.shop else None
        stored = schedule is document.project.schedule
        self.headline.show_schedule(
            schedule,
            known and known._replace(optimal=schedule is self._optimal),
            document.project.method if stored else document.project.settings.method,
            searching=not stored,
        )

    def _selected_in(self, scene: Scene | None) -> OperationRef | None:
        """For work that is not planned, or a whole job, that job's first bar. Of a split lot, the part last picked."""
        lot = self._document.selected_in(scene.whole.shop) if scene else None
        if scene is None or lot is None:
            return None
        if scene.whole[lot].machine:
            bars = scene.bars_of(lot)
            return self._last_picked if self._last_picked in bars else bars[0]
        planned = [(at.start, step) for step, at in enumerate(scene.schedule.placements[lot.job]) if at.machine]
        return OperationRef(lot.job, min(planned)[1]) if planned else None

    def _picked(self, ref: OperationRef | None) -> None:
        self._last_picked, scene = ref, self.view.chart
        names = lot_names(scene.shop, ref) if ref and scene else None
        if names == self._document.selection:
            self._selection_changed()
        self._document.select(names)

    def _selection_changed(self) -> None:
        self.view.selected = self._selected_in(self.view.chart)
        if self.view.selected:
            self.view.reveal(self.view.selected)
        self.view.viewport().update()

    def _find(self, text: str) -> None:
        wanted = text.strip().casefold()
        found = [name for name in self.controls.job_names.stringList() if wanted and wanted in name.casefold()]
        self._document.select((min(found, key=len), "") if found else None)

    def _ranges(self) -> list[tuple[QScrollBar, float, float, float]]:
        """Each scroll bar, with where the view begins in the whole, its length, and the whole's."""
        whole, own = chart_with_past(self.view.chart) if self.view.chart else Extent(0, 0, 0, 0), self.view.extent
        return [
            (self._across, own.begin - whole.begin, own.end - own.begin, whole.end - whole.begin),
            (self._down, own.top, own.bottom - own.top, whole.bottom),
        ]

    def _place_scroll_bars(self) -> None:
        for bar, first, length, whole in self._ranges():
            steps = SCROLL_STEPS / whole if whole else 0
            bar.blockSignals(True)
            bar.setRange(0, max(0, round(SCROLL_STEPS - length * steps)) if whole else 0)
            bar.setPageStep(min(SCROLL_STEPS, round(length * steps)))
            bar.setSingleStep(bar.pageStep() // 10 + 1)
            bar.setValue(min(SCROLL_STEPS, round(first * steps)))
            bar.blockSignals(False)
            # The lower one stays, or the rows would jump at the first zoom.
            bar.setVisible(bar.maximum() > 0 or (bar is self._across and whole > 0))

    def _scrolled(self) -> None:
        self.view.pan(
            *(
                (bar.value() / SCROLL_STEPS * whole - first) * (bar is self.sender())
                for bar, first, _, whole in self._ranges()
            )
        )
