"""The points that a reading may leave open, and that show only once its cells are read."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, Protocol

from solver.formats.importing.layout import Layout
from solver.formats.importing.reading.cells import Cells
from solver.model.timescale import Moment, Unit


class Guesser(Protocol):
    """Each method gives the value that a choice would have had, and asks where the file does not show it."""

    taken: dict[str, Any]  # the guesses so far, by the choice that would state them

    def decimal(self, row: Cells, column: int, text: str) -> str: ...

    def durations(self, row: Cells, column: int, text: str) -> str: ...

    def date_order(self, row: Cells, column: int, text: str) -> str: ...

    def date_numbers(self, row: Cells, column: int, text: str, serial: float) -> str: ...

    def unit(self) -> Unit | None:
        """For a file whose times state none."""

    def unit_of_dated(self, cause: str) -> Unit: ...

    def start(self, cause: str, releases: Sequence[Moment | None]) -> datetime: ...

    def priority(self, row: Cells, levels: Sequence[float]) -> str: ...

    def midnight(self) -> str:
        """For a file in which every Due is at 00:00."""

    def commas_part_times(self, row: Cells, column: int) -> bool:
        """For `4,5` beside two machines."""

    def repeats(self, first: Cells, row: Cells, cause: str, meanings: Sequence[str]) -> None:
        """Two rows of a job may be one step or two. They are read in the first of the `meanings`."""

    def time_per(self, samples: Sequence[tuple[Cells, float, float]]) -> None:
        """The times were multiplied by the quantities. Each sample is a row with its quantity and its time."""

    def parts_of_orders(self, layout: Layout, column: int, order: str, *, steps_restart: bool) -> None:
        """The column differs within an order, which was therefore read as several jobs."""

    def operators(self, names: Sequence[str]) -> None:
        """These were read as people, though no table lists them."""
