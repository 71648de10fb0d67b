"""Every column of the shop's tables, declared once. Reading, writing and editing follow from here."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any, NamedTuple

from solver.formats import cells
from solver.formats.cells import Kind, Notation, Written, is_blank
from solver.formats.dates import days_text, parse_days
from solver.model.rows import NO_OPERATOR, Changeover, Downtime, Link, Machine, Need, Operator, Shift, Supply, Tool

_BLANK_IS_A_VALUE = (cells.NAME, cells.TEXT, cells.FLAG)


@dataclass(frozen=True)
class Column:
    header: str
    field: str  # the attribute of the table's row in the model
    kind: Kind
    default: Any = None  # what an empty cell stands for
    takes_none: bool = False  # the word none says that no one is needed, where elsewhere it is an empty cell

    @cached_property
    def role(self) -> str:
        """Its name in `--column`."""
        return {"Start": "from", "End": "to"}.get(self.header) or self.header.lower().replace(" ", "_")

    def is_empty(self, text: str) -> bool:
        return not text if self.kind in _BLANK_IS_A_VALUE or self._says_none(text) else is_blank(text)

    def _says_none(self, text: str) -> bool:
        return self.takes_none and text.casefold() in NO_OPERATOR

    def parse(self, text: str, notation: Notation) -> Any:
        return self.default if self.is_empty(text) else self.kind.parse(text, notation)

    def written(self, value: Any) -> Written:
        """Numbers and dates stay what they are, for the writer to format. The default is an empty cell."""
        if self.takes_none and value == NO_OPERATOR:
            return NO_OPERATOR[0]
        return None if value == self.default else self.kind.write(value)


def _name(header: str, field: str) -> Column:
    return Column(header, field, cells.NAME, "")


# On a machine, these hold for each operation whose own cell is empty.
OPERATOR = Column("Operator", "operator", cells.NAMES, ())
_ATTENDS = Column("Attends", "attends", cells.ATTENDS, "")
PEOPLE = Column("People", "people", cells.POSITIVE)
_RUNS = Column("Runs", "runs", cells.RUNS, "")
_SPLIT_INTO = Column("Split into", "split_into", cells.COUNT)

# Operations has Job and Operation, then the columns of an `Option`, then those of an `Operation`.
OPTION_COLUMNS = (
    _name("Machine", "machine"),
    Column("Time", "time", cells.DURATION),
    Column("Setup", "setup", cells.DURATION, 0.0),
    Column("Per", "per", cells.POSITIVE, 1.0),
    Column("Batch size", "batch_size", cells.POSITIVE),
    Column("Rate", "rate", cells.POSITIVE),
)
OPERATION_COLUMNS = (
    Column("Wait", "wait", cells.DURATION, 0.0),
    _name("Family", "family"),
    Column("Description", "description", cells.TEXT, ""),
    # Quantity means the same where the rows of a job differ in it, or where Jobs has the job's.
    Column("Step quantity", "quantity", cells.AMOUNT),
    Column("Earliest", "earliest", cells.MOMENT),
    Column("After", "after", cells.AFTER),
    Column("Send ahead", "send_ahead", cells.POSITIVE),
    _SPLIT_INTO,
    Column("Load", "load", cells.POSITIVE),
    _RUNS,
    replace(OPERATOR, takes_none=True),
    _ATTENDS,
    PEOPLE,
    Column("Tool", "tools", cells.NAMES, ()),
    Column("Status", "status", cells.STEP_STATUS, ""),
    Column("Done quantity", "done_quantity", cells.AMOUNT, 0.0),
    Column("Scrap", "scrap", cells.AMOUNT, 0.0),
)
JOB_COLUMNS = (
    _name("Job", "name"),
    _name("Product", "product"),
    Column("Quantity", "quantity", cells.AMOUNT, 1.0),
    Column("Release", "release", cells.MOMENT),
    Column("Due", "due", cells.MOMENT),
    Column("Weight", "weight", cells.AMOUNT, 1.0),
    _name("Customer", "customer"),
    Column("Status", "status", cells.STATUS, ""),
)
LINK_COLUMNS = (
    _name("Job", "job"),
    _name("Operation", "operation"),
    _name("After job", "after_job"),
    _name("After operation", "after_operation"),
)
MACHINE_COLUMNS = (
    _name("Machine", "name"),
    _name("Group", "group"),
    _name("Calendar", "calendar"),
    Column("Unlimited", "unlimited", cells.FLAG, False),
    Column("Efficiency", "efficiency", cells.SHARE, 1.0),
    Column("Count", "count", cells.COUNT, 1),
    _name("Set up for", "set_up_for"),
    Column("Load capacity", "load_capacity", cells.POSITIVE),
    OPERATOR,
    _ATTENDS,
    PEOPLE,
    _RUNS,
    _SPLIT_INTO,
)
OPERATOR_COLUMNS = (
    _name("Operator", "name"),
    Column("Skills", "skills", cells.NAMES, ()),
    _name("Calendar", "calendar"),
    Column("Count", "count", cells.COUNT, 1),
)
TOOL_COLUMNS = (_name("Tool", "name"), Column("Count", "count", cells.COUNT, 1))
# Days fills two fields: see `parse_shift_days`.
SHIFT_COLUMNS = (
    _name("Calendar", "calendar"),
    Column("From", "begin", cells.TIME_OF_DAY),
    Column("To", "end", cells.TIME_OF_DAY),
)
DOWNTIME_COLUMNS = (
    _name("Machine", "machine"),
    Column("From", "begin", cells.MOMENT),
    Column("To", "end", cells.MOMENT),
    Column("Length", "length", cells.DURATION),
    Column("Repeat", "repeat", cells.REPEAT, ""),
)
CHANGEOVER_COLUMNS = (
    _name("Machine", "machine"),
    _name("From", "from_family"),
    _name("To", "to_family"),
    Column("Time", "time", cells.DURATION),
    OPERATOR,
)
NEED_COLUMNS = (
    _name("Job", "job"),
    _name("Product", "product"),
    _name("Operation", "operation"),
    _name("Item", "item"),
    Column("Quantity", "quantity", cells.AMOUNT),
    Column("Per piece", "per_piece", cells.AMOUNT),
)
SUPPLY_COLUMNS = (
    _name("Item", "item"),
    Column("Quantity", "quantity", cells.AMOUNT),
    Column("Date", "date", cells.MOMENT),
    _name("From job", "from_job"),
    _name("For job", "for_job"),
)
# Pins and Progress have Job and Operation before these.
_HOLDS = (_name("Operator", "operator"), Column("Tool", "tools", cells.NAMES, ()))
PIN_COLUMNS = (_name("Machine", "machine"), Column("Start", "start", cells.MOMENT), *_HOLDS)
PROGRESS_COLUMNS = (
    _name("Machine", "machine"),
    Column("Start", "start", cells.MOMENT),
    Column("End", "end", cells.MOMENT),
    _name("Next family", "next_family"),
    *_HOLDS,
    Column("Guessed", "guessed", cells.GUESSED, ""),
)
# A schedule has those of Progress, and these.
LOT_PART, PIECES, LOAD, ATTENDED = "Lot part", "Pieces", "Load", "Attended"
# The rows of Settings; their fields are the shop's.
SETTINGS = (
    Column("Unit", "unit", cells.UNIT),
    Column("Start", "start", cells.MOMENT),
    Column("Goal", "goal", cells.GOAL),
    Column("Now", "now", cells.MOMENT),
    Column("Just in time", "just_in_time", cells.DURATION),
    Column("Freeze", "freeze", cells.DURATION),
    Column("Hand over", "hand_over", cells.FLAG, False),
)


class RowTable(NamedTuple):
    """A table whose rows stand in a list of the shop's."""

    rows: str  # the shop's attribute
    row: type
    columns: tuple[Column, ...]
    always: str  # the fields whose columns are written even when they are empty


