"""A shop as the arrays that kernels take, and their answers as a schedule."""

from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import FREE, NEVER, PINNED, RECORDED, FixedWork, Indices, Routing, Rules, Ticks
from solver.model.errors import ShopError
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.rows import Job, Operation, OperationRef, Option
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop
from solver.model.timescale import ROUNDING_OFFSET
from solver.search.rule_tables import calendar_tables, changeover_tables

LARGE_FROM = 5000  # operations


@dataclass(frozen=True)
class Encoding:
    shop: Shop
    routing: Routing
    rules: Rules

    @property
    def size(self) -> int:
        return len(self.routing.job_of)

    @property
    def is_large(self) -> bool:
        """One pass over such a shop takes a good part of the time that Stop may take."""
        return self.size >= LARGE_FROM

    @property
    def is_plain(self) -> bool:
        """Heads and tails tell the whole truth here, so the tabu search applies."""
        return not self.rules.timed and bool((self.rules.due == NEVER).all())

    @property
    def shortest(self) -> Ticks:
        return self.routing.option_length[self.routing.option_first[:-1]]

    @property
    def option_counts(self) -> Ticks:
        return np.diff(self.routing.option_first).astype(np.int64)

    def ref_of(self, operation: int) -> OperationRef:
        job = int(self.routing.job_of[operation])
        return OperationRef(job, operation - int(self.routing.job_first[job]))

    def schedule(self, choice: Indices, start: Ticks, end: Ticks) -> Schedule:
        if self.shop.start and end.max() > 2 * LONGEST_DATED_TICKS:
            raise ShopError("The schedule would run for centuries. Check the unit, the quantities and the shifts.")
        names = [machine.name for machine in self.shop.machines]
        machines = map(names.__getitem__, self.routing.option_machine[choice].tolist())
        # Twice as quick as calling Placement, and Stop waits for this.
        placed = tuple(
            map(tuple.__new__, repeat(Placement), zip(machines, start.tolist(), end.tolist(), repeat(""), repeat(())))
        )
        return Schedule(
            self.shop, tuple(placed[first:last] for first, last in pairwise(self.routing.job_first.tolist()))
        )

    def choices_for(self, machines: Ticks) -> tuple[Indices, NDArray[np.bool_]]:
        """Each operation's option on the given machine, and where there is one. Elsewhere, its quickest."""
        routing = self.routing
        hits = np.flatnonzero(routing.option_machine == np.repeat(machines, self.option_counts))
        owners = np.searchsorted(routing.option_first, hits, side="right") - 1
        choice, found = routing.option_first[:-1].copy(), np.zeros(self.size, bool)
        choice[owners], found[owners] = hits, True
        return choice, found


def encode_shop(shop: Shop) -> Encoding:
    """The shop must be free of problems."""
    work = [(job, operation) for job in shop.jobs for operation in job.operations]
    changeovers = changeover_tables(shop, [operation.family for _, operation in work])
    fixed = _fixed_work(shop, work, changeovers.family)
    routing = _routing(shop, work, fixed)
    calendars = calendar_tables(shop, routing, fixed)
    dues = [shop.due_ticks(job) if shop.effective_goal == "lateness" else None for job in shop.jobs]
    rules = Rules(
        timed=bool(calendars.of_machine.any() or changeovers.ticks.any() or fixed.kind.any() or shop.now_ticks),
        due=np.array([NEVER if due is None else due for due in dues], np.int64),
        weight=np.array([job.weight for job in shop.jobs], np.float64),
        calendars=calendars,
        changeovers=changeovers,
        fixed=fixed,
    )
    return Encoding(shop, routing, rules)


def offsets(counts: NDArray[np.integer] | list[int]) -> Indices:
    return np.concatenate(([0], np.cumsum(counts))).astype(np.uint32)


def _open_options(shop: Shop, operation: Operation) -> tuple[Option, ...]:
    if operation.actual:
        return (Option(operation.actual.machine, 0),)
    options = shop.machine_options(operation)
    pin = operation.pin
    return tuple(option for option in options if option.machine == pin.machine) if pin else options


