"""The tabs under the chart. Only the one in view is kept up to date."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTabWidget

from garrhc_gui.charts.load_plot import LoadPlot
from garrhc_gui.charts.progress_plot import ProgressPlot
from garrhc_gui.document.document import Document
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

    def show_schedule(self, schedule: Schedule | None) -> None:
        ref = self._document.selected_in(schedule.shop) if schedule else None
        self.say(
            explain(schedule, Chains(schedule).of_job(ref.job))
            if schedule and ref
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
        self.changes = Sentences("What re-planning changed")
        for title, panel in {
            "Progress": self.progress,
            "Schedule": self.schedule_list,
            "Why?": self.why,
            "Machine load": self.load,
            "What helps": self.what_helps,
            "Saved plans": self.plans,
            "Changes": self.changes,
        }.items():
            self.addTab(panel, title)
        self.show_changes([])
        self.currentChanged.connect(self._refresh)
        document.schedule_changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        document.opened.connect(self._opened)
        document.plans_changed.connect(self._plans_changed)

    def _plans_changed(self) -> None:
        if self._document.project.plans:
            self.setCurrentWidget(self.plans)

    def show_changes(self, sentences: list[str]) -> None:
        self.setTabVisible(self.indexOf(self.changes), bool(sentences))
        if sentences:
            self.changes.say(sentences)
            self.setCurrentWidget(self.changes)

    def _opened(self) -> None:
        self.show_changes([])
        self.progress.begin(self._document.shop)
        self.setCurrentWidget(self.schedule_list if self._document.schedule else self.progress)

    def _refresh(self) -> None:
        panel, schedule = self.currentWidget(), self._document.schedule
        state = panel, self._document.selection if panel is self.why else None
        changed = state != self._shown or schedule is not self._shown_schedule
        if changed and isinstance(panel, ScheduleList | LoadPlot | Why | WhatHelps | SavedPlans):
            panel.show_schedule(schedule)
        self._shown, self._shown_schedule = state, schedule
