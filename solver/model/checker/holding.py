"""One thing at a time: the test that machines, operators and tools share."""

from collections.abc import Iterator

import numpy as np

from solver.model.checker.columns import Flags, Numbers


def clashes(resource: Numbers, start: Numbers, end: Numbers, excused: Flags) -> Iterator[tuple[int, int]]:
    """Positions of a holding and of an earlier one that it overlaps, unless both are excused.

    The holdings are sorted by resource and start, and none is empty.
    """
    # Where any two overlap, two neighbours do.
    crowded = resource[1:][(resource[1:] == resource[:-1]) & (start[1:] < end[:-1])]
    suspects = np.flatnonzero(np.isin(resource, crowded))
    longest: dict[tuple[int, bool], tuple[int, int]] = {}
    columns = (column[suspects].tolist() for column in (resource, start, end, excused))
    for position, held, begins, ends, is_excused in zip(suspects.tolist(), *columns, strict=True):
        rivals = [(held, False)] if is_excused else [(held, False), (held, True)]
        until, holder = max(longest.get(rival, (begins, position)) for rival in rivals)
        if begins < until:
            yield position, holder
        longest[held, is_excused] = max(longest.get((held, is_excused), (ends, position)), (ends, position))