def _routing(shop: Shop, work: list[tuple[Job, Operation]], fixed: FixedWork) -> Routing:
    count, machine_count = len(work), len(shop.machines)
    job_sizes = [len(job.operations) for job in shop.jobs]
    job_first, job_of = offsets(job_sizes), np.repeat(np.arange(len(job_sizes), dtype=np.uint32), job_sizes)
    job_previous, job_next = np.arange(-1, count), np.arange(1, count + 2)
    job_previous[job_first] = job_next[job_first[1:] - 1] = job_next[count] = count

    lag = np.array([0, *(shop.scale.ticks(operation.wait) if operation.wait else 0 for _, operation in work)], np.int64)
    lag[job_first] = [*(max(shop.release_ticks(job), shop.now_ticks) for job in shop.jobs), 0]
    # What follows recorded work may not start in the past either.
    after_record = np.flatnonzero(fixed.kind == RECORDED)
    after_record = after_record[job_next[after_record] != count]
    lag[after_record + 1] = np.maximum(lag[after_record + 1], shop.now_ticks - fixed.end[after_record])

    per_operation = [_open_options(shop, operation) for _, operation in work]
    option_counts = np.fromiter(map(len, per_operation), np.int64, count)
    options = list(chain.from_iterable(per_operation))
    owner = np.repeat(np.arange(count), option_counts)
    machine = np.fromiter(
        map(shop.machine_index.__getitem__, map(attrgetter("machine"), options)), np.uint32, len(options)
    )
    time, setup = (np.fromiter(map(attrgetter(name), options), np.float64, len(options)) for name in ("time", "setup"))
    quantity = np.array([job.quantity for job in shop.jobs], np.float64)[job_of[owner]]
    length = np.floor((setup + quantity * time) * shop.scale.ticks_per_unit + ROUNDING_OFFSET).astype(np.int64)
    by_length = np.argsort(owner * (int(length.max()) + 1) + length, kind="stable")
    machine, length = machine[by_length], length[by_length]

    unlimited = np.array([item.unlimited for item in shop.machines])
    private = (length == 0) | unlimited[machine] | (fixed.kind[owner] != FREE)
    queue = machine.copy()
    queue[private] = machine_count + np.unique(owner[private], return_inverse=True)[1]
    return Routing(
        job_first=job_first,
        job_of=job_of,
        job_previous=job_previous.astype(np.uint32),
        job_next=job_next.astype(np.uint32),
        lag=lag,
        option_first=offsets(option_counts),
        option_machine=machine,
        option_queue=queue,
        option_length=length,
        queue_first=offsets(np.bincount(queue, minlength=machine_count)),
    )


def _fixed_work(shop: Shop, work: list[tuple[Job, Operation]], family: Indices) -> FixedWork:
    kind, start, end = (np.zeros(len(work), np.uint8), np.zeros(len(work), np.int64), np.zeros(len(work), np.int64))
    pins: list[list[int]] = [[] for _ in shop.machines]
    last_recorded: dict[int, int] = {}
    for index, (job, operation) in enumerate(work):
        if actual := operation.actual:
            kind[index], machine = RECORDED, shop.machine_index[actual.machine]
            start[index], end[index] = shop.actual_span(job, operation, actual)
            if end[index] > start[index] and end[index] >= end[last_recorded.get(machine, index)]:
                last_recorded[machine] = index
        elif (pin := operation.pin) and pin.start is not None:
            kind[index], start[index] = PINNED, shop.scale.moment_ticks(pin.start)
            length = shop.length(job, operation, pin.machine) or 0
            end[index] = shop.working_time(pin.machine).finish(int(start[index]), length)
            if length and not shop.machine(pin.machine).unlimited:
                pins[shop.machine_index[pin.machine]].append(index)
    ready, last_family = np.full(len(pins), shop.now_ticks, np.int64), np.zeros(len(pins), np.uint32)
    since, next_family = ready.copy(), last_family.copy()
    family_numbers = (
        {operation.family: family[index] for index, (_, operation) in enumerate(work)} if last_recorded else {}
    )
    for machine, index in last_recorded.items():
        since[machine] = ready[machine] = max(ready[machine], end[index])
        last_family[machine], actual = family[index], work[index][1].actual
        if actual and (number := family_numbers.get(actual.next_family)):
            next_family[machine], since[machine] = number, end[index]
    pinned = np.array([index for own in pins for index in sorted(own, key=lambda index: start[index])], np.uint32)
    all_pinned = np.flatnonzero(kind == PINNED).astype(np.uint32)
    return FixedWork(
        kind,
        start,
        end,
        offsets([len(own) for own in pins]),
        pinned,
        all_pinned,
        ready,
        last_family,
        next_family,
        since,
    )
