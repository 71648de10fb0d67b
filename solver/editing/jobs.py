"""Changes to jobs and operations that After, links and material must follow. Other jobs are not read."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.editing.material import with_material_followed
from solver.editing.order_references import Fates, with_after_followed, with_links_followed
from solver.model.errors import ShopError
from solver.model.naming import unused_name
from solver.model.rows import Job, Operation, OperationRef
from solver.model.shop import Shop
from solver.planning.new_jobs import not_begun


class Row(NamedTuple):
    job: str
    operation: Operation


# By job name: its rows, each with the place that it had. New rows have places past the last job.
_Gathered = dict[str, list[tuple[OperationRef, Operation]]]


def with_rows(shop: Shop, changed: Mapping[OperationRef, Row | None], added: Sequence[Row] = ()) -> Shop:
    """Each row joins the job that it names; None deletes it. A job that loses its last operation goes."""
    numbers = {job.name: index for index, job in enumerate(shop.jobs)}
    joined = {numbers[row.job] for row in (*changed.values(), *added) if row and row.job in numbers}
    touched = sorted(joined | {ref.job for ref in changed})
    gathered = _gathered(shop, touched, changed, added)
    fates: dict[int, Fates] = {index: [None] * len(shop.jobs[index].operations) for index in touched}
    for name, rows in gathered.items():
        for ref, operation in rows:
            if ref.job in fates:
                fates[ref.job][ref.step] = name, operation.name
    slots: dict[int, list[Job]] = {index: [] for index in (*touched, len(shop.jobs))}
    successors: dict[str, Job] = {}
    for name, rows in gathered.items():
        number = numbers.get(name, _renamed_job(shop, [ref for ref, _ in rows]))
        old = Job(name) if number is None else shop.jobs[number]
        own = [(ref.step if ref.job == number else None, operation) for ref, operation in rows]
        operations = with_after_followed(old, _without_strangers(shop, rows, own))
        is_same = len(operations) == len(old.operations) and all(map(operator.is_, operations, old.operations))
        successors[old.name] = old if is_same and name == old.name else replace(old, name=name, operations=operations)
        _require_clear_names(shop, old, successors[old.name], own)
        slots[rows[0][0].job].append(successors[old.name])
    links = with_links_followed(shop.links, [(shop.jobs[index], fates[index]) for index in touched], successors)
    jobs = {shop.jobs[index].name: None for index in touched} | {old: new.name for old, new in successors.items()}
    moves = {
        (shop.jobs[index].name, operation.name): fate
        for index in touched
        for operation, fate in zip(shop.jobs[index].operations, fates[index], strict=True)
    }
    return with_material_followed(replace(shop, jobs=_spliced(shop.jobs, slots), links=links), jobs, moves)


def _gathered(
    shop: Shop, touched: list[int], changed: Mapping[OperationRef, Row | None], added: Sequence[Row]
) -> _Gathered:
    gathered: _Gathered = {}
    for index in touched:
        job = shop.jobs[index]
        for step, operation in enumerate(job.operations):
            if row := changed.get(ref := OperationRef(index, step), Row(job.name, operation)):
                gathered.setdefault(row.job, []).append((ref, row.operation))
    for step, row in enumerate(added):
        gathered.setdefault(row.job, []).append((OperationRef(len(shop.jobs), step), row.operation))
    for rows in gathered.values():
        taken = {operation.name for _, operation in rows}
        for step, (ref, operation) in enumerate(rows):
            if not operation.name:
                taken.add(name := unused_name(str(step + 1), taken))
                rows[step] = ref, replace(operation, name=name)
    return gathered


def _renamed_job(shop: Shop, refs: list[OperationRef]) -> int | None:
    """The job whose rows these are, all of them and no others."""
    index = refs[0].job
    is_whole = index < len(shop.jobs) and refs[-1].job == index and len(refs) == len(shop.jobs[index].operations)
    return index if is_whole else None


def _without_strangers(
    shop: Shop, rows: list[tuple[OperationRef, Operation]], own: list[tuple[int | None, Operation]]
) -> list[tuple[int | None, Operation]]:
    """An operation that comes from another job no longer follows those that stayed there."""
    names, result = {operation.name for _, operation in rows}, list(own)
    for place, ((ref, operation), (step, _)) in enumerate(zip(rows, own, strict=True)):
        if step is None and operation.after and ref.job < len(shop.jobs):
            left = {other.name for other in shop.jobs[ref.job].operations} - names
            result[place] = None, replace(operation, after=tuple(n for n in operation.after if n not in left) or None)
    return result


def _require_clear_names(shop: Shop, old: Job, new: Job, own: list[tuple[int | None, Operation]]) -> None:
    """Two operations of one name can be told apart later, but not once what waits for them has been merged."""
    names = [operation.name for operation in new.operations]
    if len(set(names)) == len(names):
        return
    ends = (end for link in shop.links for end in ((link.job, link.operation), (link.after_job, link.after_operation)))
    named = {name for job, name in ends if job == old.name}.union(*(item.after or () for item in old.operations))
    for step, operation in own:
        if step is not None and old.operations[step].name in named - set(names) and names.count(operation.name) > 1:
            raise ShopError(f"Job {new.name} has an operation named {operation.name} already.")


def _spliced(jobs: tuple[Job, ...], slots: Mapping[int, list[Job]]) -> tuple[Job, ...]:
    result: list[Job] = []
    done = 0
    for index in sorted(slots):
        result += jobs[done:index]
        result += slots[index]
        done = index + 1
    return (*result, *jobs[done:])


def with_blank_operation(shop: Shop, before: OperationRef) -> Shop:
    job = shop.jobs[before.job]
    blank = Operation(unused_name(str(before.step + 1), {operation.name for operation in job.operations}))
    operations = (*job.operations[: before.step], blank, *job.operations[before.step :])
    return shop.with_job(before.job, replace(job, operations=operations))


def with_job_names_followed(shop: Shop, new_names: Mapping[str, str | None]) -> Shop:
    """Links and material follow these jobs' new names, or go where that is None."""
    if not new_names:
        return shop
    links = []
    for link in shop.links:
        job, after_job = new_names.get(link.job, link.job), new_names.get(link.after_job, link.after_job)
        if job is not None and after_job is not None:
            is_same = (job, after_job) == (link.job, link.after_job)
            links.append(link if is_same else replace(link, job=job, after_job=after_job))
    return with_material_followed(replace(shop, links=tuple(links)), new_names, {})


