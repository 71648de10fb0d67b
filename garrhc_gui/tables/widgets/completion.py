"""Suggestions under a cell that is being typed in."""

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit

from solver.formats.cells import AFTER, names_text

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class CellCompleter(QCompleter):
    """In a cell that lists names, it completes the last."""

    def __init__(self, suggestions: list[str], editor: QLineEdit, *, is_list: bool) -> None:
        super().__init__(suggestions, editor)
        self._editor, self._is_list = editor, is_list
        self.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setFilterMode(Qt.MatchFlag.MatchContains)
        editor.setCompleter(self)
        if popup := self.popup():
            popup.installEventFilter(_EnterPasser(editor))

    def splitPath(self, path: str) -> list[str]:
        return [path.rpartition(",")[2].lstrip() if self._is_list else path]

    def pathFromIndex(self, index: QModelIndex | QPersistentModelIndex) -> str:
        name, earlier = str(index.data()), self._editor.text().rpartition(",")[0]
        if not self._is_list or name == AFTER.write(()):
            return name
        return f"{earlier}, " * bool(earlier) + names_text((name,))


class _EnterPasser(QObject):
    """Enter ends the edit too. Qt would only close the suggestions, and the next cell's text would land in this one."""

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _ENTER:
            popup.setProperty("visible", False)
            return QApplication.sendEvent(self.parent() or self, event)
        return False
