"""What becomes of After and of links when operations are renamed, moved to another job or deleted.

A name that still leads somewhere is left alone. An operation that goes hands on what it waited for.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from solver.model.precedence import Precedence
from solver.model.rows import Job, Link, Operation, OperationRef

_End = tuple[str, str]  # a job and an operation
# Where each of a job's operations is now. None for one that was deleted.
Fates = list[_End | None]


def _earlier_steps(job: Job) -> list[list[int]]:
    order = Precedence((job,), ())
    return [[ref.step for ref in order.stated(OperationRef(0, step))] for step in range(len(job.operations))]


def _later_steps(job: Job) -> list[list[int]]:
    later: list[list[int]] = [[] for _ in job.operations]
    for step, earlier in enumerate(_earlier_steps(job)):
        for other in earlier:
            later[other].append(step)
    return later


def _nearest(steps: Iterable[int], onward: Sequence[Sequence[int]], staying: Container[int]) -> list[int]:
    """Those of the steps that stay, and for each other one the first that do, going onward."""
    seen, pending = set(), list(steps)
    while pending:
        if (step := pending.pop()) not in seen:
            seen.add(step)
            pending += () if step in staying else onward[step]
    return sorted(step for step in seen if step in staying)


def with_after_followed(old: Job, rows: list[tuple[int | None, Operation]]) -> tuple[Operation, ...]:
    """The job's new operations, from each with the step that it had in `old`."""
    operations = [operation for _, operation in rows]
    if all(operation.after is None for operation in (*old.operations, *operations)):
        return tuple(operations)
    earlier, present = _earlier_steps(old), {operation.name for operation in operations}
    new_names = {step: operation.name for step, operation in rows if step is not None}
    heirs = {
        operation.name: [new_names[other] for other in _nearest([step], earlier, new_names)]
        for step, operation in enumerate(old.operations)
        if operation.name not in present
    }
    for place, (step, operation) in enumerate(rows):
        if operation.after and not heirs.keys().isdisjoint(operation.after):
            names = (heir for name in operation.after for heir in heirs.get(name, (name,)))
            operations[place] = replace(operation, after=tuple(dict.fromkeys(names)))
        elif operation.after is None and step and step - 1 not in new_names:
            inherited = tuple(new_names[other] for other in _nearest([step - 1], earlier, new_names))
            if inherited != ((operations[place - 1].name,) if place else ()):
                operations[place] = replace(operation, after=inherited)
    return tuple(operations)


def with_links_followed(
    links: tuple[Link, ...], touched: Iterable[tuple[Job, Fates]], successors: Mapping[str, Job]
) -> tuple[Link, ...]:
    """`successors` has what became of each job that lives on, under its old name."""
    waiting: dict[_End, list[_End]] = {}
    awaited: dict[_End, list[_End]] = {}
    renamed: dict[str, str] = {}
    for job, fates in touched if links else ():
        successor = successors.get(job.name)
        present = {operation.name for operation in successor.operations} if successor else set()
        if successor and successor.name != job.name:
            renamed[job.name] = successor.name
        if present.issuperset(operation.name for operation in job.operations):
            continue
        staying = {step: fate for step, fate in enumerate(fates) if fate}
        earlier, later = _earlier_steps(job), _later_steps(job)
        gone = [(step, item.name) for step, item in enumerate(job.operations) if item.name not in present]
        last = [step for step, followers in enumerate(later) if not followers]
        for ends, onward, whole in ((waiting, later, [0]), (awaited, earlier, last)):
            named = {name: [step] for step, name in gone} | ({} if successor else {"": whole})
            for name, steps in named.items():
                ends[job.name, name] = [staying[step] for step in _nearest(steps, onward, staying)]
    if not (waiting or renamed):
        return links
    concerned = {*renamed, *(job for job, _ in waiting)}

    def followed(link: Link) -> list[Link]:
        laters, earliers = (
            ends.get((job, name), [(renamed.get(job, job), name)])
            for ends, job, name in (
                (waiting, link.job, link.operation),
                (awaited, link.after_job, link.after_operation),
            )
        )
        # Within one job, the order of the rows takes over.
        was_within = link.job == link.after_job
        return [Link(*one, *other) for one in laters for other in earliers if was_within or one[0] != other[0]]

    return tuple(
        new
        for link in links
        for new in (followed(link) if link.job in concerned or link.after_job in concerned else (link,))
    )
