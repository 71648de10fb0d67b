"""Every choice of an import, for overruling a guess. The unit, the start and a guessed encoding are always in sight."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLabel, QScrollArea, QSpinBox, QWidget

from garrhc_gui.support.fields import UNIT_CHOICES, DateTimeField
from garrhc_gui.support.widgets import choice_box, configured, plain_label
from solver.analysis.times import this_morning
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import Import
from solver.formats.importing.roles import MACHINE_TIMES
from solver.formats.sources.code_pages import CODE_PAGES
from solver.formats.sources.sheet import Sheet, Spelling

_AUTOMATIC = ("As the file shows", None)
_CHOICES: dict[str, tuple[str, list[tuple[str, object]]]] = {
    "layout": (
        "A row holds",
        [
            _AUTOMATIC,
            ("An operation on one machine", "long"),
            ("An operation, with a time per machine", "wide"),
            ("A job, with its machines in turn", "stages"),
            ("A job, as machine, time, machine…", "pairs"),
            ("A job, in two tables", "matrices"),
        ],
    ),
    "reshape": ("The table is", [("Tidied, as the notes say", None), ("Read as it stands", "none")]),
    "repeats": (
        "A repeated step is",
        [_AUTOMATIC, ("Another step", "steps"), ("An alternative", "alternatives"), ("Side by side", "parallel")],
    ),
    "time_per": ("A time is for", [_AUTOMATIC, ("One piece", "piece"), ("The whole order", "order")]),
    "durations": ("60:00 means", [_AUTOMATIC, ("60 hours", "h:mm"), ("60 minutes", "mm:ss")]),
    "hidden": ("Hidden cells are", [_AUTOMATIC, ("Read", "read"), ("Left out", "skip")]),
    "midnight": (
        "Due at 00:00 means",
        [_AUTOMATIC, ("By the end of that day", "day"), ("As that day begins", "start")],
    ),
    "decimal": ("1,200 means", [_AUTOMATIC, ("1200 (decimal point)", "."), ("1.2 (decimal comma)", ",")]),
    "date_order": ("03/04/2027 is", [_AUTOMATIC, ("3 April", "dmy"), ("March 4", "mdy")]),
    "date_numbers": (
        "46447 as a date is",
        [_AUTOMATIC, ("Excel's 1 March 2027", "excel"), ("A time from the start", "offsets")],
    ),
    "priority": ("Priority 1 is", [_AUTOMATIC, ("The highest", "1-is-high"), ("The lowest", "1-is-low")]),
    "markers": ("0 or 9999 means", [_AUTOMATIC, ("Cannot do it", "cannot"), ("That time", "times")]),
    "machine_lists": ("“A, B” names", [_AUTOMATIC, ("Two machines", "split"), ("One machine", "whole")]),
    "operator_lists": ("“Ann, Bob” needs", [_AUTOMATIC, ("Either one", "either"), ("Both", "all")]),
    "separator": ("Separator", [("Comma", ","), ("Semicolon", ";"), ("Tab", "\t"), ("Bar", "|"), ("Spaces", " ")]),
    "encoding": (
        "Encoding",
        [("UTF-8", "utf-8"), ("UTF-16", "utf-16"), *((page.label, name) for name, page in CODE_PAGES.items())],
    ),
}


def narrow(box: QComboBox, signs: int) -> QComboBox:
    """Its list is still as wide as its longest entry."""
    policy = QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
    return configured(box, sizeAdjustPolicy=policy, minimumContentsLength=signs)


def _select(box: QComboBox, value: object) -> None:
    if value and box.findData(value) < 0:
        box.addItem(str(value), value)
    box.setCurrentIndex(max(0, box.findData(value)))
    box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)


class MainOptions(QWidget):
    chosen = Signal(str, object)  # a field of ImportChoices, and its value

    def __init__(self) -> None:
        super().__init__()
        self.spellings = narrow(choice_box("Names read as", ()), 18)
        self.unit = choice_box("Times are in", [(text, unit or "none") for text, unit in UNIT_CHOICES])
        self.start = configured(DateTimeField("The plan starts", this_morning()), keyboardTracking=False)
        self._labels: dict[QWidget, QLabel] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for field in (self.spellings, self.unit, self.start):
            self._labels[field] = plain_label(field.accessibleName())
            row.addSpacing(8)
            row.addWidget(self._labels[field])
            row.addWidget(field)
        self.spellings.activated.connect(lambda: self.chosen.emit("encoding", self.spellings.currentData()))
        self.unit.activated.connect(lambda: self.chosen.emit("unit", self.unit.currentData()))
        self.start.dateTimeChanged.connect(lambda: self.chosen.emit("start", self.start.moment()))

    def show_import(self, imported: Import, spellings: tuple[Spelling, ...], asked: set[str]) -> None:
        """What is being asked is left to its question."""
        shop = imported.shop
        self.blockSignals(True)
        self.spellings.clear()
        for spelling in spellings:
            self.spellings.addItem(f"{', '.join(spelling.names)}  ·  {spelling.label}", spelling.encoding)
        _select(self.spellings, imported.layouts[0].sheet.encoding)
        _select(self.unit, (shop and shop.unit) or "none")
        if shop and shop.start:
            self.start.set_moment(shop.start)
        for field, shown in (
            (self.spellings, spellings),
            (self.unit, shop and "unit" not in asked),
            (self.start, shop and shop.start and "start" not in asked),
        ):
            field.setVisible(bool(shown))
            self._labels[field].setVisible(bool(shown))
        self.blockSignals(False)


class MoreOptions(QScrollArea):
    chosen = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self.header_row = configured(QSpinBox(), maximum=10**6, keyboardTracking=False, specialValueText="No headers")
        body = QWidget()
        self._form = QFormLayout(body)
        self._form.addRow("Headers are in row", self.header_row)
        for name, (label, choices) in _CHOICES.items():
            self.boxes[name] = box = narrow(choice_box(label, choices), 15)
            box.activated.connect(lambda _, name=name: self._choose(name))
            self._form.addRow(label, box)
        self.header_row.valueChanged.connect(lambda row: self.chosen.emit("header_row", row))
        self.setWidget(body)
        configured(self, widgetResizable=True, accessibleName="More options")
        self.setFixedWidth(body.sizeHint().width() + self.verticalScrollBar().sizeHint().width())

    def _choose(self, name: str) -> None:
        value = self.boxes[name].currentData()
        self.chosen.emit(name, (value,) if value and name == "reshape" else value)

    def show_import(self, sheets: list[Sheet], imported: Import, choices: ImportChoices) -> None:
        operations, roles = imported.layouts[0], {role for layout in imported.layouts for role in layout.roles}
        sheet = operations.sheet
        found = {"separator": sheet.separator, "encoding": sheet.encoding}
        relevant = {
            "reshape": sheet.reshapes,
            "time_per": "quantity" in roles,
            "hidden": any(own.hidden_rows or own.hidden_columns for own in sheets),
            "midnight": "due" in roles,
            "date_order": imported.shop and imported.shop.start,
            "date_numbers": False,
            "priority": "priority" in roles,
            "markers": MACHINE_TIMES in operations.roles,
            "machine_lists": "machine" in operations.roles,
            "operator_lists": "operator" in operations.roles,
            **found,
        }
        self.blockSignals(True)
        for name, box in self.boxes.items():
            chosen = ", ".join(choices.reshape or ()) if name == "reshape" else getattr(choices, name)
            _select(box, chosen or found.get(name))
            self._form.setRowVisible(box, getattr(choices, name) is not None or bool(relevant.get(name, True)))
        header_row = min(operations.header_row, len(sheet.rows) - 1)
        self.header_row.setValue(sheet.number(header_row) if header_row >= 0 else 0)
        self.blockSignals(False)
