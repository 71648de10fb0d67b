"""GA-RRHC as published by Escamilla-Serna et al. (2022).

Every place in the population has its own random state, so the thread count cannot change the result.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Genes, Graph, Indices, Score
from solver.kernels.paper.hill_climb import Climber, climb_cells
from solver.kernels.paper.neighbourhood import Nursery, cross_pairs
from solver.kernels.paper.population import new_population, randomise_cells, select
from solver.kernels.rng import new_state
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_genes, new_graph
from solver.model.errors import ShopError
from solver.model.settings import PaperParameters
from solver.search.run import Run
from solver.search.solution import solution_of

# Two populations of two 32-bit strings make this 3.2 GB.
MOST_GENES = 200_000_000


class _Workspace(NamedTuple):
    graph: Graph
    nursery: Nursery
    climber: Climber


class PaperSearch:
    def __init__(self, run: Run, parameters: PaperParameters) -> None:
        cells, size = parameters.population, run.encoding.size
        if cells * size > MOST_GENES:
            raise ShopError(f"A population of {cells} is too large for this shop. Use {MOST_GENES // size} at most.")
        self._run, self._parameters = run, parameters
        self._routing, self._rules = run.encoding.routing, run.encoding.rules
        self._population, self._selected = new_population(cells, size), new_population(cells, size)
        self._states = np.array([new_state(run.seed, cell) for cell in range(cells + 1)])
        self._pairing = np.random.default_rng(run.seed)
        self._workspaces = [self._new_workspace() for _ in range(min(run.threads, cells))]
        self._pool = ThreadPoolExecutor(len(self._workspaces), "garrhc-search")
        # The first cell is made at once, so that even an early stop has a schedule to return.
        self._randomise(self._workspaces[0], np.zeros(1, np.uint32))
        self._report()

    def search(self) -> None:
        run, parameters = self._run, self._parameters
        elite_count = round(parameters.elite_share * parameters.population)
        others = np.arange(elite_count, parameters.population, dtype=np.uint32)
        with self._pool:
            self._populate()
            best, stagnant = self._report(), 0
            while not run.halted and run.generation < (run.generations or 0) and stagnant < parameters.stagnation:
                select(self._states[-1], self._population, self._ranking()[:elite_count], self._selected)
                self._population, self._selected = self._selected, self._population
                for _ in range(parameters.neighbours - 1):
                    self._share(self._cross, self._pairing.permutation(others))
                self._share(self._cross_and_climb, self._pairing.permutation(others), evenly=False)
                run.generation += 1
                leader = self._report()
                best, stagnant = (leader, 0) if leader < best else (best, stagnant + 1)

    def _new_workspace(self) -> _Workspace:
        size, parameters = self._run.encoding.size, self._parameters
        pile = np.zeros((parameters.restart_after, 4), np.int64)
        return _Workspace(
            new_graph(self._routing, self._rules),
            Nursery(new_genes(size), new_genes(size), np.zeros(len(self._routing.strand_first) - 1, np.uint8)),
            Climber(
                parameters.climb_steps,
                float(parameters.swap_rate),
                pile,
                new_genes(size),
                new_genes(size),
                new_graph(self._routing, self._rules),
            ),
        )

    def _populate(self) -> None:
        everyone = np.arange(self._parameters.population, dtype=np.uint32)
        self._share(self._randomise, everyone[1:])
        if origin := self._run.origin:
            self._population.sequences[0], self._population.choices[0] = origin.genes
            self._population.scores[0] = decode(self._routing, self._rules, self._workspaces[0].graph, origin.genes)

    def _share(self, task: Callable[[_Workspace, Indices], None], cells: Indices, *, evenly: bool = True) -> None:
        """Threads take pieces of whole pairs. Where the work is uneven, pieces shrink, so that all end together."""
        pieces: list[Indices] = []
        threads = len(self._workspaces)
        while len(cells):
            parts = max(1, threads - len(pieces)) if evenly else 1 + 1.4 * (threads - 1)
            size = 2 * max(2, math.ceil(len(cells) / 2 / parts))
            pieces.append(cells[:size])
            cells = cells[size:]
        remaining = iter(pieces)

        def work(space: _Workspace) -> None:
            for piece in remaining:
                task(space, piece)

        futures = [self._pool.submit(work, space) for space in self._workspaces[1 : len(pieces)]]
        work(self._workspaces[0])
        for future in futures:
            future.result()

    def _randomise(self, space: _Workspace, cells: Indices) -> None:
        halt = self._run.halt
        randomise_cells(self._routing, self._rules, space.graph, self._population, self._states, cells, halt)

    def _cross(self, space: _Workspace, cells: Indices) -> None:
        pairs = cells[: len(cells) // 2 * 2].reshape(-1, 2)
        rate, halt = float(self._parameters.mutation_rate), self._run.halt
        cross_pairs(
            self._routing, self._rules, space.graph, space.nursery, self._population, self._states, pairs, rate, halt
        )

    def _cross_and_climb(self, space: _Workspace, cells: Indices) -> None:
        """After the last crossing a cell needs no other, so no thread has to wait between the two."""
        self._cross(space, cells)
        halt = self._run.halt
        climb_cells(self._routing, self._rules, space.graph, space.climber, self._population, self._states, cells, halt)

    def _ranking(self) -> Indices:
        return np.lexsort(self._population.scores.T[::-1]).astype(np.uint32)

    def _report(self) -> Score:
        """Publish the leading cell and the population's mean; return the leader's score."""
        run, population, graph = self._run, self._population, self._workspaces[0].graph
        leader = self._ranking()[0]
        score = decode(
            self._routing, self._rules, graph, Genes(population.sequences[leader], population.choices[leader])
        )
        if run.best.solution is None or score <= run.best.solution.score:
            run.best.offer(solution_of(run.encoding, graph, score, run.home), run.generation)
        made = population.scores[np.isfinite(population.scores[:, 0])]
        run.population_mean = run.goal_of(tuple(made.mean(axis=0)))
        return score
