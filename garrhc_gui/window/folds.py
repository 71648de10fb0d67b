"""The tables and the lower panels fold to their tabs, which leaves the window to the chart."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtWidgets import QSplitter, QTabBar, QTabWidget, QToolButton, QVBoxLayout, QWidget

from garrhc_gui.support.appearance import icon
from garrhc_gui.support.widgets import application, configured, plain_tooltip

if TYPE_CHECKING:  # the tables load once the window is up
    from garrhc_gui.tables.editors import Editors

CHART_SHARE = 2 / 3
# In a small window the chart gives way instead: narrower tables would hide the operations' times.
NARROWEST_TABLES = 350
_NO_LIMIT = 2**24 - 1


def _fold_button() -> QToolButton:
    return configured(QToolButton(), autoRaise=True, iconSize=QSize(16, 16))


def _dress(button: QToolButton, picture: str, text: str) -> None:
    configured(button, icon=icon(picture), toolTip=plain_tooltip(text), accessibleName=text)


class TablesFold(QWidget):
    """The rail at the left edge. Folded tables have no width, but can still take the focus, which brings them back."""

    def __init__(self, splitter: QSplitter, editors: "Editors", instead: QWidget) -> None:
        super().__init__()
        self._splitter, self._editors, self._instead = splitter, editors, instead
        self.open_width = 490
        self.button = _fold_button()
        self.tabs = configured(
            QTabBar(), shape=QTabBar.Shape.RoundedWest, drawBase=False, expanding=False, accessibleName="Tables"
        )
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.button)
        layout.addWidget(self.tabs)
        layout.addStretch()
        splitter.setCollapsible(0, True)
        splitter.splitterMoved.connect(self._show_state)
        self.button.clicked.connect(self.toggle)
        editors.tabs.in_use_changed.connect(self._show_state)
        self.tabs.tabBarClicked.connect(self._tab_clicked)
        application().focusChanged.connect(self._focus_moved)
        self._show_state()

    @property
    def folded(self) -> bool:
        tables, chart = self._splitter.sizes()
        return tables == 0 < chart

    def toggle(self) -> None:
        if self.folded:
            self._editors.current_view().setFocus()
            self.unfold()
        else:
            self.fold()

    def fold(self) -> None:
        if not self.folded:
            self._editors.current_view().finish_editing()
            self.open_width = self._splitter.sizes()[0] or self.open_width
            if self._holds(self.window().focusWidget()):
                self._instead.setFocus()
            self._splitter.setSizes([0, 1])
        self._show_state()

    def unfold(self) -> None:
        if self.folded:
            whole = sum(self._splitter.sizes())
            spare = self._instead.width() - math.ceil(CHART_SHARE * self.window().width())
            width = min(self.open_width, max(spare, NARROWEST_TABLES))
            self._splitter.setSizes([width, whole - width])
        self._show_state()

    def _holds(self, widget: QWidget | None) -> bool:
        return widget is not None and self._editors.isAncestorOf(widget)

    def _focus_moved(self, _: QWidget | None, now: QWidget | None) -> None:
        if self._holds(now) and self.folded:
            self.unfold()

    def _tab_clicked(self, index: int) -> None:
        if index >= 0:
            self._editors.tabs.setCurrentIndex(self.tabs.tabData(index))
            self.toggle()

    def _show_state(self) -> None:
        folded, tables = self.folded, self._editors.tabs
        _dress(self.button, *(("right", "Show the tables") if folded else ("left", "Fold the tables away")))
        self.tabs.setVisible(folded)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for index in tables.in_use():
            own = self.tabs.addTab(tables.tabText(index))
            self.tabs.setTabData(own, index)
            if index == tables.currentIndex():
                self.tabs.setCurrentIndex(own)


class PanelsFold(QObject):
    """A click on a tab opens its panel, and a click on the open one folds it."""

    def __init__(self, splitter: QSplitter, panels: QTabWidget) -> None:
        super().__init__(panels)
        self._splitter, self._panels = splitter, panels
        self.folded, self.open_height = False, 190
        self.button = _fold_button()
        panels.setCornerWidget(self.button)
        self.button.clicked.connect(self.toggle)
        panels.tabBarClicked.connect(self._tab_clicked)
        panels.currentChanged.connect(self.unfold)
        application().focusChanged.connect(self._focus_moved)
        self._set_folded(folded=False)

    def toggle(self) -> None:
        (self.unfold if self.folded else self.fold)()

    def fold(self) -> None:
        if not self.folded:
            self.open_height = max(self._splitter.sizes()[1], 120) if self._panels.isVisible() else self.open_height
            if self._holds(self._panels.window().focusWidget()):
                self._panels.tabBar().setFocus()
            self._set_folded(folded=True)
            self._splitter.setSizes([_NO_LIMIT // 256, 1])

    def unfold(self) -> None:
        if self.folded:
            self._set_folded(folded=False)
            self._splitter.setSizes([sum(self._splitter.sizes()) - self.open_height, self.open_height])

    def _tab_clicked(self, index: int) -> None:
        if index == self._panels.currentIndex():
            self.toggle()

    def _focus_moved(self, _: QWidget | None, now: QWidget | None) -> None:
        if self._holds(now):
            self.unfold()

    def _holds(self, widget: QWidget | None) -> bool:
        return widget is not None and self._panels.currentWidget().isAncestorOf(widget)

    def _set_folded(self, *, folded: bool) -> None:
        self.folded = folded
        self._panels.setMaximumHeight(self._panels.tabBar().sizeHint().height() if folded else _NO_LIMIT)
        _dress(self.button, *(("up", "Show the panel") if folded else ("down", "Fold the panel away")))
