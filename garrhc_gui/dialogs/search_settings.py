"""The method, its nine parameters, the seed and the threads."""

from dataclasses import fields, replace

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QGridLayout,
    QGroupBox,
    QLabel,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.support.widgets import choice_box, configured, ok_and_cancel, plain_label
from solver.model.settings import MAX_THREADS, PaperParameters, SolveSettings

LARGEST_SPIN = 2**31 - 1


def _add_row(grid: QGridLayout, name: str, field: QWidget, meaning: str) -> None:
    row, label = grid.rowCount(), QLabel(name)
    label.setBuddy(field)
    field.setAccessibleName(name)
    field.setAccessibleDescription(meaning)
    for column, widget in enumerate((label, field, plain_label(meaning, faint=True))):
        grid.addWidget(widget, row, column)
    grid.setColumnStretch(2, 1)


class SearchSettingsDialog(QDialog):
    def __init__(self, settings: SolveSettings, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Search settings")
        self._settings = settings
        self.method = choice_box("Method", (("GA-RRHC+ (recommended)", "plus"), ("GA-RRHC as published", "paper")))
        self.seed = configured(QSpinBox(), minimum=-1, maximum=LARGEST_SPIN, specialValueText="New each time")
        self.threads = configured(QSpinBox(), minimum=0, maximum=MAX_THREADS, specialValueText="All cores")
        self.parameters: dict[str, QSpinBox | QDoubleSpinBox] = {}
        general, self._paper = QGridLayout(), QGroupBox("Parameters of GA-RRHC as published")
        _add_row(general, "Method", self.method, "GA-RRHC+ finds better schedules and has nothing to set.")
        _add_row(general, "Seed", self.seed, "Fixes the search's random choices.")
        _add_row(
            general,
            "Threads",
            self.threads,
            "How many processor cores the search uses. With All cores, a very large shop gets fewer, to save memory.",
        )
        grid = QGridLayout(self._paper)
        for parameter in fields(PaperParameters):
            spin = QSpinBox() if parameter.type is int else QDoubleSpinBox(decimals=3, singleStep=0.01)
            spin.setRange(*parameter.metadata["range"])
            self.parameters[parameter.name] = spin
            _add_row(
                grid,
                f"{parameter.name.replace('_', ' ').capitalize()} ({parameter.metadata['symbol']})",
                spin,
                parameter.metadata["meaning"],
            )
        buttons = ok_and_cancel(self)
        self.reset = buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        self.reset.clicked.connect(lambda: self._show(SolveSettings()))
        self.method.currentIndexChanged.connect(lambda index: self._paper.setEnabled(bool(index)))
        layout = QVBoxLayout(self)
        layout.addLayout(general)
        layout.addWidget(self._paper)
        layout.addWidget(buttons)
        self._show(settings)

    def _show(self, settings: SolveSettings) -> None:
        self.method.setCurrentIndex(self.method.findData(settings.method))
        self._paper.setEnabled(settings.method == "paper")
        self.seed.setValue(-1 if settings.seed is None else min(settings.seed, LARGEST_SPIN))
        self.threads.setValue(settings.threads or 0)
        for name, spin in self.parameters.items():
            spin.setValue(getattr(settings.parameters, name))

    def settings(self) -> SolveSettings:
        return replace(
            self._settings,
            method=self.method.currentData(),
            seed=None if self.seed.value() < 0 else self.seed.value(),
            threads=self.threads.value() or None,
            parameters=PaperParameters(**{name: spin.value() for name, spin in self.parameters.items()}),  # type: ignore[arg-type]
        )
