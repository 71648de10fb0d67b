"""The shop's unit, start, goal and present time: from the Settings table, the headers, or the planner."""

from datetime import date, datetime
from functools import partial
from typing import Any

from solver.formats.columns import SETTINGS
from solver.formats.headers import parse_basis
from solver.formats.numbers import stated_seconds
from solver.formats.tables.choices import Answer, Mend, Question
from solver.formats.tables.notation import as_datetime
from solver.formats.tables.reader import Reader, Row
from solver.formats.tables.roles import DURATION_ROLES, MACHINE_TIMES, TIME_ROLES
from solver.formats.vocabulary import unit_named, word_meaning
from solver.model.timescale import Moment, Unit

_LIKELIEST_UNITS: tuple[Unit, ...] = ("minutes", "hours", "seconds", "days")


def read_settings(reader: Reader) -> dict[str, Any]:
    """Sets the reader's unit and start; returns the other settings by their fields in the shop."""
    rows: dict[str | None, Row] = {}
    for row in reader.rows("settings"):
        setting = word_meaning("settings", row.text("setting"))
        if setting is None:
            reader.warn(f"{row.place()}: the setting “{row.text('setting')}” is not known and was left out.")
        elif setting in rows:
            row.fault("setting", f"“{row.text('setting')}” is set twice")
        rows[setting] = row

    reader.stated_settings = frozenset(filter(None, rows))
    stated = rows["unit"].value("value", _unit, "") if "unit" in rows else None
    reader.unit = _find_unit(reader, stated)
    start = rows["start"].value("value", lambda text: _start(reader, text), "") if "start" in rows else None
    reader.start = reader.choices.start or start
    return {
        own.field: rows[own.field].value("value", partial(own.parse, notation=reader), "")
        for own in SETTINGS
        if own.field in rows and own.field not in ("unit", "start")
    }


def settle_dates(reader: Reader, *, has_shifts: bool, releases: list[Moment | None]) -> None:
    """Dates and shifts mean nothing without a start and a unit."""
    if not (reader.first_date or has_shifts or reader.start):
        return
    cause = "{}: “{}” is a date".format(*reader.first_date) if reader.first_date else "The shop has dates or shifts"
    if reader.start is None:
        earliest = min(
            (as_datetime(day) for day in releases if isinstance(day, date)), default=as_datetime(date.today())
        )
        proposal = Answer(f"{earliest:%Y-%m-%d %H:%M}", {"start": earliest}, "or whenever the plan begins")
        reader.ask(Question("start", f"{cause}, but nothing says when the plan starts.", (proposal,)))
        reader.start = earliest
    if reader.unit is None:
        reader.unit = _ask_unit(reader, f"{cause}, but nothing says what unit the times are in.", "minutes")


def _ask_unit(reader: Reader, text: str, likeliest: Unit, example: str = "") -> Unit:
    example = example or next((cell for cell in reader.cells_of(*TIME_ROLES, MACHINE_TIMES) if cell[:1].isdigit()), "1")
    units = dict.fromkeys((likeliest, *_LIKELIEST_UNITS))
    reader.ask(
        Question("unit", text, tuple(Answer(unit.capitalize(), {"unit": unit}, f"{example} {unit}") for unit in units))
    )
    return likeliest


def _unit(text: str) -> Unit:
    if unit := unit_named(text):
        return unit
    raise ValueError("is not seconds, minutes, hours or days")


def _start(reader: Reader, text: str) -> datetime:
    moment = reader.moment(text)
    if not isinstance(moment, date) or not 1900 < moment.year < 9000:
        raise ValueError("is not a date. Write it like 2027-03-01 06:00")
    return as_datetime(moment)


def _find_unit(reader: Reader, stated: Unit | None) -> Unit | None:
    def header_units(*roles: str) -> list[Unit]:
        found = (layout.basis(column).unit for layout in reader.layouts for column in layout.columns(*roles))
        return [unit for unit in found if unit]

    operations = reader.layouts[0]
    main_units = (operations.basis(column).unit for column in operations.columns(*TIME_ROLES, MACHINE_TIMES, "rate"))
    main_unit = next(filter(None, main_units), None)
    if chosen := reader.choices.unit:
        if main_unit and main_unit != chosen and "rate" not in operations.roles:
            reader.overruled_unit = main_unit
            if chosen != "none":
                mend = Mend(f"Read them as {main_unit}", Answer(main_unit.capitalize(), {"unit": main_unit}))
                reader.warn(f"The header says {main_unit}, but the times were read as {chosen}, as you chose.", mend)
        return None if chosen == "none" else chosen
    if stated:
        return stated
    bases = (parse_basis(operations.system.bases.get(text, text)) for text in operations.cells_of("time_unit", "basis"))
    if unit := main_unit or next((basis.unit for basis in bases if basis and basis.unit), None):
        reader.notice(f"Times are in {unit}, as the {'header' if main_unit else 'unit column'} says.")
        return unit

    bare, with_unit = "", ""
    for text in dict.fromkeys(reader.cells_of(*DURATION_ROLES)):
        if _states_unit(text):
            with_unit = with_unit or text
        elif text[:1].isdigit() and text.strip("0.,") and text[-1].isdigit():
            bare = bare or text
    others = header_units(*DURATION_ROLES) or list(filter(None, map(unit_named, operations.cells_of("setup_unit"))))
    if bare and (with_unit or others):
        known = f"“{with_unit}” has a unit" if with_unit else f"one column is in {others[0]}"
        text = f"{operations.sheet.place}: {known}, but “{bare}” has none."
        return _ask_unit(reader, text, others[0] if others else "minutes", bare)
    if with_unit:
        reader.notice(f"Times such as “{with_unit}” were turned into minutes.")
        return "minutes"
    return None


def _states_unit(text: str) -> bool:
    try:
        return stated_seconds(text, lambda _: ".") is not None
    except ValueError:
        return False
