"""One thing that is wrong with a shop, and the tests of single values that find most of them."""

from datetime import date
from typing import Literal, NamedTuple

from solver.model.limits import MAX_TICKS
from solver.model.timescale import DAY, Moment, TimeScale

Table = Literal[
    "operations",
    "jobs",
    "links",
    "machines",
    "operators",
    "tools",
    "shifts",
    "downtimes",
    "changeovers",
    "needs",
    "supplies",
    "settings",
]
# Calendars are walked day by day, so a shop with dates may not reach further than this.
LONGEST_DATED_TICKS = 100 * 365 * DAY
_NEEDS_START = "is a date, but the shop has no Start; set one in its settings"


class Problem(NamedTuple):
    message: str
    table: Table
    row: int | None = None  # in the shop's tuple of that name; for operations, the job
    field: str = ""  # the attribute at fault; "options" where an operation has none
    step: int | None = None
    machine: str = ""  # for an option's time or setup
    is_typo: bool = False

    @property
    def is_mended_in_settings(self) -> bool:
        return self.table == "settings" or self.message.endswith(f"{_NEEDS_START}.")


def longest_ticks(scale: TimeScale) -> int:
    return LONGEST_DATED_TICKS if scale.start else MAX_TICKS


def amount_fault(amount: float, highest: float) -> str:
    if 0 <= amount <= highest:
        return ""
    return f"{amount:g} is " + ("negative" if amount < 0 else "too large" if amount > 0 else "not a number")


def positive_fault(amount: float) -> str:
    """For a number that others are divided by."""
    if 0 <= amount < 1 / MAX_TICKS:
        return f"{amount:g} must be more than 0"
    return amount_fault(amount, MAX_TICKS)


def moment_fault(scale: TimeScale, moment: Moment | None, *, may_be_distant: bool = False) -> str:
    if moment is None:
        return ""
    if isinstance(moment, date):
        if scale.start is None:
            return f"{moment} {_NEEDS_START}"
        distance: float = abs(scale.moment_ticks(moment))
    else:
        distance = abs(moment) * scale.ticks_per_unit
    within_reach = distance <= (MAX_TICKS if may_be_distant else longest_ticks(scale))
    return "" if within_reach else f"{moment} is too far from the shop's start"
