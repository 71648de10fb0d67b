"""Reads a project's next export as its first one was read, or the work lists that the floor has filled in."""

from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import NamedTuple

import msgspec

from solver.formats.file_names import is_left_by_a_system
from solver.formats.files import Pulse, no_pulse
from solver.formats.filled_lists import FilledLists, notes_in, work_lists_among
from solver.formats.importing.accounting.result import UNLISTED_MACHINES, idle_column_warnings
from solver.formats.importing.choices import ImportChoices
from solver.formats.importing.pipeline import Import, import_sheets
from solver.formats.reading import load, open_project, refusal_of
from solver.formats.sources.sheet import Sheet
from solver.garbage import collector_paused
from solver.model.errors import ShopError
from solver.model.project import Cell, Project, Source
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.update.from_floor import update_from_floor
from solver.planning.update.updating import Update, update_from

_ALWAYS_HELD = {"operations": frozenset({"time"})}
# What the first export may have shown by chance, as by a 13th of the month. The jobs that both list then tell.
_NOTATION = ("date_order", "decimal", "durations")


News = Source | FilledLists


class Unsettled(NamedTuple):
    """An export that the stored answers do not read."""

    sheets: list[Sheet]
    choices: ImportChoices
    imported: Import


def stamp_of(path: Path) -> str:
    """Differs once the file, or a file in the folder, has changed. Empty where it cannot be seen."""
    try:
        states = [
            own.stat() for own in (path.iterdir() if path.is_dir() else [path]) if not is_left_by_a_system(own.name)
        ]
    except (OSError, ValueError):
        return ""
    return f"{max((state.st_mtime_ns for state in states), default=0)} {sum(state.st_size for state in states)}"


def source_of(shop: Shop, choices: ImportChoices, imported: Import | None = None) -> Source:
    answers = msgspec.json.encode(choices).decode()
    return Source(shop, answers=answers, held=imported.held if imported else _ALWAYS_HELD)


def located(source: Source, path: Path, stamp: str) -> Source:
    """The stamp is taken before the reading, so that a change during it is not missed."""
    return replace(source, path=str(path.absolute()), stamp=stamp)


def is_project_file(path: Path) -> bool:
    return path.suffix.lower() in (".garrhc", ".json")


def open_traced(path: Path, choices: ImportChoices) -> Project:
    """Where the file is an export, the project remembers it."""
    stamp, project = stamp_of(path), open_project(path, choices)
    if project.source or is_project_file(path):
        return project
    return replace(project, source=located(source_of(project.shop, choices), path, stamp))


def stored_choices(project: Project, given: ImportChoices) -> ImportChoices:
    """What is given now wins over the first import's answers."""
    try:
        stored = msgspec.json.decode(project.source.answers if project.source else "{}", type=ImportChoices)
    except msgspec.MsgspecError:
        stored = ImportChoices()
    stored = replace(stored, start=stored.start and project.shop.start)
    chosen = {field.name: value for field in fields(given) if (value := getattr(given, field.name)) is not None}
    chosen |= {"tables": stored.tables | given.tables, "columns": stored.columns | given.columns}
    return replace(stored, **chosen)


@collector_paused()
def try_export(path: Path, project: Project, given: ImportChoices, pulse: Pulse = no_pulse) -> News | Unsettled:
    stamp, choices = stamp_of(path), stored_choices(project, given)
    if is_project_file(path):
        raise ShopError(f"{path.name} is a project, not an export. Name the table or workbook with the orders.")
    sheets = load(path, choices, pulse)
    if isinstance(sheets, Project):
        return located(source_of(sheets.shop, choices), path, stamp)
    if lists := work_lists_among(sheets):
        return FilledLists(str(path), lists)
    if given.sheet is None and not any(sheet.name.casefold() == (choices.sheet or "").casefold() for sheet in sheets):
        choices = replace(choices, sheet=None)
    imported = import_sheets(sheets, path.resolve().name, choices, pulse)
    if (completed := _with_projects_clock(choices, imported, project)) != choices:
        choices, imported = completed, import_sheets(sheets, path.resolve().name, completed, pulse)
    for question in [own for own in imported.questions if own.choice in _NOTATION]:
        answered = map(choices.answered, question.answers)
        tried = [(own, import_sheets(sheets, path.resolve().name, own, pulse)) for own in answered]
        fits = [_likeness(reading.shop, project) for _, reading in tried]
        if fits.count(max(fits)) == 1:
            choices, imported = tried[fits.index(max(fits))]
    # A fault that the shop keeps may be none in the project, which can have the calendar or operator that it names.
    if imported.shop is None or imported.questions or any(not fault.kept for fault in imported.faults):
        return Unsettled(sheets, choices, imported)
    return located(source_of(imported.shop, choices, imported), path, stamp)


def remarks_on(export: Shop, updated: Shop) -> tuple[list[str], list[str]]:
    """Its notices and warnings, less those that the project settles. The update tells of material itself."""
    own = {*export.material.warnings(export.jobs), *idle_column_warnings(export)} - {*idle_column_warnings(updated)}
    if all(row.calendar or row.unlimited for row in updated.machines):
        own.update(text for text in export.warnings if text.startswith(UNLISTED_MACHINES))
    return [text for text in export.notices if text not in own], [text for text in export.warnings if text not in own]


def read_export(path: Path, project: Project, given: ImportChoices) -> News:
    outcome = try_export(path, project, given)
    if isinstance(outcome, Unsettled):
        raise refusal_of(outcome.imported)
    return outcome


def update_with(
    project: Project,
    news: News,
    *,
    now: Moment | None = None,
    went_to_plan: bool = False,
    decisions: Mapping[Cell, bool] | None = None,
) -> Update:
    if isinstance(news, Source):
        return update_from(project, news, now=now, went_to_plan=went_to_plan, decisions=decisions)
    notes, warnings = notes_in(news, project, now)
    update = update_from_floor(project, notes, now)
    update.findings.warnings += warnings + ["Nothing is filled in on these work lists."] * (not (notes or warnings))
    return update


def _with_projects_clock(choices: ImportChoices, imported: Import, project: Project) -> ImportChoices:
    """The project knows its start and its unit, so no one is asked for them again."""
    asked, shop = {question.choice for question in imported.questions}, project.shop
    if "start" in asked and shop.start:
        choices = replace(choices, start=shop.start)
    if "unit" in asked and shop.unit:
        choices = replace(choices, unit=(project.source.export.unit if project.source else None) or shop.unit)
    return choices


def _likeness(reading: Shop | None, project: Project) -> int:
    """How many dates, quantities and times it has as the export before it had them."""
    if reading is None or project.source is None:
        return 0
    return len(_values(reading) & _values(project.source.export))


def _values(shop: Shop) -> set[tuple[object, ...]]:
    of_jobs = {(job.name, name, getattr(job, name)) for job in shop.jobs for name in ("due", "release", "quantity")}
    return of_jobs | {(job.name, operation.name, operation.options) for _, job, operation in shop.operations()}
