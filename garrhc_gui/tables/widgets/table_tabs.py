"""The tabs of the tables. Those that the shop does not use, or that do not fit, wait under More."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QMenu, QStyle, QStyleOptionTab, QStylePainter, QTabBar, QTabWidget, QToolButton, QWidget

from garrhc_gui.support.widgets import configured

TAB_PADDING = 14


class _TightTabBar(QTabBar):
    def tabSizeHint(self, index: int) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.tabText(index)) + TAB_PADDING
        return QSize(width, super().tabSizeHint(index).height())

    def paintEvent(self, event: QPaintEvent) -> None:
        """The style would cut the titles off at its own, wider margins."""
        painter = QStylePainter(self)
        with painter:  # one that an error leaves open crashes Qt
            for index in sorted(filter(self.isTabVisible, range(self.count())), key=self.currentIndex().__eq__):
                self.initStyleOption(option := QStyleOptionTab(), index)
                option.text = ""
                painter.drawControl(QStyle.ControlElement.CE_TabBarTab, option)
                painter.drawText(self.tabRect(index), Qt.AlignmentFlag.AlignCenter, self.tabText(index))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())


class TableTabs(QTabWidget):
    in_use_changed = Signal()
    picked = Signal()  # under More

    def __init__(self) -> None:
        super().__init__()
        self.setTabBar(configured(_TightTabBar(), expanding=False))
        configured(self, documentMode=True, usesScrollButtons=False, accessibleName="The shop's tables")
        self._purposes: dict[int, str] = {}  # of the tabs that stay out of sight until they are wanted
        self._wanted: set[int] = set()
        self.more = configured(
            QToolButton(),
            text="More  ",
            accessibleName="More tables",
            autoRaise=True,
            popupMode=QToolButton.ToolButtonPopupMode.InstantPopup,
        )
        self.more.setMenu(QMenu(self.more))
        self.setCornerWidget(self.more)
        self.currentChanged.connect(lambda index: self.reveal([index]))

    def add_page(self, page: QWidget, title: str, purpose: str = "") -> None:
        if purpose:
            self._purposes[self.count()] = purpose
        self.addTab(page, title)

    def setCurrentIndex(self, index: int) -> None:
        """Qt would pass over a hidden tab."""
        self.setTabVisible(index, True)
        super().setCurrentIndex(index)
        self._scroll_back()

    def _pick(self, index: int) -> None:
        self.setCurrentIndex(index)
        self.picked.emit()

    def _scroll_back(self) -> None:
        """The bar scrolls while it has a tab too many, and stays so. Only a visit to the first tab brings it back."""
        bar, current = self.tabBar(), self.currentIndex()
        if bar.tabRect(0).left() < 0:
            with QSignalBlocker(bar):
                bar.setCurrentIndex(0)
                bar.setCurrentIndex(current)

    def in_use(self) -> list[int]:
        return [index for index in range(self.count()) if index in self._wanted or index not in self._purposes]

    def reveal(self, indices: Iterable[int]) -> None:
        self._set_wanted(self._wanted.union(indices))

    def start_afresh(self) -> None:
        self.setCurrentIndex(0)
        self._set_wanted(set())

    def _set_wanted(self, wanted: set[int]) -> None:
        earlier, self._wanted = self.in_use(), wanted
        self._fit()
        if self.in_use() != earlier:
            self.in_use_changed.emit()

    def _fit(self) -> None:
        bar, shown = self.tabBar(), self.in_use()
        widths = {index: bar.tabSizeHint(index).width() for index in shown}
        all_fit = len(shown) == self.count() and sum(widths.values()) <= self.width()
        room = self.width() - (0 if all_fit else self.more.sizeHint().width())
        for index in shown[:0:-1]:
            if sum(widths.values()) > room and index != self.currentIndex():
                del widths[index]
        hidden = [index for index in range(self.count()) if index not in widths]
        if hidden == [action.data() for action in self.more.menu().actions()]:
            return
        for action in self.more.menu().actions():
            self.more.menu().removeAction(action)
            action.deleteLater()  # one of them may be running
        for index in (*hidden, *widths):
            self.setTabVisible(index, index in widths)
        for index in hidden:
            text = ": ".join(filter(None, (self.tabText(index), self._purposes.get(index))))
            self.more.menu().addAction(text, partial(self._pick, index)).setData(index)
        self.more.setVisible(bool(hidden))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)
        self._scroll_back()
