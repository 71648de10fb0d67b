"""A climb by annealing: on one thread, or on several that each take a part of the list."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver.kernels.arrays import MAKESPAN, NO_HOME, TARDINESS, Graph, Reals
from solver.kernels.workspace import new_graph
from solver.search.local.annealing.cooling import Cooling, Phase
from solver.search.local.annealing.resequencing import Resequencer
from solver.search.local.annealing.sweeper import Sweeper
from solver.search.local.justifying import justified
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.team import ALONE, Team

# Positions to pass between two looks at the clock: some milliseconds, so that the temperature falls smoothly.
ROUND_EFFORT = 1000
PUBLISHING_SECONDS = 0.1
WARM_START = 0.5  # of the cooling, for a child or a plan that is to stay close
KICKS_EACH = 0.1
# The end of a climb: its share, and its rounds at the bounds and after another kind of climb.
SETTLING_SHARE, SETTLING_ROUNDS_AT_BOUNDS, BRIEF_SETTLING_ROUNDS = 0.04, 30, 2
TIES_FROM = 0.9  # of the time
MOST_FITTING_ROUNDS, FITTING_POSITIONS = 20, 6000
# Threads share a climb where each has time for less than this part of one. They then try more at each position.
SHARED_BELOW, SHORTEST_PART, MOST_SHARED_TRIES, SHARED_ROUND_EFFORT = 0.15, 100, 20, 150_000


def _local_searches(run: Run) -> float:
    """For all threads together."""
    return 3 * run.thread_seconds * (100 / run.encoding.size) ** 2


class Annealer:
    def __init__(self, run: Run, priced_work: Reals, team: Team = ALONE) -> None:
        self._run, self._team, self._cooling = run, team, Cooling(run, priced_work)
        threads = min(team.size, run.encoding.size // SHORTEST_PART)
        self._sweepers = [Sweeper(run) for _ in range(max(1, threads))]
        self._sweeps = max(1, min(ROUND_EFFORT // run.encoding.size, 4 * run.encoding.size))
        self._resequencer = Resequencer(run)
        self._ties_broken: tuple[float, ...] = ()

    @cached_property
    def _justifying_graph(self) -> Graph:
        return new_graph(self._run.encoding.routing, self._run.encoding.rules)

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(_local_searches(run) ** 0.5, 2, 30))

    @staticmethod
    def shared_searches(run: Run) -> int:
        """A shared climb depends on how the threads run, and two parts could together move too much."""
        return int(_local_searches(run) < SHARED_BELOW * run.threads and not run.generations and run.turns is None)

    def climb(self, start: Solution, _workload_weight: float, task_id: int) -> Solution:
        is_warm = self._run.turns is not None or task_id > self.population_size(self._run)
        if self._run.turns is None and not self._run.encoding.is_large:
            start = justified(self._run, self._justifying_graph, start)
        return self.cool(
            start, task_id, WARM_START if is_warm else 0.0, self._run.local_search_seconds(_local_searches(self._run))
        )

    def cool(self, start: Solution, task_id: int, first: float, seconds: float) -> Solution:
        """From that share of the cooling on."""
        run, cooling = self._run, self._cooling
        rng, progress = np.random.default_rng([run.seed, task_id]), run.progress_over(seconds)
        self._begin(start, task_id)
        published, moved_price = run.seconds, 1.0
        while (
            not (run.halted or run.bounds.met_by(self._leader.score))
            and (share := progress() / (1 - SETTLING_SHARE)) < 1
        ):
            phase = cooling.exploring(first + (1 - first) * share, self._leader.score, moved_price)
            self._round(phase, rng)
            if run.turns is not None:  # moves get dearer while they use up what is allowed
                moved_price = max(1.0, moved_price * (1.05 if self._sweepers[0].moved > 0.9 * run.most_moved else 0.95))
            if not run.generations and run.seconds - published > PUBLISHING_SECONDS:
                self._publish(task_id)
                published = run.seconds
        explored = self._publish(task_id)
        # In a large shop, one stretch is not worth timing all the work again.
        resequenced = explored if run.encoding.is_large else self._resequencer.improve(explored, rng, KICKS_EACH)
        if resequenced is not explored:
            self._begin(resequenced, task_id)
        self._settle(lambda: progress() < 1)
        solution = self._publish(task_id)
        run.settled |= run.bounds.met_by(solution.score) and not run.halted
        return solution

    def break_ties(self, solution: Solution, task_id: int) -> Solution:
        """After a climb that minds only lateness. Against the clock, only the best schedule is worth it."""
        run = self._run
        run.best.offer(solution, task_id)
        if run.bounds.lateness_met_by(solution.score):
            return self.climb(solution, 0.0, task_id)
        if run.generations:
            return self._settle_briefly(solution, task_id)
        if run.fraction > TIES_FROM and (best := run.best.solution) and best.score[:MAKESPAN] != self._ties_broken:
            self._ties_broken = self._settle_briefly(best, task_id).score[:MAKESPAN]
        return solution

    def _settle_briefly(self, start: Solution, task_id: int) -> Solution:
        self._begin(start, task_id)
        rounds = iter(range(BRIEF_SETTLING_ROUNDS - 1))
        self._settle(lambda: next(rounds, None) is not None)
        return self._publish(task_id)

    def fit_in(self, start: Solution) -> None:
        """A moment's search in which only new work moves."""
        run, sweeper = self._run, self._sweepers[0]
        if run.home is None or not (run.home == NO_HOME).any():
            return
        self._begin(start, 0)
        rounds = min(MOST_FITTING_ROUNDS, FITTING_POSITIONS // run.encoding.size)
        for done in range(rounds):
            self._sweep_alone(sweeper, self._cooling.exploring(0.5 + 0.5 * done / rounds, sweeper.score))
        self._publish(0)

    @property
    def _leader(self) -> Sweeper:
        return min(self._sweepers, key=lambda sweeper: sweeper.key)

    def _begin(self, start: Solution, task_id: int) -> None:
        for number, sweeper in enumerate(self._sweepers):
            sweeper.begin(start, self._cooling.exploring(0.0, start.score), self._run.seed, task_id, number)

    def _sweep_alone(self, sweeper: Sweeper, phase: Phase) -> None:
        sweeper.sweep(phase, (0, self._run.encoding.size), self._sweeps, self._run.halt, sorting=True)

    def _round(self, phase: Phase, rng: np.random.Generator) -> None:
        """The parts lie anew each round, and the round ends when the first thread is through."""
        (first, *others), size = self._sweepers, self._run.encoding.size
        if not others:
            self._sweep_alone(first, phase)
            return
        first.sort(phase)
        for other in others:
            other.take(first.present)
        cuts = ((np.arange(len(others) + 1) + rng.random()) * size / (len(others) + 1)).astype(int).tolist()
        parts = [[(begin, end)] for begin, end in zip(cuts, [*cuts[1:], size], strict=True)]
        parts[-1].insert(0, (0, cuts[0]))
        over = self._run.round_over
        over[0] = 0
        over |= self._run.halt
        phase = phase._replace(
            pace=phase.pace._replace(tries=int(np.clip(SHARED_ROUND_EFFORT // size, 2, MOST_SHARED_TRIES)))
        )

        def sweep(member: int) -> None:
            for part in parts[member]:
                self._sweepers[member].sweep(phase, part, 1, over, sorting=False)
            over[0] = 1

        self._team.each(sweep, range(len(parts)))
        for other, own in zip(others, parts[1:], strict=True):
            for part in own:
                first.take_part(other.present, part)

    def _settle(self, has_time: Callable[[], bool]) -> None:
        run, leader, rounds = self._run, self._leader, 0
        at_bounds = run.bounds.met_by(leader.score)
        while not run.halted and (rounds < SETTLING_ROUNDS_AT_BOUNDS if at_bounds else not rounds or has_time()):
            *_, moved, changeover = leader.key
            if at_bounds and not (moved or changeover):
                return
            presses_finish = leader.score[TARDINESS] > 0 and not at_bounds and rounds % 2 == 0
            leader.take(leader.record)
            self._sweep_alone(leader, self._cooling.settling(leader.score, presses_finish=presses_finish))
            rounds += 1

    def _publish(self, task_id: int) -> Solution:
        solution = self._leader.best_solution()
        self._run.best.offer(solution, task_id)
        return solution
