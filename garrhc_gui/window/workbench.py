"""The window's parts, and what commands do with them. `MainWindow` adds the commands and the wiring."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QDeadlineTimer, QEventLoop, QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QSplitter,
    QStackedWidget,
    QWidget,
)

from garrhc_gui.dialogs.search_settings import SearchSettingsDialog
from garrhc_gui.document.document import Document
from garrhc_gui.document.recovery import Recovery
from garrhc_gui.panels.welcome import Welcome
from garrhc_gui.support.appearance import APPEARANCES, app_icon, apply_appearance
from garrhc_gui.support.places import Places
from garrhc_gui.support.widgets import APP_NAME, accepted, configured
from garrhc_gui.window.duration_box import DurationBox
from garrhc_gui.window.folds import PanelsFold, TablesFold

if TYPE_CHECKING:
    from garrhc_gui.tables.widgets.sheet_view import SheetView


class Workbench(QMainWindow):
    def __init__(self, places: Places, *, show_early: bool = False) -> None:
        super().__init__()
        configured(self, windowIcon=app_icon(), acceptDrops=True)
        self._settings, self._recovery = places.settings(), Recovery(places.recovery, self)
        self.document = document = Document(self)
        self.welcome, self._pages = Welcome(), QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(self._pages)
        room = self.screen().availableSize() - QSize(16, 40)  # less the frame, which Windows would leave off screen
        self.resize(QSize(1366, 800).boundedTo(room))
        self._restore("window", self.restoreGeometry)
        self.set_appearance(str(self._settings.value("appearance", APPEARANCES[0])))
        if show_early:
            self._show_welcome_now()
        # Loading these takes longer than all the rest of the start.
        from garrhc_gui.panels.chart_panel import ChartPanel
        from garrhc_gui.panels.details import Details
        from garrhc_gui.tables.editors import Editors
        from garrhc_gui.window.daily import Daily
        from garrhc_gui.window.hand_outs import HandOuts
        from garrhc_gui.window.plan_changes import PlanChanges
        from garrhc_gui.window.project_files import ProjectFiles
        from garrhc_gui.window.searching import Searching

        self.editors, self.chart, self.details = Editors(document), ChartPanel(document), Details(document)
        self._lay_out()
        self.duration = DurationBox(document)
        self.files = ProjectFiles(document, self, self._settings, self._recovery)
        self.searching = Searching(document, self)
        self.plan_changes = PlanChanges(document, self, self.searching)
        self.daily = Daily(document, self, self.files, self.searching, self.chart, self.details)
        self.hand_outs = HandOuts(document, self, self.files, self.chart.view)

    def _lay_out(self) -> None:
        down, across = (
            QSplitter(way, childrenCollapsible=False) for way in (Qt.Orientation.Vertical, Qt.Orientation.Horizontal)
        )
        self._splitters = {"across": across, "down": down}
        for splitter, parts, sizes in (
            (down, (self.chart, self.details), (470, 190)),
            (across, (self.editors, down), (640, 720)),
        ):
            for index, part in enumerate(parts):
                splitter.addWidget(part)
                splitter.setStretchFactor(index, sizes[index] // 200)
            splitter.setSizes(sizes)
        for name, splitter in self._splitters.items():
            self._restore(name, splitter.restoreState)
        self.tables_fold = TablesFold(across, self.editors, self.chart.view)
        self.panels_fold = PanelsFold(down, self.details)
        self._had_schedule = self._opened_for_search = False
        layout = QHBoxLayout(page := QWidget())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.tables_fold)
        layout.addWidget(across, 1)
        self._pages.addWidget(page)

    def _store_layout(self) -> None:
        """As it is unfolded."""
        self.tables_fold.unfold()
        self.panels_fold.unfold()
        for name, splitter in self._splitters.items():
            self._settings.setValue(f"layout/{name}", splitter.saveState())

    def _arrange_for_project(self) -> None:
        self._had_schedule = False
        self.panels_fold.fold()
        if self.document.schedule:
            self._make_room_for_chart()
            self.chart.view.setFocus()
        else:
            self.table_in_view().setFocus()

    def _show_search(self) -> None:
        self._opened_for_search = self.panels_fold.folded
        self.show_panel(self.details.progress)

    def _make_room_for_chart(self) -> None:
        """The tables fold for a project's first schedule only. A planner who brings them back is working in them."""
        has_schedule = self.document.schedule is not None
        if has_schedule != self._had_schedule and self.has_project:
            self._had_schedule = has_schedule
            (self.tables_fold.fold if has_schedule else self.tables_fold.unfold)()
        if self._opened_for_search and not self.document.busy:
            self._opened_for_search = False
            if self.details.currentWidget() is self.details.progress and not self.chart.view.has_room_to_spare:
                self.panels_fold.fold()

    def _restore(self, name: str, restore: Callable[[QByteArray], object]) -> None:
        if isinstance(state := self._settings.value(f"layout/{name}"), QByteArray):
            restore(state)

    def _show_welcome_now(self) -> None:
        """Clicks wait in the queue until the rest is built."""
        self.setWindowTitle(APP_NAME)
        self.show()
        deadline = QDeadlineTimer(100)
        while not (self.windowHandle().isExposed() or deadline.hasExpired()):
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    @property
    def has_project(self) -> bool:
        return self._pages.currentWidget() is not self.welcome

    def run_command(self, command: Callable[[], object]) -> None:
        self.editors.current_view().finish_editing()
        command()

    def show_panel(self, panel: QWidget) -> None:
        self.details.bring_up(panel)
        self.panels_fold.unfold()

    def table_in_view(self) -> "SheetView":
        self.tables_fold.unfold()
        return self.editors.current_view()

    def explain_selection(self) -> None:
        self.show_panel(self.details.why)

    def estimate(self) -> None:
        self.show_panel(self.details.what_helps)
        self.searching.estimate(self.details.what_helps.overtime_day())

    def copy(self) -> None:
        (self.hand_outs.copy_chart if self.chart.view.hasFocus() else self.editors.current_view().copy)()

    def paste(self) -> None:
        if self.has_project:
            self.table_in_view().paste()
        else:
            self.files.import_text(QApplication.clipboard().text())

    def show_table(self, number: int) -> None:
        self.editors.tabs.setCurrentIndex(number)
        self.table_in_view().setFocus()

    def focus_next_pane(self) -> None:
        problems = [self.editors.problems] * self.editors.problems.isVisible()
        panes: list[QWidget] = [
            *self.editors.views_in_tab(),
            *self.editors.prompts.in_view(),
            *problems,
            self.chart.view,
            self.details.tabBar(),
        ]
        current = next((index for index, pane in enumerate(panes) if pane.hasFocus()), -1)
        panes[(current + 1) % len(panes)].setFocus()

    def edit_search_settings(self) -> None:
        dialog = SearchSettingsDialog(self.document.project.settings, self)
        if accepted(dialog) and (settings := dialog.settings()) != self.document.project.settings:
            self.document.edit("Change search settings", settings=settings)

    def set_appearance(self, appearance: str) -> None:
        self._appearance = appearance if appearance in APPEARANCES else APPEARANCES[0]
        self._follow_system()

    def _follow_system(self) -> None:
        apply_appearance(self._appearance, self)
