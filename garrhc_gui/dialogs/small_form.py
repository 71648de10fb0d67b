"""A dialog of a few fields and a note, which stays open while they are at fault."""

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from garrhc_gui.support.widgets import ok_and_cancel, plain_label


class SmallForm(QDialog):
    def _lay_out(self, title: str, subject: str, rows: dict[str, QWidget], note: str, ok_text: str) -> None:
        self.setWindowTitle(title)
        self.note, self.trouble = plain_label(note, wrap=True, faint=True), plain_label(wrap=True)
        self._form = form = QFormLayout(self)
        if subject:
            form.addRow(plain_label(subject, wrap=True))
        for label, field in rows.items():
            form.addRow(label, field)
        form.addRow(self.note)
        form.addRow(self.trouble)
        form.addRow(ok_and_cancel(self, ok_text))
        self.setMinimumWidth(400)

    def _fault(self) -> str:
        return ""

    def accept(self) -> None:
        if fault := self._fault():
            self.trouble.setText(f"⚠ {fault}")
        else:
            super().accept()
