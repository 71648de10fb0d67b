"""The one entry to every shop reader: the window, the command line and `solver.read` all come through here."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

from solver.formats.benchmark_forms import as_benchmark_text
from solver.formats.benchmark_text import is_benchmark_text, read_benchmark
from solver.formats.file_names import is_left_by_a_system
from solver.formats.files import FILE_LIMIT_TEXT, Pulse, no_pulse, read_if_whole
from solver.formats.importing.choices import ImportChoices, Question
from solver.formats.importing.explaining import full_reading
from solver.formats.importing.findings import some_of
from solver.formats.importing.layout import Layout
from solver.formats.importing.pipeline import Import, import_sheets
from solver.formats.importing.roles import IGNORE
from solver.formats.project_file import read_project
from solver.formats.sources.opening import open_source, text_sheets
from solver.formats.sources.sheet import Sheet
from solver.formats.vocabulary import word_meaning
from solver.garbage import collector_paused
from solver.model.errors import ShopError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.project import Project
from solver.model.shop import Shop

_TABLE_ENDINGS = (".csv", ".tsv", ".txt")
_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods")
_LONGEST_LINE = 100
_MOST_COLUMNS_SHOWN = 30


def read(path: str | Path, **choices: object) -> Shop:
    """Read a table, a folder of tables, a workbook, benchmark text or a project; raise `ShopError` on bad input.

    Keywords settle what a file leaves open, like the command line's options: `unit="hours"`, `date_order="dmy"`.
    What the reader guessed or left out is in the shop's `notices`.
    """
    if isinstance(start := choices.get("start"), str | date) and not isinstance(start, datetime):
        choices["start"] = parse_start(str(start))
    for name in ("where", "one_per", "compute", "join", "reshape"):
        if isinstance(given := choices.get(name), Mapping):
            choices[name] = tuple(f"{key}={value}" for key, value in given.items())
        elif isinstance(given, Iterable):
            choices[name] = (given,) if isinstance(given, str) else tuple(given)
    return open_project(Path(path), ImportChoices(**choices)).shop  # type: ignore[arg-type]


def parse_start(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError as error:
        raise ShopError(f"The start “{text}” is not a date like 2027-03-01 06:00.") from error


@collector_paused()
def explain(path: Path, choices: ImportChoices) -> tuple[Shop, ImportChoices]:
    """The shop, and the reading that gives it with no guess."""
    source, name = load(path, choices), path.resolve().name
    if isinstance(source, Project):
        return source.shop, choices
    imported = import_sheets(source, name, choices)
    if imported.faults or imported.questions or imported.shop is None:
        raise refusal_of(imported)
    reading = full_reading(source, name, imported)
    # Each file of a folder shows its own encoding and separator.
    return imported.shop, replace(
        reading, encoding=choices.encoding, separator=choices.separator
    ) if path.is_dir() else reading


@collector_paused()
def open_project(path: Path, choices: ImportChoices, pulse: Pulse = no_pulse) -> Project:
    source = load(path, choices, pulse)
    if isinstance(source, Project):
        return source
    imported = import_sheets(source, path.resolve().name, choices, pulse)
    if imported.faults or imported.questions or imported.shop is None:
        raise refusal_of(imported)
    return Project(imported.shop)


def refusal_of(imported: Import) -> ShopError:
    messages = [*(fault.message for fault in imported.faults), *map(_refusal, imported.questions)]
    if any(question.choice in ("layout", "columns", "time_per") for question in imported.questions):
        messages[-1] += _read_so_far(imported.layouts[0])
        if any(own.role for own in imported.questions):
            messages[-1] += "\n  Where no column holds it, see --compute and --join."
    return ShopError(*messages)


def _read_so_far(layout: Layout) -> str:
    shown = [column for column, header in enumerate(layout.headers) if header or layout.roles[column] != IGNORE]
    roles = [f"{layout.column_name(column)}={layout.roles[column]}" for column in shown[:_MOST_COLUMNS_SHOWN]]
    return f"\n  The likeliest reading, which --column changes: {', '.join(roles)}{', …' * (len(shown) > len(roles))}"


def _refusal(question: Question) -> str:
    ways = [f"{answer.option} ({answer.example or answer.label})" for answer in question.answers]
    joint = " or " if sum(map(len, ways)) < _LONGEST_LINE else "\n    or "
    return f"{question.text} Settle it with {joint.join(ways)}"


def load(path: Path, choices: ImportChoices, pulse: Pulse = no_pulse) -> Project | list[Sheet]:
    """A project where the format leaves nothing to interpret; else sheets. The content decides, not the ending."""
    if path.is_dir():
        return _load_folder(path, choices, pulse)
    return load_text(read_if_whole(path), path.name, choices, pulse)


def load_text(data: bytes, name: str, choices: ImportChoices, pulse: Pulse = no_pulse) -> Project | list[Sheet]:
    source = open_source(data, name, choices.encoding, pulse)
    if isinstance(source, list):
        return source
    text = source.text
    opening = text[:1000].lstrip().lower()
    if name.lower().endswith((".garrhc", ".json")) or (opening.startswith("{") and '"format"' in opening):
        if source.guessed:
            raise ShopError(f"{name} is not UTF-8 any more, so its names cannot be trusted. Save it as UTF-8.")
        return read_project(text, name, pulse)
    text = as_benchmark_text(text) or text
    if name.lower().endswith(".fjs") or is_benchmark_text(text):
        shop = read_benchmark(text, name, pulse)
        unit = None if choices.unit == "none" else choices.unit
        return Project(replace(shop, unit=unit, start=choices.start))
    return text_sheets(source, name, choices.separator, pulse)


def _load_folder(folder: Path, choices: ImportChoices, pulse: Pulse) -> list[Sheet]:
    try:
        files = sorted(path for path in folder.iterdir() if path.is_file() and not is_left_by_a_system(path.name))
        tables = [path for path in files if path.suffix.lower() in (*_TABLE_ENDINGS, *_WORKBOOK_ENDINGS)]
        size = sum(path.stat().st_size for path in tables)
    except OSError as error:
        raise ShopError(f"{folder} cannot be read: {error.strerror}.") from error
    texts = [path for path in tables if path.suffix.lower() in _TABLE_ENDINGS]
    if choices.legacy and texts:
        tables, size = texts, sum(path.stat().st_size for path in texts)
    if size > MAX_FILE_BYTES:
        raise ShopError(f"The tables in {folder.name} are larger than {FILE_LIMIT_TEXT}.")
    by_file = {path: source for path in texts if isinstance(source := load(path, choices, pulse), list)}
    has_texts, warnings = bool(by_file), []
    for path in (path for path in tables if path not in texts):
        taken = {sheet.name.casefold() for own in by_file.values() for sheet in own}
        try:
            by_file[path] = _sheets_in_folder(path, choices, pulse, taken, beside_texts=has_texts)
        except ShopError as error:
            if not has_texts:
                raise
            warnings.append(f"{path.name} was not used. {error.messages[0]}")
    sheets = [sheet for own in by_file.values() for sheet in own]
    if not sheets:
        raise ShopError(f"The folder {folder} holds no CSV table or workbook. It needs at least Operations.csv.")
    sheets[0].warnings += warnings
    if others := [path.name for path in files if not by_file.get(path)]:
        sheets[0].notices.append(f"These files were not read as tables: {some_of(others)}.")
    return sheets


def _sheets_in_folder(
    path: Path, choices: ImportChoices, pulse: Pulse, taken: set[str], *, beside_texts: bool
) -> list[Sheet]:
    """A workbook of one sheet goes by the file's name. Beside CSV tables, others are likely to be copies or plans."""
    source = load(path, choices, pulse)
    sheets = [sheet for sheet in source if any(map(any, sheet.rows))] if isinstance(source, list) else []
    if beside_texts and (len(sheets) > 1 or path.stem.casefold() in taken):
        return []
    for sheet in sheets:
        is_telling = word_meaning("tables", sheet.name) and not word_meaning("tables", path.stem)
        name = path.stem if len(sheets) == 1 and not is_telling else sheet.name
        sheet.name = f"{path.stem} {sheet.name}" if name.casefold() in taken else name
    return sheets
