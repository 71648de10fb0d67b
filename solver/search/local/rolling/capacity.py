"""How much of its time a real schedule gets out of each group of machines and each team."""

import numpy as np

from solver.kernels.arrays import Reals, Ticks
from solver.search.bounds.demand import PERIODS, MachineOffers, capacity_between, every_option, resource_sizes
from solver.search.bounds.loads import work_by_requirement
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners
from solver.search.shift_time import ShiftTime
from solver.search.solution import Solution

CHANGEOVER_SHARE = 0.35  # of the operations
BUSY_SHARE = 0.6  # of the operations: the shop is at full load until they are done


def _groups(options: MachineOffers, machine_count: int) -> Ticks:
    """For each machine, the first that can do just the same operations. Apart, all work would rush to the cheapest."""
    marks = np.random.default_rng(0).integers(2**40, size=len(options.work))
    signature = np.zeros(machine_count, np.int64)
    np.add.at(signature, options.machine, marks[options.operation] * (options.work > 0))
    _, first, kind = np.unique(signature, return_index=True, return_inverse=True)
    group: Ticks = first[kind]
    return group


class UsableCapacity:
    def __init__(self, encoding: Encoding, time: ShiftTime) -> None:
        self._encoding, self._time, rules, options = encoding, time, encoding.rules, every_option(encoding)
        machines, lengths = len(rules.machine_calendar), rules.changeovers.ticks[rules.changeovers.ticks > 0]
        changes = (rules.changeovers.family[options.operation] > 0) & (options.work > 0)
        work = options.work + changes * (CHANGEOVER_SHARE * float(lengths.mean()) if len(lengths) else 0.0)
        self._group = _groups(options, machines)
        group = self._group[options.machine]
        _, quickest, self._offer_of = np.unique(
            options.operation * machines + group, return_index=True, return_inverse=True
        )
        self.offers = MachineOffers(options.operation[quickest], group[quickest], work[quickest])

    def after(self, solution: Solution, optimism: float, clock: Ticks, period: float) -> Reals:
        """By resource and period: the share of its shifts that the solution uses at full load, and a little more."""
        worked = self._time.of(clock) - self._time.now
        so_far = np.pad(self._in_shifts(clock, worked).cumsum(axis=1), ((0, 0), (1, 0)))
        busy_until = max(float(np.quantile(solution.end[self._time.work > 0], BUSY_SHARE)), clock[1])
        used = self._load(solution, busy_until) / np.maximum([np.interp(busy_until, clock, own) for own in so_far], 1)
        by_period = np.diff([np.interp(period * np.arange(PERIODS + 1), worked, own) for own in so_far])
        usable: Reals = by_period * (used + optimism * np.maximum(1 - used, 0))[:, None]
        return usable

    def _in_shifts(self, clock: Ticks, worked: Reals) -> Reals:
        """A team is of no use while the machines rest."""
        apart, machines = capacity_between(self._encoding, clock), len(self._group)
        together = np.minimum(apart, np.diff(worked) * resource_sizes(self._encoding)[:, None])
        together[:machines] = 0
        np.add.at(together, self._group, apart[:machines])
        return together

    def _load(self, solution: Solution, until: float) -> Reals:
        resources, machines, offers = (
            self._encoding.rules.resources,
            len(self._group),
            self._offer_of[solution.genes.choice],
        )
        done = np.clip((until - solution.start) / np.maximum(solution.end - solution.start, 1), 0, 1)
        used = np.append(self.offers.machine[offers], machines + resources.team_of[solution.units])
        held = work_by_requirement(self._encoding) * done[owners(resources.requirement_first)]
        work = np.append(self.offers.work[offers] * done, held)
        return np.bincount(used, work, machines + len(resources.team_first) - 1).astype(np.float64)
