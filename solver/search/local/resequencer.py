"""Puts a stretch of one machine's work into a better order, with the rest of the shop taken as it is."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import ANY_TURN, NEVER, Genes, Graph, Ticks
from solver.kernels.resequencing.line import Line, resequence
from solver.kernels.rng import new_state
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import indices, new_graph
from solver.search.bounds.loads import worked_until
from solver.search.encoding.changeovers import changeover_matrix
from solver.search.encoding.flat import owners
from solver.search.run import Run
from solver.search.solution import Solution, better_of, solution_of

LONGEST_LINE = 80
# In mean weights: for each tick by which other work is held up, and by which the line ends.
HOLDING_UP, FINISHING = 3.0, 0.02


class Resequencer:
    def __init__(self, run: Run) -> None:
        self._run = run

    @cached_property
    def _graph(self) -> Graph:
        return new_graph(self._run.encoding.routing, self._run.encoding.rules)

    def improve(self, solution: Solution, rng: np.random.Generator, kicks_each: float) -> Solution:
        """One stretch, at random. `kicks_each` is the patience for each of its operations."""
        movable = np.flatnonzero(self._movable(solution))
        return self._improve_around(solution, rng.choice(movable), rng, kicks_each)[0] if len(movable) else solution

    def improve_all(self, solution: Solution, rng: np.random.Generator, kicks_each: float, seconds: float) -> Solution:
        """Stretches, until every operation has been in one, or the seconds are over, if any are given."""
        waiting, progress = self._movable(solution), self._run.progress_over(seconds)
        while waiting.any() and not self._run.halted and not (seconds and progress() >= 1):
            solution, done = self._improve_around(solution, rng.choice(np.flatnonzero(waiting)), rng, kicks_each)
            waiting[done] = False
        return solution

    def _movable(self, solution: Solution) -> NDArray[np.bool_]:
        routing, fixed = self._run.encoding.routing, self._run.encoding.rules.fixed
        queued = routing.option_queue[solution.genes.choice] == routing.option_machine[solution.genes.choice]
        queued &= self._run.encoding.rules.loads.capacity[routing.option_machine[solution.genes.choice]] == 0
        worthwhile = solution.changeover > 0 and self._run.encoding.has_changeovers and self._run.turns is None
        movable: NDArray[np.bool_] = queued & (fixed.turn[:-1] == ANY_TURN) & worthwhile
        return movable

    def _improve_around(
        self, solution: Solution, drawn: int, rng: np.random.Generator, kicks_each: float
    ) -> tuple[Solution, Ticks]:
        """Also returns the operations of the stretch."""
        run, encoding = self._run, self._run.encoding
        machine, before, own, after = self._stretch(solution, drawn)
        if len(own) < 3:
            return solution, np.append(own, drawn)
        line = self._line(solution, machine, np.array([before, *own, after]), rng)
        resequence(new_state(int(rng.integers(2**32))), line, int(kicks_each * len(own)), run.halt)
        start = solution.start.copy()
        start[own[line.best_order[1:-1] - 1]] = solution.start[own]
        genes = Genes(encoding.routing.strand_of[np.argsort(start, kind="stable")], solution.genes.choice)
        found = solution_of(
            encoding, self._graph, decode(encoding.routing, encoding.rules, self._graph, genes), run.home
        )
        return better_of(solution, found), own

    def _stretch(self, solution: Solution, drawn: int) -> tuple[int, int, Ticks, int]:
        """Around an operation: the machine, the operation before, those that may move, and the one after."""
        machines, nothing = self._run.encoding.routing.option_machine[solution.genes.choice], len(solution.start)
        movable = self._movable(solution)
        if not movable[drawn]:
            return 0, nothing, np.zeros(0, np.int64), nothing
        queue = np.flatnonzero((machines == machines[drawn]) & (solution.end > solution.start))
        queue = np.concatenate(([nothing], queue[np.argsort(solution.start[queue])], [nothing]))
        place, stops = int(np.argmax(queue == drawn)), np.flatnonzero(~np.append(movable, False)[queue])
        low, high = stops[stops < place][-1] + 1, stops[stops > place][0]
        first = max(low, min(place - LONGEST_LINE // 2, high - LONGEST_LINE))
        past = min(high, first + LONGEST_LINE)
        return int(machines[drawn]), int(queue[first - 1]), queue[first:past], int(queue[past])

    def _line(self, solution: Solution, machine: int, operations: Ticks, rng: np.random.Generator) -> Line:
        encoding, nothing, count = self._run.encoding, len(solution.start), len(operations)
        routing, rules, arcs = encoding.routing, encoding.rules, encoding.routing.arcs
        end, ready, due = np.append(solution.end, 0), np.zeros(nothing + 1, np.int64), np.full(nothing + 1, NEVER)
        np.maximum.at(ready, owners(arcs.into_first), end[arcs.source] + arcs.wait)
        np.minimum.at(due, owners(arcs.out_first), solution.start[arcs.target] - arcs.out_wait)
        counted = rules.weight[rules.due != NEVER]
        usual = float(counted.mean()) if counted.any() else 1.0
        weight, jobs = np.full(nothing + 1, HOLDING_UP * usual), routing.job_of[routing.last]
        last = routing.last[rules.due[jobs] <= due[routing.last]]
        due[last], weight[last] = rules.due[routing.job_of[last]], rules.weight[routing.job_of[last]]
        ready, due, weight, price = ready[operations], due[operations], weight[operations], np.zeros(count)
        ready[0], price[-1] = max(end[operations[0]], rules.fixed.machine_ready[machine]), FINISHING * usual
        length = np.append(routing.option_length[solution.genes.choice], 0)[operations]
        if operations[-1] != nothing:
            due[-1], weight[-1] = end[operations[-1]], HOLDING_UP * usual
        calendar = int(rules.machine_calendar[machine])
        ready, due = (worked_until(encoding, calendar, np.clip(own, 0, NEVER // 2)) for own in (ready, due))
        changeover = changeover_matrix(rules, machine, operations).astype(np.float64)
        # Which limit is best differs from shop to shop, so each line draws its own.
        most_added = changeover[:-1, 1:-1].mean() * 10 ** -rng.random()
        order = np.arange(count, dtype=np.uint32)
        return Line(
            changeover=changeover,
            ready=ready.astype(np.float64),
            length=length.astype(np.float64),
            due=due.astype(np.float64),
            weight=weight,
            price=price,
            most_added=float(most_added),
            order=order,
            best_order=order.copy(),
            spare=indices(count),
            end=np.zeros(count),
            link=np.zeros(count),
            cost_before=np.zeros(count + 1),
            slope_before=np.zeros(count + 1),
        )
