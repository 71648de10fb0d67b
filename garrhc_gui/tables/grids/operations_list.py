"""Operations as a list: each row names its machines. It suits shops in which an operation has few of them."""

from collections.abc import Mapping
from dataclasses import replace

from garrhc_gui.tables.grids.columns import Column
from garrhc_gui.tables.grids.grid import Edits
from garrhc_gui.tables.grids.operation_cells import MACHINES, TIMES, listed_machines
from garrhc_gui.tables.grids.operations_table import OperationsTable
from garrhc_gui.tables.grids.usage import Usage
from solver.model.limits import enforce_limits
from solver.model.problem import Problem
from solver.model.rows import Machine, OperationRef
from solver.model.shop import Shop

MACHINES_AT, TIMES_AT = 2, 3
MOST_MACHINES_EACH = 3
FEWEST_MACHINES = 5
MOST_FILLED_SHARE = 0.4  # of the grid's cells


def suits_a_list(shop: Shop, usage: Usage) -> bool:
    """The grid would be wide and mostly empty."""
    named = len(usage.names("machine"))
    if named < FEWEST_MACHINES:
        return False
    options = sum(len(operation.options) for job in shop.jobs for operation in job.operations)
    return options <= shop.operation_count * min(MOST_MACHINES_EACH, MOST_FILLED_SHARE * named)


class OperationsList(OperationsTable):
    def __init__(self, shop: Shop, usage: Usage) -> None:
        super().__init__(shop, usage, (MACHINES, TIMES))

    def placeholder(self, row: int, column: int) -> str:
        hints = ("job", "first step", "machine", "time")
        is_next = not self.row_count or (row == self.row_count - 1 and column >= MACHINES_AT)
        return hints[column] if is_next and column < len(hints) else ""

    def _column_at_fault(self, problem: Problem) -> int | None:
        if problem.field == "options":
            return MACHINES_AT
        operation = self.shop.operation(OperationRef(problem.row or 0, problem.step or 0))
        is_known = problem.machine in self.shop.machine_index or problem.machine in self.shop.groups
        return TIMES_AT if is_known or (problem.is_typo and operation.options) else MACHINES_AT

    def _with_new_machines(self, edits: Edits) -> tuple[Shop, Mapping[int, Column]]:
        self._require_room(edits)
        known, added = dict.fromkeys((*self.shop.machine_index, *self.shop.groups)), []
        for text in dict.fromkeys(texts.get(MACHINES_AT, "") for texts in edits.values()):
            for name in listed_machines(text, known):
                if name not in known:
                    known[name] = None
                    added.append(Machine(name))
                    enforce_limits(machines=len(self.shop.each_machine) + len(added))
        shop = replace(self.shop, machines=(*self.shop.machines, *added)) if added else self.shop
        return shop, dict(enumerate(self.columns))
