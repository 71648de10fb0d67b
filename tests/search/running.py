"""Searches run piece by piece, and a clock that moves with the work done and not with the machine's speed."""

import itertools
from types import SimpleNamespace

from solver.kernels.workspace import new_graph
from solver.model.checker import check
from solver.search import driver, rounds
from solver.search import run as run_module
from solver.search.bounds import lower_bounds
from solver.search.encoding import encode_shop
from solver.search.local import packing, ruin_and_recreate
from solver.search.local.annealing.sweeper import Sweeper
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.solution import Incumbent
from solver.search.starts import GreedyStarts
from solver.search.warm_up import load_method


def begun(shop, seed=1, generations=3):
    """A run without a clock, whose best solution is the first greedy one."""
    encoding = encode_shop(shop)
    run = Run(encoding, lower_bounds(encoding), seed, 1, 0.0, None, generations)
    graph = new_graph(encoding.routing, encoding.rules)
    run.best.offer(GreedyStarts(run, Paths(encoding, graph)).first(graph), 0)
    return run


def assert_true_to_the_rules(encoding, solution):
    """One that misses a pin has to say so."""
    schedule = encoding.schedule(solution.genes.choice, solution.start, solution.end, solution.holds)
    if not solution.score[0]:
        assert check(schedule) == []
        assert all(
            abs(found - said) < 1e-6 for found, said in zip(schedule.goal_figures, solution.score[1:], strict=True)
        )


def use_work_clock(monkeypatch, seconds_a_slice=0.002):
    load_method("plus")
    slices, clock = itertools.count(1), SimpleNamespace(now=0.0)
    clock.monotonic = lambda: clock.now

    def counted(work):
        def one_slice(*arguments, **options):
            clock.now = next(slices) * seconds_a_slice
            return work(*arguments, **options)

        return one_slice

    counted_work = (Sweeper, "sweep"), (Incumbent, "offer"), (ruin_and_recreate, "rebuild"), (packing, "repack")
    for owner, name in (*counted_work, (GreedyStarts, "_build")):
        monkeypatch.setattr(owner, name, counted(getattr(owner, name)))
    for module in (run_module, driver, rounds):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(driver, "load_kernels", lambda *_, **__: 0.0)


def tune(monkeypatch, owner, **values):
    monkeypatch.setattr(owner, "parameters", owner.parameters._replace(**values))
