"""Shortcuts are written as on Windows. On macOS Qt reads Ctrl as Command, which gives a few of them other meanings."""

import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

ON_MACOS = sys.platform == "darwin"
_INSTEAD_ON_MACOS = {
    "Ctrl+F5": "Ctrl+Shift+Return",  # it would start VoiceOver
    "Ctrl+M": "Ctrl+Shift+M",  # it minimises a window
    "Ctrl+Del": "Ctrl+Shift+Backspace",  # laptops have no such key
}
_Modifier = Qt.KeyboardModifier


def shortcut(keys: str) -> QKeySequence:
    return QKeySequence(_INSTEAD_ON_MACOS.get(keys, keys) if ON_MACOS else keys)


def shortcut_text(keys: str) -> str:
    return shortcut(keys).toString(QKeySequence.SequenceFormat.NativeText)


def types_with_alt(event: QKeyEvent) -> bool:
    """Ł, € and @ need Option on a Mac, and AltGr on Windows, which reports it as Ctrl and Alt."""
    held = event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier | _Modifier.MetaModifier)
    wanted = _Modifier.AltModifier if ON_MACOS else _Modifier.AltModifier | _Modifier.ControlModifier
    return held == wanted and bool(event.text()) and event.text().isprintable()
