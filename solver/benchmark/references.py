"""Best known values and published results. They judge the runs afterwards, and never reach a search."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from solver.benchmark.runner import BEST_KNOWN, Outcome
from solver.formats.files import read_bytes
from solver.model.errors import ShopError

# By instance, then by column.
Reference = dict[str, dict[str, str]]
GOALS = ("makespan", "weighted_tardiness")


class Record(NamedTuple):
    value: float | None
    goal: str = "makespan"
    set: str = ""

    def found(self, outcome: Outcome) -> float | None:
        return outcome.makespan if self.goal == "makespan" else outcome.weighted_tardiness

    def bound(self, outcome: Outcome) -> float | None:
        return outcome.lower_bound if self.goal == "makespan" else outcome.tardiness_bound

    def is_beaten_by(self, outcome: Outcome) -> bool:
        found = self.found(outcome)
        return found is not None and self.value is not None and found < self.value


def records_of(best_known: Reference) -> dict[str, Record]:
    return {
        name: Record(float(row["best_known"]), row.get("goal") or "makespan", row.get("set", ""))
        for name, row in best_known.items()
        if row["best_known"]
    }


def best_known_beside(path: Path) -> Path | None:
    """In the folder of these instances, or in the one above it."""
    folder = (path if path.is_dir() else path.parent).resolve()
    return next((file for file in (folder / BEST_KNOWN, folder.parent / BEST_KNOWN) if file.is_file()), None)


def read_reference(path: Path, *columns: str) -> Reference:
    rows = csv.DictReader(io.StringIO(read_bytes(path).decode("utf-8-sig", errors="replace")), restval="")
    if missing := [column for column in ("instance", *columns) if column not in (rows.fieldnames or ())]:
        raise ShopError(f"{path.name}, row 1: there is no column {missing[0]}.")
    reference = {}
    for row in rows:
        for column in columns or [column for column in rows.fieldnames or () if column not in ("instance", "set")]:
            if row[column] and not (row[column].replace(".", "", 1).isdecimal() and float(row[column]) > 0):
                raise ShopError(
                    f"{path.name}, row {rows.line_num}, column {column}: “{row[column]}” is not a number above 0."
                )
        if columns and row.get("goal") and row["goal"] not in GOALS:
            raise ShopError(f"{path.name}, row {rows.line_num}, column goal: write {' or '.join(GOALS)}.")
        reference[row["instance"]] = row
    return reference
