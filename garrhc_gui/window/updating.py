"""Update from an export: offered when the project's source has changed, previewed, then re-planned."""

import threading
from collections.abc import Iterable
from functools import partial
from pathlib import Path, PureWindowsPath

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.dialogs.update_preview import UpdatePreview
from garrhc_gui.document.document import Document
from garrhc_gui.support.drives import wait_for_drive
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import Banner, accepted, ask, menu_text, tell
from garrhc_gui.window.importing import reloader
from garrhc_gui.window.project_files import READABLE, ProjectFiles
from garrhc_gui.window.replanning import Replanning
from solver.formats.exports import News, Unsettled, located, source_of, stamp_of, try_export, update_with
from solver.formats.files import Pulse
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load
from solver.planning.update.wording import summary_text

LOOK_MILLISECONDS = 2000
_NOWHERE = "", ""  # in place of a path and its stamp


def _file_name(path: str) -> str:
    """A project may have been made on another system, so both kinds of slash part a path."""
    return PureWindowsPath(path).name


def may_watch(path: str, trusted: Iterable[str]) -> bool:
    """Windows signs in to any server that a path names, so a project from elsewhere must not set that off unasked."""
    drive = PureWindowsPath(path).drive.casefold()
    return not drive.startswith("\\\\") or any(drive == PureWindowsPath(own).drive.casefold() for own in trusted)


class _Look(threading.Thread):
    """On a thread of its own, because the export may lie on a dead network drive."""

    def __init__(self, paths: list[str]) -> None:
        super().__init__(name="look at the export", daemon=True)
        self._paths = paths
        self.found: tuple[str, str] = _NOWHERE
        self.start()

    def run(self) -> None:
        self.found = next(((path, stamp) for path in self._paths if (stamp := stamp_of(Path(path)))), _NOWHERE)


class Updating(QObject):
    status = Signal(str)
    title_changed = Signal(str)

    def __init__(self, document: Document, window: QWidget, files: ProjectFiles, replanning: Replanning) -> None:
        super().__init__(window)
        self._document, self._window, self._files, self._replanning = document, window, files, replanning
        self.banner = Banner()
        self.update_button = self.banner.add_button("Update", self.from_source)
        self.banner.add_button("Not now", self._put_off)
        self._look: _Look | None = None
        self._seen: tuple[str, str] | None = None  # until the first look has ended
        self._put_off_at: tuple[str, str] = _NOWHERE
        self.timer = QTimer(self, interval=LOOK_MILLISECONDS)
        self.timer.timeout.connect(self._watch)
        self.timer.start()
        document.source_changed.connect(self._source_changed)
        files.importing.take_update = self.take

    @property
    def _path(self) -> Path | None:
        source = self._document.project.source
        return Path(source.path) if source and source.path else None

    def _source_changed(self) -> None:
        title = f"Update from {menu_text(_file_name(str(self._path))) if self._path else 'an export…'}"
        self.update_button.setText(title)
        self.title_changed.emit(title)
        self._look, self._seen = None, None
        self._watch()

    def _watch(self) -> None:
        source, project_path = self._document.project.source, self._files.origin.path
        if self._look and not self._look.is_alive():
            self._seen, self._look = self._look.found, None
        trusted = project_path, *self._files.importing.paths_read
        if source and source.path and self._look is None and may_watch(source.path, trusted):
            # The export may have moved with the project, to another folder or computer.
            beside = [str(Path(project_path).parent / _file_name(source.path))] if project_path else []
            self._look = _Look([source.path, *beside])
        path, stamp = seen = self._seen or _NOWHERE
        is_news = source and stamp not in ("", source.stamp) and seen != self._put_off_at
        self.banner.say(f"{_file_name(path)} has changed since you last read it." if is_news else "")

    def _put_off(self) -> None:
        self._put_off_at = self._seen or _NOWHERE
        self.banner.say("")

    def from_source(self) -> None:
        """Where there is none, or it is gone, the planner picks a file."""
        if self._path and self._seen != _NOWHERE:
            self.from_file(Path(self._seen[0]) if self._seen else self._path)
        else:
            self.choose()

    def choose(self) -> None:
        with self._files.turns.held():
            chosen, _ = QFileDialog.getOpenFileName(self._window, "Update from", str(self._files.folder()), READABLE)
        if chosen:
            self.from_file(Path(chosen))

    def from_file(self, path: Path) -> None:
        def update() -> None:
            failure = f"There was no update from {path.name}. The project is as it was."
            if source := self._files.attempt(failure, partial(self._read, path)):
                self.take(source)

        self._files.turns.run(update)

    def _read(self, path: Path) -> News | None:
        """The import's preview comes up only where the stored answers do not settle the file."""
        project, stamp = self._document.project, ""
        self._files.importing.paths_read.add(str(path))

        def read(pulse: Pulse) -> News | Unsettled:
            nonlocal stamp
            wait_for_drive(path, pulse)
            stamp = stamp_of(path)
            return try_export(path, project, ImportChoices(), pulse)

        outcome = wait_for(self._window, f"Reading {path.name}…", read)
        if not isinstance(outcome, Unsettled):
            return outcome
        preview = ImportPreview(path.name, outcome.sheets, reloader(partial(load, path)), outcome.choices, self._window)
        if not accepted(preview):
            return None
        return located(source_of(preview.shop, preview.choices, preview.imported), path, stamp)

    def take(self, source: News) -> bool:
        self._files.end_running_work()
        return bool(self._files.attempt("There was no update. The project is as it was.", partial(self._take, source)))

    def _take(self, source: News) -> bool:
        project, name = self._document.project, _file_name(source.path) or "the pasted table"
        label = f"Comparing with {name}…"
        update = wait_for(self._window, label, lambda _: update_with(project, source))
        if doubt := update.findings.doubt:
            question = f"Is {name} the right file, and not filtered?\n\n{doubt}"
            if not ask(self._window, question, "It is right: show the changes"):
                return False
        preview = UpdatePreview(name, project, update, self._window)
        if not accepted(preview):
            return False
        decisions, now, went_to_plan = preview.decisions(), preview.present(), preview.went_to_plan.isChecked()
        if decisions or now is not None or went_to_plan:
            again = partial(update_with, project, source, now=now, went_to_plan=went_to_plan, decisions=decisions)
            seen, update = set(update.findings.warnings), wait_for(self._window, label, lambda _: again())
            if unseen := [warning for warning in update.findings.warnings if warning not in seen]:
                tell(self._window, "The update also changes this.", unseen, warning=False)
        updated = update.project
        if updated.shop is not project.shop:
            self._replanning.replan("Update", updated.shop, source=updated.source, untraced=False)
        elif updated.source != project.source:
            self._document.edit("Update", source=updated.source, untraced=False)
        self.status.emit(f"Updated from {name}. {summary_text(update.findings)}.")
        return True
