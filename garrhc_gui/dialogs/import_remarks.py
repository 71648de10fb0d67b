"""What the import has to say: problems and warnings in plain sight with their remedies, harmless notes folded away."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from garrhc_gui.dialogs.import_question import shortened
from garrhc_gui.support.appearance import icon
from garrhc_gui.support.widgets import button, configured, menu_text, plain_label
from garrhc_gui.support.wording import without_options

MOST_LISTED = 100
_MOST_LINES = 8


class Remark(NamedTuple):
    kind: str  # its icon
    text: str
    actions: Sequence[tuple[str, Callable[[], object]]] = ()


class RemarkList(QScrollArea):
    """As tall as its remarks, up to a few lines."""

    def __init__(self, name: str) -> None:
        super().__init__()
        configured(self, widgetResizable=True, accessibleName=name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.remarks: Sequence[Remark] = ()

    def show_remarks(self, remarks: Sequence[Remark]) -> None:
        self.remarks = remarks
        body = QWidget()
        rows = configured(QVBoxLayout(body), spacing=3)
        rows.setContentsMargins(6, 4, 6, 4)
        for remark in remarks[:MOST_LISTED]:
            rows.addLayout(self._row(remark))
        if len(remarks) > MOST_LISTED:
            rows.addWidget(plain_label(f"… and {len(remarks) - MOST_LISTED:,} more.", faint=True))
        if earlier := self.takeWidget():
            earlier.setParent(self)  # one of its buttons may be at work
            earlier.hide()
            earlier.deleteLater()
        self.setWidget(body)
        self._fit()

    def _row(self, remark: Remark) -> QHBoxLayout:
        row, size = configured(QHBoxLayout(), spacing=6), self.fontMetrics().height() + 2
        sign = configured(QLabel(), accessibleName=remark.kind)
        sign.setPixmap(icon(remark.kind).pixmap(size, size))
        text = plain_label(shortened(without_options(remark.text), 1000), wrap=True)
        configured(text, textInteractionFlags=Qt.TextInteractionFlag.TextSelectableByMouse, minimumWidth=1)
        row.addWidget(sign)
        row.addWidget(text, 1)
        for label, action in remark.actions:
            row.addWidget(button(menu_text(shortened(label, 50)), action))
        return row

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if body := self.widget():
            needed = body.heightForWidth(self.width() - self.verticalScrollBar().sizeHint().width())
            self.setFixedHeight(min(max(needed, 0), _MOST_LINES * self.fontMetrics().height()) + 2 * self.frameWidth())
