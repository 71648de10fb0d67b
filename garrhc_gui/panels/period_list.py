"""A list for a period that the planner chooses, under one sentence that sums it up."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.panels.lazy_list import LazyList
from garrhc_gui.support.widgets import configured, plain_label
from solver.model.schedule import Schedule


class PeriodList(QWidget):
    def __init__(self, document: Document, name: str, titles: tuple[str, ...]) -> None:
        super().__init__()
        self._document = document
        self.period = configured(
            QComboBox(), accessibleName="Period", sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents
        )
        self.summary, self.list = plain_label(wrap=True), LazyList(name, titles, document.select)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout, self._top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        self._top.setSpacing(8)
        self._top.addWidget(self.period)
        self._top.addWidget(self.summary, 1)
        layout.addLayout(self._top)
        layout.addWidget(self.list, 1)
        self.period.currentIndexChanged.connect(lambda: self.show_schedule(document.schedule))

    def show_schedule(self, schedule: Schedule | None) -> None:
        raise NotImplementedError
