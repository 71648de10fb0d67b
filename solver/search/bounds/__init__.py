"""Lower bounds that are true under every rule: rules left out here only make the shop easier."""

import math
from dataclasses import dataclass, replace

import numpy as np

from solver.kernels.arrays import IS_PART, LATE_WEIGHT, MAKESPAN, MISSED, NEVER, TARDINESS, Reals, Routing, Score, Ticks
from solver.kernels.bounds.relaxations import price_machines, run_jobs_alone
from solver.kernels.workspace import new_graph
from solver.search.bounds.lateness import lateness_by_load
from solver.search.bounds.loads import work_by_option
from solver.search.bounds.makespan import makespan_by_load
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners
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


def pricing_rounds(routing: Routing) -> int:
    return min(1000, max(3, PRICING_EFFORT // len(routing.option_length)))


def with_lengths(encoding: Encoding, length: Ticks, setup: Ticks) -> Encoding:
    """Only for bounds. Options of operations that send nothing ahead, and are sent nothing, may change their order."""
    routing, courses = encoding.routing, encoding.rules.courses
    order = np.lexsort((length, owners(routing.option_first)))
    routing = routing._replace(
        option_length=length[order],
        option_machine=routing.option_machine[order],
        option_queue=routing.option_queue[order],
    )
    courses = courses._replace(setup=setup[order], manner=courses.manner[order])
    return replace(encoding, routing=routing, rules=encoding.rules._replace(courses=courses))


def lower_bounds(encoding: Encoding) -> Bounds:
    if encoding.has_trait(IS_PART):  # a part may be spared its setup
        setup = encoding.rules.courses.setup * np.repeat(encoding.rules.courses.lot[:-1] > 0, encoding.option_counts)
        encoding = with_lengths(encoding, encoding.routing.option_length - setup, encoding.rules.courses.setup - setup)
    routing, rules = encoding.routing, encoding.rules
    alone = new_graph(routing, rules)
    paths = Paths(encoding, alone)
    run_jobs_alone(routing, rules, alone)
    job_ends = encoding.job_ends(alone.end)
    late = np.where(rules.due == NEVER, 0, np.maximum(job_ends - rules.due, 0))

    prices, scratch, loads = np.ones((3, len(rules.machine_calendar)))
    by_work = routing._replace(option_length=work_by_option(encoding, routing.option_length))
    load_bound = price_machines(by_work, pricing_rounds(routing), prices, scratch, loads)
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
