"""The main window: wiring only."""

from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QCursor, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import (
    QApplication,
    QMenu,
    QProgressBar,
    QSizePolicy,
    QToolTip,
)

import solver
from garrhc_gui.support.long_work import is_waiting
from garrhc_gui.support.places import Places
from garrhc_gui.support.widgets import APP_NAME, application, configured, plain_label, plain_tooltip, tell
from garrhc_gui.support.wording import Bounds
from garrhc_gui.window.command_set import BUSY, IDLE, PROJECT, SCHEDULE, SELECTION
from garrhc_gui.window.workbench import Workbench


def _take_as_copy(event: QDropEvent) -> None:
    """Shift proposes a move, after which the file manager would delete the file."""
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()


class MainWindow(Workbench):
    def __init__(self, places: Places, *, show_early: bool = False) -> None:
        super().__init__(places, show_early=show_early)
        from garrhc_gui.window.commands import Commands  # it loads most of the app, so after the window is up

        self.commands = Commands(self)
        self.status, self._progress_bar = (
            plain_label(),
            configured(QProgressBar(), maximumWidth=180, maximumHeight=14, textVisible=False, visible=False),
        )
        self._lay_out_status()
        self._connect_files()
        self._connect_search()
        self._connect_panels()
        self.commands.actions[self._appearance].setChecked(True)
        self._files_changed()
        self._update_commands()

    def _lay_out_status(self) -> None:
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.statusBar().addWidget(self._progress_bar)
        self.statusBar().addWidget(self.status, 1)

    def _connect_files(self) -> None:
        files = self.files
        self.welcome.new_wanted.connect(files.new)
        self.welcome.open_wanted.connect(files.choose_and_open)
        self.welcome.example_wanted.connect(files.open_example)
        self.welcome.file_wanted.connect(files.open, Qt.ConnectionType.QueuedConnection)
        self.editors.operations.table_pasted.connect(files.import_text)
        files.about_to_replace.connect(self.searching.finish)
        files.changed.connect(self._files_changed)
        self.document.opened.connect(self._opened)
        application().commitDataRequest.connect(self._session_ends)
        for signal in (files.status, self._recovery.failed, self.plan_changes.status, self.daily.status):
            signal.connect(self.status.setText)

    def _connect_search(self) -> None:
        searching, document = self.searching, self.document
        searching.began.connect(self._search_began)
        searching.progressed.connect(self._search_progressed)
        searching.status.connect(self._show_status)
        searching.solved.connect(self.chart.show_result)
        searching.estimated.connect(self.details.what_helps.show_suggestions)
        searching.blocked.connect(self.editors.jump_to)
        document.busy_changed.connect(self._progress_bar.setVisible)
        document.busy_changed.connect(self._make_room_for_chart)
        document.schedule_changed.connect(self._make_room_for_chart)
        for signal in (document.busy_changed, document.schedule_changed, document.selection_changed):
            signal.connect(self._update_commands)

    def _connect_panels(self) -> None:
        view = self.chart.view
        view.why_locked = self.plan_changes.why_locked
        view.dropped.connect(self.plan_changes.take_move)
        view.refused.connect(self._show_refusal)
        self.chart.bar_menu, self.chart.chart_menu = self.commands.bar_menu, self.commands.chart_menu
        view.explanation_wanted.connect(self.explain_selection)
        self.chart.improve_wanted.connect(self.commands.actions["improve"].trigger)
        self.details.currentChanged.connect(self._follow_why)
        self.document.selection_changed.connect(self._follow_why)
        self.details.progress.export_wanted.connect(lambda: self.hand_outs.export_curve(self.details.progress))
        self.details.what_helps.estimate_wanted.connect(self.estimate)
        self.details.plans.overlay_wanted.connect(lambda shadow: self.chart.set_look(shadow=shadow))

        self.editors.refused.connect(
            lambda reason: tell(self, "That change was not made.", [reason]), Qt.ConnectionType.QueuedConnection
        )
        for table in self.editors.views.values():
            table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
            table.addActions(self.commands.row_menu.actions())
        machines, rules = self.editors.views["machines"], QMenu("&Rules of this machine", self)
        self.daily.rules.add_machine_rules(rules, machines.selected_machines)
        machines.addAction(rules.menuAction())
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _opened(self) -> None:
        self._pages.setCurrentIndex(1)
        self._arrange_for_project()
        self.status.clear()
        self._files_changed()
        self._update_commands()

    def _files_changed(self) -> None:
        self.setWindowTitle(f"{self.files.name}[*] – {APP_NAME}" if self.has_project else f"{APP_NAME}[*]")
        self.setWindowModified(not self.document.undo_stack.isClean())
        if not self.has_project:
            self.welcome.show_recent(self.files.recent())

    def _update_commands(self) -> None:
        schedule, state = self.document.schedule, {BUSY if self.document.busy else IDLE}
        holds = {
            PROJECT: self.has_project,
            SCHEDULE: schedule,
            SELECTION: schedule and self.document.selected_in(schedule.shop),
        }
        self.commands.enable_for(state | {name for name, held in holds.items() if held})
        self.duration.setEnabled(self.has_project and not self.document.busy)

    def _show_status(self, text: str, share: float) -> None:
        self.status.setText(text)
        self._progress_bar.setRange(0, 0 if share < 0 else 1000)
        self._progress_bar.setValue(round(1000 * share))

    def _show_refusal(self, reason: str) -> None:
        self.status.setText(reason)
        QToolTip.showText(QCursor.pos(), plain_tooltip(reason), self.chart.view)

    def _search_began(self, shop: solver.Shop) -> None:
        self.document.select(None)  # or the new schedule would come up dimmed
        self.details.progress.begin(shop, self.document.project.settings.method)
        self._show_search()

    def _search_progressed(self, reports: list[solver.Progress]) -> None:
        self.details.progress.add(reports)
        for progress in reports:
            if progress.schedule:
                self.chart.set_bounds(progress.schedule.shop, Bounds(progress.lower_bound, progress.tardiness_bound))

    def _follow_why(self) -> None:
        job = self.details.why.job if self.details.currentWidget() is self.details.why else None
        if job != self.chart.look.explained_job:
            self.chart.set_look(explained_job=job)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            _take_as_copy(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        _take_as_copy(event)

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Several tables are one folder's. Later, because the program they came from waits while a drop lasts.
        path = paths[0] if len(paths) == 1 else paths[0].parent
        _take_as_copy(event)
        QTimer.singleShot(0, self, lambda: self.run_command(lambda: self.files.open(path)))

    def _session_ends(self) -> None:
        """Windows shuts down without closing the window, so the recovery file cannot wait for its timer."""
        if self.isVisible() and not is_waiting():
            self.editors.current_view().finish_editing()
            self.files.end_running_work()
            self._recovery.flush().result()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.editors.current_view().finish_editing()
        if not self.files.may_discard():
            event.ignore()
            return
        self._settings.setValue("layout/window", self.saveGeometry())
        self._settings.setValue("appearance", self._appearance)
        if self.has_project:
            self._store_layout()
        self._settings.sync()
        self.document.undo_stack.setClean()
        self.document.undo_stack.blockSignals(True)
        self._recovery.close()
        self.searching.preparation.close()
        event.accept()
