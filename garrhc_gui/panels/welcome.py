"""What the window shows while nothing is open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from garrhc_gui.support.appearance import app_icon, icon
from garrhc_gui.support.places import examples
from garrhc_gui.support.widgets import APP_NAME, button, configured, heading, menu_text, plain_label, plain_tooltip

MOST_RECENT_SHOWN = 5


class Welcome(QWidget):
    new_wanted = Signal()
    open_wanted = Signal()
    example_wanted = Signal(object)
    file_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        grid = configured(QGridLayout(), horizontalSpacing=24, verticalSpacing=10)
        title = configured(QHBoxLayout(), spacing=12)
        title.addWidget(QLabel(pixmap=app_icon().pixmap(56)))
        title.addWidget(heading(APP_NAME, 2), 1)
        grid.addLayout(title, 0, 0, 1, 2)
        grid.addWidget(plain_label("Bring your jobs and machines, press Solve, and hand out the schedule."), 1, 0, 1, 2)
        grid.setRowMinimumHeight(2, 8)
        for column, (text, picture, signal) in enumerate(
            (("Open or import…", "open", self.open_wanted), ("New: type it in", "new", self.new_wanted))
        ):
            big = button(text, signal.emit)
            big.setIcon(icon(picture))
            big.setIconSize(QSize(24, 24))
            big.setMinimumSize(300, 56)
            grid.addWidget(big, 3, column)
        grid.addWidget(
            plain_label("Or drop an Excel workbook or CSV file here, or paste a table.", faint=True), 4, 0, 1, 2
        )
        grid.setRowMinimumHeight(5, 8)
        example_list, self._recent_list = QVBoxLayout(), QVBoxLayout()
        for column, (name, entries) in enumerate((("Examples", example_list), ("Recent files", self._recent_list))):
            entries.setSpacing(4)
            grid.addWidget(heading(name), 6, column)
            grid.addLayout(entries, 7, column, Qt.AlignmentFlag.AlignTop)
        for name, path in examples().items():
            example_list.addWidget(_link(name, partial(self.example_wanted.emit, path)))
        self._recent: list[QWidget] = []
        outer = QGridLayout(self)
        outer.addLayout(grid, 0, 0, Qt.AlignmentFlag.AlignCenter)

    def show_recent(self, paths: list[Path]) -> None:
        for widget in self._recent:
            widget.hide()
            widget.deleteLater()
        self._recent = [
            _link(path.name, partial(self.file_wanted.emit, path), str(path)) for path in paths[:MOST_RECENT_SHOWN]
        ]
        self._recent = self._recent or [plain_label("None yet", faint=True)]
        for widget in self._recent:
            self._recent_list.addWidget(widget)


def _link(text: str, action: partial[None], tooltip: str = "") -> QPushButton:
    link = button("", action, tooltip and plain_tooltip(tooltip))
    link.setText(menu_text(link.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, 300)))
    link.setStyleSheet("text-align: left; padding: 5px 8px")
    return link
