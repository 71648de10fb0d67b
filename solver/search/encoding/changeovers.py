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


def changeover_tables(graph: ShopGraph, numbers: dict[str, int], pools: dict[tuple[str, ...], int]) -> Changeovers:
    shop, count = graph.shop, len(numbers) + 1
    rows = [row for row in shop.changeovers if row.from_family in numbers and row.to_family in numbers]
    pairs = as_ticks([numbers[row.from_family] * count + numbers[row.to_family] for row in rows])
    times, time_of_row = np.unique([row.time for row in rows], return_inverse=True)
    lengths = as_ticks([shop.scale.ticks(time) for time in times.tolist()])[time_of_row]
    scope_numbers: dict[str, int] = {}
    scope_of_row = as_ticks([scope_numbers.setdefault(row.machine, len(scope_numbers)) for row in rows])
    rows_of = np.split(np.argsort(scope_of_row, kind="stable"), np.cumsum(np.bincount(scope_of_row)))

    tables: dict[tuple[int, ...], int] = {}
    of_machine = [
        tables.setdefault(tuple(scope_numbers[scope] for scope in scopes if scope in scope_numbers), len(tables))
        for scopes in shop.machine_scopes.values()
    ]
    # A machine's own scope comes before those of its groups, and the first entry for a key counts.
    parts = [(table, rows_of[scope]) for scopes, table in tables.items() for scope in scopes] or [(0, pairs[:0])]
    keys, first = np.unique(np.concatenate([table * count**2 + pairs[own] for table, own in parts]), return_index=True)
    listed = np.concatenate([own for _, own in parts])[first]
    ticks, pool = lengths[listed], as_indices([pools.get(row.operator, 0) for row in rows] if pools else [])
    pool = as_indices(pool[listed] * (ticks > 0)) if len(pool) else pool
    if len(tables) * count**2 <= LARGEST_DENSE_TABLE or not len(keys):
        dense = np.zeros(len(tables) * count**2, np.int64)
        dense_pool = np.zeros(len(dense) if len(pool) else 0, np.uint32)
        dense[keys], dense_pool[keys[: len(pool)]] = ticks, pool
        keys, ticks, pool = keys[:0], dense, dense_pool
    family = as_indices([*(numbers.get(operation.family, 0) for _, operation in graph.work), 0])
    entering = family.copy()
    entering[graph.started] = 0
    return Changeovers(family, entering, count, as_indices(of_machine), keys, ticks, pool)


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
