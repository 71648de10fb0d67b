"""Names of jobs, machines and the like, as they are spelled across the tables of one import."""

from functools import cached_property

from solver.formats.importing.layout import Layout
from solver.formats.importing.reading.reader import Reader
from solver.model.naming import loose_name, plain_name
from solver.model.rows import NO_OPERATOR


class Names:
    """Names of one kind. Those with the same `plain_name` are one, unless both are declared."""

    def __init__(self, reader: Reader, kind: str) -> None:
        self._reader, self._kind = reader, kind
        self.known: dict[str, None] = {}
        self._by_case: dict[str, str] = {}
        self._by_key: dict[str, str] = {}

    def declare(self, name: str, key: str = "") -> str:
        """`key` is the id by which other tables refer to it."""
        if key and key != name:
            self._by_key[key] = name
        self.known[name] = None
        self._by_case.setdefault(plain_name(name), name)
        return name

    def find(self, name: str) -> str | None:
        if name in self._by_key or name in self.known:
            return self._by_key.get(name, name)
        found = self._by_case.get(plain_name(name))
        if found:
            self._reader.notice(f"The {self._kind} “{name}” was taken to be “{found}”.", cause=f"{self._kind} spelling")
        return found

    def get(self, name: str) -> str:
        return name and (self.find(name) or self.declare(name))

    def spelled(self, name: str) -> str:
        """As it was declared, if it was."""
        return self.find(name) or name


def filtered_out(layout: Layout, role: str) -> set[str]:
    """The names of which a filter left no row. They leave the other tables too."""
    if not layout.sheet.left_out or (column := layout.column(role)) is None:
        return set()
    dropped = {cells[column].casefold() for cells in layout.sheet.left_out.values() if column < len(cells)}
    return dropped - {"", *map(str.casefold, layout.cells_of(role))}


class ShopNames:
    def __init__(self, reader: Reader) -> None:
        self.jobs, self.machines = Names(reader, "job"), Names(reader, "machine")
        self.calendars, self.families = Names(reader, "calendar"), Names(reader, "family")
        self.operators, self.tools = Names(reader, "operator"), Names(reader, "tool")
        self.items, self.products = Names(reader, "item"), Names(reader, "product")
        self._tables = [layout for layout in reader.layouts if layout.table in ("operations", "jobs")]

    @cached_property
    def _filtered_jobs(self) -> set[str]:
        return {name for layout in self._tables for name in filtered_out(layout.source or layout, "job")}

    def is_filtered_out(self, job: str) -> bool:
        return job.casefold() in self._filtered_jobs

    def staff(self, listed: tuple[str, ...]) -> tuple[str, ...]:
        """The names in an Operator cell. The word none is no one's name, unless Operators has it."""
        is_none = len(listed) == 1 and listed[0].casefold() in NO_OPERATOR and listed[0] not in self.operators.known
        return NO_OPERATOR if is_none else tuple(map(self.operators.get, listed))

    def resource(self, name: str) -> str:
        kinds = (self.machines, self.operators, self.tools)
        if any(name in names.known for names in kinds):
            return name
        return next(filter(None, (names.find(name) for names in kinds)), name)


def find_step(names: list[str], wanted: str) -> int | None:
    """Exactly, or as a spreadsheet may have changed it."""
    if wanted in names:
        return names.index(wanted)
    loose = list(map(loose_name, names))
    return loose.index(key) if wanted and (key := loose_name(wanted)) in loose else None
