"""An import: from a file's sheets, through the preview, into the open project or a new one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from garrhc_gui.dialogs.import_memory import recall, remember
from garrhc_gui.dialogs.import_preview import ImportPreview
from garrhc_gui.document.document import Document
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import accepted, ask
from solver.formats.files import Pulse
from solver.formats.sources.sheet import Sheet
from solver.formats.tables.choices import ImportChoices
from solver.model.errors import ShopError
from solver.model.project import Project

Loader = Callable[[ImportChoices, Pulse], Project | list[Sheet]]


class Files(Protocol):
    """What an import needs of the project's files."""

    @property
    def name(self) -> str: ...

    def end_running_work(self) -> None: ...

    def new(self) -> bool: ...


class Importing:
    def __init__(self, document: Document, window: QWidget, settings: QSettings, files: Files) -> None:
        self._document, self._window, self._settings, self._files = document, window, settings, files

    def read(self, name: str, loader: Loader) -> Project | None:
        """None if the planner closes the preview. Raises `ShopError` and `CancelledError`."""

        def reload(choices: ImportChoices, pulse: Pulse) -> list[Sheet]:
            source = loader(choices, pulse)
            return source if isinstance(source, list) else []

        source = wait_for(self._window, f"Opening {name}…", lambda pulse: loader(ImportChoices(), pulse))
        if isinstance(source, Project):
            return source
        choices, sheets = recall(self._settings, source), source
        if choices.encoding or choices.separator:
            try:
                sheets = wait_for(self._window, f"Opening {name}…", lambda pulse: reload(choices, pulse))
            except ShopError:
                choices = replace(choices, encoding=None, separator=None)
        preview = ImportPreview(name, sheets, reload, choices, self._window)
        if not accepted(preview):
            return None
        remember(self._settings, source, preview.choices)
        return Project(preview.shop)

    def take(self, project: Project) -> bool:
        """An import is one undo step. In a project that has jobs, the planner says where it should go."""
        document, answer = self._document, "Replace the shop"
        if document.shop.jobs:
            question = (
                f"Open {project.shop.name} as a new project, or put it in place of the shop in "
                f"{self._files.name}? Replacing keeps the saved plans, and can be undone."
            )
            answer = ask(self._window, question, "New project", answer) or ""
        if not answer or (answer == "New project" and not self._files.new()):
            return False
        self._files.end_running_work()
        document.edit("Import", shop=project.shop)
        document.opened.emit()
        return True
