"""Merges Needs and Supply. What the planner has said of an item stays until the export has news of the same thing."""

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

from solver.model.problem import moment_fault
from solver.model.project import Source
from solver.model.rows import Need, Supply
from solver.model.shop import Shop
from solver.planning.update.findings import Difference, Findings
from solver.planning.update.referee import Referee

_Row = TypeVar("_Row", Need, Supply)


def with_material_merged(
    shop: Shop, source: Source, earlier: Shop | None, referee: Referee, findings: Findings
) -> Shop:
    """For a shop that has its new jobs already."""
    theirs, earlier, jobs = source.export, earlier or Shop(), {"", *(job.name for job in shop.jobs)}
    # Work that the planner has removed stays away, and so does its material.
    gone = {job.name for job in theirs.jobs} - jobs
    if "needs" in source.held:
        needs = _merged("needs", shop.needs, theirs.needs, earlier.needs, referee, findings)
        shop = replace(shop, needs=tuple(row for row in needs if row.job not in gone))
    if "supply" in source.held:
        supplies = _merged("supplies", shop.supplies, theirs.supplies, earlier.supplies, referee, findings)
        shop = replace(shop, supplies=tuple(row for row in supplies if gone.isdisjoint((row.from_job, row.for_job))))
    return shop


def _subject(row: Need | Supply) -> Hashable:
    """A delivery has no name. Its quantity tells it, so that it is still the same one on another date."""
    if isinstance(row, Need):
        return row.item, row.job, row.product, row.operation
    return row.item, row.from_job, row.for_job, row.date is None, None if row.date is None else row.quantity


def _by_subject(rows: Iterable[_Row]) -> dict[Hashable, list[_Row]]:
    groups: dict[Hashable, list[_Row]] = {}
    for row in rows:
        groups.setdefault(_subject(row), []).append(row)
    return groups


def _merged(
    table: str,
    mine: tuple[_Row, ...],
    theirs: tuple[_Row, ...],
    earlier: tuple[_Row, ...],
    referee: Referee,
    findings: Findings,
) -> tuple[_Row, ...]:
    own, new, old = map(_by_subject, (mine, theirs, earlier))
    rows: list[_Row] = []
    for subject in own | new:
        typed, listed, was = (groups.get(subject, []) for groups in (own, new, old))
        keeps = _same(listed, was) or _same(listed, typed)
        if not keeps and not _same(typed, was):
            cell = "", f"Item {(typed or listed)[0].item}", table
            keeps = referee.keeps_mine(cell, tuple(typed), tuple(listed), is_news=True)
        rows += typed if keeps else listed
    if _same(rows, mine):
        return mine
    findings.tables.append(Difference(("", "", table), mine, tuple(rows)))
    return tuple(rows)


def _same(one: Iterable[_Row], other: Iterable[_Row]) -> bool:
    return one == other or Counter(one) == Counter(other)


def material_warnings(shop: Shop, source: Source) -> list[str]:
    exported = set(source.export.supplies)
    typed = (row for row in shop.supplies if row not in exported and row.date is not None and row.quantity)
    in_stock = {row.item for row in exported if row.date is None and not row.from_job}
    come = [row.item for row in typed if row.item in in_stock and _has_passed(shop, row)]
    twice = (
        f"A delivery that you typed is due by now: {', '.join(dict.fromkeys(come))}. "
        "If the export's stock has it, delete its row in Supply, or it counts twice."
    )
    return [twice] * bool(come) + shop.material.warnings(shop.jobs)


def _has_passed(shop: Shop, row: Supply) -> bool:
    assert row.date is not None
    return not moment_fault(shop.scale, row.date) and shop.scale.moment_ticks(row.date) < shop.now_ticks
