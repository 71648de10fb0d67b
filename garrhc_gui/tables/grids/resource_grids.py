"""The Machines, Operators and Tools tables."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from garrhc_gui.tables.grids.columns import MACHINES, OPERATORS, TOOLS
from garrhc_gui.tables.grids.record_grid import RecordGrid, paired, require_distinct
from garrhc_gui.tables.grids.usage import Usage
from solver.editing import resource_references as references
from solver.editing.machines import new_machine_name, with_machines_copied
from solver.editing.resource_references import Resource, all_names, renaming
from solver.model.errors import ShopError
from solver.model.limits import MAX_COUNT, MAX_OPERATORS, MAX_TOOLS, enforce_limits
from solver.model.naming import unused_name
from solver.model.rows import Machine, Operator, Tool
from solver.model.shop import Shop


class ResourceGrid(RecordGrid):
    @abstractmethod
    def _with_references(self, shop: Shop, pairs: list[tuple[Any, Any]]) -> Shop:
        """From changed rows as they were and as they are, or None."""

    def known(self, record: Any, field: str) -> Collection[str]:
        return dict.fromkeys(shift.calendar for shift in self.shop.shifts) if field == "calendar" else ()

    def _followed(self, shop: Shop) -> Shop:
        rows = getattr(shop, self.table)
        pairs = paired(self.records, rows)
        for old, new in pairs:
            if new and new.count > max(MAX_COUNT, old.count):
                raise ShopError(f"{new.name} cannot have a Count above {MAX_COUNT:,}.")
        require_distinct(all_names(self.records), all_names(rows), self.thing)
        return self._with_references(shop, pairs)

    def deleted(self, rows: list[int]) -> Shop:
        return self._with_references(super().deleted(rows), [(self.records[row], None) for row in rows])

    def _copies(self, rows: list[int]) -> list[Any]:
        taken, copies = set(all_names(self.records)), []
        for row in rows:
            taken.add(name := unused_name(self.records[row].name, taken))
            copies.append(replace(self.records[row], name=name))
        return copies

    def _new_name(self, records: Sequence[Resource], limit: int) -> str:
        if len(records) >= limit:
            raise ShopError(f"A shop can have at most {limit:,} {self.table}.")
        return unused_name(f"{self.thing.capitalize()} {len(records) + 1}", {row.name for row in self.records})


class MachinesGrid(ResourceGrid):
    thing, table, offered = "machine", "machines", MACHINES

    def blank(self, records: Sequence[Machine]) -> Machine:
        enforce_limits(machines=len(records) + 1)
        return Machine(new_machine_name(self.shop, f"Machine {len(records) + 1}"))

    def known(self, record: Machine, field: str) -> Collection[str]:
        if field == "group":
            return dict.fromkeys(row.group for row in self.records if row.group)
        if field == "set_up_for":
            return self._usage.names("family")
        return ("yes", "no") if field == "unlimited" else super().known(record, field)

    def machines_at(self, rows: list[int], columns: list[int]) -> list[str]:
        return [self.records[row].name for row in rows if row < self.row_count]

    def _with_references(self, shop: Shop, pairs: list[tuple[Machine, Machine | None]]) -> Shop:
        groups = {row.group for row in self.records} & self.shop.groups.keys()
        for old, new in pairs:
            if new and new.name != old.name and new.name in groups:
                raise ShopError(f"There is a group named {new.name} already.")
        change = renaming(pairs, shop.machines)
        # When a group loses its last machine, its times pass to that machine's new group, or to the machine.
        for old, new in pairs:
            if old.group in groups and old.group not in shop.groups:
                change.names[old.group] = (new.group or new.name) if new else None
        return references.with_machines_followed(shop, change)

    def duplicated(self, rows: list[int]) -> Shop:
        return with_machines_copied(self.shop, rows)


class OperatorsGrid(ResourceGrid):
    thing, table, offered = "operator", "operators", OPERATORS

    def blank(self, records: Sequence[Operator]) -> Operator:
        return Operator(self._new_name(records, MAX_OPERATORS))

    def suggestions(self, row: int, column: int) -> list[str]:
        if self.columns[column].field == "skills":
            return sorted({skill for record in self.records for skill in record.skills})
        return super().suggestions(row, column)

    def _with_references(self, shop: Shop, pairs: list[tuple[Operator, Operator | None]]) -> Shop:
        change = renaming(pairs, shop.operators)
        skills: dict[str, str | None] = {}
        for old, new in pairs:
            lost = [skill for skill in old.skills if skill not in shop.crews]
            gained = [skill for skill in (new.skills if new else ()) if skill not in self.shop.crews]
            # A skill that was written over, and that nobody has any more, was renamed.
            skills |= dict(zip(lost, gained, strict=True)) if len(lost) == len(gained) else dict.fromkeys(lost)
        return references.with_operators_followed(shop, change, skills)


class ToolsGrid(ResourceGrid):
    thing, table, offered = "tool", "tools", TOOLS

    def __init__(self, shop: Shop, usage: Usage) -> None:
        """Tools that only operations name are listed too."""
        super().__init__(shop, usage)
        listed = set(all_names(shop.tools))
        self.records = (*shop.tools, *(Tool(name) for name in usage.names("tool") if name not in listed))

    def blank(self, records: Sequence[Tool]) -> Tool:
        return Tool(self._new_name(records, MAX_TOOLS))

    def _with_references(self, shop: Shop, pairs: list[tuple[Tool, Tool | None]]) -> Shop:
        return references.with_tools_followed(shop, renaming(pairs, shop.tools))
