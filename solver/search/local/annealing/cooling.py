"""What the annealer presses on, how hot, and with which moves, as a search goes on."""

import math
from typing import NamedTuple

import numpy as np

from solver.kernels.annealing.anneal import Pace
from solver.kernels.annealing.energy import Aims, Energy
from solver.kernels.annealing.proposals import MoveShares
from solver.kernels.arrays import FREE, LATE_WEIGHT, MAKESPAN, NEVER, Rules, Score
from solver.search.run import Run

# So costly that no gain elsewhere makes up for a tick of it.
FORBIDDING = 1e6
NO_AIMS = Aims(0, *np.zeros((4, 0)))


class CoolingParameters(NamedTuple):
    """Costs are in ticks of lateness of a typical job. A length is that of a typical operation, by the clock."""

    # The first and the last temperature, in lengths; and `Pace.heat`.
    for_lateness: tuple[float, float, float] = (0.35, 0.03, 0.05)
    for_makespan: tuple[float, float, float] = (0.5, 0.01, 1.0)
    # The first and the last temperature at a window's end, and how many times colder its front is.
    for_windows: tuple[float, float, float] = (0.3, 0.13, 9.0)
    work_cost: float = 0.35  # for a tick, like the next two
    changeover_cost: float = 0.25
    miss_cost: float = 30.0
    late_job_cost: float = 20.0  # in lengths, like the next two
    other_machine_cost: float = 0.02  # than in the earlier plan
    other_turn_cost: float = 0.3
    seen_whole: int = 1400  # operations; up to this many, a trial is retimed to the end of the list
    span_a_machine: int = 12  # else to a horizon, so many operations ahead
    settling_span: int = 4000  # operations ahead, while ties are broken
    tries: int = 6  # at each position
    doubt: float = 1.0  # in temperatures: by how much the prices may be wrong
    regrouping: float = 0.3  # see `MoveShares`, like the next
    whole_loads: float = 0.5
    window_tries: int = 4
    window_doubt: float = 0.3


class Phase(NamedTuple):
    energy: Energy
    pace: Pace
    shares: MoveShares


def typical_weight(rules: Rules) -> float:
    """The median, so that one rush job does not make all the others count for nothing."""
    weights = rules.weight[(rules.due != NEVER) & (rules.weight > 0)]
    return float(np.median(weights)) if len(weights) else 1.0


class Cooling:
    parameters = CoolingParameters()

    def __init__(self, run: Run) -> None:
        encoding, rules = run.encoding, run.encoding.rules
        self._run, self._size = run, encoding.size
        lengths = encoding.shortest[(encoding.shortest > 0) & (rules.fixed.kind == FREE)]
        self._stretch = float(encoding.stretch[rules.machine_calendar].mean())
        self._length = (float(lengths.mean()) if len(lengths) else 1.0) * self._stretch
        self._weight = typical_weight(rules)
        self._work_cost, self._no_cost = (
            self.parameters.work_cost * self._stretch * run.priced_work,
            np.zeros(len(run.priced_work)),
        )
        machines = int(np.count_nonzero(np.diff(encoding.routing.queue_first[: len(rules.machine_calendar) + 1])))
        self._span = (
            self._size
            if self._size <= self.parameters.seen_whole
            else max(100, self.parameters.span_a_machine * machines)
        )
        moved_cost = self.parameters.other_machine_cost if run.turns is None else self.parameters.other_turn_cost
        self._moved_cost = 0.0 if run.home is None else moved_cost * self._length
        self._mix = MoveShares(
            jobs=0.015,
            requirements=0.2,
            regrouping=self.parameters.regrouping,
            whole_loads=self.parameters.whole_loads,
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
            changeover=self.parameters.changeover_cost * self._stretch,
            miss=self.parameters.miss_cost,
            moved=self._moved_cost * moved_price,
            caution=6 / self._length,
            most_gain=0.1 * self._length,
            option_cost=self._work_cost,
            aims=NO_AIMS,
        )
        hot, cold, heat = self.parameters.for_lateness
        if self._run.bounds.lateness_met_by(best):
            # Pressing on every job that ends near the finish is far smoother than pressing on the last one.
            energy = energy._replace(
                tardiness=3 / self._weight, overrun=1.0, target=self._before(best, 0.95), flow=0.02
            )
            hot, cold, heat = self.parameters.for_makespan
        elif best[LATE_WEIGHT]:
            energy = energy._replace(
                tardiness=0.1 / self._weight, late_job=self.parameters.late_job_cost * self._length / self._weight
            )
        temperature = self._length * hot * (cold / hot) ** share
        return Phase(
            energy, self._pace(temperature, heat, self.parameters.doubt, 0.5 * self._length, self._span), self._mix
        )

    def rolling(self, share: float, best: Score, aims: Aims, end: int, size: int) -> Phase:
        """For a window of that size, where the list ends."""
        (energy, pace, shares), (hot, cold, gradient) = self.exploring(share, best), self.parameters.for_windows
        temperature, warming = self._length * hot * (cold / hot) ** share, math.log(gradient) / size
        pace = Pace(
            temperature,
            0.0,
            self.parameters.window_doubt,
            pace.blur,
            self.parameters.window_tries,
            max(1, size // 4),
            self._size,
            end,
            warming,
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
        return Phase(
            energy, self._pace(0.15, 0.0, np.inf, 1.0, max(self._span, self.parameters.settling_span)), self._mix
        )

    def _before(self, best: Score, share: float) -> int:
        """That share of the way from the present to the finish."""
        now = self._run.encoding.shop.now_ticks
        return int(now + share * (best[MAKESPAN] - now))

    def _pace(self, temperature: float, heat: float, doubt: float, blur: float, span: int) -> Pace:
        return Pace(
            temperature,
            heat,
            doubt,
            blur,
            self.parameters.tries,
            max(16, min(span, self._size) // 4),
            span,
            self._size,
            0.0,
        )
