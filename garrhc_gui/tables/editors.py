"""The left side of the window: the shop's tables, a filter, questions in place, and the list of problems."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.support.keys import shortcut_text
from garrhc_gui.support.widgets import button, configured, heading, plain_label
from garrhc_gui.tables.changeover_controls import ChangeoverControls
from garrhc_gui.tables.grids.calendar_grids import DowntimeGrid, ShiftsGrid
from garrhc_gui.tables.grids.changeover_grid import ChangeoverGrid
from garrhc_gui.tables.grids.grid import Grid
from garrhc_gui.tables.grids.job_grids import JobsGrid, LinksGrid
from garrhc_gui.tables.grids.marking import is_asked_in_place
from garrhc_gui.tables.grids.material_grids import NeedsGrid, SuppliesGrid
from garrhc_gui.tables.grids.operations_grid import NEW_MACHINE, OperationsGrid
from garrhc_gui.tables.grids.operations_list import OperationsList, suits_a_list
from garrhc_gui.tables.grids.operations_table import OperationsTable
from garrhc_gui.tables.grids.resource_grids import MachinesGrid, OperatorsGrid, ToolsGrid
from garrhc_gui.tables.grids.usage import Usage
from garrhc_gui.tables.problem_list import ProblemList
from garrhc_gui.tables.prompts import Prompts
from garrhc_gui.tables.shop_commands import ShopCommands
from garrhc_gui.tables.shop_settings import settings_summary
from garrhc_gui.tables.widgets.grid_model import GridModel
from garrhc_gui.tables.widgets.header_editor import HeaderEditor
from garrhc_gui.tables.widgets.sheet_view import SheetView
from garrhc_gui.tables.widgets.table_controls import ColumnsButton, ViewSwitch, menu_button, page_of
from garrhc_gui.tables.widgets.table_tabs import TableTabs
from solver.editing.calendars import PRESETS
from solver.model.problem import Problem
from solver.model.shop import Shop

SHARE_WORK = "These can do each other's work"
# Each is shown until its table has this many rows.
_HINTS = {
    "operations": (
        2,
        "Type a job, its first step, a machine and the time it takes, with Tab between them. "
        "Or paste a table from Excel, with its headers.",
    ),
    "changeovers": (1, "Changeovers go by family. Give operations one in the Family column, on the Operations tab."),
    "links": (2, "A link makes one job wait for another, as an assembly waits for its parts. Type a row per part."),
    "operators": (
        2,
        "List your people here. Then name one, or a skill, in the Operator column of Operations or Machines.",
    ),
    "needs": (2, "Work waits for what it needs. List that under Needs, and your stock and deliveries under Supply."),
    "tools": (
        2,
        "List moulds and fixtures that machines share. Then name them in the Tool column on the Operations tab.",
    ),
}
# The column of Operations without which a table has no effect.
_NEEDED_COLUMNS = {"changeovers": "family", "operators": "operator", "tools": "tools"}


class Editors(QWidget):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._usage = document, Usage()
        self._following = False
        self.commands, self.prompts = ShopCommands(document, self), Prompts(document)
        self.add_machine, self.add_calendar = self.commands.add_machine, self.commands.add_calendar
        self.edit_shop_settings = self.commands.edit_settings
        self.changeovers = ChangeoverControls()
        self.scope = self.changeovers.scope
        self.views: dict[str, SheetView] = {}
        self.tabs, self.switch = TableTabs(), ViewSwitch()
        self.filter = configured(
            QLineEdit(), placeholderText="Find and filter", clearButtonEnabled=True, accessibleName="Filter the table"
        )
        self._settings_button = button(
            "", self.edit_shop_settings, "The unit of all times, the start of the plan, and its goal"
        )
        self._hints = {table: plain_label(text, wrap=True, faint=True) for table, (_, text) in _HINTS.items()}
        self.share_action = configured(QAction(SHARE_WORK, self), visible=False)
        self.share_button = configured(button(SHARE_WORK, self.share_action.trigger), visible=False)
        self.problems = ProblemList(document)
        self._build_tabs()
        self.header_editor = HeaderEditor(self.operations)
        self._lay_out()
        self._connect()
        self._opened()

    def _lay_out(self) -> None:
        layout, top = configured(QVBoxLayout(self), spacing=4), QHBoxLayout()
        layout.setContentsMargins(6, 4, 0, 4)
        top.addWidget(self.filter, 1)
        top.addWidget(self._settings_button)
        layout.addLayout(top)
        layout.addWidget(self.tabs, 1)
        for part in (self.share_button, self.prompts, self.problems):
            layout.addWidget(part)

    def _connect(self) -> None:
        self.filter.textChanged.connect(self._filter_changed)
        self.tabs.currentChanged.connect(self._tab_changed)
        self.switch.switched.connect(self._view_switched)
        self.changeovers.steer(self.views["changeovers"].grid_model)
        self.problems.chosen.connect(self.jump_to)
        self.commands.refused.connect(self.refused)
        self.commands.done.connect(self.prompts.tell)
        for signal in (self.prompts.answered, self.tabs.picked):
            signal.connect(lambda: self.current_view().setFocus())
        self.prompts.rename_wanted.connect(self.commands.name_machine)
        self.header_editor.named.connect(self._header_named)
        self.share_action.triggered.connect(lambda: self.commands.share_work(self.current_view().selected_machines()))
        header = self.operations.horizontalHeader()
        header.sectionClicked.connect(partial(self._header_clicked, twice=False))
        header.sectionDoubleClicked.connect(partial(self._header_clicked, twice=True))
        for name in ("operations", "jobs"):
            self.views[name].selectionModel().currentRowChanged.connect(partial(self._row_chosen, self.views[name]))
        for name in ("operations", "machines"):
            self.views[name].addAction(self.share_action)
            self.views[name].selectionModel().selectionChanged.connect(self._offer_sharing)
        self._document.shop_changed.connect(self._shop_changed)
        self._document.selection_changed.connect(self._follow_selection)
        self._document.opened.connect(self._opened)

    @property
    def operations(self) -> SheetView:
        return self.views["operations"]

    def current_view(self) -> SheetView:
        shown = self.views_in_tab()
        return next((view for view in shown if view.isAncestorOf(QApplication.focusWidget() or self)), shown[0])

    def views_in_tab(self) -> list[SheetView]:
        return [view for view in self.views.values() if self.tabs.currentWidget().isAncestorOf(view)]

    def _view(self, table: str, make_grid: Callable[[Shop, Usage], Grid]) -> SheetView:
        model = GridModel(self._document, lambda shop: make_grid(shop, self._usage.follow(shop)), self)
        model.refused.connect(self.refused)
        model.changed.connect(partial(self._table_changed, model))
        self.views[table] = SheetView(model, table.capitalize())
        return self.views[table]

    def _build_tabs(self) -> None:
        add, view, hints = self.tabs.add_page, self._view, self._hints
        operations = view("operations", self._operations_grid)
        self._columns = ColumnsButton(operations, self._usage)
        add_machine = button("Add machine…", self.add_machine, shortcut_text("Ctrl+M"))
        tools: list[QWidget] = [self.switch, self._columns, add_machine]
        add(page_of(hints["operations"], operations, tools), "Operations")
        for table in (view("jobs", JobsGrid), view("machines", MachinesGrid)):
            add(page_of(table, [ColumnsButton(table, self._usage)]), table.accessibleName())
        presets = {f"{preset}, Monday to Friday": partial(self.add_calendar, preset) for preset in PRESETS}
        shifts, downtimes = view("shifts", ShiftsGrid), view("downtimes", DowntimeGrid)
        holidays = button("Public holidays…", self.commands.add_holidays)
        calendar = page_of(
            [heading("Shifts"), menu_button("Add a calendar", dict(presets))],
            shifts,
            [heading("Downtime"), holidays, ColumnsButton(downtimes, self._usage)],
            downtimes,
        )
        add(calendar, "Calendar")
        matrix = view("changeovers", lambda shop, usage: ChangeoverGrid(shop, usage, self.scope.currentData() or ""))
        changeovers = page_of(self.changeovers.row, hints["changeovers"], matrix)
        add(changeovers, "Changeovers", "from one colour or material to the next")
        for name, grid, purpose in (
            ("links", LinksGrid, "parts that meet in an assembly"),
            ("operators", OperatorsGrid, "people whom the machines need"),
            ("tools", ToolsGrid, "moulds and fixtures that machines share"),
        ):
            add(page_of(hints[name], view(name, grid)), name.capitalize(), purpose)
        needs, supplies = view("needs", NeedsGrid), view("supplies", SuppliesGrid)
        material = page_of(hints["needs"], [heading("Needs")], needs, [heading("Supply")], supplies)
        add(material, "Material", "what jobs need, and when it comes")

    def _operations_grid(self, shop: Shop, usage: Usage) -> Grid:
        return (OperationsList if self.switch.as_list.isChecked() else OperationsGrid)(shop, usage)

    def _view_switched(self) -> None:
        view = self.operations
        view.finish_editing()
        row, column = view.currentIndex().row(), view.grid.columns[view.currentIndex().column()]
        view.grid_model.refresh()
        same = view.grid.column_of(column.field, column.machine)
        view.go_to(row, view.grid.frozen_columns if same is None else same)
        view.setFocus()

    def toggle_column(self, field: str) -> None:
        self._columns.toggle_column(field)

    def _opened(self) -> None:
        shop = self._document.shop
        self.filter.clear()
        self.tabs.start_afresh()
        self._usage.follow(shop).start_afresh()
        (self.switch.as_list if suits_a_list(shop, self._usage) else self.switch.as_grid).setChecked(True)
        self._tab_changed()
        self._following = True
        self.operations.go_to(0, 0)
        self._following = False

    def _shop_changed(self) -> None:
        shop = self._document.shop
        self._settings_button.setText(settings_summary(shop))
        self.tabs.reveal(map(self._tab_of, self._usage.follow(shop).tables()))
        if self.views["changeovers"] in self.views_in_tab():
            self.changeovers.list_scopes(shop)
        for table, hint in self._hints.items():
            hint.setVisible(self.views[table].grid.row_count < _HINTS[table][0])

    def _tab_of(self, table: str) -> int:
        return self.tabs.indexOf(self.views[table].parentWidget() or self)

    def _tab_changed(self) -> None:
        shown = self.views_in_tab()
        for table, view in self.views.items():
            view.grid_model.set_awake(view in shown)
            if view in shown and table in _NEEDED_COLUMNS and not view.grid.row_count:
                self._usage.shown.add(("operations", _NEEDED_COLUMNS[table]))
        if self.views["changeovers"] not in shown:
            self.scope.clear()
        self._filter_changed()
        self._shop_changed()
        self._follow_selection()
        self._offer_sharing()

    def _table_changed(self, model: GridModel, before: Shop) -> None:
        in_list, in_grid = isinstance(model.grid, OperationsList), isinstance(model.grid, OperationsGrid)
        self.prompts.note_edit(before, names_machines=in_list, numbers_machines=in_grid)

    def _offer_sharing(self) -> None:
        is_offered = len(self.views_in_tab()[0].selected_machines()) > 1
        self.share_action.setVisible(is_offered)
        self.share_button.setVisible(is_offered)

    def _filter_changed(self) -> None:
        self._following = True
        for view in self.views_in_tab():
            view.grid_model.set_filter(self.filter.text())
        self._following = False

    def _row_chosen(self, view: SheetView, current: QModelIndex, _: QModelIndex) -> None:
        row = view.grid_model.grid_row(current.row()) if current.isValid() else view.grid.row_count
        if row < view.grid.row_count and view.hasFocus() and not self._following:
            self._following = True
            self._document.select((view.grid.text(row, 0), view.grid.text(row, 1) if view is self.operations else ""))
            self._following = False

    def _follow_selection(self) -> None:
        view = self.views_in_tab()[0]
        if self._following or view not in (self.operations, self.views["jobs"]):
            return
        if ref := self._document.selected_in(view.grid.shop):
            grid = view.grid
            row = view.grid_model.shown_row(grid.row_of(ref) if isinstance(grid, OperationsTable) else ref.job)
            self._following = True
            if row is not None:
                view.go_to(row, view.currentIndex().column())
            self._following = False

    def jump_to(self, problem: Problem) -> None:
        if is_asked_in_place(problem) and (prompts := self.prompts.in_view()):
            prompts[0].setFocus()
            return
        if problem.is_mended_in_settings:
            self.edit_shop_settings()
            return
        view = self.views[problem.table]
        self.filter.clear()
        self.tabs.setCurrentIndex(self._tab_of(problem.table))
        if problem.table == "changeovers" and problem.row is not None:
            self.scope.setCurrentIndex(self.scope.findData(self._document.shop.changeovers[problem.row].machine))
            self.changeovers.refresh()
        view.setFocus()
        view.go_to(*(view.grid.cell_of(problem) or (0, 0)))

    def _header_clicked(self, section: int, *, twice: bool) -> None:
        column, shop = self.operations.grid.columns[section], self._document.shop
        if column is NEW_MACHINE or (
            twice and column.machine and any(column.machine in (row.name, row.group) for row in shop.machines)
        ):
            self.header_editor.open_at(section, column.machine)

    def _header_named(self, old: str, new: str) -> None:
        view = self.operations
        row = view.currentIndex().row()
        self.commands.name_machine(old, new)
        if (column := view.grid.column_of("time", new)) is not None:
            view.go_to(row, column)
