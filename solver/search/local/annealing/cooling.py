"""What the annealer presses on, how hot, and with which moves, as a climb goes on."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.annealing.anneal import Pace
from solver.kernels.annealing.energy import Aims, Energy
from solver.kernels.annealing.proposals import MoveShares
from solver.kernels.arrays import FREE, LATE_WEIGHT, MAKESPAN, NEVER, Reals, Rules, Score
from solver.search.run import Run

# Lengths are those of a typical operation on the clock, and costs are in ticks of lateness of a typical job.
# The first and the last temperature, and `Pace.heat`.
FOR_LATENESS, FOR_MAKESPAN = (0.35, 0.03, 0.05), (0.5, 0.01, 1.0)
# In a window: the first and the last temperature at its end, and how much colder its front is.
FOR_WINDOWS = (0.3, 0.13, 9.0)
WORK_COST, CHANGEOVER_COST, MISS_COST = 0.35, 0.25, 30.0  # a tick
LATE_JOB_COST, OTHER_MACHINE_COST, OTHER_TURN_COST = 20.0, 0.02, 0.3  # lengths
# So costly that no gain elsewhere makes up for a tick of it.
FORBIDDING = 1e6
# In operations: up to this many there is no horizon, and past it one lies so far ahead for each machine.
SEEN_WHOLE, SPAN_A_MACHINE, SETTLING_SPAN = 1400, 12, 4000
TRIES, DOUBT = 6, 1.0
WINDOW_TRIES, WINDOW_DOUBT = 4, 0.3
NO_AIMS = Aims(0, *np.zeros((4, 0)))


class Phase(NamedTuple):
    energy: Energy
    pace: Pace
    shares: MoveShares


def typical_weight(rules: Rules) -> float:
    """The median, so that one rush job does not make all the others count for nothing."""
    weights = rules.weight[(rules.due != NEVER) & (rules.weight > 0)]
    return float(np.median(weights)) if len(weights) else 1.0


class Cooling:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        encoding, rules = run.encoding, run.encoding.rules
        self._run, self._size = run, encoding.size
        lengths = encoding.shortest[(encoding.shortest > 0) & (rules.fixed.kind == FREE)]
        self._stretch = float(encoding.stretch[rules.machine_calendar].mean())
        self._length = (float(lengths.mean()) if len(lengths) else 1.0) * self._stretch
        self._weight = typical_weight(rules)
        self._work_cost, self._no_cost = WORK_COST * self._stretch * priced_work, np.zeros(len(priced_work))
        machines = int(np.count_nonzero(np.diff(encoding.routing.queue_first[: len(rules.machine_calendar) + 1])))
        self._span = self._size if self._size <= SEEN_WHOLE else max(100, SPAN_A_MACHINE * machines)
        moved_cost = OTHER_MACHINE_COST if run.turns is None else OTHER_TURN_COST
        self._moved_cost = 0.0 if run.home is None else moved_cost * self._length
        self._mix = MoveShares(
            jobs=0.015,
            requirements=0.2,
            other_machine=0.5,
            exchanges=0.3,
            only_seeds_pass=1.0 if run.turns is not None else 0.1 if len(rules.resources.requirement_pool) else 0.25,
            forecasts=0.98,
            reach_levels=4 if machines > 3 else 7,
            recuts=12,
        )

    def exploring(self, share: float, best: Score, moved_price: float = 1.0) -> Phase:
        """From 0 when hot to 1 when cold."""
        energy = Energy(
            tardiness=1 / self._weight,
            late_job=0.0,
            near_miss=5 * self._length,
            overrun=0.0,
            target=0,
            flow=0.005,
            changeover=CHANGEOVER_COST * self._stretch,
            miss=MISS_COST,
            moved=self._moved_cost * moved_price,
            caution=6 / self._length,
            most_gain=0.1 * self._length,
            option_cost=self._work_cost,
            aims=NO_AIMS,
        )
        hot, cold, heat = FOR_LATENESS
        if self._run.bounds.lateness_met_by(best):
            # Pressing on every job that ends near the finish is far smoother than pressing on the last one.
            energy = energy._replace(
                tardiness=3 / self._weight, overrun=1.0, target=self._before(best, 0.95), flow=0.02
            )
            hot, cold, heat = FOR_MAKESPAN
        elif best[LATE_WEIGHT]:
            energy = energy._replace(tardiness=0.1 / self._weight, late_job=LATE_JOB_COST * self._length / self._weight)
        temperature = self._length * hot * (cold / hot) ** share
        return Phase(energy, self._pace(temperature, heat, DOUBT, 0.5 * self._length, self._span), self._mix)

    def rolling(self, share: float, best: Score, aims: Aims, end: int, size: int) -> Phase:
        """For a window of that size, where the list ends."""
        (energy, pace, shares), (hot, cold, gradient) = self.exploring(share, best), FOR_WINDOWS
        temperature, warming = self._length * hot * (cold / hot) ** share, math.log(gradient) / size
        pace = Pace(
            temperature, 0.0, WINDOW_DOUBT, pace.blur, WINDOW_TRIES, max(1, size // 4), self._size, end, warming
        )
        return Phase(energy._replace(aims=aims, moved=0.0), pace, shares)

    def settling(self, best: Score, *, presses_finish: bool) -> Phase:
        """Among schedules no later than the best: finish sooner, move less, and change over less."""
        energy = Energy(
            tardiness=FORBIDDING / self._weight,
            late_job=FORBIDDING**1.5 / self._weight if self._run.encoding.rules.counts_late_jobs else 0.0,
            near_miss=1.0,
            overrun=30 / self._length if presses_finish else FORBIDDING / 1000,
            target=self._before(best, 0.98 if presses_finish else 1.0),
            flow=0.0,
            changeover=3 * self._stretch / self._length,
            miss=FORBIDDING**2,
            moved=0.0 if self._run.home is None else 3.0,
            caution=1.0,
            most_gain=0.0,
            option_cost=self._no_cost,
            aims=NO_AIMS,
        )
        return Phase(energy, self._pace(0.15, 0.0, np.inf, 1.0, max(self._span, SETTLING_SPAN)), self._mix)

    def _before(self, best: Score, share: float) -> int:
        """That share of the way from the present to the finish."""
        now = self._run.encoding.shop.now_ticks
        return int(now + share * (best[MAKESPAN] - now))

    def _pace(self, temperature: float, heat: float, doubt: float, blur: float, span: int) -> Pace:
        return Pace(temperature, heat, doubt, blur, TRIES, max(16, min(span, self._size) // 4), span, self._size, 0.0)
