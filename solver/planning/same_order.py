"""Timing the rest of a plan again, in its own order, round one operation that has moved."""

from collections.abc import Sequence

import numpy as np

from solver.kernels.arrays import FLOOR_RULES, MISSED, Genes, Graph, Indices, Score
from solver.model.schedule import Placement
from solver.search.encoding import Encoding
from solver.search.encoding.planned import plan_of
from solver.search.lists import leaders_ahead, prefer_teams_of, time_keeping, time_list, time_with_loads


class SameOrder:
    def __init__(self, encoding: Encoding, placements: Sequence[Placement], choice: Indices, moved: int) -> None:
        self.units = encoding.holds_for(placements).unit
        self.start, self.end = (np.array([placed[edge] for placed in placements], np.int64) for edge in (1, 2))
        self.turns = leaders_ahead(encoding, choice, self.start)
        self._is_other = np.arange(encoding.size) != moved
        self._plan = None
        # Only people and tools can go to other work. On a large shop, only crews are worth the second that this takes.
        if len(self.units) and (encoding.has_trait(FLOOR_RULES) or not encoding.is_large):
            self._plan, self._may_not_stay = plan_of(encoding, placements, choice)
            self._may_not_stay[moved] = True
            self.turns = np.where(self._plan.joins_load, self.start, self.turns)

    def keeps_pins(self, encoding: Encoding, graph: Graph, genes: Genes) -> bool:
        """Times the graph. Gaps are closed, unless the rest is delayed less where it stays as it was planned."""
        closed = self._harm(graph, self._close_gaps(encoding, graph, genes))
        if self._plan and any(closed):
            kept = self._harm(graph, time_keeping(encoding, graph, genes, self._plan, self._may_not_stay.copy()))
            if kept < closed:
                return not kept[0]
            self._close_gaps(encoding, graph, genes)
        return not closed[0]

    def _close_gaps(self, encoding: Encoding, graph: Graph, genes: Genes) -> Score:
        prefer_teams_of(encoding, graph, self.units)
        if encoding.rules.loads.may_wait:
            return time_with_loads(encoding, graph, genes, np.where(self._is_other, self.start, -1))
        # Started work goes first on its machine, but may have let other work have its operator or tool before it.
        return time_list(encoding, graph, genes, leaders_first=False)

    def _harm(self, graph: Graph, score: Score) -> tuple[bool, int]:
        """Whether a pin is missed, and the delay of all other work."""
        delay = np.maximum(graph.end[:-1] - self.end, 0) @ self._is_other if self._plan else 0
        return score[MISSED] > 0, int(delay)
