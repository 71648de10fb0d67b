"""Rules for all the work on some machines: who attends it, and how much fits in at once."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from solver.model.rows import Changeover, Operator
from solver.model.shop import Shop


def with_machine_rules(shop: Shop, rows: Collection[str], **cells: Any) -> Shop:
    return replace(shop, machines=tuple(replace(row, **cells) if row.name in rows else row for row in shop.machines))


def with_people(shop: Shop, name: str, count: int, calendar: str) -> Shop:
    """The shop's first people hand their work over at the end of a shift, as in a project that is begun here."""
    operators = (*shop.operators, Operator(name, calendar=calendar, count=count))
    return replace(shop, operators=operators, hand_over=shop.hand_over or not shop.operators)


def changeovers_of(shop: Shop, row: str) -> list[Changeover]:
    """Those that hold on a row of Machines, from whichever table they come."""
    scopes = shop.machine_scopes[shop.groups.get(row, (row,))[0]]
    widest_first = (
        own for scope in reversed(scopes[scopes.index(row) :]) for own in shop.changeovers if own.machine == scope
    )
    return list({(own.from_family, own.to_family): own for own in widest_first}.values())


def with_changeovers_staffed(shop: Shop, rows: Collection[str], operator: tuple[str, ...]) -> Shop:
    """A changeover that other machines share is copied for these."""
    known = {(own.machine, own.from_family, own.to_family): own for own in shop.changeovers}
    shared = {scope for scopes in shop.machine_scopes.values() if set(scopes).isdisjoint(rows) for scope in scopes}
    for row in rows:
        for own in changeovers_of(shop, row):
            scope = row if own.machine in shared else own.machine
            known[scope, own.from_family, own.to_family] = replace(own, machine=scope, operator=operator)
    return replace(shop, changeovers=tuple(known.values()))
