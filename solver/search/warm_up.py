"""Has numba compile or load the kernels before the clock starts, by running them on a toy shop.

Run as a module, it fills the cache for the method that is named. Two processes do that side by side, and since
`paper` has few kernels, its process goes on to the graph searches of `plus`.
"""

import sys
import time
from dataclasses import replace
from functools import cache

import numpy as np

from solver.kernels.workspace import new_graph
from solver.model.rows import Changeover, Job, Machine, Operation, Option
from solver.model.settings import Method, PaperParameters
from solver.model.shop import Shop
from solver.search.bounds import lower_bounds
from solver.search.encoding import Encoding, encode_shop
from solver.search.encoding.planned import plan_of
from solver.search.evolution.breeding import with_jobs_shifted
from solver.search.evolution.job_orders import JobOrders
from solver.search.just_in_time import started_late
from solver.search.lists import time_keeping
from solver.search.local.choosing import GRAPH_SEARCHES, LIST_SEARCHES, Kind
from solver.search.local.protocol import Task
from solver.search.origin import begin_from
from solver.search.paper import PaperSearch
from solver.search.plus import PlusSearch
from solver.search.run import Run
from solver.search.team import ALONE

_STEPS = (Operation("1", (Option("A", 2), Option("B", 3)), family="x"), Operation("2", (Option("B", 1),), family="y"))
_PLAIN = Shop(tuple(Job(name, _STEPS) for name in "abc"), (Machine("A"), Machine("B")))
_MIXED = Shop(
    tuple(Job(name, (_STEPS[0], replace(_STEPS[1], tools=("T",))), due=1) for name in "abc"),
    (Machine("A"), Machine("B", set_up_for="x")),
    changeovers=(Changeover("", "x", "y", 1), Changeover("", "y", "x", 1)),
    just_in_time=0,
)


def load_kernels(encoding: Encoding, method: Method, *, from_earlier: bool) -> float:
    """Returns the seconds that it took."""
    began = time.monotonic()
    is_simple = not (encoding.rules.timed or encoding.has_dues or from_earlier) and encoding.shop.just_in_time is None
    _exercise(method, _PLAIN if is_simple else _MIXED)
    return time.monotonic() - began


def _run_on(shop: Shop) -> Run:
    encoding = encode_shop(shop)
    bounds = lower_bounds(encoding)
    # Out of reach, so that no search ends before its first step. The rolling window's size follows from the makespan.
    out_of_reach = replace(bounds, makespan=bounds.makespan // 2, tardiness=-1.0 if encoding.has_dues else 0.0)
    return Run(encoding, out_of_reach, seed=0, threads=1, began=0.0, time_limit=None, generations=2)


def _search_with(kinds: tuple[Kind, ...], shop: Shop = _MIXED) -> None:
    run = _run_on(shop)
    PlusSearch(run)  # for its first solution
    start = run.leader
    for kind in kinds:
        kind(run, ALONE).improve(start, Task(1))


@cache
def _exercise(method: Method, shop: Shop) -> None:
    run = _run_on(shop)
    encoding = run.encoding
    (PlusSearch(run) if method == "plus" else PaperSearch(run, PaperParameters(population=4))).search()
    if method == "plus" and shop is _MIXED:
        _search_with((*GRAPH_SEARCHES, *LIST_SEARCHES))
        _search_with(LIST_SEARCHES, _PLAIN)  # without due dates, the rolling window has another guide
        graph, rng = new_graph(encoding.routing, encoding.rules), np.random.default_rng(0)
        with_jobs_shifted(encoding.routing, graph, JobOrders(run).solution(graph, rng), rng)
    if encoding.rules.timed and (best := run.best.solution):
        plan = started_late(encoding, best.genes, best.start, best.end, best.holds)
        placed = [at for at in encoding.graph.placements_in(plan) if at]
        begin_from(run, [*placed[1:], None], "nothing")
        graph = new_graph(encoding.routing, encoding.rules)
        time_keeping(encoding, graph, best.genes, *plan_of(encoding, placed, best.genes.choice))


def load_method(method: Method) -> None:
    for shop in (_PLAIN, _MIXED):
        _exercise(method, shop)


if __name__ == "__main__":
    if sys.argv[1:] == ["paper"]:
        load_method("paper")
        _search_with(GRAPH_SEARCHES)
    else:
        _search_with(LIST_SEARCHES)
        load_method("plus")
