"""The controls above the chart: what it shows on the left, and which part of it on the right."""

from PySide6.QtCore import QSignalBlocker, QSize, QStringListModel, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QComboBox, QCompleter, QLayout, QLineEdit, QSizePolicy, QToolBar, QWidget

from garrhc_gui.drawing.rows import kinds_of_rows
from garrhc_gui.support.widgets import choice_box, configured
from solver.model.shop import Shop


class ChartControls(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rows = choice_box("Rows", (("Rows: machines", "machine"), ("Rows: jobs", "job")))
        self.colour_by = choice_box(
            "Colour", ((f"Colour: {what}", what) for what in ("job", "family", "lateness", "slack"))
        )
        for box in (self.rows, self.colour_by):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.find_job = configured(
            QLineEdit(), placeholderText="Find a job", accessibleName="Find a job", maximumWidth=130
        )
        self.job_names = QStringListModel(self)
        self.find_job.setCompleter(
            QCompleter(
                self.job_names,
                self,
                caseSensitivity=Qt.CaseSensitivity.CaseInsensitive,
                filterMode=Qt.MatchFlag.MatchContains,
            )
        )
        self.what, self.where = (
            configured(QToolBar(), iconSize=QSize(18, 18), styleSheet="QToolBar { spacing: 3px; border: none }")
            for _ in range(2)
        )
        for widget in (self.rows, self.colour_by, self.find_job):
            self.what.addWidget(widget)
        self._layout = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._layout.setContentsMargins(2, 0, 0, 0)
        self._layout.setSpacing(0)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self._layout.addWidget(self.what, 1)
        self._layout.addWidget(self.where)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def offer_for(self, shop: Shop) -> None:
        if (names := [job.name for job in shop.jobs]) != self.job_names.stringList():
            self.job_names.setStringList(names)
        _offer(self.rows, {kind: f"Rows: {kind}s" for kind in kinds_of_rows(shop)})
        colours = ("job", *["assembly"] * bool(shop.links), "family", "lateness", "slack")
        _offer(self.colour_by, {what: f"Colour: {what}" for what in colours})

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Too narrow for one line, they take two."""
        fits = self.what.sizeHint().width() + self.where.sizeHint().width() + 2 <= self.width()
        self._layout.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
        super().resizeEvent(event)


def _offer(box: QComboBox, texts: dict[str, str]) -> None:
    """The choice stays if it is still on offer."""
    if list(texts) != [box.itemData(index) for index in range(box.count())]:
        chosen = box.currentData()
        with QSignalBlocker(box):
            box.clear()
            for value, text in texts.items():
                box.addItem(text, value)
            box.setCurrentIndex(max(0, box.findData(chosen)))
