"""Commands by name, each enabled while what it needs is there."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from garrhc_gui.support.appearance import icon
from garrhc_gui.support.keys import shortcut

# What a command needs before it can be used.
PROJECT, IDLE, SCHEDULE, SELECTION, BUSY = "project", "idle", "schedule", "selection", "busy"


class CommandSet:
    def __init__(self, run_command: Callable[[Callable[[], object]], None]) -> None:
        self._run_command = run_command
        self.actions: dict[str, QAction] = {}
        self._needs: dict[QAction, set[str]] = {}

    def enable_for(self, state: set[str]) -> None:
        for action, needs in self._needs.items():
            action.setEnabled(needs <= state)

    def add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: str | QKeySequence.StandardKey = "",
        needs: tuple[str, ...] = (),
        picture: str = "",
        tip: str = "",
    ) -> QAction:
        action = self.actions[name] = menu.addAction(text)
        action.setShortcuts(
            [shortcut(key) for key in keys.split()] if isinstance(keys, str) else QKeySequence.keyBindings(keys)
        )
        if picture:
            action.setIcon(icon(picture))
        shown = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((tip or text.replace("&", "").rstrip("…")) + (f" ({shown})" if shown else ""))
        action.triggered.connect(lambda: self._run_command(run))
        self._needs[action] = set(needs)
        return action
