"""What becomes of everything that names a machine, an operator or a tool when that is renamed or deleted."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from solver.model.resources import counted_names
from solver.model.rows import Actual, Changeover, Downtime, Machine, Operation, Operator, Pin, Tool
from solver.model.shop import Shop

Resource = Machine | Operator | Tool
_Fixing = TypeVar("_Fixing", Pin, Actual)
_Staffed = TypeVar("_Staffed", Operation, Machine, Changeover)
_Scoped = TypeVar("_Scoped", Downtime, Changeover)


class Renaming(NamedTuple):
    """New names by old ones; None for what is gone."""

    names: dict[str, str | None]  # where a name may stand for several
    singles: dict[str, str | None]  # where it must be one: with a Count of two, a pin on `Mill` goes to `Mill 1`


def renaming(pairs: Iterable[tuple[Resource, Resource | None]], rows_now: Sequence[Resource]) -> Renaming:
    """From rows as they were and as they are. A name that is still there means what it says now."""
    singles_now = {name for row in rows_now for name in counted_names(row)}
    names_now = singles_now | {row.name for row in rows_now}
    names: dict[str, str | None] = {}
    singles: dict[str, str | None] = {}
    for old, new in pairs:
        if old is not new:
            heirs = dict.fromkeys(counted_names(old)) | dict(
                zip(counted_names(old), counted_names(new) if new else (), strict=False)
            )
            singles |= {name: heir for name, heir in heirs.items() if name not in singles_now}
            heirs[old.name] = new.name if new else None
            names |= {name: heir for name, heir in heirs.items() if name not in names_now}
    return Renaming(names, singles)


def with_machines_followed(shop: Shop, change: Renaming) -> Shop:
    names, singles = change
    concerned = {*names, *singles}
    if not concerned:
        return shop

    def follow(operation: Operation) -> Operation:
        pin, actual = operation.pin, operation.actual
        # Where two names become one, the narrower one's time stays, as it won before.
        widest_first = sorted(operation.options, key=lambda own: (own.machine in singles, own.machine not in names))
        options = dict.fromkeys(names.get(option.machine, option.machine) for option in operation.options) | {
            names.get(option.machine, option.machine): option for option in widest_first
        }
        return replace(
            operation,
            options=tuple(option._replace(machine=name) for name, option in options.items() if name and option),
            typos=tuple(
                typo._replace(machine=name)
                for typo in operation.typos
                if (name := names.get(typo.machine, typo.machine)) is not None
            ),
            pin=pin._replace(machine=name) if pin and (name := singles.get(pin.machine, pin.machine)) else None,
            # Recorded work is history: it stays, and shows as a problem if its machine is gone.
            actual=actual and actual._replace(machine=singles.get(actual.machine) or actual.machine),
        )

    touched = {
        ref: follow(operation)
        for ref, _, operation in shop.operations()
        if any(
            item and item.machine in concerned
            for item in (*operation.options, *operation.typos, operation.pin, operation.actual)
        )
    }
    shop = replace(shop.with_operations(touched), changeovers=_followed_rows(shop.changeovers, names))
    return _with_downtime_followed(shop, names)


def with_operators_followed(shop: Shop, change: Renaming, skills: Mapping[str, str | None]) -> Shop:
    """Work that only those who went could do keeps their names, so that it asks for someone else, if anyone is left."""
    if not (any(change) or skills):
        return shop
    names = {name: heir for name, heir in {**skills, **change.names}.items() if name not in shop.crews}

    def held(fixing: _Fixing | None) -> _Fixing | None:
        return fixing and fixing._replace(operator=change.singles.get(fixing.operator, fixing.operator) or "")

    def staffed(row: _Staffed) -> _Staffed:
        if names.keys().isdisjoint(row.operator):
            return row
        return replace(row, operator=_followed_names(row.operator, names) or (row.operator if shop.operators else ()))

    def follow(operation: Operation) -> Operation:
        return replace(staffed(operation), pin=held(operation.pin), actual=held(operation.actual))

    touched = {
        ref: follow(operation)
        for ref, _, operation in shop.operations()
        if not names.keys().isdisjoint(operation.operator)
        or any(fixing and fixing.operator in change.singles for fixing in (operation.pin, operation.actual))
    }
    machines, changeovers = tuple(map(staffed, shop.machines)), tuple(map(staffed, shop.changeovers))
    shop = replace(shop.with_operations(touched), machines=machines, changeovers=changeovers)
    return _with_downtime_followed(shop, change.names)


def with_tools_followed(shop: Shop, change: Renaming) -> Shop:
    if not any(change):
        return shop

    def held(fixing: _Fixing | None) -> _Fixing | None:
        return fixing and fixing._replace(tools=_followed_names(fixing.tools, change.singles))

    touched = {
        ref: replace(
            item, tools=_followed_names(item.tools, change.names), pin=held(item.pin), actual=held(item.actual)
        )
        for ref, _, item in shop.operations()
        if not change.names.keys().isdisjoint(item.tools)
        or any(fixing and not change.singles.keys().isdisjoint(fixing.tools) for fixing in (item.pin, item.actual))
    }
    return _with_downtime_followed(shop.with_operations(touched), change.names)


def _followed_names(listed: tuple[str, ...], names: Mapping[str, str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(heir for name in listed if (heir := names.get(name, name))))


def _followed_rows(
    rows: tuple[_Scoped, ...], names: Mapping[str, str | None], shared: Collection[str] = ()
) -> tuple[_Scoped, ...]:
    result = []
    for row in rows:
        if row.machine not in names or row.machine in shared:
            result.append(row)
        if heir := names.get(row.machine):
            result.append(replace(row, machine=heir))
    return tuple(result)


def all_names(rows: Iterable[Resource]) -> list[str]:
    """Each row's own, and those that its Count gives."""
    return [name for row in rows for name in dict.fromkeys((row.name, *counted_names(row)))]


def downtime_scopes(shop: Shop, listed_tools: Iterable[str]) -> list[str]:
    return [*shop.machine_index, *shop.groups, *all_names((*shop.operators, *shop.tools)), *listed_tools]


def _with_downtime_followed(shop: Shop, names: Mapping[str, str | None]) -> Shop:
    """A machine and an operator may have shared a name. The one that keeps it keeps its downtime too."""
    if all(row.machine not in names for row in shop.downtimes):
        return shop
    return replace(shop, downtimes=_followed_rows(shop.downtimes, names, set(downtime_scopes(shop, shop.tool_copies))))
