"""Where an edit changed a table. Rows that it left alone are the same objects."""

from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import is_not


def changed_stretch(before: Sequence[object], after: Sequence[object]) -> tuple[slice, slice]:
    """The rows of `before` that gave way, and those of `after` in their place. All ahead and behind is the same."""
    shorter = min(len(before), len(after))
    ahead = _alike(before, after, shorter)
    behind = min(shorter - ahead, _alike(reversed(before), reversed(after), shorter))
    return slice(ahead, len(before) - behind), slice(ahead, len(after) - behind)


def _alike(one: Iterable[object], other: Iterable[object], at_most: int) -> int:
    return next(compress(count(), map(is_not, one, other)), at_most)
