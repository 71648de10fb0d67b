"""New, Open, Save and recovery. Nothing replaces unsaved work without asking."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, QSettings, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.document.origin import ChangedMeanwhileError, Origin, save_project
from garrhc_gui.document.recovery import Recovery
from garrhc_gui.support.drives import is_folder_in_reach, wait_for_drive
from garrhc_gui.support.long_work import is_waiting, wait_for
from garrhc_gui.support.turns import Turns
from garrhc_gui.support.widgets import ask, tell
from garrhc_gui.support.wording import without_options
from garrhc_gui.window.importing import Importing, Loader
from solver.formats.exports import stamp_of
from solver.formats.file_names import file_stem
from solver.formats.files import CutShortError, Pulse, describe, read_bytes, read_if_whole
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load, load_text, open_project
from solver.formats.sources.sheet import Sheet
from solver.model.errors import CancelledError, ShopError
from solver.model.project import Project
from solver.model.shop import Shop

_Outcome = TypeVar("_Outcome")
MOST_RECENT = 10
ENDING = ".garrhc"
READABLE = (
    "Shops (*.garrhc *.xlsx *.xlsm *.xls *.ods *.fods *.csv *.tsv *.txt *.fjs *.xml *.htm *.html *.mht *.mhtml);;"
    "All files (*)"
)


class ProjectFiles(QObject):
    about_to_replace = Signal()  # running work must end now
    changed = Signal()  # the name, the unsaved mark or the recent files
    status = Signal(str)

    def __init__(self, document: Document, window: QWidget, settings: QSettings, recovery: Recovery) -> None:
        super().__init__(window)
        self._document, self._window, self._settings, self._recovery = document, window, settings, recovery
        self.origin = Origin()
        self.turns = Turns(self)
        self.importing = Importing(document, window, settings, self)
        document.undo_stack.indexChanged.connect(self._edited)
        document.undo_stack.cleanChanged.connect(self._edited)

    @property
    def name(self) -> str:
        return Path(self.origin.path).stem or self._document.shop.name or "Untitled"

    def _edited(self) -> None:
        if self._document.undo_stack.isClean():
            self._recovery.forget()
        else:
            self._recovery.keep(self._document.project, self.origin)
        self.changed.emit()

    def attempt(self, failure: str, step: Callable[[], _Outcome]) -> _Outcome | None:
        try:
            return step()
        except ShopError as error:
            tell(self._window, failure, [without_options(message) for message in error.messages])
        except OSError as error:
            tell(self._window, failure, [describe(error)])
        except MemoryError:
            tell(self._window, failure, ["There is not enough memory. Close other programs and try again."])
        except CancelledError:
            self.status.emit("Cancelled.")
        return None

    def end_running_work(self) -> None:
        self.about_to_replace.emit()

    def may_discard(self) -> bool:
        if is_waiting():  # the system's Quit gets past a progress dialog
            return False
        self.end_running_work()
        if self._document.undo_stack.isClean():
            return True
        answer = ask(self._window, f"Save the changes to {self.name}?", "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def _adopt(self, project: Project, origin: Origin | None = None) -> None:
        self.origin = origin or Origin()
        self._document.open(project)
        self._edited()

    # Opening

    def new(self) -> bool:
        if allowed := self.may_discard():
            self._adopt(Project(Shop(hand_over=True)))
        return allowed

    def choose_and_open(self) -> None:
        if chosen := QFileDialog.getOpenFileName(self._window, "Open or import", str(self.folder()), READABLE)[0]:
            self.open(Path(chosen))

    def choose_and_open_folder(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self._window, "Import a folder of tables", str(self.folder())):
            self.open(Path(chosen))

    def open(self, path: Path) -> None:
        """A double-click or a drop can come at any time. It waits for dialogs and long work to end."""
        path = path.absolute()
        self.turns.run(partial(self._open_project if path.suffix.lower() == ENDING else self._import, path))

    def _open_project(self, path: Path) -> None:
        failure = f"{path.name} cannot be opened. What you had open is as it was."
        if (opened := self.attempt(failure, partial(self._read_project, path))) is None:
            return
        (project, origin, is_spare), before = opened, self.origin
        if project is None or not self.may_discard():
            return
        if self.origin is not before:  # the planner has just saved, perhaps over this very file
            self._open_project(path)
            return
        self._adopt(project, origin)
        if is_spare:  # Save then mends the file
            self._document.undo_stack.resetClean()
        self._note_recent(path)
        self._tell_what_is_missing(path.name, project)

    def _read_project(self, path: Path) -> tuple[Project | None, Origin, bool]:
        """With its origin, and whether it comes from the spare of a save that was cut short."""
        origin = Origin()

        def read(content_of: Callable[[Path], bytes], choices: ImportChoices, pulse: Pulse) -> Project | list[Sheet]:
            nonlocal origin
            wait_for_drive(path, pulse)
            origin = Origin.of(path, content := content_of(path))
            return load_text(content, path.name, choices, pulse)

        try:
            return self.importing.read(path.name, partial(read, read_if_whole)), origin, False
        except CutShortError as error:
            spare, torn = error.spare, error.content
        question = f"The last save of {path.name} was cut short, so it may be damaged. A spare of that save is whole."
        answer = ask(self._window, question, "Open the spare", "Try the file itself")
        if answer == "Open the spare":
            return self.importing.read(path.name, partial(load, spare)), Origin.of(path, torn), True
        return self.importing.read(path.name, partial(read, read_bytes)) if answer else None, origin, False

    def _tell_what_is_missing(self, name: str, project: Project) -> None:
        if project.shop.notices:
            tell(self._window, f"{name} was opened in part.", project.shop.notices)

    def _import(self, path: Path) -> None:
        stamp = ""

        def read(choices: ImportChoices, pulse: Pulse) -> Project | list[Sheet]:
            nonlocal stamp
            wait_for_drive(path, pulse)
            stamp = stamp_of(path)
            return load(path, choices, pulse)

        if (project := self._read(path.name, read)) and self.importing.take(project, path, stamp):
            self._note_recent(path)

    def open_example(self, path: Path) -> None:
        project = self.attempt("The example cannot be opened.", lambda: open_project(path, ImportChoices()))
        if project and self.may_discard():
            self._adopt(project)

    def import_text(self, text: str) -> None:
        data = text.encode(errors="replace")
        if project := self._read(
            "Pasted table", lambda choices, pulse: load_text(data, "Pasted table", choices, pulse)
        ):
            self.importing.take(project)

    def _read(self, name: str, loader: Loader) -> Project | None:
        failure = f"{name} cannot be opened. What you had open is as it was."
        return self.attempt(failure, lambda: self.importing.read(name, loader))

    def offer_recovery(self) -> None:
        self.turns.run(self._offer_recovery)

    def _offer_recovery(self) -> None:
        while leftover := self._recovery.next_leftover():
            origin = leftover.origin()
            name = Path(origin.path).stem or "a project"
            answer = ask(
                self._window,
                f"The app did not close normally, and {name} had unsaved changes. Recover them?",
                "Recover",
                "Discard",
                otherwise="Ask me next time",
            )
            if answer == "Discard":
                leftover.discard()
                continue
            project = answer and self.attempt(
                "The changes cannot be recovered.",
                lambda: wait_for(self._window, "Recovering…", partial(open_project, leftover.file, ImportChoices())),
            )
            if project and self.may_discard():
                self._adopt(project, origin)
                self._document.undo_stack.resetClean()
                if self._recovery.flush().result():
                    leftover.discard()
                self._tell_what_is_missing("The recovered project", project)
            leftover.lock.unlock()
            return

    # Saving

    def save(self) -> bool:
        if not self.origin.path:
            return self.save_as()
        path = Path(self.origin.path)
        try:
            return self.save_to(path, expected=self.origin)
        except ChangedMeanwhileError:
            question = f"{path.name} has been changed by someone else since you opened it."
            answer = ask(self._window, question, "Save as…", "Overwrite it")
        return self.save_to(path) if answer == "Overwrite it" else answer is not None and self.save_as()

    def save_as(self) -> bool:
        chosen = self.choose_target("Save as", self.name, {"Projects (*.garrhc)": ENDING})
        return chosen is not None and self.save_to(chosen[0])

    def save_to(self, path: Path, *, expected: Origin | None = None) -> bool:
        project = self._document.project
        write = partial(save_project, project, path, expected)
        origin = self.attempt(
            "Your work was not saved.", lambda: wait_for(self._window, "Saving…", write, lasting=True)
        )
        if origin is None:
            return False
        self.origin = origin
        if self._document.project is project:
            self._document.undo_stack.setClean()
        else:  # a search ended meanwhile, so no step in the undo history need match the file
            self._document.undo_stack.resetClean()
            self._edited()
        self._note_recent(path)
        self.status.emit(f"Saved {path}")
        return True

    def choose_target(self, title: str, name: str, endings: dict[str, str]) -> tuple[Path, str] | None:
        """A path with one of these endings, and the kind of file that was chosen."""
        suggestion = self.folder() / (file_stem(name) + next(iter(endings.values())))
        with self.turns.held():
            chosen, kind = QFileDialog.getSaveFileName(self._window, title, str(suggestion), ";;".join(endings))
        if not chosen:
            return None
        kind, path = kind if kind in endings else next(iter(endings)), Path(chosen)
        if path.suffix.lower() != endings[kind]:
            path = (
                path.with_suffix(endings[kind])
                if path.suffix.lower() in endings.values()
                else path.with_name(path.name + endings[kind])
            )
            taken = os.path.exists(path)  # noqa: PTH110 (never raises)
            if taken and not ask(self._window, f"{path.name} exists already.", "Replace it"):
                return None
        self._settings.setValue("folder", str(path.parent))
        return path, kind

    # Recent files

    def folder(self) -> Path:
        """Where a file dialog starts. Documents, too, is often on a network drive."""
        last = Path(str(self._settings.value("folder", "")))
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        usable = (folder for folder in (last, documents) if folder.is_absolute() and is_folder_in_reach(folder))
        return next(usable, Path.home())

    def recent(self) -> list[Path]:
        return [Path(line) for line in str(self._settings.value("recent", "")).splitlines()]

    def _note_recent(self, path: Path) -> None:
        self._settings.setValue(
            "recent", "\n".join(map(str, list(dict.fromkeys([path, *self.recent()]))[:MOST_RECENT]))
        )
        self._settings.setValue("folder", str(path.parent))
        self.changed.emit()
