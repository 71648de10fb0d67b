import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver.benchmark.generator import Size, generate
from solver.kernels.arrays import Genes
from solver.kernels.disjunctive.longest_paths import update_ends
from solver.kernels.paper.population import cell_genes
from solver.kernels.rng import new_state
from solver.kernels.tabu.makespan import begin_search, search
from solver.kernels.tabu.memory import BEST_MAKESPAN, new_tabu
from solver.kernels.workspace import new_graph
from solver.model.rows import Job
from solver.search.bounds import lower_bounds
from solver.search.disjunctive import DisjunctiveModel
from solver.search.encoding import encode_shop
from solver.search.encoding.flat import owners
from solver.search.lists import time_list
from solver.search.local.makespan_tabu import MakespanTabuParameters
from solver.search.shift_time import ShiftTime
from tests.kernels.test_graph import genes_of
from tests.kernels.test_operators import GO_ON, random_cells, timed_graph
from tests.search.running import begun
from tests.shops import random_mixed_shop, random_plain_shop, shop_of, step


def searched(encoding, genes, seed, steps):
    """`tabu.timed` has the clock's times unless the model is plain."""
    calendar = ShiftTime(encoding).calendar
    model = DisjunctiveModel(encoding, calendar, max(1, lower_bounds(encoding).makespan) * 3).arrays
    graph, tenures = new_graph(model.routing, model.rules), MakespanTabuParameters().tenures
    tabu = new_tabu(model, graph)
    begin_search(model, graph, tabu, genes)
    search(new_state(seed, 0), model, graph, tabu, tenures, steps, 10**9, (-1.0, 0.0, 0.0, 0.0), GO_ON)
    return graph, tabu


@given(st.integers(0, 10**6), st.booleans())
def test_under_timed_rules_no_move_closes_a_cycle_and_the_best_scores_what_it_claims(seed, mixed):
    shop = random_mixed_shop(seed % 300, 14) if mixed else generate(Size(6, 4, 36), seed, rules=True)
    run = begun(shop, seed)
    encoding, arcs, size = run.model.relaxed, run.encoding.routing.arcs, run.encoding.size
    for steps in (1, 7, 200):
        graph, tabu = searched(encoding, run.leader.genes, seed, steps)
        previous = graph.queue_previous[:size]
        assert ((previous == size) | (graph.rank[previous] < graph.rank[:size])).all()
        assert (graph.rank[owners(arcs.out_first)] < graph.rank[arcs.target]).all()
        afresh = time_list(encoding, new_graph(encoding.routing, encoding.rules), tabu.best, leaders_first=False)
        assert afresh == tuple(tabu.best_score)


@given(st.integers(0, 10**6), st.booleans())
def test_no_move_closes_a_cycle_and_the_best_is_what_it_claims(seed, with_zero_lengths):
    shop = random_plain_shop(seed, 8, 6) if with_zero_lengths else generate(Size(6, 4, 36, 0.6), seed)
    encoding, population, _ = random_cells(shop, seed)
    routing, size = encoding.routing, encoding.size
    for steps in (1, 7, 60, 500):
        graph, tabu = searched(encoding, cell_genes(population, 0), seed, steps)
        for previous in (routing.job_previous[:size], graph.queue_previous[:size]):
            assert ((previous == size) | (graph.rank[previous] < graph.rank[:size])).all()
        update_ends(routing, graph, 0)
        assert (timed_graph(encoding, genes_of(encoding, graph))[0].end == graph.end).all()
        assert timed_graph(encoding, tabu.best)[0].end.max() == tabu.counters[BEST_MAKESPAN]


def test_one_exchange_balances_what_no_single_move_can():
    encoding = encode_shop(shop_of(*(Job(str(time), (step("1", A=time, B=time),)) for time in (13, 12, 11, 10))))
    choice, _ = encoding.choices_for(np.array([0, 0, 1, 1]))
    graph, _ = searched(encoding, Genes(np.arange(4, dtype=np.uint32), choice), seed=1, steps=1)
    assert update_ends(encoding.routing, graph, 0) == 23_000
