"""Predecessors, successors, parent orders and subassemblies in an export, as After and as links (rules 11 and 12)."""

import re

from solver.formats.cells import is_blank, parse_names
from solver.formats.importing.choices import Gravity
from solver.formats.importing.findings import some_of
from solver.formats.importing.reading.job_names import TOP_ASSEMBLY, assembly_name
from solver.formats.importing.reading.names import Names, find_step
from solver.formats.importing.reading.reader import Reader, Row
from solver.formats.importing.reading.routing import Step
from solver.model.naming import loose_name
from solver.model.rows import Link

_NOTHING = ("0", "-1")
_Named = tuple[str, Step]  # a job, and one of its steps


def _key(text: str) -> str:
    """A project plan writes 12FS for "finish to start", the only kind of link that there is here."""
    return loose_name(re.sub(r"(?i)(?<=\d)fs$", "", text))


class PrecedenceReader:
    def __init__(self, reader: Reader, jobs: Names, routings: dict[str, list[Step]]) -> None:
        self._reader, self._jobs, self._routings = reader, jobs, routings
        self.links: dict[Link, Row] = {}
        self._lost: list[str] = []

    def read_predecessors(self) -> None:
        layout = self._reader.layouts[0]
        if not layout.columns("after", "next"):
            return
        everywhere: dict[str, list[_Named]] = {}
        for job, steps in self._routings.items():
            for step in steps:
                everywhere.setdefault(_key(step.row.text("row_id") or step.name), []).append((job, step))
        is_own = layout.is_own("after")
        before: dict[Step, list[_Named]] = {}
        for job, steps in self._routings.items():
            near = {
                _key(own.row.text(role)): own for role in ("description", "operation_name", "sequence") for own in steps
            }
            if "row_id" not in layout.roles or is_own or "operation" in layout.roles:
                near |= {_key(step.name): step for step in steps} | {step.name: step for step in steps}
            near |= {_key(step.row.text("row_id")): step for step in steps}
            for step in steps:
                names = step.details.get("after", ()) if "after" in layout.roles else _listed(step.row.text("next"))
                found = [self._find(name, job, step, near, everywhere, is_own=is_own) for name in names]
                if is_own and names:
                    step.details["after"] = tuple(
                        own[1].name if own else name for name, own in zip(names, found, strict=True)
                    )
                elif "after" in layout.roles and "after" in step.details:
                    before[step] = list(filter(None, found))
                for other in filter(None, found) if "after" not in layout.roles else ():
                    before.setdefault(other[1], []).append((job, step))
        if not is_own:
            self._apply(before)

    def _find(
        self,
        name: str,
        job: str,
        step: Step,
        near: dict[str, Step],
        everywhere: dict[str, list[_Named]],
        *,
        is_own: bool,
    ) -> _Named | None:
        if own := near.get(name) or near.get(_key(name)):
            return job, own
        if is_own or name in _NOTHING:
            return None
        if len(far := everywhere.get(_key(name), [])) == 1:
            return far[0]
        if (other := self._jobs.spelled(name)) != job and self._routings.get(other):
            return other, self._routings[other][-1]
        self._lost.append(name)
        step.details.pop("after", None)
        return None

    def _apply(self, before: dict[Step, list[_Named]]) -> None:
        """In a column that is filled as a rule, an empty cell means that nothing comes before, if something follows."""
        followed = {other for earlier in before.values() for _, other in earlier}
        later = [step for steps in self._routings.values() for step in steps[1:]]
        within = {
            step
            for job, steps in self._routings.items()
            for step in steps
            if any(own == job for own, _ in before.get(step, ()))
        }
        is_complete = len(within) * 2 >= len(later) and not self._lost
        if within and not is_complete and len(within) < len(later):
            self._reader.notice("Steps that name no predecessor follow the step before them.")
        for job, steps in self._routings.items():
            for place, step in enumerate(steps):
                step.details.pop("after", None)
                names = tuple(dict.fromkeys(other.name for own, other in before.get(step, ()) if own == job))
                is_loose = step not in followed and not before.get(step) and not self._reader.choices.legacy
                if is_loose and place and within:
                    self._reader.notice("Steps that name no predecessor follow the step before them.")
                if (names or (is_complete and not is_loose)) and names != tuple(
                    other.name for other in steps[max(0, place - 1) : place]
                ):
                    step.details["after"] = names
                for own, other in before.get(step, ()):
                    if own != job:
                        self.links.setdefault(Link(job, step.name, own, other.name), step.row)

    def read_links(self, job: str, order: str, row: Row, step: str = "") -> None:
        """Those that a row of a job, or of one of its steps, speaks of."""
        parent = row.name("parent")
        if "assembly" in row.role_columns:
            parent = "" if row.text("assembly") in TOP_ASSEMBLY else assembly_name(order, parent)
        if not is_blank(parent) and parent not in _NOTHING and (parent := self._jobs.spelled(parent)) != job:
            steps = [own.name for own in self._routings.get(parent, ())]
            place = find_step(steps, row.name("parent_operation"))
            self._link(Link(parent, "" if place is None else steps[place], job), parent, row)
        for earlier in map(self._jobs.spelled, _listed(row.text("after_job"))):
            self._link(Link(job, step, earlier), earlier, row)

    def _link(self, link: Link, other: str, row: Row) -> None:
        if other in self._jobs.known:
            self.links.setdefault(link, row)
        elif other not in _NOTHING:
            self._lost.append(other)

    def warn_of_lost(self) -> None:
        if self._lost:
            self._reader.warn(
                f"These predecessors or parents are not in the file, and were passed over: {some_of(self._lost)}.",
                gravity=Gravity.RULE,
            )


def _listed(text: str) -> tuple[str, ...]:
    return () if is_blank(text) else parse_names(text)
