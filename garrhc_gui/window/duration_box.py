"""How long to search: the toolbar's one setting."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox

from garrhc_gui.document.document import Document
from garrhc_gui.support.widgets import configured
from solver.model.settings import DEFAULT_SECONDS

SECONDS = (1, 3, 10, 30, 60, 300, 900, 3600)


class DurationBox(QComboBox):
    def __init__(self, document: Document) -> None:
        super().__init__()
        configured(
            self,
            accessibleName="Search time",
            toolTip="How long to search. It ends sooner if it proves its schedule the best possible.",
        )
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._document = document
        self.activated.connect(self._chosen)
        document.settings_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        settings = self._document.project.settings
        self.clear()
        if settings.method == "paper":
            self.addItem("by the paper's stop rules")
            return
        current = settings.time_limit or DEFAULT_SECONDS
        for seconds in sorted({*SECONDS, current}):
            self.addItem(f"for {seconds:g} s" if seconds < 60 else f"for {seconds / 60:g} min", float(seconds))
        self.setCurrentIndex(self.findData(float(current)))

    def _chosen(self) -> None:
        settings = self._document.project.settings
        if self.currentData() not in (None, settings.time_limit or DEFAULT_SECONDS):
            self._document.edit("Change search time", settings=replace(settings, time_limit=self.currentData()))
