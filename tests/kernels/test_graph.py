"""The shortcuts of GA-RRHC+ must give what working everything out afresh gives."""

import random

import numba
from hypothesis import given
from hypothesis import strategies as st

from solver.kernels.arrays import Genes
from solver.kernels.disjunctive import queues
from solver.kernels.disjunctive.longest_paths import update_ends, update_tails
from solver.kernels.paper.population import cell_genes
from solver.search.encoding import changeovers
from tests.kernels.test_operators import decoded, random_cells, timed_graph
from tests.shops import random_plain_shop, random_shop_with_rules

move = numba.njit(lambda *arguments: queues.move(*arguments))
seeds = st.integers(0, 10**6)


def genes_of(encoding, graph):
    return Genes(encoding.routing.strand_of[graph.order], graph.choice.copy())


@given(seeds)
def test_moves_keep_the_order_topological_and_the_paths_exact(seed):
    encoding, population, _ = random_cells(random_plain_shop(seed), seed)
    routing, size, chance = encoding.routing, encoding.size, random.Random(seed)
    graph, _ = timed_graph(encoding, cell_genes(population, 0))
    for _ in range(20):
        operation = chance.randrange(size)
        old = int(graph.choice[operation]), int(graph.slot[operation])
        option = chance.randrange(*routing.option_first[operation : operation + 2].tolist())
        queue = routing.option_queue[option]
        room = int(graph.queue_size[queue]) - int(queue == routing.option_queue[old[0]])
        first, last, acyclic = move(
            routing, graph, operation, option, int(routing.queue_first[queue]) + chance.randint(0, room)
        )
        if not acyclic:
            move(routing, graph, operation, *old)
            first, last = 0, size - 1
        update_ends(routing, graph, int(first))
        update_tails(routing, graph, int(last))
        for previous in (routing.job_previous[:size], graph.queue_previous[:size]):
            assert ((previous == size) | (graph.rank[previous] < graph.rank[:size])).all()
        fresh, _ = timed_graph(encoding, genes_of(encoding, graph))
        assert (fresh.end == graph.end).all()
        assert (fresh.tail == graph.tail).all()


def test_a_sparse_changeover_table_gives_what_a_dense_one_does(monkeypatch):
    shop = next(shop for shop in (random_shop_with_rules(seed, 30) for seed in range(20)) if shop.changeovers)
    dense, population, _ = random_cells(shop, 1)
    monkeypatch.setattr(changeovers, "LARGEST_DENSE_TABLE", 0)
    sparse, _, _ = random_cells(shop, 1)
    assert len(sparse.rules.changeovers.keys) > len(dense.rules.changeovers.keys)
    genes = cell_genes(population, 0)
    assert (decoded(sparse, genes)[0].end == decoded(dense, genes)[0].end).all()
