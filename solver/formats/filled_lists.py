"""Reads the work lists of our own workbook, as the floor has filled them in."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from solver.formats.dates import parse_date
from solver.formats.numbers import parse_number
from solver.formats.sources.sheet import Sheet, clean, column_letter
from solver.formats.work_lists import CHANGEOVER_ONLY, HANDED_OVER, HEADERS, SETUP_ONLY, TO_FILL_IN, operation_title
from solver.model.errors import ShopError
from solver.model.lengths import pieces_left
from solver.model.problem import moment_fault
from solver.model.project import Project
from solver.model.rows import OperationRef
from solver.model.shop import Shop
from solver.model.timescale import Moment
from solver.planning.reports import good_pieces
from solver.planning.update.from_floor import FloorNote

STARTED, PIECES, FINISHED = TO_FILL_IN
_OURS = {HEADERS["job"], HEADERS["operation"], HEADERS["start"], HEADERS["end"], HEADERS["done"], *TO_FILL_IN}
_TICKS = {"x", "y", "yes", "ok", "done", "true", "✓", "✔", "☑"}
_PART = re.compile(r" \(([0-9]{1,4}) of ([0-9]{1,4})\)")
_SHARE_OF_WORK = re.compile("|".join(re.escape(own) + "$" for own in (SETUP_ONLY, HANDED_OVER)))
_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d(:\d\d)?")


class FilledLists(NamedTuple):
    path: str
    sheets: list[Sheet]


def work_lists_among(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.rows and _OURS.issubset(sheet.rows[0])]


class _Row:
    def __init__(self, sheet: Sheet, index: int, shop: Shop, now: Moment | None) -> None:
        self._sheet, self._index, self._shop = sheet, index, shop
        self._now = now if isinstance(now, datetime) else None
        self.cells = dict(zip(sheet.rows[0], sheet.rows[index], strict=False))
        self.place = f"{sheet.place}, row {sheet.number(index)}"

    def text(self, header: str) -> str:
        return self.cells.get(header, "")

    def refusal(self, header: str, cause: str) -> ShopError:
        column = column_letter(self._sheet.rows[0].index(header))
        return ShopError(f"{self.place}, column {column} ({header}): “{self.text(header)}” {cause}.")

    def number(self, header: str) -> float | None:
        try:
            return parse_number(self.text(header), lambda _: ".") if self.text(header) else None
        except ValueError as error:
            raise self.refusal(header, "is not a number") from error

    def tick(self, header: str, planned: str, after: int | None = None) -> int | None:
        """None for an empty cell, a tick mark or a date alone, which tell no time."""
        text, scale = self.text(header), self._shop.scale
        if not text or text.casefold() in _TICKS:
            return None
        if scale.start is None:
            moment: Moment = self.number(header) or 0.0
        elif _TIME_OF_DAY.fullmatch(text):
            moment = self._on_its_day(header, planned, after)
        elif not isinstance(moment := self._date(header, text), datetime):
            return None
        if fault := moment_fault(scale, moment):
            raise self.refusal(header, f"cannot be: {fault}")
        return scale.moment_ticks(moment)

    def _date(self, header: str, text: str) -> date:
        readings = set()
        for day_first in (True, False):
            with suppress(ValueError):
                readings.add(parse_date(text, lambda _, own=day_first: own))  # type: ignore[misc]
        if not readings:
            raise self.refusal(header, "is neither a time like 14:30 or 2027-03-01 14:30, nor an x")
        # Of 3 April and 4 March, work was done on the one that is nearer to the plan.
        return min(readings, key=lambda own: abs(self._shop.scale.moment_ticks(own) - self._shop.now_ticks))

    def _on_its_day(self, header: str, planned: str, after: int | None) -> datetime:
        """A time alone is the first such time after the start, or else on the planned day; but not in the future."""
        begun = None if after is None else self._shop.scale.moment(after)
        day = begun if isinstance(begun, datetime) else self._date(planned, self.text(planned))
        moment = self._date(header, f"{day:%Y-%m-%d} {self.text(header)}")
        assert isinstance(moment, datetime)
        if isinstance(begun, datetime):
            return moment + timedelta(days=moment < begun)
        return moment + timedelta(days=min(0, (self._now - moment).days)) if self._now else moment


def notes_in(lists: FilledLists, project: Project, now: Moment | None) -> tuple[list[FloorNote], list[str]]:
    """What is filled in, and warnings of rows that name no work of the shop."""
    shop, parts = project.shop, dict[OperationRef, dict[tuple[int, int], FloorNote]]()
    refs = {
        (clean(job.name), title): ref
        for ref, job, operation in shop.operations()
        for title in (clean(operation_title(operation)), clean(operation.name))
    }
    notes, warnings, faults = [], [], list[str]()
    for sheet, row in _filled_rows(lists, shop, now):
        job, title = row.text(HEADERS["job"]), row.text(HEADERS["operation"])
        part = None if (job, title) in refs else _PART.search(title)
        bare = title.replace(part[0], "", 1) if part else title
        if (ref := refs.get((job, bare), refs.get((job, _SHARE_OF_WORK.sub("", bare))))) is None:
            warnings.append(f"{row.place}: the project has no job {job} with an operation {title}, so it was left out.")
            continue
        machine = row.text(HEADERS["machine"]) or sheet.name
        try:
            note = _note(shop, ref, machine, row, is_whole=(job, bare) in refs, is_part=bool(part))
            if part:
                own, key = parts.setdefault(ref, {}), (int(part[1]), int(part[2]))
                own[key] = own.get(key, note).with_gaps_filled(note)
            else:
                notes.append(note)
        except ShopError as error:
            faults += error.messages
    if faults:
        raise ShopError(*faults)
    plan = project.issued.schedule if project.issued else project.schedule
    listed = (
        {(job.name, own.name): pieces_left(job, own) for _, job, own in plan.shop.operations()}
        if plan and parts
        else {}
    )
    return notes + [_note_of_lot(shop, ref, own, listed) for ref, own in parts.items()], warnings


def _note_of_lot(
    shop: Shop, ref: OperationRef, parts: dict[tuple[int, int], FloorNote], listed: dict[tuple[str, str], float]
) -> FloorNote:
    """`listed` is what was left to make when the lists were printed. A record is of the part that ended last."""
    job, operation, notes = shop.jobs[ref.job], shop.operation(ref), list(parts.values())
    if len(notes) == max(count for _, count in parts) and all(note.is_finished for note in notes):
        return max(notes, key=lambda note: -1 if note.end is None else note.end)._replace(pieces=None)
    whole = good_pieces(job, operation)
    before = whole - listed.get((job.name, operation.name), pieces_left(job, operation))
    return FloorNote(ref, "", pieces=min(whole, before + sum(note.pieces or 0.0 for note in notes)), is_split=True)


def _filled_rows(lists: FilledLists, shop: Shop, now: Moment | None) -> Iterator[tuple[Sheet, _Row]]:
    """A changeover that is done does not say that the work after it has begun."""
    rows = ((sheet, _Row(sheet, index, shop, now)) for sheet in lists.sheets for index in range(1, len(sheet.rows)))
    filled = ((sheet, row) for sheet, row in rows if any(map(row.text, TO_FILL_IN)))
    return ((sheet, row) for sheet, row in filled if not row.text(HEADERS["operation"]).endswith(CHANGEOVER_ONLY))


def _note(shop: Shop, ref: OperationRef, machine: str, row: _Row, *, is_whole: bool, is_part: bool) -> FloorNote:
    """The row of a setter, or of one who hands over, tells only that it has begun. A part counts its own pieces."""
    machine = machine if machine in shop.machine_index else ""
    start = row.tick(STARTED, HEADERS["start"])
    if not is_whole:
        return FloorNote(ref, machine, start)
    end, pieces = row.tick(FINISHED, HEADERS["end"], start), row.number(PIECES)
    if start is not None and end is not None and end < start:
        raise row.refusal(FINISHED, "is before the start")
    if pieces is not None:
        # The list shows what was left to make when it was printed, and the floor counts of that.
        whole = good_pieces(shop.jobs[ref.job], shop.operation(ref))
        listed = row.number(HEADERS["quantity"]) or whole
        if not 0 <= pieces <= listed:
            raise row.refusal(PIECES, f"is not between 0 and the quantity, {listed:,.10g}")
        pieces += 0.0 if is_part else max(0.0, whole - listed)
    elif is_part and row.text(FINISHED):
        pieces = row.number(HEADERS["quantity"]) or 1.0
    return FloorNote(ref, machine, start, end, pieces, bool(row.text(FINISHED)), bool(row.text(STARTED)))
