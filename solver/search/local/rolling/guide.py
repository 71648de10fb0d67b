"""The order in which operations enter the window, and what they aim at in there."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.kernels.annealing.energy import Aims
from solver.kernels.arrays import MAKESPAN, NEVER, PINNED, Indices, Reals, Ticks
from solver.search.bounds.loads import work_by_requirement
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners
from solver.search.local.annealing.cooling import typical_weight
from solver.search.local.rolling.targets import Targets
from solver.search.paths import NO_OWNER, Paths
from solver.search.shift_time import ShiftTime
from solver.search.solution import Solution

# A job enters sooner by this, times the logarithm of its stake per work: in lengths, and as a share of its wait.
HEAD_START, HEAD_START_SHARE = 1.0, 0.02
# What a tick lost at the window's front costs: in typical weights, and as a share of the relaxation's prices.
HASTE, PRICED_HASTE, FINISHING_HASTE = 1.1, 0.8, 2.5
URGENCY, PIN_URGENCY = 0.4, 30.0  # times the stake, and in typical weights
# In tails: how long before its job's end an operation starts to be urgent, and how long that takes to set in.
RELAXED_TAILS, ONSET_TAILS = 1.4, 0.6
SOONER = 0.85  # of the time to the finish


class Outlook(NamedTuple):
    """By operation, in shift time and typical weights."""

    middle: Reals  # when it should be half done
    latest_end: Reals  # of its job
    tail: Reals  # from its end to that one
    urgency: Reals
    haste_at: Callable[[float], Reals]  # for a window around that moment


class Guide:
    def __init__(self, encoding: Encoding, time: ShiftTime, paths: Paths, outlook: Outlook) -> None:
        """Work that leads up to a pin keeps that deadline instead."""
        fixed, self._time, self._haste_at = encoding.rules.fixed, time, outlook.haste_at
        self._arcs = owners(encoding.routing.arcs.out_first), encoding.routing.arcs.target
        for_pins = time.latest_ends(paths, np.where(fixed.kind == PINNED, time.of(fixed.end), np.inf))
        middle = paths.least_that_follows(np.minimum(outlook.middle, for_pins - time.duration / 2))
        self.entry_order: Indices = paths.order[np.argsort(middle[paths.order], kind="stable")]
        relaxed_until = outlook.latest_end - RELAXED_TAILS * outlook.tail
        leads_to_pin = np.isfinite(for_pins) & (for_pins < outlook.latest_end)
        self._urgency = time.stretch * np.where(leads_to_pin, PIN_URGENCY, outlook.urgency)
        self._relaxed_until = np.where(leads_to_pin, for_pins - time.length, relaxed_until)
        self._onset = np.where(leads_to_pin, time.length, np.maximum(ONSET_TAILS * outlook.tail, 1))

    def aims(self, left_out: Indices, moment: float, depth: float) -> Aims:
        """For a window around that moment, with `depth` operations for each busy machine.

        Haste goes with work, so that it cares for waste and not for order. Urgency stands for the rest of a job.
        """
        (sources, targets), outside, urgency = self._arcs, np.zeros(len(self._onset), bool), np.zeros(len(self._onset))
        outside[left_out] = True
        cut_off = sources[outside[targets]]
        urgency[cut_off] = self._urgency[cut_off]
        haste = self._time.stretch / depth * self._haste_at(moment)
        return Aims(self._time.calendar, haste, urgency, self._relaxed_until, self._onset)


def for_targets(encoding: Encoding, time: ShiftTime, paths: Paths, targets: Targets) -> Guide:
    owner, owned, weight = paths.owner, paths.owner != NO_OWNER, typical_weight(encoding.rules)
    jobs, entry_end = np.isfinite(targets.end), targets.end.copy()
    # If the shop falls behind its targets, it should not be the heavy jobs that are late.
    worth = np.log(
        targets.stake[jobs] / (np.bincount(owner[owned], time.work[owned], len(jobs))[jobs] + time.length / 10)
    )
    entry_end[jobs] -= (worth - worth.mean()) * (
        HEAD_START * time.length + HEAD_START_SHARE * (entry_end[jobs] - time.now)
    )
    # Work without a due date comes last, a job after the other.
    undated = np.bincount(encoding.routing.job_of, time.lead_time, len(jobs))[~jobs]
    entry_end[~jobs] = (
        entry_end[jobs].max() + undated.max(initial=0) + undated.cumsum() / len(encoding.rules.machine_calendar)
    )
    share_of_work = _share_of_work(encoding, time)
    outlook = Outlook(
        middle=time.latest_ends(paths, entry_end[encoding.routing.job_of]) - time.duration / 2,
        latest_end=np.where(owned, targets.end[owner], NEVER),
        tail=targets.tail,
        urgency=URGENCY * targets.stake[owner] / weight * owned,
        haste_at=lambda moment: (
            HASTE * share_of_work + PRICED_HASTE * targets.cost_of_work(moment) / weight / time.length
        ),
    )
    return Guide(encoding, time, paths, outlook)


def for_finish(encoding: Encoding, time: ShiftTime, paths: Paths, solution: Solution, latest_start: Ticks) -> Guide:
    """Without due dates, work enters in the order of the justified solution."""
    haste = FINISHING_HASTE * _share_of_work(encoding, time)
    finish = time.of(np.array([solution.score[MAKESPAN]], np.int64))[0]
    outlook = Outlook(
        middle=time.of(latest_start) + time.duration / 2,
        latest_end=np.full(encoding.size, time.now + SOONER * (finish - time.now)),
        tail=-time.latest_ends(paths, np.zeros(encoding.size)),
        urgency=np.ones(encoding.size),
        haste_at=lambda _: haste,
    )
    return Guide(encoding, time, paths, outlook)


def _share_of_work(encoding: Encoding, time: ShiftTime) -> Reals:
    """On its machine and with its operator and tools, beside a typical operation's."""
    work = time.work + np.bincount(
        owners(encoding.rules.resources.requirement_first), work_by_requirement(encoding), encoding.size
    )
    share: Reals = work / work[work > 0].mean()
    return share
