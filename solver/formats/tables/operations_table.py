"""The Operations and Jobs tables, as jobs."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from solver.formats.columns import OPERATION_COLUMNS
from solver.formats.tables.job_facts import JobFacts, weigh_priorities
from solver.formats.tables.names import Names, ShopNames
from solver.formats.tables.options import OptionReader
from solver.formats.tables.reader import Reader, Row
from solver.formats.vocabulary import word_meaning
from solver.model.limits import enforce_limits
from solver.model.rows import Job, Operation, Option, Typo

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?", re.ASCII)


@dataclass(slots=True)
class _Step:
    row: Row
    name: str
    sequence: float | None
    options: dict[str, Option] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    typos: list[Typo] = field(default_factory=list)


class JobsReader:
    def __init__(self, reader: Reader, names: ShopNames) -> None:
        self._reader, self._names = reader, names
        self._layout = reader.layouts[0]
        self._options = OptionReader(reader, names.machines)
        self._by_product = "job" not in self._layout.roles
        self.names = names.jobs
        self._owners = Names(reader, "product") if self._by_product else self.names
        self._facts: dict[str, JobFacts] = {}
        self._routings: dict[str, dict[object, _Step]] = {}
        self.job_rows: list[Row] = []
        self.step_rows: list[list[Row]] = []

    def read(self) -> list[Job]:
        for row in self._reader.rows("jobs"):
            self._read_job(row)
        listed = bool(self._facts)
        if any(layout.table == "jobs" and "quantity" in layout.roles for layout in self._reader.layouts):
            self._layout.roles = ["step_quantity" if role == "quantity" else role for role in self._layout.roles]
        self._read_operations(facts_too=not (self._by_product and listed))
        weigh_priorities(self._reader, list(self._facts.values()))
        routings = {owner: self._ordered(steps) for owner, steps in self._routings.items()}
        operations = {owner: _operations(steps) for owner, steps in routings.items()}
        jobs, used, operation_count = [], set(), 0
        for name, facts in self._facts.items():
            owner = self._owners.find(facts.values.get("product", "")) or "" if self._by_product else name
            if self._by_product and owner not in routings:
                facts.row.fault(
                    "product",
                    f"the product “{facts.values.get('product', '')}” of job {name} has no operations",
                    kept=True,
                )
            used.add(owner)
            operation_count += len(operations.get(owner, ()))
            enforce_limits(operations=operation_count, place=self._layout.sheet.place)
            values = {role: value for role, value in facts.values.items() if role != "priority"}
            jobs.append(
                self._per_piece(Job(name, operations.get(owner, ()), **values, typos=tuple(facts.typos)), facts.row)
            )
            self.job_rows.append(facts.row)
            self.step_rows.append([step.row for step in routings.get(owner, ())])
        if unused := [owner for owner in routings if owner not in used]:
            self._reader.notice(
                f"No job makes these products, so their operations were left out: {', '.join(unused[:20])}."
            )
        return jobs

    def _read_job(self, row: Row) -> None:
        name = row.name("job")
        if (
            _is_total(row)
            and not row.text("product")
            and name not in set(self._reader.cells_of("product")) | self._job_cells()
        ):
            self._reader.notice(f"{row.place()} is a total and was left out.")
        elif not name:
            row.fault("job", "the job's name is missing")
        else:
            self._facts.setdefault(self.names.declare(name), JobFacts(row)).read(row)

    def _job_cells(self) -> set[str]:
        column = self._layout.column("job")
        return {cells[column] for cells in self._layout.sheet.rows if column is not None and column < len(cells)}

    def _read_operations(self, *, facts_too: bool) -> None:
        owner, step, operation_count, option_count = "", None, 0, 0
        headings: dict[str, list[Row]] = {}
        owner_role = "product" if self._by_product else "job"
        for row in self._reader.rows("operations"):
            unnamed = not row.text("operation") and not row.text("sequence")
            if self._is_total_row(row, unnamed=unnamed):
                self._reader.notice(f"{row.place()} is a total and was left out.")
                continue
            if (name := row.name(owner_role)) and (name := self._owners.get(name)) != owner:
                owner, step = name, None
            if unnamed and self._options.is_empty(row):  # a job's heading, or a remark
                headings.setdefault(name, []).append(row)
                continue
            if not owner:
                row.fault(owner_role, f"the {owner_role} is missing, and there is none above to continue")
                continue
            if facts_too:
                facts = self._facts.get(owner) or self._facts.setdefault(self.names.declare(owner), JobFacts(row))
                for source in (*headings.pop(owner, ()), row):
                    facts.read(source)
            steps = self._routings.setdefault(owner, {})
            known_steps = len(steps)
            step = self._step_of(row, steps, step)
            option_count += self._fill(step, row)
            operation_count += len(steps) - known_steps
            enforce_limits(operations=operation_count, options=option_count, place=self._layout.sheet.place)
        for row in (row for name, rows in headings.items() if name not in self._routings for row in rows):
            self._reader.notice(
                f"{row.place()} (“{next(filter(None, row.cells))[:60]}”) has no operation and was left out."
            )

    def _is_total_row(self, row: Row, *, unnamed: bool) -> bool:
        if self._options.wide_columns:
            return (unnamed or not row.text("job")) and row.text("job") not in self.names.known and _is_total(row)
        if not self._options.names_a_machine(row):
            return _is_total(row) and (unnamed or row.text("job") not in self.names.known)
        return unnamed and word_meaning("totals", row.text("machine")) is not None

    def _step_of(self, row: Row, steps: dict[object, _Step], previous: _Step | None) -> _Step:
        name, sequence_text = row.name("operation"), row.text("sequence")
        sequence = _position(sequence_text)
        if sequence_text and sequence is None:
            row.fault("sequence", f"“{sequence_text}” is not a number")
        if not name and not sequence_text:
            named = "operation" in row.role_columns or "sequence" in row.role_columns
            if named and previous and previous.name and not self._options.wide_columns:
                self._reader.notice(
                    "Rows with an empty Operation cell were read as other machines for the operation above."
                )
                return previous
            key: object = object()
        else:
            number = _position(name)
            key = (sequence, name.casefold() if number is None else number)
        if key in steps and self._options.wide_columns and sequence is None and _position(name) is None:
            key = object()  # a wide row is a whole operation, so this one is a second visit
        return steps.get(key) or steps.setdefault(key, _Step(row, name or str(sequence_text), sequence))

    def _fill(self, step: _Step, row: Row) -> int:
        """Add a row to its operation; returns how many options it brought."""
        options = self._options.read(row)
        for option in options:
            if option.machine not in step.options:
                step.options[option.machine] = option
            elif step.options[option.machine] == option and (
                step.sequence is not None
                or _position(step.name) is not None
                or row.index <= step.row.index + len(step.options)
            ):
                self._reader.notice(
                    f"{row.place()} repeats operation {step.name} on {option.machine} and was left out."
                )
            else:
                first = row.layout.sheet.number(step.row.index)
                row.fault(
                    "machine",
                    f"operation {step.name} is on {option.machine} already (row {first}). "
                    "For a second visit, give it another name or number",
                )
        if not options and not row.typos and row.text("time") and not self._options.names_a_machine(row):
            row.fault("machine", f"the machine for operation {step.name} is missing", kept=row is step.row)
        details = row.values(OPERATION_COLUMNS)
        if "family" in details:
            details["family"] = self._names.families.get(details["family"])
        if "tools" in details:
            details["tools"] = tuple(map(self._names.tools.get, details["tools"]))
        for role, value in details.items():
            if value != 0 and step.details.setdefault(role, value) != value and role != "description":
                row.fault(role, f"“{row.text(role)}” differs from the {role} in this operation's other rows")
        step.typos += row.typos
        return len(options)

    def _ordered(self, by_key: dict[object, _Step]) -> list[_Step]:
        steps = list(by_key.values())
        if all(step.sequence is not None for step in steps):
            return sorted(steps, key=lambda step: step.sequence or 0)
        if any(step.sequence is not None for step in steps):
            next(step.row for step in steps if step.sequence is None).fault(
                "sequence", "the sequence number is missing"
            )
        if all(_position(step.name) is not None for step in steps):
            return sorted(steps, key=lambda step: _position(step.name) or 0)
        return steps

    def _per_piece(self, job: Job, row: Row) -> Job:
        """The model holds times per piece, so a column of totals is divided rather than multiplied again."""
        column = self._layout.column("order_time", "total_time")
        if column is None or self._by_product:
            return job
        with_setup = self._layout.roles[column] == "total_time"
        meaning = "the time for the whole order" + (", setup included" if with_setup else "")
        self._reader.notice(f"{self._layout.column_name(column)} was read as {meaning}.")

        def divided(option: Option) -> Option:
            if with_setup and option.setup > option.time:
                row.fault(column, f"job {job.name} has a total on {option.machine} that is less than its setup")
            run = max(0.0, option.time - option.setup) if with_setup else option.time
            return (
                option._replace(time=run / job.quantity)
                if job.quantity
                else Option(option.machine, 0.0, option.setup + run)
            )

        return replace(
            job, operations=tuple(replace(item, options=tuple(map(divided, item.options))) for item in job.operations)
        )


def _position(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def _is_total(row: Row) -> bool:
    for text in [cell for cell in row.cells if cell][:2]:
        words = text.split()
        if any(word_meaning("totals", part) for part in (text, words[0], words[-1])):
            return True
    return False


def _operations(steps: list[_Step]) -> tuple[Operation, ...]:
    """Unnamed operations get their position for a name, and a second visit gets a number."""
    taken, operations = {step.name for step in steps}, []
    given: set[str] = set()
    for position, step in enumerate(steps, 1):
        stem = name = step.name or str(position)
        visit = 1
        while name in given or (name != step.name and name in taken):
            visit = visit + 1 if visit < 20 else max(visit + 1, position)
            name = f"{stem} ({visit})"
        given.add(name)
        operations.append(Operation(name, tuple(step.options.values()), **step.details, typos=tuple(step.typos)))
    return tuple(operations)
