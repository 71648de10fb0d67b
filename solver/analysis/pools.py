"""The resources that reports speak of: groups of machines, lone machines, and the skills of operators."""

from solver.model.resources import counted_out
from solver.model.rows import Operation
from solver.model.shop import Shop


def pool_of_machines(shop: Shop) -> dict[str, str]:
    """Each single machine's group, or else its row in Machines."""
    return {machine.name: row.group or row.name for machine, row in counted_out(shop.machines)}


def pools_of_operators(shop: Shop) -> dict[str, tuple[str, ...]]:
    """Each single operator's skills, or else their row in Operators."""
    return {operator.name: row.skills or (row.name,) for operator, row in counted_out(shop.operators)}


def skill_used(shop: Shop, operation: Operation, machine: str, skills: tuple[str, ...]) -> str:
    """Of the skills of an operator who attends it."""
    return next((name for name in shop.manner(operation, machine).operator if name in skills), skills[0])
