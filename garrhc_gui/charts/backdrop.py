"""What stays the same from frame to frame of a drag, kept as a picture."""

from collections.abc import Callable

from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget


class Backdrop:
    def __init__(self, widget: QWidget, paint: Callable[[QPainter], None]) -> None:
        self._widget, self._paint = widget, paint
        self._picture = QPixmap()
        self._painted_for: object = None

    def draw(self, painter: QPainter, state: object) -> None:
        """It is painted anew when `state` or the widget's look has changed."""
        widget = self._widget
        sharpness = widget.devicePixelRatioF()
        wanted = state, widget.size(), sharpness, widget.palette(), widget.font()
        if wanted != self._painted_for:
            if self._picture.size() != widget.size() * sharpness:
                self._picture = QPixmap(widget.size() * sharpness)
            self._picture.setDevicePixelRatio(sharpness)
            with QPainter(self._picture) as own:
                own.setRenderHints(painter.renderHints())
                self._paint(own)
            self._painted_for = wanted
        painter.drawPixmap(0, 0, self._picture)

    def forget(self) -> None:
        self._picture, self._painted_for = QPixmap(), None
