"""Gives an export's jobs and operations the names that the project knows them by.

A spreadsheet drops leading zeros. And the names that the reader makes up, such as an operation's position,
`Deburr (2)` or `4711 Flange`, change when other rows of the order are no longer listed.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from solver.model.naming import loose_name, unused_name
from solver.model.rows import Job, Link, Need, Operation, Supply
from solver.model.shop import Shop

_VISIT = re.compile(r" \(\d+\)$")


def with_names_matched(export: Shop, shop: Shop, earlier: Shop | None, *, names_operations: bool) -> Shop:
    """`earlier` is the export before it, already in the project's names."""
    job_names = _job_names(export.jobs, shop.jobs)
    known = {job.name: job for source in (shop, earlier) if source for job in source.jobs}
    jobs, step_names = [], {}
    for job in export.jobs:
        name = job_names.get(job.name, job.name)
        if name in known and (names := _operation_names(job.operations, known[name].operations, names_operations)):
            step_names[job.name] = names
            job = replace(job, operations=tuple(_renamed(operation, names) for operation in job.operations))
        jobs.append(job if name == job.name else replace(job, name=name))
    if not (job_names or step_names):
        return export

    def place(job: str, operation: str) -> tuple[str, str]:
        return job_names.get(job, job), step_names.get(job, {}).get(operation, operation)

    links = (Link(*place(own.job, own.operation), *place(own.after_job, own.after_operation)) for own in export.links)

    def need(row: Need) -> Need:
        job, operation = place(row.job, row.operation)
        return replace(row, job=job, operation=operation)

    def supply(row: Supply) -> Supply:
        return replace(row, from_job=place(row.from_job, "")[0], for_job=place(row.for_job, "")[0])

    needs, supplies = tuple(map(need, export.needs)), tuple(map(supply, export.supplies))
    return replace(export, jobs=tuple(jobs), links=tuple(links), needs=needs, supplies=supplies)


def _job_names(listed: Sequence[Job], own: Sequence[Job]) -> dict[str, str]:
    listed_names, own_names = ({job.name for job in jobs} for jobs in (listed, own))
    unlisted = {job.name: job for job in own if job.name not in listed_names}
    alike = _grouped((loose_name(name), name) for name in unlisted)
    # An order's lines are `4711 10` and `4711 20` only while it has several.
    lines = _grouped((job.name.rpartition(" ")[0], job.name) for job in own if job.product)
    products = {job.name: job.product for job in own}
    renames = {}
    for job in listed:
        candidates = [f"{job.name} {job.product}"]
        if job.name not in own_names:
            order = job.name.removesuffix(f" {job.product}")
            siblings = lines.get(job.name, [])
            same_product = [name for name in siblings if products[name] == job.product and len(siblings) > 1]
            candidates += [order] * (products.get(order) == job.product)
            candidates += [found[0] for found in (same_product, alike.get(loose_name(job.name), [])) if len(found) == 1]
        if name := next((name for name in candidates if name in unlisted), None):
            renames[job.name] = unlisted.pop(name).name
    return renames


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for key, name in pairs:
        groups.setdefault(key, []).append(name)
    return groups


def _operation_names(listed: Sequence[Operation], known: Sequence[Operation], are_named: bool) -> dict[str, str]:
    """Only the names that change."""
    new, old = ({operation.name: operation for operation in operations} for operations in (listed, known))
    if new.keys() == old.keys():
        return {}
    by_position = not are_named and all(name == str(place) for place, name in enumerate(new, 1))
    new_visits, old_visits = (
        _grouped(("" if by_position else loose_name(_VISIT.sub("", name)), name) for name in names)
        for names in (new, old)
    )
    matched: dict[str, str] = {}
    for stem, names in new_visits.items():
        if _VISIT.search(names[0]):  # the file itself numbers them
            matched |= {name: name for name in names}
        else:
            matched |= _paired([new[name] for name in names], [old[name] for name in old_visits.get(stem, ())])
    taken = {*old, *matched.values()}
    for name in (name for name in new if name not in matched):
        matched[name] = unused_name(name, taken | (new.keys() - {name}) if name in taken else ())
        taken.add(matched[name])
    return {name: other for name, other in matched.items() if name != other}


def _paired(listed: list[Operation], known: list[Operation]) -> Iterable[tuple[str, str]]:
    """By their machines, and from the end, because it is the first ones that get done."""
    listed, known = listed[::-1], known[::-1]
    if len(listed) == len(known):
        return [(new.name, old.name) for new, old in zip(listed, known, strict=True)]
    ours, theirs = ([frozenset(own.machine for own in item.options) for item in items] for items in (listed, known))
    return [
        (new.name, old.name)
        for _, first, last, old_first, old_last in SequenceMatcher(None, ours, theirs, False).get_opcodes()
        for new, old in zip(listed[first:last], known[old_first:old_last], strict=False)
    ]


def _renamed(operation: Operation, names: Mapping[str, str]) -> Operation:
    after = operation.after and tuple(names.get(name, name) for name in operation.after)
    return replace(operation, name=names.get(operation.name, operation.name), after=after)
