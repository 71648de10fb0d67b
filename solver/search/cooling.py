"""What the annealer presses on, how hot, and with which moves, as a climb goes on."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import FREE, LATE_WEIGHT, MAKESPAN, NEVER, Reals, Score
from solver.kernels.lateness.anneal import Pace
from solver.kernels.lateness.energy import Energy
from solver.kernels.lateness.proposals import Mix
from solver.search.run import Run

T = dict(
    hot=0.25,
    cold=0.025,
    fore=0.97,
    pclimbs=0.25,
    reach=8,
    fewest=0.02,
    phot=0.12,
    pcold=0.02,
    pchild=0.7,
    hope=0.2,
    byjobs=0.7,
    jsteps=10,
    jeffort=3e5,
    swaps=0.4,
    runs=0.3,
    added=0.1,
    addspread=10,
    finishing=0.02,
    kicks=1,
    lpop=12,
    caution=2.0,
    gain=0.3,
    pop=20,
    ils=30,
    patience=30,
    tenure=5,
    depth=3,
    tol=0.003,
    spread=0.7,
    tabu=1,
    mutate=0.3,
    mhot=0.5,
    mcold=0.01,
    heat=0.2,
    doubt=1.0,
    blur=0.5,
    tries=6,
    span=10,
    work=0.5,
    change=0.3,
    flow=0.005,
    jobs=0.02,
    crews=0.3,
    other=0.5,
    exch=0.3,
    pure=0.5,
    levels=4,
    recuts=12,
    target=0.95,
    crew=0.0,
    child=0.5,
    polish=0.0,
    pspan=4,
    mflow=0.02,
    climbs=3,
    stride=0.25,
    moved=0.3,
    chot=0.5,
    whole=400,
    shared=1.0,
    latejob=20,
    greedy=0.05,
)
MISS_COST = 30.0
# So costly that no gain elsewhere makes up for a tick of it.
FORBIDDING = 1e6


class Phase(NamedTuple):
    energy: Energy
    pace: Pace
    mix: Mix


class Cooling:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        encoding, rules = run.encoding, run.encoding.rules
        self._run, self._size = run, encoding.size
        lengths = encoding.shortest[(encoding.shortest > 0) & (rules.fixed.kind == FREE)]
        weights = rules.weight[(rules.due != NEVER) & (rules.weight > 0)]
        self._stretch = float(encoding.stretch[rules.machine_calendar].mean())
        # On the clock.
        self._length = (float(lengths.mean()) if len(lengths) else 1.0) * self._stretch
        self._weight = float(weights.mean()) if len(weights) else 1.0
        self._work_cost, self._no_cost = T["work"] * self._stretch * priced_work, np.zeros(len(priced_work))
        machines = np.count_nonzero(np.diff(encoding.routing.queue_first[: len(rules.machine_calendar) + 1]))
        self.span = self._size if self._size <= T["whole"] else int(max(100, T["span"] * machines))
        self._moved_cost = self._length * (0.02 if run.turns is None else T["moved"])
        self._mix = Mix(
            jobs=T["jobs"],
            crews=T["crews"],
            other_machine=T["other"],
            exchanges=T["exch"],
            only_seeds_pass=1.0 if run.turns is not None else 0.1 if len(rules.crews.hold_pool) else T["pure"],
            forecasts=T["fore"],
            reach_levels=int(T["levels"] if machines > 3 else 7),
            recuts=int(T["recuts"]),
        )

    def exploring(self, share: float, best: Score, moved_price: float = 1.0) -> Phase:
        """From 0 when hot to 1 when cold."""
        energy = Energy(
            tardiness=1 / self._weight,
            late_job=0.0,
            near_miss=5 * self._length,
            overrun=0.0,
            target=0,
            flow=T["flow"],
            crew_time=0.0,
            changeover=T["change"] * self._stretch,
            miss=MISS_COST,
            moved=self._moved_cost * moved_price if self._run.home is not None else 0.0,
            caution=T["caution"] / self._length,
            most_gain=T["gain"] * self._length,
            option_cost=self._work_cost,
        )
        hot, cold = T["hot"], T["cold"]
        if self._run.bounds.lateness_met_by(best):
            # Pressing on every job that ends near the finish is far smoother than pressing on the last one.
            now = self._run.encoding.shop.now_ticks
            target = int(now + T["target"] * (best[MAKESPAN] - now))
            energy = energy._replace(
                tardiness=3 / self._weight, overrun=1.0, target=target, flow=T["mflow"], crew_time=T["crew"]
            )
            hot, cold = T["mhot"], T["mcold"]
        elif best[LATE_WEIGHT]:
            energy = energy._replace(tardiness=0.1 / self._weight, late_job=T["latejob"] * self._length / self._weight)
        span = self.span * (int(T["pspan"]) if share > 1 - T["polish"] else 1)
        return Phase(
            energy,
            self._pace(
                self._length * hot * (cold / hot) ** share, T["heat"], T["doubt"], T["blur"] * self._length, span
            ),
            self._mix,
        )

    def settling(self, best: Score, *, presses_finish: bool) -> Phase:
        """Among schedules no later than the best: finish sooner, move less, and change over less."""
        makespan, now = best[MAKESPAN], self._run.encoding.shop.now_ticks
        energy = Energy(
            tardiness=FORBIDDING / self._weight,
            late_job=FORBIDDING**1.5 / self._weight if self._run.encoding.rules.counts_late_jobs else 0.0,
            near_miss=1.0,
            overrun=30 / self._length if presses_finish else FORBIDDING / 1000,
            target=int(now + 0.98 * (makespan - now) if presses_finish else makespan),
            flow=0.0,
            crew_time=0.0,
            changeover=3 * self._stretch / self._length,
            miss=FORBIDDING**2,
            moved=3.0,
            caution=1.0,
            most_gain=0.0,
            option_cost=self._no_cost,
        )
        return Phase(energy, self._pace(0.15, 0.0, np.inf, 1.0, max(self.span, 4000)), self._mix)

    def _pace(self, temperature: float, heat: float, doubt: float, blur: float, span: int) -> Pace:
        stride = max(16, int(min(span, self._size) * T["stride"]))
        return Pace(float(temperature), float(heat), float(doubt), float(blur), int(T["tries"]), stride, span)
