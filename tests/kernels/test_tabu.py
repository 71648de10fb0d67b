import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver.benchmark.generator import Size, generate
from solver.kernels.arrays import Genes
from solver.kernels.disjunctive.longest_paths import update_ends
from solver.kernels.paper.population import cell_genes
from solver.kernels.rng import new_state
from solver.kernels.tabu.makespan import begin_search, climb
from solver.kernels.tabu.memory import BEST_MAKESPAN, new_tabu
from solver.kernels.workspace import new_graph
from solver.model.rows import Job
from solver.search.encoding import encode_shop
from tests.kernels.test_graph import genes_of
from tests.kernels.test_operators import GO_ON, random_cells, timed_graph
from tests.shops import random_plain_shop, shop_of, step


def climbed(encoding, genes, seed, steps):
    routing = encoding.routing
    graph, tabu = new_graph(routing, encoding.rules), new_tabu(encoding.size, len(routing.option_length))
    begin_search(routing, graph, tabu, genes)
    climb(new_state(seed, 0), routing, graph, tabu, steps, 10**9, -1, GO_ON)
    return graph, tabu


@given(st.integers(0, 10**6), st.booleans())
def test_no_move_closes_a_cycle_and_the_best_is_what_it_claims(seed, with_zero_lengths):
    shop = random_plain_shop(seed, 8, 6) if with_zero_lengths else generate(Size(6, 4, 36, 0.6), seed)
    encoding, population, _ = random_cells(shop, seed)
    routing, size = encoding.routing, encoding.size
    for steps in (1, 7, 60, 500):
        graph, tabu = climbed(encoding, cell_genes(population, 0), seed, steps)
        for previous in (routing.job_previous[:size], graph.queue_previous[:size]):
            assert ((previous == size) | (graph.rank[previous] < graph.rank[:size])).all()
        update_ends(routing, graph, 0)
        assert (timed_graph(encoding, genes_of(encoding, graph))[0].end == graph.end).all()
        assert timed_graph(encoding, tabu.best)[0].end.max() == tabu.counters[BEST_MAKESPAN]


def test_one_exchange_balances_what_no_single_move_can():
    encoding = encode_shop(shop_of(*(Job(str(time), (step("1", A=time, B=time),)) for time in (13, 12, 11, 10))))
    choice, _ = encoding.choices_for(np.array([0, 0, 1, 1]))
    graph, _ = climbed(encoding, Genes(np.arange(4, dtype=np.uint32), choice), seed=1, steps=1)
    assert update_ends(encoding.routing, graph, 0) == 23_000
