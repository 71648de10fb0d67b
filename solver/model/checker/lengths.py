"""How long each operation takes on the machine that a schedule gives it (rules 2, 10, 19 and 25)."""

from itertools import chain
from operator import getitem
from typing import Any

import numpy as np

from solver.model.checker.columns import NONE, Amounts, Numbers, amounts, flags
from solver.model.checker.facts import Facts
from solver.model.lengths import BATCH_TOLERANCE
from solver.model.rows import Option
from solver.model.shop import Shop
from solver.model.timescale import ROUNDING_OFFSET


class Lengths:
    def __init__(self, shop: Shop, facts: Facts, machine: Numbers) -> None:
        position = _chosen_options(facts, machine)
        self.can_do = position != NONE
        lists = facts.options if self.can_do.all() else [options or (Option("", 0),) for options in facts.options]
        chosen: list[Any] = list(chain.from_iterable(map(getitem, lists, position.tolist())))
        width = len(Option._fields)
        self._time, setup, self._per = (amounts(chosen[field::width]) for field in (1, 2, 3))
        self._batch_size, self._rate = (_optional(chosen[field::width]) for field in (4, 5))
        self._per_load = flags([*(own.name in shop.ovens for own in shop.each_machine), False])[machine]
        self._setup = np.where(facts.is_set_up, 0, setup)
        self._efficiency = amounts([*(own.efficiency for own in shop.each_machine), 1])[machine]
        self._ticks_per_unit = shop.scale.ticks_per_unit

    def of(self, pieces: Amounts, rows: Numbers | slice = slice(None)) -> Numbers:
        """Ticks for the setup and that many pieces; 0 where the machine cannot do it."""
        time, batch_size, rate = self._time[rows], self._batch_size[rows], self._rate[rows]
        with np.errstate(all="ignore"):
            run = np.where(self._per_load[rows], time * (pieces > 0), pieces * time / self._per[rows])
            run = np.where(rate > 0, pieces / rate, run)
            if batch_size.any():
                each = np.where(rate > 0, batch_size / rate, time)
                run = np.where(batch_size > 0, np.ceil(pieces / batch_size - BATCH_TOLERANCE) * each, run)
            ticks = np.floor(
                (self._setup[rows] + run) / self._efficiency[rows] * self._ticks_per_unit + ROUNDING_OFFSET
            )
        return np.where(self.can_do[rows], ticks, 0).astype(np.int64)


def _optional(values: list[float | None]) -> Amounts:
    return amounts(value or 0 for value in values) if any(values) else np.zeros(len(values))


def _chosen_options(facts: Facts, machine: Numbers) -> Numbers:
    """The position of each operation's option for its machine. The narrowest name wins."""
    position = np.full(len(machine), NONE)
    for names in facts.names_of_machine[::-1]:
        matches = np.flatnonzero(facts.option_name == np.repeat(names[machine], facts.option_counts))
        owners = np.searchsorted(facts.first_option, matches, side="right") - 1
        position[owners] = matches - facts.first_option[owners]
    return position
