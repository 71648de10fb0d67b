"""The keyboards and menus of Windows and macOS, by simulation."""

from collections import Counter

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from garrhc_gui.support import keys

ALT, CONTROL = Qt.KeyboardModifier.AltModifier, Qt.KeyboardModifier.ControlModifier
# In Qt's names, where Ctrl is Command.
TAKEN_BY_MACOS = {"Ctrl+F5", "Ctrl+M", "Ctrl+H", "Ctrl+Space", "Ctrl+Tab", "F11", *(f"Ctrl+Shift+{n}" for n in "3456")}
# Qt moves a command that begins so out of its menu, into that of the application.
MOVED_BY_MACOS = ("about", "config", "preference", "options", "setting", "setup", "quit", "exit")


def menu_entries(window):
    return [action for title in window.menuBar().actions() for action in title.menu().actions()]


@pytest.mark.parametrize("on_macos", [False, True])
def test_each_shortcut_has_one_meaning(new_window, monkeypatch, on_macos):
    monkeypatch.setattr(keys, "ON_MACOS", on_macos)
    actions = new_window().commands.actions.values()
    used = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in used.items() if count > 1 or not key or (on_macos and key in TAKEN_BY_MACOS)] == []


def test_macos_moves_only_about_and_quit_out_of_their_menus(window):
    texts = [action.text().replace("&", "") for action in menu_entries(window)]
    assert [text for text in texts if text.lower().startswith(MOVED_BY_MACOS)] in (["Quit", "About"], ["Exit", "About"])


@pytest.mark.parametrize(
    ("on_macos", "modifiers", "typed"), [(False, ALT | CONTROL, "Ł"), (True, ALT, "Ł"), (False, ALT, None)]
)
def test_a_name_may_begin_with_a_letter_that_needs_alt_gr_or_option(
    window, run, qtbot, monkeypatch, on_macos, modifiers, typed
):
    monkeypatch.setattr(keys, "ON_MACOS", on_macos)
    run("new")
    QApplication.sendEvent(window.editors.operations, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_L, modifiers, "Ł"))
    editor = QApplication.focusWidget()
    assert (editor.text() if isinstance(editor, QLineEdit) else None) == typed
    qtbot.keyClick(editor, Qt.Key.Key_Escape)
