"""What a dragged operation takes along: the work that it waits for, and the work that waits for it."""

import numpy as np

from solver.kernels.arrays import Graph, Indices, Reals, Ticks
from solver.search.encoding import Encoding
from solver.search.paths import Paths


class Relatives:
    def __init__(self, encoding: Encoding, graph: Graph, number: int, start: Ticks, end: Ticks) -> None:
        paths, arcs, self._strand_of = Paths(encoding, graph), encoding.routing.arcs, encoding.routing.strand_of
        self._paths, self._number, self._start, self._length = paths, number, start, (end - start).astype(np.float64)
        self._rank = np.argsort(paths.order)
        # From the dragged operation's end to the start of each that waits for it.
        after, pending = {number: -float(self._length[number])}, {number}
        while pending:
            pending.remove(earlier := min(pending, key=self._rank.__getitem__))
            for arc in range(*arcs.out_first[earlier : earlier + 2].tolist()):
                later, ready = int(arcs.target[arc]), after[earlier] + self._length[earlier] + arcs.out_wait[arc]
                after[later] = max(after.get(later, 0.0), ready)
                pending.add(later)
        del after[number]
        self._later = np.array(list(after), np.int64)
        # Work that follows a lot sent ahead is closer than whole lengths allow, and may stay so.
        self._after = np.minimum(list(after.values()), start[self._later] - end[number])
        self._earlier = np.flatnonzero(np.isfinite(self._latest_starts(0)))
        self._before: dict[int, Reals] = {}
        others = paths.order[~np.isin(paths.order, np.append(self._earlier, self._later))]
        others = others[np.argsort(start[others], kind="stable")]
        self._other_strands, self._other_starts = self._strand_of[others], start[others]

    def sequence(self, start: int, end: int, margin: int | None, lead: int = 0) -> Indices:
        """OS, in which later work goes back, and earlier work comes forward until each has this margin.

        All earlier work comes forward by `lead` on top of that. Without a margin it comes first of all.
        """
        if margin is None:
            earlier = np.where(self._earlier == self._number, start, -1)
        else:
            earlier = np.minimum(self._start[self._earlier], start - lead + self._offsets(margin))
            earlier[self._earlier == self._number] = start
        own = np.append(self._earlier, self._later)
        wished = np.append(earlier, np.maximum(self._start[self._later], end + self._after))
        order = np.lexsort((self._rank[own], wished))
        places = np.searchsorted(self._other_starts, wished[order].astype(np.int64))
        return np.insert(self._other_strands, places, self._strand_of[own[order]])

    def pulled_span(self, start: int) -> int:
        """From the first to the last start of the earlier work that must come forward, if none of it waits."""
        offsets = self._offsets(0)
        pulled = offsets[(start + offsets < self._start[self._earlier]) & (self._earlier != self._number)]
        return round(np.ptp(pulled)) if len(pulled) else 0

    def _offsets(self, margin: int) -> Reals:
        """The latest starts of the earlier work, counted from the dragged operation's."""
        if margin not in self._before:
            before, as_planned = self._latest_starts(margin)[self._earlier], self._start[self._earlier]
            self._before[margin] = before if margin else np.maximum(before, as_planned - self._start[self._number])
        return self._before[margin]

    def _latest_starts(self, margin: int) -> Reals:
        """Counted from the dragged operation's start; infinity for work that it does not wait for."""
        duration, ends = self._length + margin, np.full(len(self._length), np.inf)
        duration[self._number] = ends[self._number] = 0
        return self._paths.latest_starts(ends, duration)
