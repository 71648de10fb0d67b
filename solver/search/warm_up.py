"""Has numba compile or load the kernels before the clock starts, by running them on a toy shop.

Run as a module, it fills the cache for the method that is named.
"""

import sys
import time
from functools import cache

from solver.model.rows import Job, Machine, Operation, Option
from solver.model.settings import Method, PaperParameters
from solver.model.shop import Shop
from solver.search.bounds import Bounds, lower_bounds
from solver.search.encoding import Encoding, encode_shop
from solver.search.origin import carried_over
from solver.search.paper import PaperSearch
from solver.search.plus import PlusSearch
from solver.search.run import Run


def load_kernels(encoding: Encoding, method: Method, *, from_earlier: bool) -> float:
    """Returns the seconds that it took."""
    began = time.monotonic()
    _exercise(
        method, plain=method == "paper" or (encoding.is_plain and encoding.shop.now is None), from_earlier=from_earlier
    )
    return time.monotonic() - began


@cache
def _exercise(method: Method, *, plain: bool, from_earlier: bool) -> None:
    operations = (Operation("1", (Option("A", 2), Option("B", 3))), Operation("2", (Option("B", 1),)))
    encoding = encode_shop(
        Shop(tuple(Job(name, operations, due=None if plain else 1) for name in "abc"), (Machine("A"), Machine("B")))
    )
    out_of_reach = Bounds(0, 0.0, lower_bounds(encoding).prices, 0.0)
    run = Run(encoding, out_of_reach, seed=0, threads=1, began=0.0, time_limit=None, generations=2)
    (PlusSearch(run) if method == "plus" else PaperSearch(run, PaperParameters(population=4))).search()
    if from_earlier and (best := run.best.cell):
        carried_over(encoding, encoding.schedule(best.genes.choice, best.start, best.end))


def load_method(method: Method) -> None:
    _exercise(method, plain=True, from_earlier=True)
    _exercise(method, plain=False, from_earlier=False)


if __name__ == "__main__":
    load_method("paper" if sys.argv[1:] == ["paper"] else "plus")
