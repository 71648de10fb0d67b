"""Above the matrix of changeovers: whose they are, and who does them."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from garrhc_gui.support.widgets import configured, plain_label
from garrhc_gui.tables.grids.changeover_grid import ChangeoverGrid
from garrhc_gui.tables.widgets.grid_model import GridModel
from solver.formats.cells import names_text
from solver.model.shop import Shop


class ChangeoverControls:
    def __init__(self) -> None:
        self.scope = configured(QComboBox(), accessibleName="Whose changeovers", minimumWidth=110)
        tip = "An operator or a skill. Each of these changeovers holds one who fits"
        self.operator = configured(
            QLineEdit(), accessibleName="Who does them", toolTip=tip, maximumWidth=160, minimumWidth=60, visible=False
        )
        self._done_by = configured(plain_label("done by"), visible=False)
        self.row: list[QWidget] = [plain_label("Times for"), self.scope, self._done_by, self.operator]

    def steer(self, model: GridModel) -> None:
        self._model = model
        self.scope.activated.connect(self.refresh)
        self.operator.editingFinished.connect(self._operator_typed)

    def list_scopes(self, shop: Shop) -> None:
        own = dict.fromkeys(row.machine for row in shop.changeovers)
        chosen = self.scope.currentData() if self.scope.count() else next(iter(own), "")
        self.scope.clear()
        for scope in dict.fromkeys(("", *shop.groups, *shop.machine_index, *own)):
            self.scope.addItem((scope or "All machines") + " (has times)" * (scope in own), scope)
        self.scope.setCurrentIndex(max(0, self.scope.findData(chosen)))
        self.refresh()

    def refresh(self) -> None:
        self._model.refresh()
        grid = self._grid()
        configured(self.operator, text=names_text(grid.operator or ()), placeholderText="no one")
        if grid.operator is None:
            self.operator.setPlaceholderText("varies")
        has_times = any(row.machine == self.scope.currentData() for row in grid.shop.changeovers)
        for widget in (self._done_by, self.operator):
            widget.setVisible(has_times and bool(grid.shop.operators or grid.operator != ()))

    def _grid(self) -> ChangeoverGrid:
        assert isinstance(self._model.grid, ChangeoverGrid)
        return self._model.grid

    def _operator_typed(self) -> None:
        if self.operator.isModified():
            self._model.change("Edit changeovers", lambda: self._grid().with_operator(self.operator.text().strip()))
