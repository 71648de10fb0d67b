"""Light and dark, and the icons that go with them."""

import tomllib
from functools import cache
from pathlib import Path

from PySide6.QtCore import QByteArray, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from garrhc_gui.support.colours import DARK, LIGHT, theme_of
from garrhc_gui.support.places import bundled

APPEARANCES = ("System", "Light", "Dark")
_STYLE = """
QTableView { gridline-color: rgba(128, 136, 150, 80) }
QDialogButtonBox > QPushButton { icon-size: 0px }
"""
# Fusion draws these outlines darker than the window, where they vanish.
_DARK_STYLE = """
QCheckBox::indicator:unchecked, QGroupBox::indicator:unchecked, QMenu::indicator:non-exclusive:unchecked {
    width: 12px; height: 12px; border: 1px solid #A3ACBA; background: palette(base)
}
QPushButton:checked { color: palette(highlight) }
QMenu { border: 1px solid #5B6575; background: palette(base) }
QMenu::item:selected { background: palette(highlight); color: palette(highlighted-text) }
"""


def apply_appearance(appearance: str, window: QWidget) -> None:
    dark = appearance == "Dark" or (
        appearance != "Light" and QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    )
    theme, role = DARK if dark else LIGHT, QPalette.ColorRole
    palette = QPalette(QColor("#383E49" if dark else "#F3F4F7"), QColor("#2D323B" if dark else "#F3F4F7"))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), theme.paper),
        ((role.AlternateBase,), QColor("#2B303A" if dark else "#F4F7FB")),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), theme.ink),
        ((role.PlaceholderText,), theme.faint_ink),
        ((role.Highlight, role.Link, role.Accent), theme.accent),
        ((role.HighlightedText,), theme.paper),
    ):
        for own in roles:
            palette.setColor(own, colour)
    for own in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, own, QColor("#737C8A" if dark else "#9AA2AE"))
    QApplication.setPalette(palette)
    # Widgets under a style sheet keep the colours that they were first shown in, until it is set anew.
    window.setStyleSheet(_STYLE + _DARK_STYLE * dark)


def ensure_a_font() -> None:
    """The Linux build carries one for systems that have none. Qt lists families even there, so the folder is asked."""
    spare = bundled("spare") / "DejaVuSans.ttf"
    if spare.exists() and not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        QFontDatabase.addApplicationFont(str(spare))
        QApplication.setFont(QFont("DejaVu Sans", 9))


@cache
def _drawings() -> dict[str, str]:
    files = (bundled("resources") / "icons").glob("*.toml")
    return {name: path for file in files for name, path in tomllib.loads(file.read_text("utf-8")).items()}


class _LineIcon(QIconEngine):
    """Drawn anew each time, so it is sharp at any scale and follows the theme."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        theme = theme_of(QApplication.palette())
        colour = {"solve": theme.accent, "stop": theme.alarm, "warning": theme.alarm, "question": theme.accent}.get(
            self._name, theme.ink
        )
        fill = colour.name() if self._name in ("solve", "stop") else "none"
        svg = (
            f'<svg viewBox="0 0 24 24"><path d="{_drawings()[self._name]}" '
            f'fill="{fill}" stroke="{colour.name()}" stroke-width="1.7" '
            'stroke-linecap="round" stroke-linejoin="round" '
            f'opacity="{0.3 if mode == QIcon.Mode.Disabled else 1}"/></svg>'
        )
        QSvgRenderer(QByteArray(svg.encode())).render(painter, QRectF(rect))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return _LineIcon(self._name)


def icon(name: str) -> QIcon:
    return QIcon(_LineIcon(name))


def app_icon() -> QIcon:
    return QIcon(str(bundled("resources") / "icons" / "garrhc.svg"))
