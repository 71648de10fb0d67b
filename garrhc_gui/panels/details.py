"""The tabs under the chart. Only the one in view is kept up to date."""

from typing import Protocol, runtime_checkable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTabWidget, QWidget

from garrhc_gui.charts.load_plot import LoadPlot
from garrhc_gui.charts.progress_plot import ProgressPlot
from garrhc_gui.document.document import Document
from garrhc_gui.panels.changes import ChangesPanel
from garrhc_gui.panels.kept import KeptPanel
from garrhc_gui.panels.late_jobs import LateJobs
from garrhc_gui.panels.load_grid import LoadGrid
from garrhc_gui.panels.saved_plans import SavedPlans
from garrhc_gui.panels.schedule_list import ScheduleList
from garrhc_gui.panels.shipping import Shipping
from garrhc_gui.panels.shortages import Shortages
from garrhc_gui.panels.views import Views
from garrhc_gui.panels.what_helps import WhatHelps
from garrhc_gui.support.widgets import configured
from solver.analysis.explanation import explain_job
from solver.model.schedule import Schedule
from solver.planning.issuing import plan_to_compare


class Sentences(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        configured(self, accessibleName=name, wordWrap=True, spacing=2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)

    def say(self, sentences: list[str]) -> None:
        self.clear()
        self.addItems(sentences)
        font = self.font()
        font.setBold(len(sentences) > 1)
        self.item(0).setFont(font)


class Why(Sentences):
    def __init__(self, document: Document) -> None:
        super().__init__("Why a job finishes when it does")
        self._document = document
        self.job: str | None = None  # the last one asked about: a search, or a click beside the bars, does not end that
        document.selection_changed.connect(self._follow_selection)

    def _follow_selection(self) -> None:
        if self._document.selection:
            self.job = self._document.selection[0]

    def show_schedule(self, schedule: Schedule | None) -> None:
        index = (
            next((index for index, job in enumerate(schedule.shop.jobs) if job.name == self.job), None)
            if schedule
            else None
        )
        self.say(
            explain_job(schedule, index)
            if schedule and index is not None
            else ["Click a job in the chart to see why it finishes when it does."]
        )


@runtime_checkable
class _ShowsSchedule(Protocol):
    def show_schedule(self, schedule: Schedule | None, /) -> None: ...


class Details(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        configured(self, documentMode=True, accessibleName="Details of the schedule")
        self._document = document
        self._shown: object = ()
        self._shown_schedule: Schedule | None = None
        self.progress, self.schedule_list, self.load = ProgressPlot(), ScheduleList(document), LoadPlot()
        self.why, self.what_helps, self.plans = Why(document), WhatHelps(document), SavedPlans(document)
        self.late_jobs, self.shipping, self.shortages = LateJobs(document), Shipping(document), Shortages(document)
        self.changes, self.kept = ChangesPanel(document), KeptPanel(document)
        self.load_grids = by_week, by_day = LoadGrid(document, "week"), LoadGrid(document, "day")
        self._deliveries = Views(
            "Deliveries", {"Late jobs": self.late_jobs, "What ships": self.shipping, "Shortages": self.shortages}
        )
        self._loads = Views("Load", {"By week": by_week, "By day": by_day, "Machine load": self.load})
        self._floor = Views("Issued plan", {"Changes": self.changes, "Plan kept": self.kept})
        self._groups = self._deliveries, self._loads, self._floor
        for title, panel in (
            ("Progress", self.progress),
            ("Schedule", self.schedule_list),
            ("", self._deliveries),
            ("Why?", self.why),
            ("", self._loads),
            ("What helps", self.what_helps),
            ("Saved plans", self.plans),
            ("", self._floor),
        ):
            self.addTab(panel, title)
        self._refresh()
        for signal in (self.currentChanged, document.schedule_changed, document.selection_changed):
            signal.connect(self._refresh)
        for group in self._groups:
            group.changed.connect(self._show_current)
        document.opened.connect(self._opened)
        document.plans_changed.connect(self._plans_changed)

    def bring_up(self, panel: QWidget) -> None:
        group = next((own for own in self._groups if own.isAncestorOf(panel)), None)
        if group:
            group.choose(panel)
        self.setCurrentWidget(group or panel)

    def _plans_changed(self) -> None:
        if self._document.project.plans:
            self.setCurrentWidget(self.plans)

    def show_changes(self) -> None:
        if self._document.changes:
            self.bring_up(self.changes)

    def _opened(self) -> None:
        self.why.job = None
        self.progress.begin(self._document.shop)
        self.setCurrentWidget(self.schedule_list if self._document.schedule else self.progress)

    def _refresh(self) -> None:
        schedule, project = self._document.schedule, self._document.project
        has_dates = schedule and schedule.shop.start
        has_dues = schedule and any(job.due is not None for job in schedule.shop.jobs)
        self._deliveries.offer(has_dues, has_dates and has_dues, schedule and schedule.shop.needs)
        self._loads.offer(has_dates, has_dates, True)
        self._floor.offer(project.schedule and plan_to_compare(project), project.schedule and project.issued)
        for group in self._groups:
            index = self.indexOf(group)
            if self.tabText(index) != group.title or self.isTabVisible(index) != bool(group.title):
                self.setTabText(index, group.title)
                if not group.title and self.currentWidget() is group:
                    self.setCurrentWidget(self.schedule_list)
                self.setTabVisible(index, bool(group.title))
        self._show_current()

    def _show_current(self) -> None:
        schedule, project, panel = self._document.schedule, self._document.project, self.currentWidget()
        panel = panel.current if isinstance(panel, Views) else panel
        state = panel, self.why.job if panel is self.why else None, id(project.before), id(project.issued)
        if (state != self._shown or schedule is not self._shown_schedule) and isinstance(panel, _ShowsSchedule):
            panel.show_schedule(schedule)
        self._shown, self._shown_schedule = state, schedule
