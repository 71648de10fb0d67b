"""The manual, offline, and what the app says about itself."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

import solver
from garrhc_gui.support.appearance import app_icon
from garrhc_gui.support.places import bundled
from garrhc_gui.support.widgets import APP_NAME, configured

PICTURE_WIDTH = 760
CITATION = (
    "N. J. Escamilla-Serna, J. C. Seck-Tuoh-Mora, J. Medina-Marin, I. Barragan-Vite and J. R. Corona-Armenta (2022). "
    "A Hybrid Search Using Genetic Algorithms and Random-Restart Hill-Climbing for Flexible Job Shop Scheduling "
    "Instances with High Flexibility. Applied Sciences 12, 8050."
)


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Qt would shrink a picture by dropping pixels, which garbles its text."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(self.source().resolved(QUrl(name)).toLocalFile())
        width = round(PICTURE_WIDTH * self.devicePixelRatioF())
        return picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)


class Manual(QDialog):
    def __init__(self, page: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{APP_NAME} manual")
        self.browser = configured(_Browser(), accessibleName="Manual", openLinks=False)
        self.browser.document().setDocumentMargin(18)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self._set_page)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        back = buttons.addButton("Back", QDialogButtonBox.ButtonRole.ResetRole)
        back.setEnabled(False)
        back.clicked.connect(self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        layout = QVBoxLayout(self)
        layout.addWidget(self.browser)
        layout.addWidget(buttons)
        self.resize(PICTURE_WIDTH + 100, 660)
        self._follow(QUrl.fromLocalFile(page))

    def _follow(self, link: QUrl) -> None:
        target = self.browser.source().resolved(link)
        if target.isLocalFile() and Path(target.toLocalFile()).is_file():
            self.browser.setSource(target, QTextDocument.ResourceType.MarkdownResource)

    def _set_page(self) -> None:
        """Markdown has no say in the size of a picture or the room round a paragraph."""
        block = self.browser.document().begin()
        while block.isValid():
            cursor, style = QTextCursor(block), block.blockFormat()
            if not cursor.currentTable() and not style.nonBreakableLines():
                style.setTopMargin(18 if style.headingLevel() else 6)
                cursor.setBlockFormat(style)
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            if cursor.charFormat().isImageFormat():
                picture = cursor.charFormat().toImageFormat()
                picture.setWidth(PICTURE_WIDTH)
                cursor.setCharFormat(picture)
            block = block.next()


def show_manual(parent: QWidget, page: str = "guide.md") -> Manual:
    manual = Manual(bundled("docs") / page, parent)
    manual.show()
    return manual


def show_about(parent: QWidget) -> None:
    text = (
        f"<h3>{APP_NAME} {solver.__version__}</h3><p>Schedules for flexible job shops. "
        f"It uses no network.</p><p>GA-RRHC is the method of:<br>{CITATION}</p>"
    )
    box = QMessageBox(QMessageBox.Icon.NoIcon, f"About {APP_NAME}", text, QMessageBox.StandardButton.Close, parent)
    box.setIconPixmap(app_icon().pixmap(72))
    licences = box.addButton("Third-party licences", QMessageBox.ButtonRole.ActionRole)
    box.exec()
    if box.clickedButton() is licences:
        show_manual(parent, "third-party.md")
