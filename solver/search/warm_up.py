"""Has numba compile or load the kernels before the clock starts, by running them on a toy shop.

Run as a module, it fills the cache for the method that is named.
"""

import sys
import time
from dataclasses import replace
from functools import cache

import numpy as np

from solver.model.rows import Changeover, Job, Machine, Operation, Option
from solver.model.settings import Method, PaperParameters
from solver.model.shop import Shop
from solver.search.bounds import Bounds, lower_bounds
from solver.search.encoding import Encoding, encode_shop
from solver.search.just_in_time import started_late
from solver.search.local.rolling.search import RollingSearch
from solver.search.origin import begin_from
from solver.search.paper import PaperSearch
from solver.search.plus import PlusSearch
from solver.search.run import Run

_STEPS = (Operation("1", (Option("A", 2), Option("B", 3)), family="x"), Operation("2", (Option("B", 1),), family="y"))
_PLAIN = Shop(tuple(Job(name, _STEPS) for name in "abc"), (Machine("A"), Machine("B")))
_DUE = replace(_PLAIN, jobs=tuple(replace(job, due=1) for job in _PLAIN.jobs))
_TIMED = replace(_DUE, changeovers=(Changeover("", "x", "y", 1),), just_in_time=0)
_LINE = replace(
    _TIMED,
    jobs=tuple(Job(own.family + name, (replace(own, options=own.options[-1:]),)) for own in _STEPS for name in "ab"),
    machines=(Machine("B", set_up_for="x"),),
)
_STAFFED = replace(_PLAIN, jobs=tuple(Job(name, (replace(_STEPS[0], tools=("T",)),)) for name in "abc"))


def load_kernels(encoding: Encoding, method: Method, *, from_earlier: bool) -> float:
    """Returns the seconds that it took."""
    began = time.monotonic()
    if encoding.rules.timed or encoding.has_dues or from_earlier or encoding.shop.just_in_time is not None:
        _exercise(method, _TIMED)
    if encoding.rules.changeovers.ticks.any():
        _exercise(method, _LINE)
    if len(encoding.rules.resources.requirement_pool):
        _exercise(method, _STAFFED)
    if not encoding.rules.timed:
        _exercise(method, _DUE if encoding.has_dues else _PLAIN)
    return time.monotonic() - began


@cache
def _exercise(method: Method, shop: Shop) -> None:
    encoding = encode_shop(shop)
    bounds = lower_bounds(encoding)
    out_of_reach = Bounds(0, 0.0, 0.0, bounds.prices, 0.0)
    run = Run(encoding, out_of_reach, seed=0, threads=1, began=0.0, time_limit=None, generations=2)
    (PlusSearch(run) if method == "plus" else PaperSearch(run, PaperParameters(population=4))).search()
    if method == "plus" and shop is _TIMED and (first := run.best.solution):  # too small to be rolled of itself
        # The window's size follows from the makespan bound, and one that is far too large makes no stop.
        rolled = replace(run, bounds=replace(out_of_reach, makespan=bounds.makespan))
        RollingSearch(rolled, np.ones(len(encoding.routing.option_length))).climb(first, 0.0, 0)
    if encoding.rules.timed and (best := run.best.solution):
        start, end = started_late(encoding, best.genes, best.start, best.end, best.units)
        plan = encoding.schedule(best.genes.choice, start, end, best.units)
        begin_from(run, [*encoding.graph.placements_in(plan)[1:], None], "nothing")


def load_method(method: Method) -> None:
    for shop in (_PLAIN, _DUE, _TIMED, _LINE, _STAFFED):
        _exercise(method, shop)


if __name__ == "__main__":
    load_method("paper" if sys.argv[1:] == ["paper"] else "plus")
