"""Simulated annealing: on one thread, or on several that each take a part of the list."""

import itertools
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NO_HOME, TARDINESS, Graph
from solver.kernels.workspace import new_graph
from solver.search.local.annealing.cooling import Cooling, Phase
from solver.search.local.annealing.sweeper import Sweeper
from solver.search.local.justifying import justified
from solver.search.local.protocol import ON_THE_LIST, LocalSearch, Rule, Task
from solver.search.local.resequencer import Resequencer
from solver.search.run import Run
from solver.search.solution import Solution
from solver.search.team import Team


class AnnealingParameters(NamedTuple):
    """The energy and the temperatures are in `CoolingParameters`."""

    searches: float = 0.48  # for each unit of `Run.relative_budget`
    warm_start: float = 0.5  # of the cooling, for a child or a plan that is to stay close
    round_effort: int = 1000  # positions between two looks at the clock, so that the temperature falls smoothly
    showing_seconds: float = 0.1
    kicks_each: float = 0.1  # the patience of the resequencing at its end, for each operation
    ties_share: float = 0.04  # of a search: its end, which breaks ties
    tie_rounds: int = 30  # at the bounds
    tie_rounds_without_clock: int = 4
    fitting_rounds: int = 20  # at most, for new work in a plan that keeps its order
    fitting_positions: int = 6000  # at most, in all those rounds
    shared_below: float = 0.15  # threads share one search where each has time for less than this part of one
    shortest_part: int = 100  # operations, for a thread in a shared search
    shared_round_effort: int = 150_000  # trials
    most_shared_tries: int = 20  # at one position


class Annealer(LocalSearch):
    supports = ON_THE_LIST | Rule.KEPT_TURNS
    first_solutions = "job orders"
    sees_requirements = True
    parameters = AnnealingParameters()

    def __init__(self, run: Run, team: Team) -> None:
        self._run, self._team, self._cooling, size = run, team, Cooling(run), run.encoding.size
        self._sweepers = [Sweeper(run) for _ in range(max(1, min(team.size, size // self.parameters.shortest_part)))]
        self._sweeps = max(1, min(self.parameters.round_effort // size, 4 * size))
        self._resequencer = Resequencer(run)

    @cached_property
    def _justifying_graph(self) -> Graph:
        return new_graph(self._run.encoding.routing, self._run.encoding.rules)

    @classmethod
    def suits(cls, run: Run) -> bool:
        return True

    @classmethod
    def is_exact(cls, run: Run) -> bool:
        return True

    @classmethod
    def population_size(cls, run: Run) -> int:
        return int(np.clip(cls._searches(run) ** 0.5, 2, 30))

    @classmethod
    def shared_searches(cls, run: Run) -> int:
        """Not in a re-plan, where two parts could together move too much."""
        return int(cls._searches(run) < cls.parameters.shared_below * run.threads and run.turns is None)

    @classmethod
    def _searches(cls, run: Run) -> float:
        """For all threads together."""
        return cls.parameters.searches * run.relative_budget

    def improve(self, start: Solution, task: Task) -> Solution:
        run = self._run
        first = 0.0 if task.is_first and run.turns is None else self.parameters.warm_start
        if run.turns is None and not run.encoding.is_large:
            start = justified(run, self._justifying_graph, start)
        return self.cool(start, task.id, first, run.local_search_seconds(self._searches(run)))

    def cool(self, start: Solution, task_id: int, first: float, seconds: float) -> Solution:
        """From that share of the cooling on."""
        run, cooling = self._run, self._cooling
        rng, progress = np.random.default_rng([run.seed, task_id]), run.progress_over(seconds)
        self._begin(start, task_id)
        published, moved_price = run.seconds, 1.0
        while (
            not (run.halted or run.bounds.met_by(self._leader.score))
            and (share := progress() / (1 - self.parameters.ties_share)) < 1
        ):
            phase = cooling.exploring(first + (1 - first) * share, self._leader.score, moved_price)
            self._round(phase, rng)
            if run.turns is not None:  # moves get dearer while they use up what is allowed
                moved_price = max(1.0, moved_price * (1.05 if self._sweepers[0].moved > 0.9 * run.most_moved else 0.95))
            if not run.generations and run.seconds - published > self.parameters.showing_seconds:
                self._publish(task_id)
                published = run.seconds
        explored = self._publish(task_id)
        # In a large shop, one stretch is not worth timing all the work again.
        resequenced = (
            explored if run.encoding.is_large else self._resequencer.improve(explored, rng, self.parameters.kicks_each)
        )
        if resequenced is not explored:
            self._begin(resequenced, task_id)
        self._settle(lambda: progress() < 1)
        solution = self._publish(task_id)
        run.settled |= run.bounds.met_by(solution.score) and not run.halted
        return solution

    def break_ties(self, start: Solution, task_id: int, seconds: float) -> None:
        """Among schedules no later than this one: finish sooner, move less, and change over less."""
        run, rounds, progress = self._run, itertools.count(1), self._run.progress_over(seconds)
        self._begin(start, task_id)
        self._settle(lambda: progress() < 0.8 if seconds else next(rounds) < self.parameters.tie_rounds_without_clock)
        run.settled |= run.bounds.met_by(self._publish(task_id).score) and not run.halted

    def fit_in(self, start: Solution) -> None:
        """A moment's search in which only new work moves."""
        run, sweeper = self._run, self._sweepers[0]
        if run.home is None or not (run.home == NO_HOME).any():
            return
        self._begin(start, 0)
        rounds = min(self.parameters.fitting_rounds, self.parameters.fitting_positions // run.encoding.size)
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
            pace=phase.pace._replace(
                tries=int(np.clip(self.parameters.shared_round_effort // size, 2, self.parameters.most_shared_tries))
            )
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
        while not run.halted and (rounds < self.parameters.tie_rounds if at_bounds else not rounds or has_time()):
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
