"""The shortcuts of GA-RRHC+ must give what working everything out afresh gives."""

import random

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver.kernels import graph as graph_kernels
from solver.kernels.anneal import Record, anneal, time_in_order
from solver.kernels.arrays import NO_HOME, Genes, new_genes, new_graph
from solver.kernels.edits import Energy, new_journal
from solver.kernels.longest_paths import update_ends, update_tails
from solver.kernels.population import cell_genes
from solver.search import rule_tables
from tests.kernels.test_operators import GO_ON, decoded, random_cells, timed_graph
from tests.shops import random_plain_shop, random_shop_with_rules

move = numba.njit(lambda *arguments: graph_kernels.move(*arguments))
seeds = st.integers(0, 10**6)


def genes_of(encoding, graph):
    return Genes(encoding.routing.job_of[graph.order], graph.choice.copy())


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


@given(seeds)
def test_annealing_retimes_exactly_what_it_must(seed):
    encoding, population, states = random_cells(random_shop_with_rules(seed, 30), seed)
    routing, rules, size = encoding.routing, encoding.rules, encoding.size
    graph, fresh = new_graph(routing), new_graph(routing)
    first = time_in_order(routing, rules, graph, cell_genes(population, 0))
    record = Record(new_genes(size), np.full(4, np.inf), np.full(size, NO_HOME, np.uint32))
    energy = Energy(1.0, 1.0, 0, 0.1, 30.0, np.zeros(len(routing.option_length)))
    anneal(states[0], routing, rules, graph, new_journal(size), record, energy, 5000.0, 2000, GO_ON)
    time_in_order(routing, rules, fresh, genes_of(encoding, graph))
    assert (fresh.start == graph.start).all()
    assert (fresh.end == graph.end).all()
    assert time_in_order(routing, rules, fresh, record.genes) == tuple(record.key[:3]) <= first


def test_a_sparse_changeover_table_gives_what_a_dense_one_does(monkeypatch):
    shop = next(shop for shop in (random_shop_with_rules(seed, 30) for seed in range(20)) if shop.changeovers)
    dense, population, _ = random_cells(shop, 1)
    monkeypatch.setattr(rule_tables, "LARGEST_DENSE_TABLE", 0)
    sparse, _, _ = random_cells(shop, 1)
    assert len(sparse.rules.changeovers.keys) > len(dense.rules.changeovers.keys)
    genes = cell_genes(population, 0)
    assert (decoded(sparse, genes)[0].end == decoded(dense, genes)[0].end).all()
