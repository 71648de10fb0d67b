"""One thread's tabu search, run in slices so that a long climb shows its gains."""

import numpy as np

from solver.kernels.arrays import Reals
from solver.kernels.rng import new_state
from solver.kernels.tabu.makespan import begin_search, climb
from solver.kernels.tabu.memory import new_tabu
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_graph
from solver.search.run import Run
from solver.search.solution import Solution, solution_of

# Operations times steps: some tens of milliseconds.
SLICE_EFFORT = 20_000_000
LONG_BANS_UP_TO = 400  # operations


class MakespanTabuSearch:
    def __init__(self, run: Run, priced_work: Reals) -> None:
        routing, size = run.encoding.routing, run.encoding.size
        self._run, self._priced_work = run, priced_work
        self._graph, self._decoded = (new_graph(routing, run.encoding.rules) for _ in range(2))
        # Few climbs fit into the time on a large shop, and then one long one beats several from children.
        self._patience = 200 + int(size * np.clip(4 * run.relative_budget**0.25, max(6, size / 100), 40))
        self._tabu = new_tabu(size, len(priced_work))

    @staticmethod
    def population_size(run: Run) -> int:
        return int(np.clip(4.5 * run.relative_budget**0.4, 2, min(100, 3 * run.encoding.size)))

    def climb(self, start: Solution, workload_weight: float, task_id: int) -> Solution:
        run, tabu = self._run, self._tabu
        routing, state, steps = (run.encoding.routing, new_state(run.seed, task_id), SLICE_EFFORT // run.encoding.size)
        np.multiply(self._priced_work, workload_weight, out=tabu.option_cost)
        # A large shop has so many critical paths that it seldom cycles, and long bans only shake it up.
        # Some climbs keep them, for the large shop that has few.
        tabu.tenure_scale[0] = (
            1.0 if task_id % 5 == 0 else float(np.clip((LONG_BANS_UP_TO / run.encoding.size) ** 1.25, 0.05, 1))
        )
        begin_search(routing, self._graph, tabu, start.genes)
        while True:
            over = climb(state, routing, self._graph, tabu, steps, self._patience, run.bounds.makespan, run.halt)
            solution = solution_of(
                run.encoding, self._decoded, decode(routing, run.encoding.rules, self._decoded, tabu.best), run.home
            )
            run.best.offer(solution, task_id)
            if over:
                return solution
