"""Changeover times as a lookup table (rules 6, 18 and 19)."""

import numpy as np

from solver.kernels.arrays import Changeovers, Rules, Ticks
from solver.model.graph import ShopGraph
from solver.search.encoding.flat import as_indices, as_ticks

LARGEST_DENSE_TABLE = 2_000_000


def family_numbers(graph: ShopGraph) -> dict[str, int]:
    """Of the families that are in use and have a changeover."""
    listed = {name for row in graph.shop.changeovers for name in (row.from_family, row.to_family)}
    used = {operation.family for _, operation in graph.work} if listed else set()
    used.update(machine.set_up_for for machine in graph.shop.machines if machine.set_up_for)
    return {name: number for number, name in enumerate(sorted(listed & used), start=1)}


def changeover_tables(graph: ShopGraph, numbers: dict[str, int]) -> Changeovers:
    shop, count = graph.shop, len(numbers) + 1
    by_scope: dict[str, dict[int, int]] = {}
    for row in shop.changeovers:
        if row.from_family in numbers and row.to_family in numbers:
            pair = numbers[row.from_family] * count + numbers[row.to_family]
            by_scope.setdefault(row.machine, {})[pair] = shop.scale.ticks(row.time)

    tables: dict[tuple[str, ...], int] = {}
    of_machine = [
        tables.setdefault(tuple(scope for scope in reversed(scopes) if scope in by_scope), len(tables))
        for scopes in shop.machine_scopes.values()
    ]
    entries = {
        table * count**2 + pair: ticks
        for scopes, table in tables.items()
        for scope in scopes
        for pair, ticks in by_scope[scope].items()
    }
    keys = as_ticks(sorted(entries))
    ticks = as_ticks([entries[key] for key in keys.tolist()])
    if len(tables) * count**2 <= LARGEST_DENSE_TABLE or not entries:
        dense = np.zeros(len(tables) * count**2, np.int64)
        dense[keys] = ticks
        keys, ticks = keys[:0], dense
    family = as_indices([*(numbers.get(operation.family, 0) for _, operation in graph.work), 0])
    entering = family.copy()
    entering[graph.started] = 0
    return Changeovers(family, entering, count, as_indices(of_machine), keys, ticks)


def changeover_matrix(rules: Rules, machine: int, operations: Ticks) -> Ticks:
    """From each of these to each. In the first place, no operation stands for how the machine is set up."""
    table, count = rules.changeovers, rules.changeovers.family_count
    families = table.family[operations].astype(np.int64)
    if operations[0] == len(rules.fixed.kind):
        families[0] = rules.fixed.machine_family[machine]
    keys = (int(table.table_of_machine[machine]) * count + families[:, None]) * count + table.entering[operations]
    entries = np.minimum(np.searchsorted(table.keys, keys), len(table.keys) - 1) if len(table.keys) else keys
    ticks: Ticks = table.ticks[entries] * (table.keys[entries] == keys if len(table.keys) else 1)
    return ticks
