"""Which operations are planned, and which wait for which (rules 11, 12 and 19).

Names that lead nowhere are passed over, and circles are kept: `problems` reports both.
"""

from collections.abc import Iterator, Sequence

from solver.model.lengths import quantity_of
from solver.model.rows import Job, Link, Operation, OperationRef

_CLOSED = ("finished", "cancelled")


def is_closed(job: Job, operation: Operation) -> bool:
    all_done = operation.done_quantity > 0 and operation.done_quantity >= quantity_of(job, operation)
    return job.status in _CLOSED or operation.status in _CLOSED or (all_done and not operation.actual)


def is_under_way(operation: Operation) -> bool:
    """By its Status or its Done quantity, which may say so even of a step that has jumped ahead of others."""
    return operation.status == "started" or operation.done_quantity > 0


def is_started(operation: Operation) -> bool:
    """Under way at a time that is not on record, so it goes first on its machine."""
    return is_under_way(operation) and not operation.actual


class Precedence:
    def __init__(self, jobs: Sequence[Job], links: Sequence[Link]) -> None:
        self._jobs = jobs
        # Only operations that do not simply follow the one before them.
        self._stated: dict[OperationRef, tuple[OperationRef, ...]] = {}
        self._closed: set[OperationRef] = set()
        self.started: set[OperationRef] = set()
        self._ahead: set[OperationRef] = set()  # started by its Status, with or without a record
        on_hold = []
        for index, job in enumerate(jobs):
            if any(operation.after is not None for operation in job.operations):
                self._note_after(index)
            for step, operation in enumerate(job.operations):
                if job.status or operation.status or operation.done_quantity:
                    ref = OperationRef(index, step)
                    if is_closed(job, operation):
                        self._closed.add(ref)
                    elif "on hold" in (job.status, operation.status):
                        on_hold.append(ref)
                    elif is_under_way(operation):
                        self._ahead.add(ref)
                        self.started.update(() if operation.actual else (ref,))
        self._note_links(links)
        self.held = self._with_what_follows(on_hold)
        self.left_out = self._closed | self.held
        self.is_chains = not (self._stated or self.left_out or self._ahead)

    def stated(self, ref: OperationRef) -> tuple[OperationRef, ...]:
        """What the tables say that it follows, planned or not."""
        return self._stated.get(ref, (OperationRef(ref.job, ref.step - 1),) if ref.step else ())

    def before(self, ref: OperationRef) -> tuple[OperationRef, ...]:
        """The planned operations that a planned one waits for.

        Closed work passes on what it would have waited for. Started work waits only for work that has begun too,
        and passes on the rest.
        """
        stated = self.stated(ref)
        if not (self.left_out or self._ahead):
            return stated
        found: dict[OperationRef, None] = {}
        pending, seen = [(other, False) for other in reversed(stated)], set()
        while pending:
            entry = other, behind_started = pending.pop()
            if entry in seen:
                continue
            seen.add(entry)
            if other not in self.left_out and not (behind_started and self._has_begun(other)):
                found[other] = None
            if other in self.left_out or other in self._ahead:
                pending += [(earlier, behind_started or other in self._ahead) for earlier in self.stated(other)]
        return tuple(filter(self._has_begun, found) if ref in self._ahead else found)

    def planned(self) -> Iterator[OperationRef]:
        for index, job in enumerate(self._jobs):
            for step in range(len(job.operations)):
                if (ref := OperationRef(index, step)) not in self.left_out:
                    yield ref

    def _has_begun(self, ref: OperationRef) -> bool:
        return ref in self.started or self._jobs[ref.job].operations[ref.step].actual is not None

    def _note_after(self, index: int) -> None:
        operations = self._jobs[index].operations
        refs = {operation.name: OperationRef(index, step) for step, operation in enumerate(operations)}
        for step, operation in enumerate(operations):
            if operation.after is not None:
                names = dict.fromkeys(operation.after)
                self._stated[OperationRef(index, step)] = tuple(refs[name] for name in names if name in refs)

    def _note_links(self, links: Sequence[Link]) -> None:
        numbers = {job.name: index for index, job in enumerate(self._jobs)} if links else {}
        linked: dict[OperationRef, dict[OperationRef, None]] = {}
        for link in links:
            if link.job in numbers and link.after_job in numbers:
                for ref in self._named(numbers[link.job], link.operation)[:1]:
                    earlier = numbers[link.after_job]
                    ends = self._named(earlier, link.after_operation) if link.after_operation else self._last(earlier)
                    linked.setdefault(ref, dict.fromkeys(self.stated(ref))).update(dict.fromkeys(ends))
        self._stated |= {ref: tuple(earlier) for ref, earlier in linked.items()}

    def _named(self, job: int, name: str) -> list[OperationRef]:
        steps = enumerate(self._jobs[job].operations)
        return [OperationRef(job, step) for step, operation in steps if name in ("", operation.name)]

    def _last(self, job: int) -> list[OperationRef]:
        """Its operations that no other of the job waits for to the end."""
        refs, operations = self._named(job, ""), self._jobs[job].operations
        followed = {earlier for ref in refs for earlier in self.stated(ref)}
        return [ref for ref in refs if ref not in followed or operations[ref.step].send_ahead]

    def _with_what_follows(self, on_hold: list[OperationRef]) -> set[OperationRef]:
        """Work that waits for a held part cannot be planned either."""
        followers: dict[OperationRef, list[OperationRef]] = {}
        for index in range(len(self._jobs) if on_hold else 0):
            for ref in self._named(index, ""):
                for earlier in self.stated(ref):
                    followers.setdefault(earlier, []).append(ref)
        held, pending = set(on_hold), list(on_hold)
        while pending:
            for ref in followers.get(pending.pop(), ()):
                if ref not in held and not self._has_begun(ref):
                    held.add(ref)
                    pending.append(ref)
        return held - self._closed