def with_copies(shop: Shop, whole_jobs: Iterable[int], operations: Iterable[OperationRef] = ()) -> Shop:
    """Each copy comes after its original, and needs the same material and parts, or waits for their copies."""
    slots: dict[int, list[Job]] = {}
    taken, copy_names = {job.name for job in shop.jobs}, {}
    for index in whole_jobs:
        job = shop.jobs[index]
        taken.add(name := unused_name(job.name, taken))
        copy_names[job.name] = name
        slots[index] = [job, replace(job, name=name, status="", operations=tuple(map(not_begun, job.operations)))]
    steps: dict[int, list[int]] = {}
    for ref in operations:
        steps.setdefault(ref.job, []).append(ref.step)
    slots |= {index: [_with_steps_repeated(shop.jobs[index], own)] for index, own in steps.items()}
    links = (
        replace(link, job=copy_names[link.job], after_job=copy_names.get(link.after_job, link.after_job))
        for link in (shop.links if copy_names else ())
        if link.job in copy_names
    )
    needs = (replace(row, job=copy_names[row.job]) for row in shop.needs if row.job in copy_names)
    return replace(shop, jobs=_spliced(shop.jobs, slots), links=(*shop.links, *links), needs=(*shop.needs, *needs))


def _with_steps_repeated(job: Job, steps: list[int]) -> Job:
    taken, new_names = {operation.name for operation in job.operations}, {}
    originals = [job.operations[step] for step in steps]
    for operation in originals:
        taken.add(name := unused_name(operation.name, taken))
        new_names[operation.name] = name
    copies = (
        replace(
            not_begun(operation),
            name=new_names[operation.name],
            after=operation.after and tuple(new_names.get(name, name) for name in operation.after),
        )
        for operation in originals
    )
    return replace(job, operations=(*job.operations[: steps[-1] + 1], *copies, *job.operations[steps[-1] + 1 :]))