# By their names in `--table`.
ROW_TABLES = {
    "links": RowTable("links", Link, LINK_COLUMNS, "job operation after_job after_operation"),
    "machines": RowTable("machines", Machine, MACHINE_COLUMNS, "name"),
    "operators": RowTable("operators", Operator, OPERATOR_COLUMNS, "name"),
    "tools": RowTable("tools", Tool, TOOL_COLUMNS, "name"),
    "shifts": RowTable("shifts", Shift, SHIFT_COLUMNS, "calendar begin end"),
    "downtime": RowTable("downtimes", Downtime, DOWNTIME_COLUMNS, "machine begin end"),
    "changeovers": RowTable("changeovers", Changeover, CHANGEOVER_COLUMNS, "machine from_family to_family time"),
    "needs": RowTable("needs", Need, NEED_COLUMNS, "job item quantity"),
    "supply": RowTable("supplies", Supply, SUPPLY_COLUMNS, "item quantity"),
}


def parse_shift_days(text: str, notation: Notation) -> tuple[frozenset[int], tuple[date, date] | None]:
    """A shift's `days` and `dates`."""
    if not any(map(str.isdigit, text)):
        return parse_days(text), None
    ends = [notation.moment(part) for part in re.split(r"\s*\.\.\s*|\s+(?:[-–—]|to|bis)\s+", text)]
    days = [end.date() if isinstance(end, datetime) else end for end in ends if isinstance(end, date)]
    if len(days) != len(ends) or len(days) > 2:
        raise ValueError("is not a set of days. Write it like Mon-Fri, 2027-03-06 or 2027-03-06..2027-03-07")
    if days[-1] < days[0]:
        raise ValueError("ends before it begins")
    return frozenset(), (days[0], days[-1])


def shift_days_text(shift: Shift) -> str:
    return "..".join(map(date.isoformat, dict.fromkeys(shift.dates))) if shift.dates else days_text(shift.days)
