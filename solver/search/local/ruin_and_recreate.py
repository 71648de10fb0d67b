"""Ruin and recreate, for the makespan in shops with changeovers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import PINNED, Genes, Indices
from solver.kernels.rebuilding.queues import new_queues, new_worklist
from solver.kernels.rebuilding.search import Rebuilding, Ruin, begin_rebuilding, rebuild
from solver.kernels.rng import new_state
from solver.kernels.workspace import new_graph, ticks
from solver.search.encoding.flat import as_indices, owners
from solver.search.lists import time_list
from solver.search.local.protocol import ON_THE_GRAPH, LocalSearch, Task
from solver.search.run import Run
from solver.search.solution import Solution, better_of
from solver.search.team import Team


class RuinParameters(NamedTuple):
    """Temperatures and the margin are in typical lengths: those of an operation with its changeover."""

    ruin: Ruin = Ruin(most_strings=3, longest_string=3, related_share=0.7)
    hot: float = 0.3
    warm: float = 0.15  # for a child
    cold: float = 0.03
    workload_weight: float = 0.5  # the cost of a tick of work, in ticks past the target, for jobs of one operation
    margin: float = 0.05  # of the target before the best finish
    searches: float = 0.03  # for each unit of `Run.relative_budget`
    flow_share: float = 0.95  # whole jobs are moved where so many of their steps lead on in one order of the machines
    fewest_steps: float = 10.0  # for each operation, or the search is not tried
    operations_a_second: float = 3e7  # a step passes over all of them
    slice_effort: int = 100_000  # operations times steps: some milliseconds
    showing_seconds: float = 0.1


class RuinAndRecreate(LocalSearch):
    supports = ON_THE_GRAPH
    parameters = RuinParameters()

    def __init__(self, run: Run, team: Team) -> None:
        model = run.model.arrays
        self._run, self._timed = run, new_graph(run.encoding.routing, run.encoding.rules)
        self._graph, self._movable = new_graph(model.routing, model.rules), as_indices(np.flatnonzero(model.movable))
        self._as_whole = self._moves_with_its_job() & self._jobs_flow_one_way()

    @classmethod
    def suits(cls, run: Run) -> bool:
        encoding, parameters = run.encoding, cls.parameters
        steps = run.thread_seconds * parameters.operations_a_second / encoding.size
        has_time = steps >= parameters.fewest_steps * len(encoding.rules.due)
        return has_time and encoding.has_changeovers and run.only_makespan_is_left and run.model.arrays.movable.any()

    @classmethod
    def is_exact(cls, run: Run) -> bool:
        return run.model.is_exact and not run.encoding.has_requirements

    @classmethod
    def population_size(cls, run: Run) -> int:
        return int(np.clip((cls.parameters.searches * run.relative_budget) ** 0.5, 2, 30))

    def improve(self, start: Solution, task: Task) -> Solution:
        run, parameters, model = self._run, self.parameters, self._run.model.arrays
        progress = run.progress_over(run.local_search_seconds(parameters.searches * run.relative_budget))
        state, rng, size = self._begin(start), new_state(run.seed, task.id), run.encoding.size
        typical = max(1.0, state.queues.workload[0] / len(self._movable))
        weight = parameters.workload_weight * len(run.encoding.rules.due) / size
        hot, margin = parameters.hot if task.is_first else parameters.warm, 1 + int(parameters.margin * typical)
        steps = min(parameters.slice_effort // size + 1, 10 * size)
        best, shown, next_showing = start, state.best_finish[0], run.seconds
        while not (run.halted or run.bounds.met_by(best.score)) and (share := progress()) < 1:
            temperature = typical * hot * (parameters.cold / hot) ** share
            rebuild(rng, model, state, parameters.ruin, weight, margin, temperature, steps, run.halt)
            if state.best_finish[0] < shown and not run.generations and run.seconds >= next_showing:
                best, shown = better_of(best, self._offered(state, task)), state.best_finish[0]
                next_showing = run.seconds + parameters.showing_seconds
        return better_of(best, self._offered(state, task))

    def _begin(self, start: Solution) -> Rebuilding:
        model, routing, size = self._run.model, self._run.encoding.routing, self._run.encoding.size
        machines, operations = len(model.pace), np.arange(size)
        run_of = np.cumsum(~(self._as_whole & np.append(self._as_whole, False)[routing.job_previous[:-1]])) - 1
        first = np.searchsorted(run_of, np.arange(run_of[-1] + 2))
        # Whole jobs follow one another, so each begins in one piece.
        middle = np.bincount(run_of, start.start)[run_of] / np.diff(first)[run_of]
        sequence = routing.strand_of[np.lexsort((operations, middle))]
        time_list(model.relaxed, self._graph, Genes(sequence, start.genes.choice))
        state = Rebuilding(
            *(new_queues(size, machines) for _ in range(3)),
            best_finish=ticks(1),
            worklist=new_worklist(size),
            movable=self._movable,
            run_first=as_indices(first[run_of]),
            run_end=as_indices(first[run_of + 1]),
            removed=as_indices(operations),
            places=np.zeros((2, size), np.uint32),
        )
        begin_rebuilding(model.arrays, state, self._graph, np.full(machines, size, np.uint32))
        return state

    def _offered(self, state: Rebuilding, task: Task) -> Solution:
        run, routing, choice = self._run, self._run.model.arrays.routing, state.best.choice[:-1].copy()
        order = np.argsort(state.best.end[:-1] - routing.option_length[choice], kind="stable")
        solution = run.model.solution(self._timed, Genes(routing.strand_of[order], choice), run.home)
        run.best.offer(solution, task.id)
        return solution

    def _moves_with_its_job(self) -> NDArray[np.bool_]:
        """By operation. A job that has a pin, or arcs to other work, could close a cycle by following another."""
        encoding = self._run.encoding
        routing, strand = encoding.routing, encoding.routing.strand_of
        source, target = owners(routing.arcs.out_first), routing.arcs.target
        apart = routing.job_next[source] != target
        tied = np.concatenate((source[apart], target[apart], np.flatnonzero(encoding.rules.fixed.kind == PINNED)))
        whole: NDArray[np.bool_] = ~np.isin(strand, strand[tied]) & (self._run.model.arrays.movable[:-1] > 0)
        return whole

    def _jobs_flow_one_way(self) -> bool:
        routing = self._run.encoding.routing
        step = np.arange(self._run.encoding.size) - routing.strand_first[routing.strand_of]
        place = (step + 0.5) / np.diff(routing.strand_first)[routing.strand_of]
        machine: Indices = routing.option_machine
        stage = np.bincount(machine, place[owners(routing.option_first)]) / np.maximum(np.bincount(machine), 1)
        stage = stage[machine[routing.option_first[:-1]]]
        later = np.flatnonzero(step)
        return bool(len(later) and (stage[later] > stage[later - 1]).mean() >= self.parameters.flow_share)
