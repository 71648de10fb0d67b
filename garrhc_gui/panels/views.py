"""One tab for the views that answer one question. With a single view on offer, it is only that view."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QStackedWidget, QWidget

from garrhc_gui.support.widgets import configured


class Views(QWidget):
    changed = Signal()

    def __init__(self, title: str, views: dict[str, QWidget]) -> None:
        super().__init__()
        self._title, self._views, self._stack = title, views, QStackedWidget()
        self.names = configured(QListWidget(), accessibleName=title, frameShape=QListWidget.Shape.NoFrame, spacing=2)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.names.addItems(list(views))
        self.names.setFixedWidth(self.names.sizeHintForColumn(0) + 20)
        self.names.setMinimumHeight(1)
        for view in views.values():
            self._stack.addWidget(view)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.names)
        layout.addWidget(self._stack, 1)
        self.names.setCurrentRow(0)
        self.names.currentRowChanged.connect(self._stack.setCurrentIndex)
        self.names.currentRowChanged.connect(self.changed)
        self._offered = list(views)

    @property
    def title(self) -> str:
        """Empty where no view is on offer."""
        return self._title if len(self._offered) > 1 else "".join(self._offered)

    @property
    def current(self) -> QWidget:
        return list(self._views.values())[self._stack.currentIndex()]

    def choose(self, view: QWidget) -> None:
        self.names.setCurrentRow(self._stack.indexOf(view))

    def offer(self, *offered: object) -> None:
        """For each view, whether it has anything to say. The first that has is shown, once that changes."""
        names = [name for name, is_offered in zip(self._views, offered, strict=True) if is_offered]
        if names != self._offered:
            self._offered = names
            for row, name in enumerate(self._views):
                self.names.setRowHidden(row, name not in names)
            if names:
                self.choose(self._views[names[0]])
        self.names.setVisible(len(names) > 1)
