"""Small widgets and messages. Qt guesses that text with tags is markup, so names from a shop pass through these."""

import html
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QWidget,
)

APP_NAME = "GA-RRHC Scheduler"
_LINES_SHOWN = 8
_Object = TypeVar("_Object", bound=QObject)


def application() -> QApplication:
    running = QApplication.instance()
    assert isinstance(running, QApplication)
    return running


def configured(widget: _Object, **properties: object) -> _Object:
    """Sets Qt properties by name. Constructors can too, but their type stubs leave out the inherited ones."""
    for name, value in properties.items():
        getattr(widget, f"set{name[0].upper()}{name[1:]}")(value)
    return widget


def plain_label(text: str = "", *, wrap: bool = False, faint: bool = False) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if faint:
        label.setForegroundRole(label.palette().ColorRole.PlaceholderText)
    return label


def heading(text: str = "", growth: float = 1.0) -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * growth)
    label.setFont(font)
    return label


def plain_tooltip(*lines: str) -> str:
    """Qt wraps markup narrowly, so short lines are kept whole."""
    shown = (f"<nobr>{html.escape(line)}</nobr>" if len(line) < 70 else html.escape(line) for line in lines)
    return "<qt>" + "<br>".join(shown) + "</qt>"


def menu_text(text: str) -> str:
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object], tooltip: str = "") -> QPushButton:
    made = configured(QPushButton(text), toolTip=tooltip, autoDefault=False)
    made.clicked.connect(lambda: action())
    return made


def choice_box(name: str, choices: Iterable[tuple[str, object]], current: object = None) -> QComboBox:
    box = configured(QComboBox(), accessibleName=name)
    for index, (text, value) in enumerate(choices):
        box.addItem(text, value)
        if value == current:
            box.setCurrentIndex(index)
    return box


def ok_and_cancel(dialog: QDialog, ok_text: str = "OK") -> QDialogButtonBox:
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.button(QDialogButtonBox.StandardButton.Ok).setText(ok_text)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def accepted(dialog: QDialog) -> bool:
    """Runs a dialog. Its values can be read until control returns to the event loop."""
    answer = dialog.exec()
    dialog.hide()
    dialog.setParent(None)
    return answer == QDialog.DialogCode.Accepted


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, APP_NAME, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget | None, title: str, messages: Sequence[str], *, warning: bool = True) -> None:
    more = [f"… and {len(messages) - _LINES_SHOWN:,} more, under Show Details."] * (len(messages) > _LINES_SHOWN)
    icon = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information
    box = _message_box(parent, icon, "\n\n".join([title, *messages[:_LINES_SHOWN], *more]))
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    if more:
        box.setDetailedText("\n".join(messages))
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, question: str, *answers: str, otherwise: str = "Cancel") -> str | None:
    """The answer that was chosen, or None. The first is the default."""
    box = _message_box(parent, QMessageBox.Icon.Question, question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(otherwise, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((answer for answer, own in zip(answers, buttons, strict=True) if box.clickedButton() is own), None)


class Banner(QFrame):
    """A line of news above the chart, with what can be done about it."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setStyleSheet("Banner { background: rgba(238, 190, 60, 70) }")
        self.label, self._row = plain_label(wrap=True), QHBoxLayout(self)
        self._row.setContentsMargins(8, 3, 4, 3)
        self._row.addWidget(self.label, 1)
        self.hide()

    def add_button(self, text: str, action: Callable[[], object], tooltip: str = "") -> QPushButton:
        self._row.addWidget(made := button(text, action, tooltip))
        return made

    def say(self, text: str) -> None:
        """Nothing to say hides it."""
        self.label.setText(text)
        self.setVisible(bool(text))
