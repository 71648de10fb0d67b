"""Annealing for shops with more work than one window holds: first solutions are built by rolling."""

import math

import numpy as np

from solver.kernels.arrays import NEVER, Reals
from solver.kernels.workspace import new_graph
from solver.search.local.annealing.annealer import Annealer
from solver.search.local.justifying import latest_starts
from solver.search.local.rolling.guide import Guide, for_finish, for_targets
from solver.search.local.rolling.targets import Targeter
from solver.search.local.rolling.window import Window
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.shift_time import ShiftTime
from solver.search.solution import Solution, better_of
from solver.search.team import ALONE, Team

# Operations in the window for each busy machine. Operators and tools tie the machines together, so less is better.
DEPTH, DEPTH_WITH_CREWS, SMALLEST_WINDOW = 17, 7, 60
FEWEST_WINDOWS, SHARED_FROM = 2.0, 3.0
# Seconds for each operation: the least that rolling needs, and where a second pass is as good as a longer one.
LEAST_EACH, AMPLE_EACH = 5e-5, 6e-3
# A short pass finds out what the shop can do. Each pass expects to win back a share of the idle time before it.
PILOT_SHARE, OPTIMISM = 0.12, (0.06, 0.14)
# The share of a climb that is left for annealing the whole list. It is half of that at so many windows.
POLISH, POLISH_WITH_CREWS, HALF_POLISH_WINDOWS = 0.6, 0.3, 4.0
POLISH_FROM = 0.45  # of the cooling


def _rolls(run: Run) -> int:
    """For all threads together."""
    each = round(math.sqrt(max(1.0, run.seconds_each / AMPLE_EACH / run.encoding.size)))
    return each * round(run.thread_seconds / run.seconds_each)


def _local_searches(run: Run) -> float:
    """A small shop has time for children too."""
    return max(_rolls(run), run.thread_seconds * (100 / run.encoding.size) ** 2)


def _window(run: Run, time: ShiftTime) -> tuple[int, float]:
    """Its size, and its depth."""
    span = time.of(np.array([run.bounds.makespan]))[0] - time.now
    busy_machines = max(1.0, float(time.work.sum()) / max(span, 1.0))
    depth = DEPTH_WITH_CREWS if len(run.encoding.rules.resources.requirement_pool) else DEPTH
    size = max(SMALLEST_WINDOW, int(depth * busy_machines))
    return size, size / busy_machines


class RollingSearch:
    def __init__(self, run: Run, priced_work: Reals, team: Team = ALONE) -> None:
        encoding, rules = run.encoding, run.encoding.rules
        self._run, self._team, self._time = run, team, ShiftTime(encoding)
        self._annealers = [Annealer(run, priced_work) for _ in range(team.size)]
        self._graph, (size, depth) = new_graph(encoding.routing, rules), _window(run, self._time)
        self._window, self._paths = (
            Window(run, team, self._time, priced_work, size, depth),
            Paths(encoding, self._graph),
        )
        dated = rules.weight[rules.due != NEVER].any()
        self._targeter = Targeter(run, self._time, self._paths, self._graph) if dated else None
        polish = POLISH_WITH_CREWS if len(rules.resources.requirement_pool) else POLISH
        self._polish_share = polish / (1 + (encoding.size / size / HALF_POLISH_WINDOWS) ** 2)

    @staticmethod
    def applies_to(run: Run) -> bool:
        in_time = run.generations or (run.time_limit or 0) > LEAST_EACH * run.encoding.size
        if not in_time or run.turns is not None:
            return False
        time = ShiftTime(run.encoding)
        return bool(np.count_nonzero(time.work) > FEWEST_WINDOWS * _window(run, time)[0])

    @staticmethod
    def population_size(run: Run) -> int:
        return max(2, _rolls(run))

    @staticmethod
    def shared_searches(run: Run) -> int:
        """0 where each thread rolls on its own: without a clock, or where the shop is small enough for children."""
        windows = run.encoding.size / _window(run, ShiftTime(run.encoding))[0]
        shared = (
            run.threads > 1 and not run.generations and windows >= SHARED_FROM and _local_searches(run) <= _rolls(run)
        )
        return _rolls(run) // run.threads if shared else 0

    def climb(self, start: Solution, workload_weight: float, task_id: int) -> Solution:
        run = self._run
        if task_id > self.population_size(run):
            return self._annealers[0].climb(start, workload_weight, task_id)
        seconds, best = run.local_search_seconds(_local_searches(run)), start
        rng, began, rolling = np.random.default_rng([run.seed, task_id, 1]), run.seconds, 1 - self._polish_share
        for number, share in enumerate((PILOT_SHARE * rolling, rolling)):
            if run.halted or (self._targeter and run.bounds.lateness_met_by(best.score)):
                break
            guide = self._guide(best, rng)
            best = self._window.roll(best, guide, run.seconds_left(began, share * seconds), task_id, number)
        return best if run.halted else self._polished(best, task_id, run.seconds_left(began, seconds))

    def _polished(self, solution: Solution, task_id: int, seconds: float) -> Solution:
        def polish(member: int) -> Solution:
            return self._annealers[member].cool(solution, task_id * self._team.size + member, POLISH_FROM, seconds)

        return better_of(*self._team.each(polish, range(self._team.size)))

    def _guide(self, solution: Solution, rng: np.random.Generator) -> Guide:
        run = self._run
        if self._targeter:
            return for_targets(
                run.encoding, self._time, self._paths, self._targeter.after(solution, rng.uniform(*OPTIMISM))
            )
        return for_finish(
            run.encoding, self._time, self._paths, solution, latest_starts(run.encoding, self._graph, solution)
        )
