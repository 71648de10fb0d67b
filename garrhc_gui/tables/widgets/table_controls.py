"""The small controls around a table, and the page that holds them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from garrhc_gui.support.widgets import configured, plain_tooltip
from garrhc_gui.tables.grids.usage import Usage
from garrhc_gui.tables.widgets.sheet_view import SheetView

_GROUPS_BEGIN_WITH = ("wait", "earliest", "operator", "status", "every machine")


def page_of(*parts: QWidget | list[QWidget]) -> QWidget:
    """From top to bottom; a list is a row."""
    page = QWidget()
    layout = configured(QVBoxLayout(page), spacing=4)
    layout.setContentsMargins(0, 4, 0, 0)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part, isinstance(part, SheetView))
            continue
        layout.addLayout(row := QHBoxLayout())
        for widget in part:
            row.addWidget(widget)
        row.addStretch()
    return page


def menu_button(text: str, entries: dict[str, Callable[[], object]]) -> QPushButton:
    made = QPushButton(text)
    made.setMenu(QMenu(made))
    for title, action in entries.items():
        made.menu().addAction(title, action)
    return made


class ColumnsButton(QPushButton):
    """Offers a table's optional columns. Those in use cannot be put away."""

    def __init__(self, view: SheetView, usage: Usage) -> None:
        super().__init__("Columns")
        self._view, self._usage = view, usage
        self.setMenu(configured(QMenu(self), toolTipsVisible=True))
        self.menu().aboutToShow.connect(self._fill)
        view.columns_wanted.connect(self._show)

    def _fill(self) -> None:
        menu, grid = self.menu(), self._view.grid
        menu.clear()
        used = self._usage.names(grid.table)
        for column in (column for column in grid.offered if column.optional):
            if column.field in _GROUPS_BEGIN_WITH:
                menu.addSeparator()
            configured(
                menu.addAction(column.title, partial(self.toggle_column, column.field)),
                checkable=True,
                checked=(grid.table, column.field) in self._usage.shown,
                enabled=column.field not in used,
                toolTip=plain_tooltip(column.help or column.title),
            )

    def _show(self, fields: list[str]) -> None:
        self._usage.shown.update((self._view.grid.table, field) for field in fields)
        self._view.grid_model.refresh()

    def toggle_column(self, field: str) -> None:
        view = self._view
        self._usage.shown ^= {(view.grid.table, field)}
        view.grid_model.refresh()
        if (column := view.grid.column_of(field)) is not None:
            view.go_to(view.currentIndex().row(), column)
            view.setFocus()


class ViewSwitch(QWidget):
    """Between the list and the grid of Operations."""

    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        row, group = configured(QHBoxLayout(self), spacing=0), QButtonGroup(self)
        row.setContentsMargins(0, 0, 0, 0)
        self.as_list, self.as_grid = (
            configured(
                QToolButton(), text=text, toolTip=tip, accessibleName=f"Show as a {text.lower()}", checkable=True
            )
            for text, tip in (("List", "Each row names its machines"), ("Grid", "A column of times per machine"))
        )
        for choice in (self.as_list, self.as_grid):
            choice.setStyleSheet("QToolButton { min-width: 36px } QToolButton:checked { font-weight: bold }")
            group.addButton(choice)
            row.addWidget(choice)
        self.as_grid.setChecked(True)
        group.buttonClicked.connect(self.switched)
