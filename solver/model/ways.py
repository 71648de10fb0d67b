"""The machines that are open to each operation, with its lengths there."""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.calendar import FOREVER
from solver.model.lengths import pieces_left, run_time
from solver.model.manner import Manner, machine_cells, manner_cells
from solver.model.rows import Job, Operation, Option, Pin
from solver.model.shop import Shop
from solver.model.timescale import ROUNDING_OFFSET

Numbers = NDArray[np.int64]

OPERATIONS_AT_ONCE = 250  # few enough that the arrays in between stay in the processor's cache


class Ways(NamedTuple):
    """An operation's ways are sorted by length. Its operators and tools are chosen apart, so they add none."""

    first: Numbers  # [n + 1]
    machine: NDArray[np.uint32]  # its place in `shop.each_machine`
    length: Numbers
    setup: Numbers


class Manners(NamedTuple):
    distinct: list[Manner]
    pins: list[Pin]  # of an operation with each of them; its operator, and whether it has a start, hold for all
    of_way: NDArray[np.uint32]


def manners_of(shop: Shop, work: list[tuple[Job, Operation]], ways: Ways) -> Manners:
    kinds: dict[object, int] = {}
    keys = (
        (manner_cells(operation), (pin := operation.pin) and (pin.operator, pin.start is None)) for _, operation in work
    )
    of_operation = np.fromiter((kinds.setdefault(key, len(kinds)) for key in keys), np.uint32, len(work))
    operations = [work[number][1] for number in np.unique(of_operation, return_index=True)[1].tolist()]
    of_way, pairs = np.repeat(of_operation, np.diff(ways.first)), [(operation, "") for operation in operations]
    if shop.has_machine_rules:
        alike = {(machine_cells(own), bool(own.load_capacity)): index for index, own in enumerate(shop.each_machine)}
        of_machine = np.array([alike[machine_cells(own), bool(own.load_capacity)] for own in shop.each_machine])
        used, kind_of_way = np.unique(
            of_way.astype(np.int64) * len(of_machine) + of_machine[ways.machine], return_inverse=True
        )
        of_way = kind_of_way.astype(np.uint32)
        pairs = [
            (operations[kind], shop.each_machine[at].name)
            for kind, at in zip(*np.divmod(used, len(of_machine)), strict=True)
        ]
    return Manners([shop.manner(*pair) for pair in pairs], [operation.pin or Pin("") for operation, _ in pairs], of_way)


def ways_of(shop: Shop, work: list[tuple[Job, Operation]]) -> Ways:
    usable = _UsableOptions(shop)
    options = [usable.of(job, operation) for job, operation in work]
    stretches = (slice(first, first + OPERATIONS_AT_ONCE) for first in range(0, len(work), OPERATIONS_AT_ONCE))
    columns = zip(*(_way_columns(shop, work[own], options[own]) for own in stretches), strict=True)
    return Ways(np.cumsum([0, *map(len, options)]), *map(np.concatenate, columns))


def _way_columns(
    shop: Shop, work: list[tuple[Job, Operation]], per_operation: list[tuple[Option, ...]]
) -> tuple[NDArray[np.uint32], Numbers, Numbers]:
    """Machines, lengths and setups."""
    options = list(chain.from_iterable(per_operation))
    owner = np.repeat(np.arange(len(work)), list(map(len, per_operation)))
    names, times, setups, pers, batch_sizes, rates = zip(*options, strict=True)
    machine = np.fromiter(map(shop.machine_index.__getitem__, names), np.uint32, len(options))
    pieces = np.array([pieces_left(job, operation) for job, operation in work], np.float64)[owner]
    per_load = np.array([own.name in shop.ovens for own in shop.each_machine])[machine]
    if any(batch_sizes) or any(rates):
        run = np.fromiter(map(run_time, options, pieces.tolist(), per_load.tolist()), np.float64, len(options))
    else:
        time = _reals(times)
        run = np.where(per_load & (pieces > 0), time, pieces * time / _reals(pers))
    setup = _reals(setups) * np.array([shop.needs_setup(job, operation) for job, operation in work])[owner]
    efficiency = np.array([row.efficiency for row in shop.each_machine])[machine]

    def ticks(amount: NDArray[np.float64]) -> Numbers:
        whole: Numbers = np.floor(amount / efficiency * shop.scale.ticks_per_unit + ROUNDING_OFFSET).astype(np.int64)
        return whole

    length = ticks(setup + run)
    by_length = np.argsort(owner * (int(length.max()) + 1) + length, kind="stable")
    return machine[by_length], length[by_length], ticks(setup)[by_length]


def _reals(column: tuple[float, ...]) -> NDArray[np.float64]:
    """Most columns hold one value throughout, and counting is far quicker than converting."""
    if column.count(column[0]) == len(column):
        return np.full(len(column), column[0], np.float64)
    return np.fromiter(column, np.float64, len(column))


class _UsableOptions:
    """Leaves out the machines that could never run it: for its load, its people, their hours or its length."""

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self._known: dict[object, bool] = {}
        self._by_cells: defaultdict[object, dict[tuple[str, bool], bool]] = defaultdict(dict)

    def of(self, job: Job, operation: Operation) -> tuple[Option, ...]:
        if operation.actual:
            return (Option(operation.actual.machine, 0),)
        options = self._shop.machine_options(operation)
        if pin := operation.pin:
            return tuple(option for option in options if option.machine == pin.machine)
        shop = self._shop
        is_bound = shop.has_weekly_hours and (operation.operator or operation.runs == "unbroken")
        if len(options) < 2 or not (is_bound or shop.ovens or shop.has_machine_rules):
            return options
        kind = manner_cells(operation), operation.load, shop.needs_setup(job, operation)
        known, usable = self._by_cells[kind], []
        for option in options:
            if (can_run := known.get(key := (option.machine, not option.setup))) is None:
                can_run = not shop.workforce.misfit(operation, option.machine) and self._can_run(job, operation, option)
                if shop.manner(operation, option.machine).runs != "unbroken":  # else its length matters too
                    known[key] = can_run
            if can_run:
                usable.append(option)
        return tuple(usable) or options

    def _can_run(self, job: Job, operation: Operation, option: Option) -> bool:
        shop, machine, manner = self._shop, option.machine, self._shop.manner(operation, option.machine)
        if not (shop.has_weekly_hours and (manner.operator or manner.runs == "unbroken")):
            return True
        lengths = (shop.length(job, operation, machine), option.setup) if manner.runs == "unbroken" else None
        key = shop.working_time(machine), manner, option.setup > 0 and shop.needs_setup(job, operation), lengths
        if key not in self._known:
            crews = shop.workforce.crews_by_hours(manner) if shop.operator_work(job, operation, machine) else {"": ()}
            courses = (shop.course(job, operation, machine, staff) for staff in crews)
            self._known[key] = any(course.earliest_start(shop.now_ticks) < FOREVER for course in courses)
        return self._known[key]
