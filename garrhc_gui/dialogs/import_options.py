"""The import preview's choices. One that the importer must ask about stays empty until it is answered."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QSpinBox, QWidget

from garrhc_gui.support.fields import UNIT_CHOICES, DateTimeField, this_morning
from garrhc_gui.support.widgets import choice_box, configured
from solver.formats.sources.code_pages import CODE_PAGES
from solver.formats.sources.sheet import Sheet
from solver.formats.tables.choices import ImportChoices
from solver.formats.tables.importing import Import
from solver.formats.tables.layout import MACHINE_TIMES

_AUTOMATIC = ("As the file shows", None)
_CHOICES: dict[str, tuple[str, list[tuple[str, object]]]] = {
    "sheet": ("Operations are in", []),
    "unit": ("Times are in", [(text, unit or "none") for text, unit in UNIT_CHOICES]),
    "decimal": ("1,200 means", [_AUTOMATIC, ("1200 (decimal point)", "."), ("1.2 (decimal comma)", ",")]),
    "date_order": ("03/04/2027 is", [_AUTOMATIC, ("3 April", "dmy"), ("March 4", "mdy")]),
    "date_numbers": (
        "46447 as a date is",
        [_AUTOMATIC, ("Excel's 1 March 2027", "excel"), ("A time from the start", "offsets")],
    ),
    "priority": ("Priority 1 is", [_AUTOMATIC, ("The highest", "1-is-high"), ("The lowest", "1-is-low")]),
    "markers": ("0 or 9999 means", [("Cannot do it", "cannot"), ("That time", "times")]),
    "machine_lists": ("“A, B” names", [("Two machines", "split"), ("One machine", "whole")]),
    "separator": ("Separator", [("Comma", ","), ("Semicolon", ";"), ("Tab", "\t"), ("Bar", "|"), ("Spaces", " ")]),
    "encoding": (
        "Encoding",
        [("UTF-8", "utf-8"), ("UTF-16", "utf-16"), *((page.label, name) for name, page in CODE_PAGES.items())],
    ),
}


class ImportOptions(QWidget):
    chosen = Signal(str, object)  # a field of ImportChoices, and its value

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self.header_row = configured(QSpinBox(), minimum=1, maximum=10**6, keyboardTracking=False)
        self.start = DateTimeField("The plan starts", this_morning())
        self.start.setKeyboardTracking(False)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 8, 0)
        for name, (label, choices) in _CHOICES.items():
            self.boxes[name] = box = choice_box(label, choices)
            box.setPlaceholderText("⚠ Please choose")
            box.activated.connect(lambda _, name=name, box=box: self.chosen.emit(name, box.currentData()))
            self._form.addRow(label, box)
        self._form.insertRow(1, "Headers are in row", self.header_row)
        self._form.insertRow(3, "The plan starts", self.start)
        self.header_row.valueChanged.connect(lambda row: self.chosen.emit("header_row", row))
        self.start.dateTimeChanged.connect(lambda: self.chosen.emit("start", self.start.moment()))

    def show_import(self, sheets: list[Sheet], imported: Import, choices: ImportChoices) -> None:
        operations, shop = imported.layouts[0], imported.shop
        roles, asked = (
            {role for layout in imported.layouts for role in layout.roles},
            {question.choice for question in imported.questions},
        )
        start, notices = (shop.start, shop.notices) if shop else (None, ())
        self.blockSignals(True)
        self.boxes["sheet"].clear()
        for sheet in sheets:
            self.boxes["sheet"].addItem(sheet.name, sheet.name)
        found = {
            "sheet": operations.sheet.name,
            "unit": (shop and shop.unit) or "none",
            "separator": operations.sheet.separator,
        }
        found |= {"encoding": operations.sheet.encoding, "markers": "cannot", "machine_lists": "split"}
        relevant = {
            "sheet": len(sheets) > 1,
            "date_order": bool(start and operations.sheet.separator),
            "date_numbers": False,
            "priority": "priority" in roles,
            "markers": MACHINE_TIMES in operations.roles,
            "machine_lists": any("lists of machines" in notice for notice in notices),
            "separator": bool(operations.sheet.separator),
            "encoding": bool(operations.sheet.separator),
            "decimal": bool(operations.sheet.separator),
        }
        for name, box in self.boxes.items():
            value = getattr(choices, name) or found.get(name)
            if value and box.findData(value) < 0:
                box.addItem(str(value), value)
            box.setCurrentIndex(-1 if name in asked else max(0, box.findData(value)))
            self._form.setRowVisible(
                box, name in asked or getattr(choices, name) is not None or relevant.get(name, True)
            )
        self.header_row.setValue(operations.sheet.number(min(operations.header_row, len(operations.sheet.rows) - 1)))
        self._form.setRowVisible(self.start, bool(start))
        if start:
            self.start.set_moment(start)
        self.blockSignals(False)
