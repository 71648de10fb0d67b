"""The machines that are open to each operation, with its lengths there."""

from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.calendar import FOREVER
from solver.model.lengths import pieces_left, run_time
from solver.model.rows import Job, Operation, Option
from solver.model.shop import Shop
from solver.model.timescale import ROUNDING_OFFSET

Numbers = NDArray[np.int64]


class Ways(NamedTuple):
    """An operation's ways are sorted by length. Its operators and tools are chosen apart, so they add none."""

    first: Numbers  # [n + 1]
    machine: NDArray[np.uint32]  # its place in `shop.each_machine`
    length: Numbers
    setup: Numbers


def ways_of(shop: Shop, work: list[tuple[Job, Operation]]) -> Ways:
    usable = _UsableOptions(shop)
    per_operation = [usable.of(job, operation) for job, operation in work]
    counts = np.fromiter(map(len, per_operation), np.int64, len(work))
    options = list(chain.from_iterable(per_operation))
    owner = np.repeat(np.arange(len(work)), counts)
    names = map(attrgetter("machine"), options)
    machine = np.fromiter(map(shop.machine_index.__getitem__, names), np.uint32, len(options))

    def column(name: str) -> NDArray[np.float64]:
        return np.fromiter(map(attrgetter(name), options), np.float64, len(options))

    pieces = np.array([pieces_left(job, operation) for job, operation in work], np.float64)[owner]
    if any(map(attrgetter("batch_size"), options)) or any(map(attrgetter("rate"), options)):
        run = np.fromiter(map(run_time, options, pieces.tolist()), np.float64, len(options))
    else:
        run = pieces * column("time") / column("per")
    setup = column("setup") * np.array([shop.needs_setup(job, operation) for job, operation in work])[owner]
    efficiency = np.array([row.efficiency for row in shop.each_machine])[machine]

    def ticks(amount: NDArray[np.float64]) -> Numbers:
        whole: Numbers = np.floor(amount / efficiency * shop.scale.ticks_per_unit + ROUNDING_OFFSET).astype(np.int64)
        return whole

    length = ticks(setup + run)
    by_length = np.argsort(owner * (int(length.max()) + 1) + length, kind="stable")
    setups = ticks(setup)[by_length] if setup.any() else np.zeros(len(options), np.int64)
    return Ways(np.cumsum([0, *counts.tolist()]), machine[by_length], length[by_length], setups)


class _UsableOptions:
    """Leaves out the machines on which an operation could never run: its operators' hours or its length forbid it."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._known: dict[object, bool] = {}

    def of(self, job: Job, operation: Operation) -> tuple[Option, ...]:
        if operation.actual:
            return (Option(operation.actual.machine, 0),)
        options = self._shop.machine_options(operation)
        if pin := operation.pin:
            return tuple(option for option in options if option.machine == pin.machine)
        if len(options) > 1 and self._shop.has_weekly_hours and (operation.operator or operation.runs == "unbroken"):
            return tuple(option for option in options if self._can_run(job, operation, option)) or options
        return options

    def _can_run(self, job: Job, operation: Operation, option: Option) -> bool:
        shop, machine = self._shop, option.machine
        lengths = (shop.length(job, operation, machine), option.setup) if operation.runs == "unbroken" else None
        needs = (
            operation.operator,
            operation.attends,
            operation.runs,
            option.setup > 0 and shop.needs_setup(job, operation),
        )
        key = shop.working_time(machine), needs, lengths
        if key not in self._known:
            operators = shop.operators_for(operation) if shop.operator_work(job, operation, machine) else ("",)
            courses = (shop.course(job, operation, machine, operator) for operator in operators)
            self._known[key] = any(course.earliest_start(shop.now_ticks) < FOREVER for course in courses)
        return self._known[key]
