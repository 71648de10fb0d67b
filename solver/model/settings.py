"""How to search, as the planner sets it and a project stores it."""

import math
from dataclasses import Field, dataclass, field, fields
from typing import Any, Literal

from solver.model.errors import ShopError

Method = Literal["plus", "paper"]
# How much of the plan before it a re-plan keeps.
Keep = Literal["order", "close", "nothing"]
DEFAULT_SECONDS = 10.0
MAX_THREADS = 256


def _parameter(default: float, symbol: str, lowest: float, highest: float, meaning: str) -> Any:
    return field(default=default, metadata={"symbol": symbol, "range": (lowest, highest), "meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class PaperParameters:
    """The nine parameters of GA-RRHC, with the defaults of Escamilla-Serna et al. (2022)."""

    generations: int = _parameter(250, "G_n", 1, 10**9, "The search ends after this many generations.")
    stagnation: int = _parameter(50, "G_b", 1, 10**9, "It also ends after this many without a better schedule.")
    population: int = _parameter(100, "S_n", 2, 10_000, "How many schedules (smart-cells) evolve side by side.")
    elite_share: float = _parameter(0.02, "E_p", 0, 1, "The share of the best schedules that is kept untouched.")
    neighbours: int = _parameter(3, "l", 1, 1000, "How many children each schedule gets per generation.")
    mutation_rate: float = _parameter(0.1, "α_m", 0, 1, "The chance that a child is changed at random.")
    climb_steps: int = _parameter(100, "H_n", 0, 10**6, "Hill-climbing steps per schedule and generation.")
    restart_after: int = _parameter(30, "H_r", 1, 10**6, "Failed steps before the climb restarts from one of them.")
    swap_rate: float = _parameter(0.05, "α_c", 0, 1, "The chance that a step also reorders a critical operation.")

    def __post_init__(self) -> None:
        if faults := [fault for parameter in fields(self) if (fault := self._fault(parameter))]:
            raise ShopError(*faults)

    def _fault(self, parameter: Field[Any]) -> str:
        value, (lowest, highest) = getattr(self, parameter.name), parameter.metadata["range"]
        whole = parameter.type is int
        if _is_number(value, whole=whole) and lowest <= value <= highest:
            return ""
        kind = "a whole number" if whole else "a number"
        return (
            f"{parameter.name} ({parameter.metadata['symbol']}) must be "
            f"{kind} from {lowest} to {highest:,}, not {value!r}."
        )


@dataclass(frozen=True, kw_only=True)
class SolveSettings:
    method: Method = "plus"
    time_limit: float | None = None  # None: DEFAULT_SECONDS for `plus`, its own stop rules for `paper`
    generations: int | None = None
    seed: int | None = None  # None: a new one for each run
    threads: int | None = None  # None: all cores, or fewer on a very large shop
    parameters: PaperParameters = field(default_factory=PaperParameters)

    def __post_init__(self) -> None:
        faults = []
        if self.method not in ("plus", "paper"):
            faults.append(f"The method must be plus or paper, not {self.method!r}.")
        if self.time_limit is not None and not (_is_number(self.time_limit) and self.time_limit > 0):
            faults.append(f"The time must be a number of seconds above 0, not {self.time_limit!r}.")
        for name, lowest, highest in (("generations", 1, 10**9), ("seed", 0, 2**63 - 1), ("threads", 1, MAX_THREADS)):
            value = getattr(self, name)
            if value is not None and not (_is_number(value, whole=True) and lowest <= value <= highest):
                faults.append(f"The {name} must be a whole number from {lowest} to {highest:,}, not {value!r}.")
        if faults:
            raise ShopError(*faults)


def _is_number(value: object, *, whole: bool = False) -> bool:
    if isinstance(value, bool):
        return False
    return isinstance(value, int) or (not whole and isinstance(value, float) and math.isfinite(value))
