"""The parts of the tabu search for lateness that decide which descents are made."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.kernels.tabu.cutoffs import Parent, clears, new_cutoffs
from solver.kernels.timing.precedence import encode
from solver.kernels.workspace import new_genes, new_graph
from solver.search.encoding import encode_shop
from tests.benchmarks import held_out
from tests.shops import random_plain_shop


@pytest.mark.parametrize("share", [0.25, 0.5])
@pytest.mark.parametrize("spread", [0.5, 3000.0])
def test_a_cutoff_comes_to_pass_its_share_and_the_cheapest_at_any_scale(share, spread):
    cutoffs, costs = new_cutoffs(), 100 + spread * np.random.default_rng(1).random(4000)
    cleared = np.array([clears(cutoffs, 1, cost, Parent(100.0, 100.0), share) for cost in costs])[1000:]
    assert cleared.mean() == pytest.approx(share, abs=0.02)
    assert costs[1000:][cleared].max() < 100 + 1.5 * share * spread
    assert cutoffs[0] == new_cutoffs()[0]


@given(st.integers(0, 10**6), st.sampled_from([1, 5, 1000, 2**60]))
def test_encoding_sorts_by_start_and_keeps_the_order_of_equals(seed, reach):
    encoding, chance = encode_shop(random_plain_shop(seed)), np.random.default_rng(seed)
    graph = new_graph(encoding.routing, encoding.rules)
    graph.order[:] = before = chance.permutation(encoding.size)
    graph.start[:-1] = chance.integers(-reach, reach, encoding.size) // chance.choice([1, reach], encoding.size)
    encode(encoding.routing, graph, new_genes(encoding.size))
    assert graph.order.tolist() == sorted(before, key=graph.start.__getitem__)


def test_what_a_thread_has_learnt_does_not_change_a_seeds_schedule():
    shop = held_out.lateness(np.random.default_rng(5))
    alone, together = (solver.solve(shop, generations=10, seed=1, threads=threads) for threads in (1, 3))
    assert alone.schedule == together.schedule
