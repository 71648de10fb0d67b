"""GA-RRHC+: the local searches that suit the shop race, and the winner's population evolves. See docs/methods.md."""

import itertools
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.kernels.workspace import new_graph
from solver.search.evolution.evolving import Evolution
from solver.search.local.annealing.annealer import Annealer
from solver.search.local.choosing import GRAPH_SEARCHES, Kind, contenders
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.solution import Incumbent
from solver.search.starts import GreedyStarts
from solver.search.team import ALONE, Team

POLL_SECONDS = 0.005


class PlusParameters(NamedTuple):
    """Shares are of the time limit."""

    heat_share: float = 0.04  # for each contender in a race
    shortest_heat: float = 0.02  # seconds; a shorter one would tell nothing
    shortest_heat_each: float = 5e-5  # the same, for each operation
    polish_share: float = 0.08  # for annealing the result of a search that does not see every rule
    polish_from: float = 0.7  # of the cooling
    refine_from: float = 0.5  # the same, once lots have been split
    ties_share: float = 0.015  # for breaking ties in the result of one that does
    least_share_to_go_on: float = 0.3  # to choose anew, once only the makespan is left to work on


class PlusSearch:
    parameters = PlusParameters()

    def __init__(self, run: Run) -> None:
        graph = new_graph(run.encoding.routing, run.encoding.rules)
        self._run, self._starts, self._task_ids = run, GreedyStarts(run, Paths(run.encoding, graph)), itertools.count(1)
        if run.turns is None:
            run.best.offer(self._starts.first(graph), 0)

    def search(self) -> None:
        run = self._run
        if run.origin and run.turns is not None:
            # `close` goes on from what `order` finds, and so is never worse.
            Annealer(replace(run, most_moved=0), ALONE).fit_in(run.origin)
            run.origin = run.leader
        if not run.most_moved or run.is_over:
            return
        with ThreadPoolExecutor(run.threads, "garrhc-search") as pool:
            if run.refines:
                self._finish(pool, self.parameters.refine_from)
            elif run.generations:
                Evolution(run, contenders(run), self._starts, self._task_ids).in_step(pool, lambda: contenders(run))
                self._finish(pool, None)
            elif (kind := self._against_the_clock(pool)) in GRAPH_SEARCHES or run.is_at_bounds:
                self._finish(pool, None if kind.is_exact(run) or run.is_at_bounds else self.parameters.polish_from)

    def _against_the_clock(self, pool: Executor) -> Kind:
        """Returns the local search that had the last turn."""
        run = self._run
        while True:
            kinds = contenders(run)
            for_lateness = not run.only_makespan_is_left

            kind = self._race(pool, kinds)
            goal_has_changed = partial(self._goal_has_changed, kind, for_lateness=for_lateness)
            seconds = (1 - self._finishing_share(kind)) * (run.time_limit or 0) - run.seconds
            self._evolve(pool, kind, run.stage(seconds, run.best), goal_has_changed)
            if run.halted or run.is_at_bounds or not goal_has_changed():
                return kind

    def _finishing_share(self, kind: Kind) -> float:
        """The list searches break ties themselves."""
        if kind not in GRAPH_SEARCHES:
            return 0.0
        return (
            self.parameters.ties_share * self._has_ties() if kind.is_exact(self._run) else self.parameters.polish_share
        )

    def _goal_has_changed(self, kind: Kind, *, for_lateness: bool) -> bool:
        """No job need be late any more. A list search can go on to the makespan itself, and does so near the end."""
        run = self._run
        in_time = 1 - run.fraction > self.parameters.least_share_to_go_on
        return for_lateness and run.only_makespan_is_left and (in_time or kind in GRAPH_SEARCHES)

    def _race(self, pool: Executor, kinds: list[Kind]) -> Kind:
        """Each has a short run of its own. Where they tie, or there is no time for that, the first wins."""
        run, parameters = self._run, self.parameters
        seconds = parameters.heat_share * (run.time_limit or 0)
        too_short = seconds < max(parameters.shortest_heat, parameters.shortest_heat_each * run.encoding.size)
        if len(kinds) == 1 or too_short:
            return kinds[0]
        results = {kind: Incumbent(run.best) for kind in kinds}
        for kind, result in results.items():
            self._evolve(pool, kind, run.stage(seconds, result), lambda: False)
        run.goes_on = True
        run.remodel()
        return min(kinds, key=lambda kind: results[kind].leader.score)

    def _evolve(self, pool: Executor, kind: Kind, stage: Run, ends_early: Callable[[], bool]) -> None:
        run = self._run
        if not (run.halted or run.is_at_bounds or ends_early()):
            evolution = Evolution(stage, [kind], self._starts, self._task_ids)
            self._keep_time(
                pool, stage, lambda: evolution.against_the_clock(pool), lambda: run.is_at_bounds or ends_early()
            )

    def _keep_time(self, pool: Executor, stage: Run, work: Callable[[], None], ends_early: Callable[[], bool]) -> None:
        """Halts the stage when its time or the run's is over. The work gets a thread, and the pool has the others."""
        run, generation, working = self._run, self._run.generation, pool.submit(work)
        while not wait([working], POLL_SECONDS).done:
            if run.halted or stage.fraction >= 1 or ends_early():
                stage.stop()
            run.generation, run.population_mean = generation + stage.generation, stage.population_mean
        working.result()
        run.settled |= stage.settled

    def _has_ties(self) -> bool:
        """Whether schedules that are equal by the goal can still differ in what counts after it."""
        run = self._run
        return run.encoding.has_dues or run.encoding.has_changeovers or run.home is not None

    def _finish(self, pool: Executor, cooling_from: float | None) -> None:
        """Anneal the best solution under all the rules from that share of the cooling on, or only break its ties."""
        run, start, polish = self._run, self._run.leader, cooling_from is not None
        if run.is_over or not (polish or self._has_ties()):
            return
        seconds = 0.0 if run.generations else max(1e-3, (run.time_limit or 0) - run.seconds)
        team = Team(run.threads, pool) if polish else ALONE

        def finish(task_id: int) -> None:
            annealer = Annealer(run, ALONE)
            if cooling_from is not None:
                annealer.cool(start, task_id, cooling_from, seconds)
            else:
                annealer.break_ties(start, task_id, seconds)

        team.each(finish, list(itertools.islice(self._task_ids, team.size)))
