"""The toolbar. In a narrow window, the buttons that everyone knows by their icons lose their words."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QComboBox, QMenu, QToolBar, QToolButton

from garrhc_gui.support.appearance import icon
from garrhc_gui.support.widgets import configured

# In the order in which they lose their words.
_SELF_EVIDENT = (("undo", "redo"), ("new", "open", "save"), ("search_settings",))


class MainToolBar(QToolBar):
    def __init__(self, actions: dict[str, QAction], duration: QComboBox, export_menu: QMenu) -> None:
        super().__init__("Main")
        configured(self, objectName="main", movable=False, iconSize=QSize(20, 20))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggleViewAction().setVisible(False)
        self._actions = actions
        actions["open"].setIconText("Open")
        actions["search_settings"].setIconText("Settings")
        for names in (("new", "open", "save"), ("undo", "redo")):
            self.addActions([actions[name] for name in names])
            self.addSeparator()
        for name in ("solve", "stop"):
            self.addAction(actions[name])
            self.widgetForAction(actions[name]).setStyleSheet("font-weight: bold; min-width: 76px")
        self.addWidget(duration)
        duration.currentTextChanged.connect(self._fit, Qt.ConnectionType.QueuedConnection)
        self.addAction(actions["improve"])
        self.addSeparator()
        self.addActions([actions[name] for name in ("update", "replan", "promise")])
        self.addSeparator()
        self.export_button = configured(
            QToolButton(),
            text="Export",
            icon=icon("export"),
            popupMode=QToolButton.ToolButtonPopupMode.InstantPopup,
            toolTip="Hand the schedule out",
            toolButtonStyle=self.toolButtonStyle(),
            menu=export_menu,
        )
        self.addWidget(self.export_button)
        self.addAction(actions["search_settings"])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        for names in _SELF_EVIDENT:
            self._show_words(names, shown=True)
        for names in _SELF_EVIDENT:
            if self.sizeHint().width() > self.width():
                self._show_words(names, shown=False)

    def _show_words(self, names: tuple[str, ...], *, shown: bool) -> None:
        for name in names:
            if isinstance(button := self.widgetForAction(self._actions[name]), QToolButton):
                button.setToolButtonStyle(self.toolButtonStyle() if shown else Qt.ToolButtonStyle.ToolButtonIconOnly)
