"""The annealer's shortcuts must give what timing the whole list afresh gives."""

from dataclasses import replace

import numpy as np
import pytest

from solver.benchmark.generator import Size, generate
from solver.kernels.timing.in_order import time_in_order
from solver.kernels.workspace import indices, new_graph
from solver.model.checker import check
from solver.search.bounds import lower_bounds
from solver.search.encoding import encode_shop
from solver.search.local.annealing.cooling import Cooling
from solver.search.local.annealing.sweeper import Sweeper
from solver.search.paths import Paths
from solver.search.run import Run
from solver.search.starts import GreedyStarts
from tests.shops import random_mixed_shop, random_shop_with_rules

SHOPS = {
    "mixed": lambda seed: random_mixed_shop(seed, 14),
    "pins and shifts": lambda seed: random_shop_with_rules(seed, 30),
    "generated": lambda seed: generate(Size(12, 6, 72), seed, assemblies=True, operators=4, tools=3),
    "makespan": lambda seed: replace(generate(Size(8, 5, 40), seed, operators=3), goal="makespan"),
}


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("kind", SHOPS)
def test_annealing_retimes_exactly_what_it_must(kind, seed):
    encoding = encode_shop(SHOPS[kind](seed))
    routing, rules = encoding.routing, encoding.rules
    run = Run(encoding, lower_bounds(encoding), seed, threads=1, began=0.0, time_limit=None, generations=1)
    fresh = new_graph(routing, rules)
    starts, sweeper = GreedyStarts(run, Paths(encoding, fresh)), Sweeper(run)
    first = starts.first(fresh)
    phase = Cooling(run).exploring(0.0, first.score)
    sweeper.begin(first, phase, seed)
    # One stride, so that no look ahead mends what a trial got wrong.
    phase = phase._replace(pace=phase.pace._replace(stride=encoding.size, tries=40))
    for _ in range(3):
        sweeper.sweep(phase, (0, encoding.size), 1, run.halt, sorting=False)
        graph = sweeper.graph
        fresh.order[:], fresh.choice[:], fresh.staffing.preferred_team[:] = sweeper.present[:3]
        time_in_order(routing, rules, fresh, indices(len(rules.machine_calendar) + 1), False)
        assert np.array_equal(fresh.start, graph.start)
        assert np.array_equal(fresh.end, graph.end)
        assert np.array_equal(fresh.staffing.unit, graph.staffing.unit)
    best = sweeper.best_solution()
    assert best.score == sweeper.score
    assert best.score[0] > 0 or not check(encoding.schedule(best.genes.choice, best.start, best.end, best.holds))
