"""Links that lead nowhere, and work that waits for itself."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import groupby, islice
from typing import TypeVar

from solver.model.edits import changed_stretch
from solver.model.problem import Problem
from solver.model.rows import Job, Link, OperationRef
from solver.model.shop import Shop

MOST_CIRCLES = 20
MOST_NAMED = 30

_Node = TypeVar("_Node", bound=Hashable)


class LinkFinder:
    """Looks at the links again only when they, or the names that they may lead to, have changed."""

    def __init__(self) -> None:
        self._jobs: tuple[Job, ...] = ()
        self._links: tuple[Link, ...] = ()
        self._problems: list[Problem] = []
        self._ends: set[str] = set()
        self.tangled: set[str] = set()  # jobs that wait for each other, or for such jobs

    def problems(self, shop: Shop) -> list[Problem]:
        gone, new = changed_stretch(self._jobs, shop.jobs)
        is_same = shop.links == self._links
        if not is_same:
            parts: dict[str, list[str]] = {}
            for link in shop.links:
                parts.setdefault(link.job, []).append(link.after_job)
            self._ends, self.tangled = set(parts).union(*parts.values()), _stuck(parts)
        if not is_same or self._linked_names(self._jobs[gone]) != self._linked_names(shop.jobs[new]):
            self._problems = list(_link_problems(shop))
        self._jobs, self._links = shop.jobs, shop.links
        return self._problems

    def _linked_names(self, jobs: Iterable[Job]) -> list[list[str]]:
        return [[job.name, *(step.name for step in job.operations)] for job in jobs if job.name in self._ends]


def _link_problems(shop: Shop) -> Iterator[Problem]:
    jobs = {job.name: job for job in shop.jobs} if shop.links else {}
    for row, link in enumerate(shop.links):
        for job, step, title, prefix in (
            (link.job, link.operation, "Job", ""),
            (link.after_job, link.after_operation, "After job", "after_"),
        ):
            if job not in jobs:
                fault = f"there is no job {job}" if job else f"{title} is missing"
                yield Problem(f"Links, row {row + 1}: {fault}.", "links", row, f"{prefix}job")
            elif step and step not in [operation.name for operation in jobs[job].operations]:
                message = f"Links, row {row + 1}: job {job} has no operation {step}."
                yield Problem(message, "links", row, f"{prefix}operation")


def looks_ahead(job: Job) -> bool:
    """Only a job in which After names no earlier row can hold a circle of its own."""
    earlier: set[str] = set()
    for operation in job.operations:
        if operation.after and not earlier.issuperset(operation.after):
            return True
        earlier.add(operation.name)
    return False


def circles(shop: Shop, looking_ahead: Iterable[int], tangled: Set[str]) -> Iterator[Problem]:
    """Jobs may wait for each other while their operations do not, but no other jobs need a closer look."""
    if shop.material.links:
        parts: dict[str, list[str]] = {}
        for link in shop.links + shop.material.links:
            parts.setdefault(link.job, []).append(link.after_job)
        tangled = _stuck(parts)
    suspects = {*looking_ahead, *(row for row, job in enumerate(shop.jobs if tangled else ()) if job.name in tangled)}
    refs = (OperationRef(row, step) for row in sorted(suspects) for step in range(len(shop.jobs[row].operations)))
    for members in islice(_rounds({ref: shop.precedence.stated(ref) for ref in refs}), MOST_CIRCLES):
        yield _circle_problem(shop, members)


def _stuck(before: Mapping[_Node, Sequence[_Node]]) -> set[_Node]:
    """Those that are in a circle or wait for one."""
    followers: dict[_Node, list[_Node]] = {}
    waiting = dict.fromkeys(before, 0)
    for node, earlier in before.items():
        for other in earlier:
            if other in waiting:
                followers.setdefault(other, []).append(node)
                waiting[node] += 1
    free = [node for node, count in waiting.items() if not count]
    while free:
        for node in followers.get(free.pop(), ()):
            waiting[node] -= 1
            if not waiting[node]:
                free.append(node)
    return {node for node, count in waiting.items() if count}


def _rounds(before: Mapping[OperationRef, Sequence[OperationRef]]) -> Iterator[list[OperationRef]]:
    """Circles with no member in common. Each member waits for the next, and the last for the first."""
    stuck, visited = _stuck(before), set()
    for node in sorted(stuck):
        path = []
        while node not in visited:
            visited.add(node)
            path.append(node)
            node = next(other for other in before[node] if other in stuck)
        if node in path:
            yield path[path.index(node) :]


def _circle_problem(shop: Shop, members: list[OperationRef]) -> Problem:
    first = members[0]
    # Of a long way through one job, the ends say enough.
    runs = [list(run) for _, run in groupby(members, key=lambda ref: ref.job)]
    named = [ref for run in runs for ref in (run if len(members) <= MOST_NAMED else dict.fromkeys((run[0], run[-1])))]
    chain = [shop.label(ref) for ref in named[1:MOST_NAMED]]
    chain += [f"{len(named) - MOST_NAMED:,} more"] if len(named) > MOST_NAMED else []
    through = f", in a circle through {'; '.join(chain)}" if chain else ""
    message = f"{shop.label(first, 'Job')} waits for itself{through}."

    arcs = list(zip(members, [*members[1:], first], strict=True))
    for later, earlier in arcs:
        points_ahead = later.job == earlier.job and later.step <= earlier.step
        if points_ahead and shop.operation(earlier).name in (shop.operation(later).after or ()):
            return Problem(f"{message} Change its After.", "operations", later.job, "after", later.step)
    for later, earlier in arcs:
        for supply, _ in shop.material.takings.get(later, ()):
            if supply.from_job == shop.jobs[earlier.job].name:
                made = f"Job {shop.jobs[later.job].name} takes {supply.item} from job {supply.from_job}"
                return Problem(
                    f"{message} {made}: give it another supply.", "supplies", shop.supplies.index(supply), "from_job"
                )
    # Any other circle has a link that leaves its job or points ahead in it.
    ends = {
        (shop.jobs[later.job].name, own, shop.jobs[earlier.job].name, other)
        for later, earlier in arcs
        for own in (shop.operation(later).name, *[""] * (later.step == 0))
        for other in (shop.operation(earlier).name, "")
    }
    rows = (
        row
        for row, link in enumerate(shop.links)
        if (link.job, link.operation, link.after_job, link.after_operation) in ends
    )
    return Problem(f"{message} Remove one of its links.", "links", max(rows, default=None), "after_job")
