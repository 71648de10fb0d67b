"""Lower bounds that are true under every rule: rules left out here only make the shop easier."""

import math
from dataclasses import dataclass

import numpy as np

from solver.kernels.arrays import LATE_WEIGHT, MAKESPAN, MISSED, NEVER, TARDINESS, Reals, Score
from solver.kernels.bounds.relaxations import price_machines, run_jobs_alone
from solver.kernels.workspace import new_graph
from solver.search.bounds.lateness import lateness_by_load
from solver.search.bounds.makespan import makespan_by_load
from solver.search.encoding import Encoding
from solver.search.paths import Paths

# A rough count of array entries to visit, which keeps the pricing to some tens of milliseconds.
PRICING_EFFORT = 20_000_000
ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class Bounds:
    makespan: int
    tardiness: float  # 0 where the goal is the makespan
    late_weight: float  # 0 unless the goal is late jobs
    prices: Reals  # [machines] what an hour of each is worth, with mean 1
    load_bound: float  # the makespan if work could be split freely

    @property
    def score(self) -> Score:
        return 0.0, self.late_weight * ROUNDING, self.tardiness * ROUNDING, float(self.makespan)

    def lateness_met_by(self, score: Score) -> bool:
        return score[LATE_WEIGHT] <= self.late_weight * ROUNDING and score[TARDINESS] <= self.tardiness * ROUNDING

    def met_by(self, score: Score) -> bool:
        return score[MISSED] == 0 and self.lateness_met_by(score) and score[MAKESPAN] <= self.makespan


def lower_bounds(encoding: Encoding) -> Bounds:
    routing, rules = encoding.routing, encoding.rules
    alone = new_graph(routing, rules)
    paths = Paths(encoding, alone)
    run_jobs_alone(routing, rules, alone)
    job_ends = encoding.job_ends(alone.end)
    late = np.where(rules.due == NEVER, 0, np.maximum(job_ends - rules.due, 0))

    prices, scratch, loads = np.ones((3, len(rules.machine_calendar)))
    rounds = min(1000, max(3, PRICING_EFFORT // len(routing.option_length)))
    load_bound = price_machines(routing, rounds, prices, scratch, loads)
    tail = (paths.work_left - paths.shortest).astype(np.int64)
    by_load = makespan_by_load(encoding, alone.start[:-1], tail)
    makespan = max(int(job_ends.max()), math.ceil(load_bound * (1 - 1e-9)), by_load, 0)
    if not rules.timed:
        # Some best schedule has every time on the grid that the lengths and waits share.
        grid = math.gcd(int(np.gcd.reduce(routing.option_length)), int(np.gcd.reduce(routing.arcs.wait))) or 1
        makespan = -(-makespan // grid) * grid
    tardiness = max(float(rules.weight @ late), lateness_by_load(encoding, paths, job_ends, makespan))
    late_weight = float(rules.weight[late > 0].sum()) if rules.counts_late_jobs else 0.0
    return Bounds(makespan, tardiness, late_weight, prices, load_bound)
