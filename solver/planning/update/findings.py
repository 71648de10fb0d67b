"""What an update finds."""

from dataclasses import dataclass, field
from typing import NamedTuple, cast

from solver.model.project import Cell

# The field of a cell that stands for a whole job or operation.
LISTED = "listed"
# The field of a cell that names the machine on which work has begun.
MACHINE = "machine"


class Difference(NamedTuple):
    cell: Cell
    mine: object
    theirs: object

    @property
    def is_progress(self) -> bool:
        """Work has gone ahead, which is no news."""
        if self.cell[2] == "status":
            return (
                self.theirs == "finished"
                or {self.mine, self.theirs} <= {"", "open"}
                or (self.mine in ("", "open") and self.theirs == "started")
            )
        if self.cell[2] in ("done_quantity", "scrap"):
            return cast(float, self.theirs) > cast(float, self.mine)
        return self.cell[2] == MACHINE or (self.cell[2] == LISTED and not self.theirs)


class Disagreement(NamedTuple):
    """Something done by hand that the export has otherwise."""

    difference: Difference
    kept: bool


@dataclass
class Findings:
    """Jobs go by name."""

    added: list[str] = field(default_factory=list)
    changed: dict[str, list[Difference]] = field(default_factory=dict)
    reported_finished: list[str] = field(default_factory=list)  # by their status
    unlisted: list[str] = field(default_factory=list)  # and so finished too
    kept_open: list[str] = field(default_factory=list)  # unlisted, but the planner keeps them
    typed: list[str] = field(default_factory=list)  # by hand, so they stay although it does not list them
    tables: list[Difference] = field(default_factory=list)  # changes outside the jobs
    disagreements: list[Disagreement] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    tells_progress: bool = False  # by a status, a done quantity, or by leaving out operations that are done
    doubt: str = ""  # why this may be the wrong file

    @property
    def finished(self) -> list[str]:
        return self.reported_finished + self.unlisted

    @property
    def altered(self) -> dict[str, list[Difference]]:
        """Of `changed`, all but progress."""
        return self._changes(progress=False)

    @property
    def advanced(self) -> dict[str, list[Difference]]:
        return self._changes(progress=True)

    def _changes(self, *, progress: bool) -> dict[str, list[Difference]]:
        picked = ((job, [item for item in own if item.is_progress == progress]) for job, own in self.changed.items())
        return {job: own for job, own in picked if own}
