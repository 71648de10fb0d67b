"""The left side of the window: the shop's tables, a filter, and the list of problems."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHBoxLayout,
    QInputDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import accepted, button, configured, heading, plain_label
from garrhc_gui.tables.calendar_presets import PRESETS, with_preset
from garrhc_gui.tables.changeover_grid import ChangeoverGrid
from garrhc_gui.tables.grid import Grid
from garrhc_gui.tables.grid_model import GridModel
from garrhc_gui.tables.machine_edits import with_machine
from garrhc_gui.tables.operations_grid import EVERY_MACHINE, EXTRAS, OperationsGrid, extras_in
from garrhc_gui.tables.problem_list import ProblemList
from garrhc_gui.tables.record_grids import DowntimeGrid, JobsGrid, MachinesGrid, ShiftsGrid
from garrhc_gui.tables.sheet_view import SheetView
from garrhc_gui.tables.shop_settings import ShopSettingsDialog, settings_summary
from solver.formats.sources.sheet import clean
from solver.model.problem import Problem
from solver.model.shop import Shop

_FIRST_STEPS = (
    "Type a job, its operation, and the time that takes under each machine that can do it. "
    "Or paste a table from Excel, with its headers."
)


class Editors(QWidget):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._extras: set[str] = set()
        self._scanned = Shop()
        self._following = False
        self.scope = configured(QComboBox(), accessibleName="Whose changeovers")
        self.views: dict[str, SheetView] = {}
        self.tabs = configured(QTabWidget(), documentMode=True, accessibleName="The shop's tables")
        self.filter = configured(
            QLineEdit(), placeholderText="Find and filter", clearButtonEnabled=True, accessibleName="Filter the table"
        )
        self._settings_button = button(
            "", self.edit_shop_settings, "The unit of all times, the start of the plan, and its goal"
        )
        self._hint = plain_label(_FIRST_STEPS, wrap=True, faint=True)
        self._no_families = plain_label(
            "Changeovers go by family. Give operations one in the Family column, under Columns on the Operations tab.",
            wrap=True,
            faint=True,
        )
        self.problems = ProblemList(document)
        self._build_tabs()

        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(6, 4, 0, 4)
        layout.setSpacing(4)
        top.addWidget(self.filter, 1)
        top.addWidget(self._settings_button)
        layout.addLayout(top)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.problems)

        self.filter.textChanged.connect(self._filter_changed)
        self.tabs.currentChanged.connect(self._tab_changed)
        self.scope.activated.connect(lambda: self.views["changeovers"].grid_model.refresh())
        self.problems.chosen.connect(self.jump_to)
        self.operations.horizontalHeader().sectionDoubleClicked.connect(self._header_double_clicked)
        for name in ("operations", "jobs"):
            self.views[name].selectionModel().currentRowChanged.connect(partial(self._row_chosen, self.views[name]))
        document.shop_changed.connect(self._shop_changed)
        document.selection_changed.connect(self._follow_selection)
        document.opened.connect(self._opened)
        self._opened()

    @property
    def operations(self) -> SheetView:
        return self.views["operations"]

    def current_view(self) -> SheetView:
        shown = self.views_in_tab()
        return next((view for view in shown if view.isAncestorOf(QApplication.focusWidget() or self)), shown[0])

    def views_in_tab(self) -> list[SheetView]:
        return [view for view in self.views.values() if self.tabs.currentWidget().isAncestorOf(view)]

    def _view(self, table: str, make_grid: Callable[[Shop], Grid]) -> SheetView:
        model = GridModel(self._document, make_grid, self)
        model.refused.connect(self.refused)
        self.views[table] = SheetView(model, table.capitalize())
        return self.views[table]

    def _add_tab(self, title: str, *parts: QWidget | list[QWidget]) -> None:
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 4, 0, 0)
        layout.setSpacing(4)
        for part in parts:
            if isinstance(part, QWidget):
                layout.addWidget(part, isinstance(part, SheetView))
                continue
            layout.addLayout(row := QHBoxLayout())
            for widget in part:
                row.addWidget(widget)
            row.addStretch()
        self.tabs.addTab(page, title)

    def _build_tabs(self) -> None:
        columns, presets = QPushButton("Columns"), QPushButton("Add a calendar")
        columns.setMenu(QMenu(columns))
        columns.menu().aboutToShow.connect(partial(self._fill_columns_menu, columns.menu()))
        presets.setMenu(QMenu(presets))
        for preset in PRESETS:
            presets.menu().addAction(f"{preset}, Monday to Friday", partial(self.add_calendar, preset))
        tools: list[QWidget] = [button("Add machine…", self.add_machine, "Ctrl+M"), columns]
        self._add_tab("Operations", self._hint, self._view("operations", self._operations_grid), tools)
        self._add_tab("Jobs", self._view("jobs", JobsGrid))
        self._add_tab("Machines", self._view("machines", MachinesGrid))
        shifts, downtime = self._view("shifts", ShiftsGrid), self._view("downtimes", DowntimeGrid)
        self._add_tab("Calendar", [heading("Shifts"), presets], shifts, heading("Downtime and holidays"), downtime)
        matrix = self._view("changeovers", lambda shop: ChangeoverGrid(shop, self.scope.currentData() or ""))
        self._add_tab("Changeovers", [plain_label("Changeover times for"), self.scope], self._no_families, matrix)

    def _operations_grid(self, shop: Shop) -> Grid:
        known = set(map(id, self._scanned.jobs))
        self._extras |= extras_in(job for job in shop.jobs if id(job) not in known)
        self._scanned = shop
        return OperationsGrid(shop, self._extras)

    def _fill_columns_menu(self, menu: QMenu) -> None:
        menu.clear()
        used = extras_in(self._document.shop.jobs)
        for column in (*EXTRAS, EVERY_MACHINE) if self._document.shop.groups else EXTRAS:
            action = menu.addAction(column.title, partial(self.toggle_column, column.field))
            action.setCheckable(True)
            action.setChecked(column.field in self._extras)
            action.setEnabled(column.field not in used)

    def toggle_column(self, field: str) -> None:
        self._extras ^= {field}
        self.operations.grid_model.refresh()
        if (column := self.operations.grid.column_of(field)) is not None:
            self.operations.go_to(self.operations.currentIndex().row(), column)

    def _opened(self) -> None:
        self._extras, self._scanned = set(), Shop()
        self.filter.clear()
        self.tabs.setCurrentIndex(0)
        self._tab_changed()
        self.operations.grid_model.refresh()
        self._following = True
        self.operations.go_to(0, 0)
        self._following = False

    def _shop_changed(self) -> None:
        shop = self._document.shop
        self._hint.setVisible(shop.operation_count < 2)
        self._settings_button.setText(settings_summary(shop))
        if self.views["changeovers"] in self.views_in_tab():
            own = dict.fromkeys(row.machine for row in shop.changeovers)
            chosen = self.scope.currentData() if self.scope.count() else next(iter(own), "")
            self.scope.clear()
            for scope in dict.fromkeys(("", *shop.groups, *shop.machine_index, *own)):
                self.scope.addItem((scope or "All machines") + " (has times)" * (scope in own), scope)
            self.scope.setCurrentIndex(max(0, self.scope.findData(chosen)))
            self.views["changeovers"].grid_model.refresh()
            self._no_families.setVisible(not self.views["changeovers"].grid.row_count)

    def _tab_changed(self) -> None:
        shown = self.views_in_tab()
        for view in self.views.values():
            view.grid_model.set_awake(view in shown)
        if self.views["changeovers"] not in shown:
            self.scope.clear()
        self._shop_changed()
        self._filter_changed()
        self._follow_selection()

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
            row = view.grid_model.shown_row(view.grid.row_of(ref) if isinstance(view.grid, OperationsGrid) else ref.job)
            self._following = True
            if row is not None:
                view.go_to(row, view.currentIndex().column())
            self._following = False

    def jump_to(self, problem: Problem) -> None:
        if problem.is_mended_in_settings:
            self.edit_shop_settings()
            return
        view = self.views[problem.table]
        self.filter.clear()
        self.tabs.setCurrentWidget(view.parentWidget() or view)
        if problem.table == "changeovers" and problem.row is not None:
            self.scope.setCurrentIndex(self.scope.findData(self._document.shop.changeovers[problem.row].machine))
            view.grid_model.refresh()
        view.setFocus()
        view.go_to(*(view.grid.cell_of(problem) or (0, 0)))

    def _ask_name(self, title: str, current: str = "") -> str:
        name, confirmed = QInputDialog.getText(self, title, "Name of the machine", text=current)
        return " ".join(clean(name).split()) if confirmed else ""

    def add_machine(self) -> None:
        if name := self._ask_name("Add machine"):
            self._document.edit("Add machine", shop=with_machine(self._document.shop, name))

    def _header_double_clicked(self, section: int) -> None:
        column, shop = self.operations.grid.columns[section], self._document.shop
        if column.field == "new":
            self.add_machine()
        elif column.machine in shop.machine_index and (name := self._ask_name("Rename machine", column.machine)):
            self.operations.grid_model.change(
                "Rename machine", lambda: MachinesGrid(shop).edited({shop.machine_index[column.machine]: {0: name}})
            )

    def edit_shop_settings(self) -> None:
        dialog = ShopSettingsDialog(self._document.shop, self)
        if accepted(dialog) and (shop := dialog.edited_shop()) != self._document.shop:
            self._document.edit("Change unit, start or goal", shop=shop)

    def add_calendar(self, preset: str) -> None:
        shop = self._document.shop
        if not (shop.start and shop.unit):
            dialog = ShopSettingsDialog(shop, self, needs_start=True)
            if not accepted(dialog):
                return
            shop = dialog.edited_shop()
        self._document.edit("Add calendar", shop=with_preset(shop, preset))
