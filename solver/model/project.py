"""Everything that a `.garrhc` file holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.schedule import Schedule
from solver.model.settings import Method, SolveSettings
from solver.model.shop import Shop

# A job, one of its operations or "", and a field.
Cell = tuple[str, str, str]


@dataclass(frozen=True)
class Plan:
    """A saved schedule. It carries the shop as it was."""

    name: str
    schedule: Schedule
    method: Method | None = None  # that made it, where known


class Target(NamedTuple):
    """An operation that an issued plan had finishing while the floor worked to it."""

    job: str
    operation: str
    machine: str
    end: int  # ticks


@dataclass(frozen=True)
class Issued:
    """The plan that the floor has."""

    schedule: Schedule
    earlier_targets: tuple[Target, ...] = ()  # of the plans issued before it, on this one's clock


@dataclass(frozen=True)
class Source:
    """The export that the shop was imported, or last updated, from."""

    export: Shop  # as it was read; whatever else the project's shop has was done by hand
    path: str = ""  # empty for a pasted table
    stamp: str = ""  # differs once the file has changed
    answers: str = "{}"  # the import's choices, as JSON
    held: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by table, the fields that it has a column for
    overruled: frozenset[Cell] = frozenset()  # hand edits that the planner kept against this export


@dataclass(frozen=True)
class Project:
    shop: Shop = field(default_factory=Shop)
    settings: SolveSettings = field(default_factory=SolveSettings)
    schedule: Schedule | None = None  # out of date where its own shop differs from `shop`
    plans: tuple[Plan, ...] = ()
    method: Method | None = None  # that made `schedule`, where known
    before: Plan | None = None  # what the last re-plan departed from
    source: Source | None = None
    # A file of format 1 does not say which jobs were imported, so its first update takes them all to be.
    untraced: bool = field(default=False, compare=False)
    issued: Issued | None = None
