"""A job's product, quantity, dates and weight, from the Jobs table or from its rows in Operations."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from solver.formats.columns import JOB_COLUMNS
from solver.formats.tables.layout import JOB_ROLES
from solver.formats.tables.reader import Reader, Row, as_datetime
from solver.formats.vocabulary import word_meaning
from solver.model.rows import Typo


@dataclass
class JobFacts:
    row: Row
    values: dict[str, Any] = field(default_factory=dict)
    typos: list[Typo] = field(default_factory=list)
    _texts: set[tuple[str, str]] = field(default_factory=set)

    def read(self, row: Row) -> None:
        reader = row.reader
        for role in (*JOB_ROLES, *["status"] * (row.layout.table == "jobs")):
            text = row.text(role)
            if not text or (role, text) in self._texts:
                continue
            self._texts.add((role, text))
            if role in ("product", "customer", "status"):
                self._keep(row, role, row.values(own for own in JOB_COLUMNS if own.role == role).get(role))
            elif role == "priority" and (weight := word_meaning("priorities", text)):
                reader.notice("Priorities became weights: low 1, normal 2, high 3, urgent 4.")
                self.values.setdefault("weight", float(weight))
            else:
                parser = reader.moment if role in ("release", "due") else reader.amount
                self._keep(row, role, row.value(role, parser, "weight" if role == "priority" else role))
        self.typos += row.typos
        row.typos = []

    def _keep(self, row: Row, role: str, value: Any) -> None:
        known = self.values.get(role)
        if value is None or value == known:
            return
        if known is None:
            self.values[role] = value
        elif role in ("release", "due") and isinstance(known, date) == isinstance(value, date):
            pick = min if role == "release" else max
            self.values[role] = pick(
                known, value, key=lambda moment: as_datetime(moment) if isinstance(moment, date) else moment
            )
            row.reader.notice(
                f"Where a job's rows differ in {role}, the {'earliest' if pick is min else 'latest'} was taken."
            )
        else:
            row.fault(role, f"“{row.text(role)}” differs from the {role} given earlier for this job")


def weigh_priorities(reader: Reader, jobs: list[JobFacts]) -> None:
    """Ranks become weights 1, 2, 3... from the least to the most important."""
    ranked = [job for job in jobs if "priority" in job.values and "weight" not in job.values]
    levels = sorted({job.values["priority"] for job in ranked})
    if len(levels) < 2:
        return
    order = reader.choices.priority
    if order is None and not any("due" in job.values for job in jobs):
        reader.notice("Priority was not used: it weighs lateness, and no job has a due date.")
        return
    if order is None:
        order = reader.ask(
            "priority",
            f"{ranked[0].row.layout.sheet.place}: priority {levels[0]:g} may be the highest or the lowest.",
            "1-is-high",
        )
    weights = {level: float(rank) for rank, level in enumerate(levels[::-1] if order == "1-is-high" else levels, 1)}
    reader.notice(f"Priorities became weights from 1 to {len(levels)}; a heavier job's lateness counts more.")
    for job in ranked:
        job.values["weight"] = weights[job.values["priority"]]
