"""What keeps the shop from being solved. Choosing an entry jumps to its cell."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from garrhc_gui.document.document import Document
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.widgets import configured
from garrhc_gui.tables.grids.marking import is_asked_in_place, is_yet_to_be_typed
from solver.model.problem import Problem

MOST_LISTED = 200


class ProblemList(QListWidget):
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        configured(self, accessibleName="Problems", wordWrap=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(QSize(16, 16))
        self.setFixedHeight(5 * self.fontMetrics().height() + 8)
        self._document, self._warning = document, icon("warning")
        self._listed: list[Problem] = []
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.shop_changed.connect(self._refresh)
        self.hide()

    def _refresh(self) -> None:
        shop = self._document.shop
        found = self._document.problems if shop.jobs else []  # an empty shop has its hint above the table
        problems = [
            problem for problem in found if not (is_asked_in_place(problem) or is_yet_to_be_typed(problem, shop))
        ]
        self._listed = problems[:MOST_LISTED]
        self.clear()
        for problem in self._listed:
            self.addItem(QListWidgetItem(self._warning, problem.message))
        if len(problems) > MOST_LISTED:
            self.addItem(f"… and {len(problems) - MOST_LISTED:,} more")
        self.setVisible(bool(problems))

    def _choose(self, item: QListWidgetItem) -> None:
        if (row := self.row(item)) < len(self._listed):
            self.chosen.emit(self._listed[row])
