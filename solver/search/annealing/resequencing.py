"""Puts a stretch of one machine's work into a better order, with the rest of the shop taken as it is."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.kernels.arrays import ANY_TURN, NEVER, Genes, Graph, Ticks
from solver.kernels.chance import new_state
from solver.kernels.changeovers.line import Line, resequence
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import indices, new_graph
from solver.search.bounds.loads import worked_until
from solver.search.cell import Cell, better_of, cell_of
from solver.search.encoding.changeovers import changeover_matrix
from solver.search.encoding.flat import owners
from solver.search.run import Run

LONGEST_LINE = 80
# In mean weights: for each tick by which other work is held up, and by which the line ends.
HOLDING_UP, FINISHING = 3.0, 0.02


class Resequencer:
    def __init__(self, run: Run) -> None:
        self._run = run

    @cached_property
    def _graph(self) -> Graph:
        return new_graph(self._run.encoding.routing, self._run.encoding.rules)

    def improve(self, cell: Cell, chance: np.random.Generator, kicks_each: float) -> Cell:
        """One stretch, at random. `kicks_each` is the patience for each of its operations."""
        movable = np.flatnonzero(self._movable(cell))
        return self._improve_around(cell, chance.choice(movable), chance, kicks_each)[0] if len(movable) else cell

    def improve_all(self, cell: Cell, chance: np.random.Generator, kicks_each: float, seconds: float) -> Cell:
        """Stretches, until every operation has been in one, or the seconds are over, if any are given."""
        waiting, progress = self._movable(cell), self._run.progress_over(seconds)
        while waiting.any() and not self._run.halted and not (seconds and progress() >= 1):
            cell, done = self._improve_around(cell, chance.choice(np.flatnonzero(waiting)), chance, kicks_each)
            waiting[done] = False
        return cell

    def _movable(self, cell: Cell) -> NDArray[np.bool_]:
        routing, fixed = self._run.encoding.routing, self._run.encoding.rules.fixed
        queued = routing.option_queue[cell.genes.choice] == routing.option_machine[cell.genes.choice]
        worthwhile = cell.changeover > 0 and self._run.turns is None
        movable: NDArray[np.bool_] = queued & (fixed.turn[:-1] == ANY_TURN) & worthwhile
        return movable

    def _improve_around(
        self, cell: Cell, drawn: int, chance: np.random.Generator, kicks_each: float
    ) -> tuple[Cell, Ticks]:
        """Also returns the operations of the stretch."""
        run, encoding = self._run, self._run.encoding
        machine, before, own, after = self._stretch(cell, drawn)
        if len(own) < 3:
            return cell, np.append(own, drawn)
        line = self._line(cell, machine, np.array([before, *own, after]), chance)
        resequence(new_state(int(chance.integers(2**32))), line, int(kicks_each * len(own)), run.halt)
        start = cell.start.copy()
        start[own[line.best_order[1:-1] - 1]] = cell.start[own]
        genes = Genes(encoding.routing.strand_of[np.argsort(start, kind="stable")], cell.genes.choice)
        found = cell_of(encoding, self._graph, decode(encoding.routing, encoding.rules, self._graph, genes), run.home)
        return better_of(cell, found), own

    def _stretch(self, cell: Cell, drawn: int) -> tuple[int, int, Ticks, int]:
        """Around an operation: the machine, the operation before, those that may move, and the one after."""
        machines, nothing = self._run.encoding.routing.option_machine[cell.genes.choice], len(cell.start)
        movable = self._movable(cell)
        if not movable[drawn]:
            return 0, nothing, np.zeros(0, np.int64), nothing
        queue = np.flatnonzero((machines == machines[drawn]) & (cell.end > cell.start))
        queue = np.concatenate(([nothing], queue[np.argsort(cell.start[queue])], [nothing]))
        place, stops = int(np.argmax(queue == drawn)), np.flatnonzero(~np.append(movable, False)[queue])
        low, high = stops[stops < place][-1] + 1, stops[stops > place][0]
        first = max(low, min(place - LONGEST_LINE // 2, high - LONGEST_LINE))
        past = min(high, first + LONGEST_LINE)
        return int(machines[drawn]), int(queue[first - 1]), queue[first:past], int(queue[past])

    def _line(self, cell: Cell, machine: int, operations: Ticks, chance: np.random.Generator) -> Line:
        encoding, nothing, count = self._run.encoding, len(cell.start), len(operations)
        routing, rules, arcs = encoding.routing, encoding.rules, encoding.routing.arcs
        end, ready, due = np.append(cell.end, 0), np.zeros(nothing + 1, np.int64), np.full(nothing + 1, NEVER)
        np.maximum.at(ready, owners(arcs.into_first), end[arcs.source] + arcs.wait)
        np.minimum.at(due, owners(arcs.out_first), cell.start[arcs.target] - arcs.out_wait)
        counted = rules.weight[rules.due != NEVER]
        usual = float(counted.mean()) if counted.any() else 1.0
        weight, jobs = np.full(nothing + 1, HOLDING_UP * usual), routing.job_of[routing.last]
        last = routing.last[rules.due[jobs] <= due[routing.last]]
        due[last], weight[last] = rules.due[routing.job_of[last]], rules.weight[routing.job_of[last]]
        ready, due, weight, price = ready[operations], due[operations], weight[operations], np.zeros(count)
        ready[0], price[-1] = max(end[operations[0]], rules.fixed.machine_ready[machine]), FINISHING * usual
        length = np.append(routing.option_length[cell.genes.choice], 0)[operations]
        if operations[-1] != nothing:
            due[-1], weight[-1] = end[operations[-1]], HOLDING_UP * usual
        calendar = int(rules.machine_calendar[machine])
        ready, due = (worked_until(encoding, calendar, np.clip(own, 0, NEVER // 2)) for own in (ready, due))
        changeover = changeover_matrix(rules, machine, operations).astype(np.float64)
        # Which limit is best differs from shop to shop, so each line draws its own.
        most_added = changeover[:-1, 1:-1].mean() * 10 ** -chance.random()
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
