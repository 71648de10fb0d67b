"""Remembers the planner's import choices, for the next file with the same headers."""

import hashlib
from dataclasses import replace

import msgspec
from PySide6.QtCore import QSettings

from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.guessing.recognition import find_layout
from solver.formats.sources.sheet import Sheet


def _key(sheets: list[Sheet]) -> str:
    headers = [find_layout(sheet, "operations", ImportChoices()).headers for sheet in sheets[:20]]
    return "imports/" + hashlib.sha256(repr(headers).encode()).hexdigest()[:24]


def remember(settings: QSettings, sheets: list[Sheet], choices: ImportChoices) -> None:
    """The start is not kept: next week's file starts next week."""
    settings.setValue(_key(sheets), msgspec.json.encode(replace(choices, start=None, legacy=None)).decode())


def recall(settings: QSettings, sheets: list[Sheet]) -> ImportChoices:
    try:
        choices = msgspec.json.decode(str(settings.value(_key(sheets), "{}")), type=ImportChoices)
    except msgspec.MsgspecError:
        return ImportChoices()
    return choices if any(sheet.name == choices.sheet for sheet in sheets) else replace(choices, sheet=None)
