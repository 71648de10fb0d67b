"""The threads that work on one local search."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Team:
    size: int = 1
    helpers: Executor | None = None

    def each(self, work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
        """All at once. The calling thread takes the first."""
        others = (self.helpers.map if self.helpers else map)(work, items[1:])
        return [work(items[0]), *others]


ALONE = Team()
