"""Merges the tables beside the jobs. One that the export lacks stays as it is."""

from collections.abc import Callable, Hashable
from dataclasses import fields, replace
from typing import Any

from solver.model.project import Source
from solver.model.shop import Shop
from solver.planning.update.referee import Referee

# By the import's name for the table: the shop's attribute, and what makes two rows speak of the same thing.
_ROW_TABLES: dict[str, tuple[str, Callable[[Any], Hashable]]] = {
    "shifts": ("shifts", lambda row: row if row.dates else row.calendar),
    "downtime": ("downtimes", lambda row: row),
    "changeovers": ("changeovers", lambda row: (row.machine, row.from_family, row.to_family)),
    "links": ("links", lambda row: row),
}
_SETTINGS = ("goal", "just_in_time", "freeze", "hand_over")


def with_tables_merged(shop: Shop, source: Source, earlier: Shop | None, referee: Referee) -> Shop:
    theirs = source.export
    if "operator" not in source.held.get("changeovers", ()):
        theirs, earlier = _with_setters_of(shop, theirs), earlier and _with_setters_of(shop, earlier)
    changes: dict[str, Any] = {}
    for table, (name, subject) in _ROW_TABLES.items():
        if table in source.held:
            rows = getattr(shop, name), getattr(theirs, name), getattr(earlier, name, ())
            changes[name] = _merged_rows(name, subject, referee, *rows)
    # What an export takes for a machine or an operator may be a group or a skill of the project's.
    known = {"machines": {*shop.groups, *shop.machine_index}, "operators": {*shop.crews}, "tools": set()}
    for name, taken in known.items():
        rows = getattr(shop, name), getattr(theirs, name), getattr(earlier, name, ())
        changes[name] = _merged_by_name(name, source.held.get(name, frozenset()), taken, referee, *rows)
    settings = [name for name in _SETTINGS if name in source.held.get("settings", ())]
    return replace(referee.settle_row(("", ""), settings, shop, theirs, earlier), **changes)


def _with_setters_of(shop: Shop, export: Shop) -> Shop:
    """For an export that does not say who does a changeover."""
    _, subject = _ROW_TABLES["changeovers"]
    setters = {subject(row): row.operator for row in shop.changeovers if row.operator}
    rows = (replace(row, operator=setters.get(subject(row), ())) for row in export.changeovers)
    return replace(export, changeovers=tuple(rows)) if setters else export


def _merged_rows(
    name: str,
    subject: Callable[[Any], Hashable],
    referee: Referee,
    mine: tuple[Any, ...],
    theirs: tuple[Any, ...],
    earlier: tuple[Any, ...],
) -> tuple[Any, ...]:
    """The export's rows, and those typed by hand that speak of something else."""
    exported, spoken_of = set(earlier), set(map(subject, theirs))

    def beside_typed(rows: tuple[Any, ...], subjects: set[Hashable]) -> tuple[Any, ...]:
        merged = (*rows, *(row for row in mine if row not in exported and subject(row) not in subjects))
        return mine if set(merged) == set(mine) else merged

    merged = beside_typed(theirs, spoken_of)
    untouched = beside_typed(earlier, spoken_of.union(map(subject, earlier)))
    return tuple(referee.settle(("", "", name), mine, merged, untouched))


def _merged_by_name(
    table: str,
    held: frozenset[str],
    taken: set[str],
    referee: Referee,
    mine: tuple[Any, ...],
    theirs: tuple[Any, ...],
    earlier: tuple[Any, ...],
) -> tuple[Any, ...]:
    """No machine, operator or tool is ever dropped: it may only be idle this week."""
    new, old = ({row.name: row for row in rows} for rows in (theirs, earlier))
    merged = []
    for row in mine:
        names = [field.name for field in fields(row) if field.name in held]
        place = "", f"{table[:-1].capitalize()} {row.name}"
        merged.append(referee.settle_row(place, names, row, new.pop(row.name, row), old.get(row.name)))
    return (*merged, *(row for row in new.values() if row.name not in taken))
