"""The tables with one record a row: Jobs, Machines, Shifts and Downtime."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

from garrhc_gui.tables.grid import Column, Edits, Grid, shifted, typed_text
from garrhc_gui.tables.machine_edits import new_machine_name, with_references_changed
from garrhc_gui.tables.operations_grid import job_copy
from solver.formats.cells import parse_flag
from solver.formats.dates import days_text, parse_days, parse_time_of_day, time_of_day_text
from solver.formats.files import Pulse, no_pulse, pulsing
from solver.model.errors import ShopError
from solver.model.limits import enforce_limits
from solver.model.naming import unused_name
from solver.model.problem import Problem
from solver.model.rows import Downtime, Job, Machine, Shift, Typo
from solver.model.shop import Shop
from solver.planning.what_if import with_twin

_MOMENT_HELP = "A date such as 2027-03-01 14:00, or a time from the start."


class RecordGrid(Grid):
    table: ClassVar[str]  # the shop's attribute

    @property
    def records(self) -> tuple[Any, ...]:
        return getattr(self.shop, self.table)  # type: ignore[no-any-return]

    @property
    def row_count(self) -> int:
        return len(self.records)

    @abstractmethod
    def blank(self, records: list[Any]) -> Any: ...

    def show(self, field: str, value: Any) -> str:
        return str(value)

    def read(self, field: str, text: str) -> Any:
        return text

    def text(self, row: int, column: int) -> str:
        record, field = self.records[row], self.columns[column].field
        return typed_text(getattr(record, "typos", ()), field) or self.show(field, getattr(record, field))

    def cell_of(self, problem: Problem) -> tuple[int, int] | None:
        return (
            (problem.row, self.column_of(problem.field) or 0)
            if problem.table == self.table and problem.row is not None
            else None
        )

    def with_records(self, records: list[Any] | tuple[Any, ...]) -> Shop:
        return replace(self.shop, **{self.table: tuple(records)})  # type: ignore[arg-type]

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        enforce_limits(operations=max(edits, default=0) + 1)
        records = list(self.records)
        for row, texts in pulsing(sorted(edits.items()), pulse):
            if row >= self.row_count and not any(texts.values()):
                continue
            record = records[row] if row < self.row_count else self.blank(records)
            for column, text in texts.items():
                if column >= len(self.columns) and text:
                    raise ShopError(
                        f"This table has {len(self.columns)} columns, and “{text}” would land past the last."
                    )
                if column < len(self.columns):
                    record = self._with_cell(record, self.columns[column].field, text)
            records[row : row + 1] = [record]
        return self.with_records(records)

    def _with_cell(self, record: Any, field: str, text: str) -> Any:
        if not hasattr(record, "typos"):
            return replace(record, **{field: self.read(field, text)})
        typos = tuple(typo for typo in record.typos if typo.field != field)
        try:
            return replace(record, typos=typos, **{field: self.read(field, text)})
        except ValueError as error:
            return replace(record, typos=(*typos, Typo(field, text, str(error))), **{field: self.read(field, "")})

    def inserted(self, row: int) -> Shop:
        return self.with_records([*self.records[:row], self.blank(list(self.records)), *self.records[row:]])

    def duplicated(self, rows: list[int]) -> Shop:
        after = max(rows) + 1
        return self.with_records(
            [*self.records[:after], *self.copies([self.records[row] for row in rows]), *self.records[after:]]
        )

    def copies(self, records: list[Any]) -> list[Any]:
        return records

    def deleted(self, rows: list[int]) -> Shop:
        gone = set(rows)
        return self.with_records([record for row, record in enumerate(self.records) if row not in gone])

    def moved(self, rows: list[int], step: int) -> Shop:
        return self.with_records(shifted(self.records, rows, step))


def _require_distinct(names: list[str], thing: str) -> None:
    """Other tables go by these names, so a clash cannot be kept for later."""
    seen: set[str] = set()
    for name in names:
        if not name or name in seen:
            raise ShopError(
                f"There is a {thing} named {name} already."
                if name
                else f"A {thing} needs a name. To remove it, delete its row."
            )
        seen.add(name)


class JobsGrid(RecordGrid):
    thing, table = "job", "jobs"

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.columns = [
            Column("name", "Job", width=9),
            Column("quantity", "Quantity", "Times per piece are multiplied by it", numeric=True, width=8),
            Column("due", "Due", f"{_MOMENT_HELP} A date alone means the end of that day.", width=16),
            Column("weight", "Weight", "How much this job's lateness counts", numeric=True, width=7),
            Column("release", "Release", f"The job starts no earlier. {_MOMENT_HELP}", width=16),
            Column("product", "Product", width=16),
        ]

    def blank(self, records: list[Job]) -> Job:
        return Job(unused_name(f"Job {len(records) + 1}", {job.name for job in self.shop.jobs}))

    def show(self, field: str, value: Any) -> str:
        return value if isinstance(value, str) else self.cells.moment(value)

    def read(self, field: str, text: str) -> Any:
        if field in ("quantity", "weight"):
            return self.cells.read_amount(text) if text else 1.0
        return (self.cells.read_moment(text) if text else None) if field in ("release", "due") else text

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        shop = super().edited(edits, pulse)
        if any(0 in texts for texts in edits.values()):
            _require_distinct([job.name for job in shop.jobs], "job")
        return shop

    def copies(self, records: list[Job]) -> list[Job]:
        names = {job.name for job in self.shop.jobs}
        return [job_copy(job, names) for job in records]


class MachinesGrid(RecordGrid):
    thing, table = "machine", "machines"

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.columns = [
            Column("name", "Machine", width=16),
            Column("group", "Group", "An operation with a time on the group can run on any of its machines"),
            Column(
                "calendar",
                "Calendar",
                "Its shifts, from the Calendar tab. Without one it works round the clock",
                width=14,
            ),
            Column(
                "unlimited",
                "Unlimited",
                "Yes for a subcontractor or a drying room: any number of operations at once",
                width=9,
            ),
        ]

    def blank(self, records: list[Machine]) -> Machine:
        enforce_limits(machines=len(records) + 1)
        return Machine(new_machine_name(replace(self.shop, machines=tuple(records))))

    def show(self, field: str, value: Any) -> str:
        return "yes" * value if field == "unlimited" else str(value)

    def read(self, field: str, text: str) -> Any:
        if field != "unlimited":
            return next(
                (name for name in self.suggestions(self.column_of(field) or 0) if name.casefold() == text.casefold()),
                text,
            )
        try:
            return bool(text) and parse_flag(text)
        except ValueError as error:
            raise ShopError(f"Unlimited: “{text}” {error}.") from error

    def suggestions(self, column: int) -> list[str]:
        calendars = list(dict.fromkeys(shift.calendar for shift in self.shop.shifts))
        return {"group": list(self.shop.groups), "calendar": calendars, "unlimited": ["yes", "no"]}.get(
            self.columns[column].field, []
        )

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        shop = super().edited(edits, pulse)
        _require_distinct([machine.name for machine in shop.machines], "machine")
        pairs = list(zip(self.shop.machines, shop.machines, strict=False))
        if clash := next(
            (new.name for old, new in pairs if old.name != new.name and new.name in self.shop.groups), None
        ):
            raise ShopError(f"There is a group named {clash} already.")
        # When a group loses its last machine, its times pass to that machine's new group, or to the machine.
        heirs = {
            old.group: new.group or new.name
            for old, new in pairs
            if old.group in self.shop.groups and old.group not in shop.groups
        }
        return with_references_changed(shop, heirs | {old.name: new.name for old, new in pairs if old.name != new.name})

    def duplicated(self, rows: list[int]) -> Shop:
        enforce_limits(machines=self.row_count + len(rows))
        shop = self.shop
        for row in rows:
            shop = with_twin(shop, self.records[row].name, new_machine_name(shop, self.records[row].name))
        return shop

    def deleted(self, rows: list[int]) -> Shop:
        shop = super().deleted(rows)
        gone = {*self.shop.machine_index, *self.shop.groups} - {*shop.machine_index, *shop.groups}
        return with_references_changed(shop, dict.fromkeys(gone))


class ShiftsGrid(RecordGrid):
    thing, table = "shift", "shifts"

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.columns = [
            Column("calendar", "Calendar", "Machines name it in the Machines tab", width=14),
            Column("days", "Days", "On which the shift starts: Mon-Fri, Sat", width=13),
            Column("begin", "From", "Such as 06:00", width=7),
            Column("end", "To", "It may pass midnight", width=7),
        ]

    def blank(self, records: list[Shift]) -> Shift:
        return Shift(records[-1].calendar if records else "Standard", frozenset(range(5)))

    def show(self, field: str, value: Any) -> str:
        return (
            value
            if field == "calendar"
            else days_text(value)
            if field == "days"
            else ""
            if value is None
            else time_of_day_text(value)
        )

    def read(self, field: str, text: str) -> Any:
        return (
            text
            if field == "calendar"
            else parse_days(text)
            if field == "days"
            else parse_time_of_day(text)
            if text
            else None
        )

    def edited(self, edits: Edits, pulse: Pulse = no_pulse) -> Shop:
        """Machines follow a calendar whose last row was renamed."""
        shop = super().edited(edits, pulse)
        left = {shift.calendar for shift in shop.shifts}
        renamed = {
            old.calendar: new.calendar
            for old, new in zip(self.shop.shifts, shop.shifts, strict=False)
            if old.calendar and old.calendar not in left
        }
        return replace(
            shop,
            machines=tuple(replace(item, calendar=renamed.get(item.calendar, item.calendar)) for item in shop.machines),
        )


class DowntimeGrid(RecordGrid):
    thing, table = "downtime", "downtimes"

    def __init__(self, shop: Shop) -> None:
        super().__init__(shop)
        self.columns = [
            Column("machine", "Machine", "Or a group. Leave it empty for a holiday of the whole shop", width=14),
            Column("begin", "From", _MOMENT_HELP, width=16),
            Column("end", "To", f"{_MOMENT_HELP} A date alone includes that day.", width=16),
        ]

    def blank(self, records: list[Downtime]) -> Downtime:
        return Downtime()

    def show(self, field: str, value: Any) -> str:
        return value if field == "machine" else self.cells.moment(value)

    def read(self, field: str, text: str) -> Any:
        return text if field == "machine" else self.cells.read_moment(text) if text else None

    def suggestions(self, column: int) -> list[str]:
        return [] if column else [*self.shop.machine_index, *self.shop.groups]
