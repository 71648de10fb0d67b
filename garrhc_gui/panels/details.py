"""The tabs under the chart. Only the one in view is kept up to date."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTabWidget, QWidget

from garrhc_gui.charts.load_plot import LoadPlot
from garrhc_gui.charts.progress_plot import ProgressPlot
from garrhc_gui.document.document import Document
from garrhc_gui.panels.changes import ChangesPanel
from garrhc_gui.panels.late_jobs import LateJobs
from garrhc_gui.panels.saved_plans import SavedPlans
from garrhc_gui.panels.schedule_list import ScheduleList
from garrhc_gui.panels.what_helps import WhatHelps
from garrhc_gui.support.widgets import configured
from solver.analysis.chain import Chains
from solver.analysis.explanation import explain
from solver.model.schedule import Schedule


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
            explain(schedule, Chains(schedule).of_job(index))
            if schedule and index is not None
            else ["Click a job in the chart to see why it finishes when it does."]
        )


class Details(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        configured(self, documentMode=True, accessibleName="Details of the schedule")
        self._document = document
        self._shown: object = ()
        self._shown_schedule: Schedule | None = None
        self.progress, self.schedule_list, self.load = ProgressPlot(), ScheduleList(document), LoadPlot()
        self.why, self.what_helps, self.plans = Why(document), WhatHelps(document), SavedPlans(document)
        self.changes = ChangesPanel(document)
        self.late_jobs = LateJobs(document)
        for title, panel in {
            "Progress": self.progress,
            "Schedule": self.schedule_list,
            "Late jobs": self.late_jobs,
            "Why?": self.why,
            "Machine load": self.load,
            "What helps": self.what_helps,
            "Saved plans": self.plans,
            "Changes": self.changes,
        }.items():
            self.addTab(panel, title)
        self._refresh()
        self.currentChanged.connect(self._refresh)
        document.schedule_changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        document.opened.connect(self._opened)
        document.plans_changed.connect(self._plans_changed)

    def _plans_changed(self) -> None:
        if self._document.project.plans:
            self.setCurrentWidget(self.plans)

    def show_changes(self) -> None:
        if self._document.changes:
            self.setCurrentWidget(self.changes)

    def _offer(self, panel: QWidget, offered: bool) -> None:
        if self.isTabVisible(index := self.indexOf(panel)) != offered:
            if self.currentWidget() is panel:
                self.setCurrentWidget(self.schedule_list)
            self.setTabVisible(index, offered)

    def _opened(self) -> None:
        self.why.job = None
        self.progress.begin(self._document.shop)
        self.setCurrentWidget(self.schedule_list if self._document.schedule else self.progress)

    def _refresh(self) -> None:
        schedule, project = self._document.schedule, self._document.project
        self._offer(self.changes, bool(project.schedule and project.before))
        self._offer(self.late_jobs, bool(schedule and any(job.due is not None for job in schedule.shop.jobs)))
        panel = self.currentWidget()
        state = panel, self.why.job if panel is self.why else None, id(project.before)
        changed = state != self._shown or schedule is not self._shown_schedule
        if changed and isinstance(
            panel, ScheduleList | LoadPlot | Why | WhatHelps | SavedPlans | ChangesPanel | LateJobs
        ):
            panel.show_schedule(schedule)
        self._shown, self._shown_schedule = state, schedule
