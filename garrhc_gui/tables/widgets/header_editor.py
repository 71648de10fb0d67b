"""Typing a machine's name in its column's header."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QTableView

from garrhc_gui.support.widgets import configured

LEAST_WIDTH = 120


class HeaderEditor(QLineEdit):
    named = Signal(str, str)  # the old name, which is empty for a new machine, and the new one

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        configured(self, accessibleName="The machine's name", placeholderText="Machine's name", visible=False)
        self._table, self._old = table, ""
        self.editingFinished.connect(self._finish)

    def open_at(self, section: int, name: str) -> None:
        header, self._old = self._table.horizontalHeader(), name
        width = max(LEAST_WIDTH, header.sectionSize(section))
        left = min(header.sectionViewportPosition(section), header.width() - width)
        self.setGeometry(header.x() + max(0, left), header.y(), width, header.height())
        self.setText(name)
        self.selectAll()
        self.show()
        self.raise_()
        self.setFocus()

    def _finish(self) -> None:
        if self.isHidden():
            return
        name = self.text().strip()
        self.clear()  # losing the focus finishes it a second time
        if self.hasFocus():
            self._table.setFocus()
        self.hide()
        if name and name != self._old:
            self.named.emit(self._old, name)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.clear()
        if event.key() in (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._finish()
        else:
            super().keyPressEvent(event)
        event.accept()  # or the table below would take the key
