"""Everything that a `.garrhc` file holds."""

from dataclasses import dataclass, field

from solver.model.schedule import Schedule
from solver.model.settings import SolveSettings
from solver.model.shop import Shop


@dataclass(frozen=True)
class Plan:
    """A saved schedule. It carries the shop as it was."""

    name: str
    schedule: Schedule


@dataclass(frozen=True)
class Project:
    shop: Shop = field(default_factory=Shop)
    settings: SolveSettings = field(default_factory=SolveSettings)
    schedule: Schedule | None = None  # out of date where its own shop differs from `shop`
    plans: tuple[Plan, ...] = ()
