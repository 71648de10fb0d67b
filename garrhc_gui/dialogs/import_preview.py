"""Shows how a file was understood, and lets the planner change every guess before it becomes a shop."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QListWidget, QListWidgetItem, QTabWidget, QWidget

from garrhc_gui.dialogs.import_options import ImportOptions
from garrhc_gui.dialogs.import_sheet import SheetModel, SheetPreview
from garrhc_gui.document.document import Document
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.long_work import wait_for
from garrhc_gui.support.widgets import configured, heading, menu_text, ok_and_cancel
from garrhc_gui.support.wording import counted, without_options
from garrhc_gui.tables.frozen_table import FrozenTable
from garrhc_gui.tables.grid_model import GridModel
from garrhc_gui.tables.operations_list import preview_of
from solver.formats.files import Pulse
from solver.formats.sources.sheet import Sheet
from solver.formats.tables.choices import Fault, ImportChoices
from solver.formats.tables.importing import Import, import_sheets
from solver.model.errors import CancelledError, ShopError
from solver.model.project import Project
from solver.model.shop import Shop

MOST_LISTED = 500
_QUEUED = Qt.ConnectionType.QueuedConnection
Reload = Callable[[ImportChoices, Pulse], list[Sheet]]


class ImportPreview(QDialog):
    def __init__(self, name: str, sheets: list[Sheet], reload: Reload, choices: ImportChoices, parent: QWidget) -> None:
        """Raises `ShopError` or `CancelledError` where there is nothing to preview."""
        imported = wait_for(parent, f"Reading {name}…", lambda pulse: import_sheets(sheets, name, choices, pulse))
        super().__init__(parent)
        self.setWindowTitle(f"Import {name}")
        self._name, self._sheets, self._reload = name, sheets, reload
        self.choices, self.imported = choices, imported
        self.summary, self.options, self.tabs = (
            heading(growth=1.15),
            ImportOptions(),
            configured(QTabWidget(), accessibleName="Preview"),
        )
        self.messages = configured(QListWidget(), wordWrap=True, accessibleName="Questions, problems and notices")
        self.messages.setFixedHeight(7 * self.fontMetrics().height())
        self._faults: list[Fault | None] = []
        self._previews: list[SheetPreview] = []
        self._understood = Document(self)
        model = GridModel(self._understood, preview_of, self)
        model.editable = False
        self.tabs.addTab(FrozenTable(model, "The operations as understood"), "As understood")
        buttons = ok_and_cancel(self, "Import")
        self.import_button = buttons.button(QDialogButtonBox.StandardButton.Ok)

        layout = QGridLayout(self)
        layout.addWidget(self.summary, 0, 0, 1, 2)
        layout.addWidget(self.options, 1, 0)
        layout.addWidget(self.tabs, 1, 1)
        layout.addWidget(self.messages, 2, 0, 1, 2)
        layout.addWidget(buttons, 3, 0, 1, 2)
        layout.setColumnStretch(1, 1)
        self.options.chosen.connect(self.choose, _QUEUED)
        self.messages.itemClicked.connect(self._jump)
        self.messages.itemActivated.connect(self._jump)
        self._show(imported)
        self.tabs.setCurrentIndex(0)
        self.import_button.setFocus()
        self.resize(1080, 620)

    @property
    def shop(self) -> Shop:
        assert self.imported.shop
        return self.imported.shop

    def choose(self, name: str, value: Any) -> None:
        stale: dict[str, Any] = {"columns": {}, "header_row": None} if name in ("sheet", "separator") else {}
        self._read(replace(self.choices, **stale | {name: value}), reload=name in ("encoding", "separator"))

    def _choose_role(self, column: int, role: str) -> None:
        layout = self.imported.layouts[self.tabs.currentIndex()]
        scope = "" if layout.table == "operations" else f"{layout.sheet.name}!"
        # A role moves to the new column, unless several columns can have it.
        kept = {
            key: own
            for key, own in self.choices.columns.items()
            if own != role or role in ("ignore", "machine_times", "alternative") or key.rpartition("#")[0] != scope
        }
        self.choose("columns", kept | {f"{scope}#{column + 1}": role})

    def _reread(self) -> None:
        self._read(self.choices, reload=False)

    def _read(self, choices: ImportChoices, *, reload: bool) -> None:
        def work(pulse: Pulse) -> tuple[list[Sheet], Import]:
            sheets = self._reload(choices, pulse) if reload else self._sheets
            return sheets, import_sheets(sheets, self._name, choices, pulse)

        refusal: tuple[str, ...] = ()
        try:
            self._sheets, self.imported = wait_for(self, f"Reading {self._name}…", work)
            self.choices = choices
        except ShopError as error:
            refusal = error.messages[:MOST_LISTED]
        except CancelledError:
            refusal = ("Cancelled, so that choice was not made.",)
        self._show(self.imported, refusal)

    def _show(self, imported: Import, refusal: tuple[str, ...] = ()) -> None:
        shop = imported.shop
        self.options.show_import(self._sheets, imported, self.choices)
        self._show_sheets(imported)
        self._understood.open(Project(shop or Shop()))
        # The start is shown in its field, ready to be changed, so importing confirms it.
        open_questions = [question for question in imported.questions if question.choice != "start"]
        blocked = shop is None or any(not fault.kept for fault in imported.faults)
        self.import_button.setEnabled(not blocked and not open_questions)
        self.import_button.setText("Import and mend later" if imported.faults and not blocked else "Import")
        self.import_button.setDefault(True)
        counts = (
            ", ".join(
                map(
                    counted, (len(shop.jobs), shop.operation_count, len(shop.machines)), ("job", "operation", "machine")
                )
            )
            if shop
            else ""
        )
        todo = (
            f"{counted(len(imported.faults), 'problem')} to mend"
            if imported.faults
            else f"{counted(len(open_questions), 'question')} to answer"
            if open_questions
            else ""
        )
        self.summary.setText(
            "  ·  ".join(filter(None, (counts, todo)))
            if shop
            else "Please say what the columns hold, in the row “Read as”"
        )

        entries: list[tuple[str, str, Fault | None]] = [("warning", text, None) for text in refusal]
        entries += [
            (
                "question",
                f"{asked.text} {'Check the start' if asked.choice == 'start' else 'Please choose'} on the left.",
                None,
            )
            for asked in imported.questions
        ]
        entries += [("warning", fault.message, fault) for fault in imported.faults[:MOST_LISTED]]
        entries += [("note", notice, None) for notice in (shop.notices[:MOST_LISTED] if shop else ())]
        self._faults = [fault for _, _, fault in entries]
        self.messages.clear()
        for kind, text, _ in entries:
            self.messages.addItem(QListWidgetItem(icon(kind), without_options(text)))
        self.messages.setVisible(bool(entries))

    def _show_sheets(self, imported: Import) -> None:
        while len(self._previews) > len(imported.layouts):
            self.tabs.removeTab(len(self._previews) - 1)
            self._previews.pop().deleteLater()
        for index, layout in enumerate(imported.layouts):
            if index == len(self._previews):
                self._previews.append(SheetPreview())
                self.tabs.insertTab(index, self._previews[index], "")
            preview, model = self._previews[index], SheetModel(layout, imported.faults, self)
            place, scrolled = preview.currentIndex(), preview.verticalScrollBar().value()
            model.role_chosen.connect(self._choose_role, _QUEUED)
            model.cell_mended.connect(self._reread, _QUEUED)
            preview.show_model(model)
            preview.verticalScrollBar().setValue(scrolled)
            preview.setCurrentIndex(model.index(place.row(), place.column()))
            self.tabs.setTabText(index, menu_text(layout.sheet.name[:30]))

    def _jump(self, item: QListWidgetItem) -> None:
        fault = self._faults[self.messages.row(item)]
        for preview in self._previews if fault and fault.row is not None else ():
            model = preview.model()
            if fault and isinstance(model, SheetModel) and model.sheet_layout.sheet.name == fault.sheet:
                self.tabs.setCurrentWidget(preview)
                preview.setFocus()
                preview.setCurrentIndex(model.index(model.row_of(fault.row or 0), fault.column or 0))
