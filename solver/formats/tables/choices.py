"""What the planner can decide about an import, and what the importer has to say about it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

from solver.model.timescale import Unit


@dataclass(frozen=True, kw_only=True)
class ImportChoices:
    """None, or no entry, leaves a matter to the importer."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None  # the one that holds the operations
    header_row: int | None = None  # of that sheet, counted from 1
    tables: dict[str, str] = field(default_factory=dict)  # sheet name to table, or "ignore"
    columns: dict[str, str] = field(default_factory=dict)  # header or letter, bare or as "sheet!header", to role
    unit: Unit | Literal["none"] | None = None
    start: datetime | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    date_numbers: Literal["excel", "offsets"] | None = None
    priority: Literal["1-is-high", "1-is-low"] | None = None
    markers: Literal["cannot", "times"] | None = None
    machine_lists: Literal["split", "whole"] | None = None


class Question(NamedTuple):
    """A guess that would change the result. The import goes on with `assumed`, but must not be used unasked."""

    choice: str  # the field of ImportChoices that settles it
    text: str
    assumed: object


class Fault(NamedTuple):
    message: str
    sheet: str = ""
    row: int | None = None  # index into the sheet's rows
    column: int | None = None
    kept: bool = False  # the shop holds the fault too, so the planner can mend it in the app's tables
