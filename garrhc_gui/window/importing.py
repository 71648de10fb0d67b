"""An import: from a file's sheets, through the preview, into the open project or a new one."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from garrhc_gui.dialogs.import_memory import recall, remember
from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.document.document import Document
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, ask
from solver.formats.exports import located, source_of
from solver.formats.files import Pulse
from solver.formats.importing.choices import ImportChoices
from solver.formats.sources.sheet import Sheet
from solver.model.errors import ShopError
from solver.model.project import Project, Source
from solver.planning.losses import tables_dropped

Loader = Callable[[ImportChoices, Pulse], Project | list[Sheet]]
_UPDATE, _NEW, _REPLACE = "Update", "New project", "Replace the shop"


class Files(Protocol):
    """What an import needs of the project's files."""

    @property
    def name(self) -> str: ...

    def end_running_work(self) -> None: ...

    def new(self) -> bool: ...


def reloader(loader: Loader) -> Callable[[ImportChoices, Pulse], list[Sheet]]:
    def reload(choices: ImportChoices, pulse: Pulse) -> list[Sheet]:
        loaded = loader(choices, pulse)
        return loaded if isinstance(loaded, list) else []

    return reload


class Importing:
    def __init__(self, document: Document, window: QWidget, settings: QSettings, files: Files) -> None:
        self._document, self._window, self._settings, self._files = document, window, settings, files
        self.paths_read: set[str] = set()  # in this run, at the planner's wish
        self.take_update: Callable[[Source], bool] = lambda _: False

    def read(self, name: str, loader: Loader) -> Project | None:
        """None if the planner closes the preview. Raises `ShopError` and `CancelledError`."""
        reload = reloader(loader)
        loaded = wait_for(self._window, f"Opening {name}…", lambda pulse: loader(ImportChoices(), pulse))
        if isinstance(loaded, Project):
            return loaded
        choices, sheets = recall(self._settings, loaded), loaded
        if choices.encoding or choices.separator:
            try:
                sheets = wait_for(self._window, f"Opening {name}…", lambda pulse: reload(choices, pulse))
            except ShopError:
                choices = replace(choices, encoding=None, separator=None)
        preview = ImportPreview(name, sheets, reload, choices, self._window)
        if not accepted(preview):
            return None
        remember(self._settings, loaded, preview.choices)
        return Project(
            preview.shop, source=source_of(preview.imported.shop or preview.shop, preview.choices, preview.imported)
        )

    def take(self, project: Project, path: Path | None = None, stamp: str = "") -> bool:
        """An import is one undo step. In a project that has anything in it, the planner says where it should go."""
        document, answer, settings = self._document, _REPLACE, self._document.project.settings
        source = project.source or source_of(project.shop, ImportChoices())
        if path:
            source = located(source, path, stamp)
            self.paths_read.add(source.path)
        if (dropped := tables_dropped(document.shop, project.shop)) or document.shop.jobs:
            answer = ask(self._window, self._question(project.shop.name, dropped), _UPDATE, _NEW, _REPLACE) or ""
        if answer == _UPDATE:
            return self.take_update(source)
        if not answer or (answer == _NEW and not self._files.new()):
            return False
        self._files.end_running_work()
        document.edit(
            "Import", shop=project.shop, settings=settings, source=source, before=None, issued=None, untraced=False
        )
        document.opened.emit()
        return True

    def _question(self, name: str, dropped: list[str]) -> str:
        name = f"“{name}”"
        loss = (
            f"drops what {name} lacks: {', '.join(dropped)}. It" if dropped else "puts it in place of all your jobs. It"
        )
        return (
            f"What should {name} do to “{self._files.name}”?\n\n"
            f"{_UPDATE} shows what has changed, and keeps all that {name} does not hold.\n\n"
            f"{_REPLACE} {loss} keeps the saved plans, and can be undone."
        )
