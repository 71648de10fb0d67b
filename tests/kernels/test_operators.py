"""Each operator of GA-RRHC: a worked example, and what must hold for any input."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver.kernels.arrays import Genes
from solver.kernels.disjunctive.longest_paths import random_last_operation, trace_path, update_ends, update_tails
from solver.kernels.disjunctive.queues import load
from solver.kernels.genetic.crossover import cross_whole_jobs, draw_cut_points, jbx, pox, split_jobs, two_point
from solver.kernels.genetic.mutation import reassign_half, shuffle_three_jobs, swap_two
from solver.kernels.paper.hill_climb import Climber, climb_cells, path_through
from solver.kernels.paper.neighbourhood import Nursery, cross_pairs
from solver.kernels.paper.population import cell_genes, new_population, randomise_cells, select
from solver.kernels.rng import new_state
from solver.kernels.timing.decode import decode
from solver.kernels.timing.precedence import encode
from solver.kernels.workspace import new_genes, new_graph
from solver.model.checker import check
from solver.model.rows import Job
from solver.search.encoding import encode_shop
from solver.search.encoding.placing import holds_in
from tests.shops import papers_example, random_plain_shop, random_shop_with_rules, shop_of, step

seeds = st.integers(0, 10**6)
GO_ON = np.zeros(1, np.uint8)
# A holds the saw, then the mill; B's short milling fits in before A arrives.
GAP_SHOP = shop_of(
    Job("A", (step("1", Saw=5), step("2", Mill=2, Drill=3))), Job("B", (step("1", Mill=4), step("2", Mill=2)))
)


def indices(*values):
    return np.array(values, np.uint32)


def children(operator, first, second, *arguments):
    made = np.zeros((2, len(first)), np.uint32)
    operator(first, second, *arguments, *made)
    return made.tolist()


def random_cells(shop, seed, count=2):
    encoding, everyone = encode_shop(shop), np.arange(count, dtype=np.uint32)
    population, states = (new_population(count, encoding.size), np.array([new_state(seed, cell) for cell in everyone]))
    randomise_cells(
        encoding.routing,
        encoding.rules,
        new_graph(encoding.routing, encoding.rules),
        population,
        states,
        everyone,
        GO_ON,
    )
    return encoding, population, states


def decoded(encoding, genes):
    graph = new_graph(encoding.routing, encoding.rules)
    return graph, decode(encoding.routing, encoding.rules, graph, genes)


def timed_graph(encoding, genes):
    graph = new_graph(encoding.routing, encoding.rules)
    load(encoding.routing, graph, genes)
    makespan = update_ends(encoding.routing, graph, 0)
    update_tails(encoding.routing, graph, encoding.size - 1)
    return graph, makespan


def assert_scores_are_true(encoding, population):
    for cell, score in enumerate(population.scores):
        assert decoded(encoding, cell_genes(population, cell))[1] == tuple(score)


def test_pox_and_jbx_worked_example():
    first, second, job_one = (indices(0, 2, 0, 1, 1, 2), indices(2, 1, 0, 1, 2, 0), np.array([0, 1, 0], np.uint8))
    assert children(pox, first, second, job_one) == [[2, 0, 2, 1, 1, 0], [0, 1, 2, 1, 0, 2]]
    assert children(jbx, first, second, job_one) == [[2, 0, 2, 1, 1, 0], [2, 1, 0, 1, 2, 0]]


@given(seeds)
def test_pox_and_jbx_keep_one_parents_places_and_the_others_order(seed):
    encoding, population, states = random_cells(random_plain_shop(seed), seed)
    (first, second), side = population.sequences, np.zeros(len(encoding.shop.jobs), np.uint8)
    split_jobs(states[0], side)
    assert len(side) == 1 or 0 < side.sum() < len(side)
    for operator, second_side in ((pox, 1), (jbx, 0)):
        made = np.array(children(operator, first, second, side))
        for child, keeper, filler, kept in ((made[0], first, second, 1), (made[1], second, first, second_side)):
            stays = side[keeper] == kept
            assert (child[stays] == keeper[stays]).all()
            assert (child[~stays] == filler[side[filler] != kept]).all()


def test_two_point_worked_example():
    assert children(two_point, indices(1, 2, 3, 4, 5), indices(6, 7, 8, 9, 0), 1, 2) == [
        [1, 7, 8, 4, 5],
        [6, 2, 3, 9, 0],
    ]


@given(seeds, st.integers(1, 30))
def test_cut_points_are_inner_and_distinct_where_they_can_be(seed, count):
    low, high = draw_cut_points(new_state(seed), count)
    assert 0 < low < high < count - 1 if count >= 4 else 0 <= low == high < count


def test_whole_jobs_bring_their_machines():
    routing, child = encode_shop(GAP_SHOP).routing, new_genes(4)
    first, second = (Genes(indices(0, 1, 0, 1), indices(0, 2, 3, 4)), Genes(indices(1, 1, 0, 0), indices(0, 1, 3, 4)))
    cross_whole_jobs(routing, first, second, np.array([1, 0], np.uint8), child)
    assert (child.sequence.tolist(), child.choice.tolist()) == ([0, 1, 0, 1], [0, 2, 3, 4])


def outcomes(mutate, *genes):
    found = set()
    for seed in range(200):
        mutated = indices(*genes)
        mutate(new_state(seed), mutated)
        found.add(tuple(mutated.tolist()))
    return found


def test_mutations_worked_examples():
    assert outcomes(swap_two, 0, 1, 2) == {(1, 0, 2), (2, 1, 0), (0, 2, 1)}
    rearrangements = {(1, 0, 2), (2, 1, 0), (0, 2, 1), (1, 2, 0), (2, 0, 1)}
    assert outcomes(lambda state, genes: shuffle_three_jobs(state, genes, 3), 0, 1, 2) == rearrangements
    routing = encode_shop(GAP_SHOP).routing
    assert outcomes(lambda state, genes: reassign_half(state, routing, genes), 0, 1, 3, 4) == {
        (0, 1, 3, 4),
        (0, 2, 3, 4),
    }


@given(seeds)
def test_sequence_mutations_keep_every_jobs_count(seed):
    encoding, population, states = random_cells(random_plain_shop(seed), seed)
    before = population.sequences.copy()
    swap_two(states[0], population.sequences[0])
    shuffle_three_jobs(states[1], population.sequences[1], len(encoding.shop.jobs))
    assert (np.sort(before) == np.sort(population.sequences)).all()
    assert ((before != population.sequences).sum(axis=1) <= (2, 3)).all()


@given(seeds)
def test_half_of_the_machines_change_to_feasible_ones(seed):
    encoding, population, states = random_cells(papers_example(), seed)
    choice = population.choices[0].copy()
    reassign_half(states[0], encoding.routing, choice)
    assert (choice != population.choices[0]).sum() == 3
    assert (choice // 3 == np.arange(6)).all()


def test_decoding_fills_a_gap_and_rewrites_the_sequence_in_start_order():
    encoding, genes = encode_shop(GAP_SHOP), Genes(indices(0, 0, 1, 1), indices(0, 1, 3, 4))
    graph, score = decoded(encoding, genes)
    encode(encoding.routing, graph, genes)
    assert (graph.start[:4].tolist(), score[3], genes.sequence.tolist()) == ([0, 5000, 0, 7000], 9000, [0, 1, 0, 1])


@given(seeds, st.sampled_from([random_plain_shop, lambda seed: random_shop_with_rules(seed, 25)]))
def test_any_genes_decode_to_a_schedule_that_holds_unless_a_pin_is_missed(seed, make_shop):
    encoding, population, _ = random_cells(make_shop(seed), seed)
    graph, score = decoded(encoding, cell_genes(population, 0))
    schedule = encoding.schedule(graph.choice, graph.start[:-1], graph.end[:-1], holds_in(graph.staffing))
    assert bool(check(schedule)) == (score[0] > 0)
    assert schedule.goal_figures == score[1:]


def test_critical_path_and_estimate_worked_example():
    encoding = encode_shop(GAP_SHOP)
    graph, makespan = timed_graph(encoding, Genes(indices(0, 1, 0, 1), indices(0, 1, 3, 4)))
    count = trace_path(new_state(1), encoding.routing, graph, 3)
    assert (makespan, graph.path[:count].tolist()) == (9000, [3, 1, 0])
    assert path_through(encoding.routing, graph, 1, 2) == 5000 + 3000


@given(seeds)
def test_a_critical_path_spans_the_makespan_without_a_gap(seed):
    encoding, population, states = random_cells(random_plain_shop(seed), seed)
    graph, makespan = timed_graph(encoding, cell_genes(population, 0))
    last = random_last_operation(states[0], encoding.routing, graph, makespan)
    path = graph.path[: trace_path(states[0], encoding.routing, graph, last)]
    assert graph.length[path].sum() == makespan == population.scores[0, 3]
    assert (graph.end[path] - graph.length[path] + graph.tail[path] == makespan).all()


def test_a_tournament_of_two_cells_picks_the_better_and_the_elite_stays():
    population, selected = new_population(2, 1), new_population(2, 1)
    population.scores[:], population.choices[:, 0] = [(0, 0, 0, 9), (0, 0, 0, 4)], (7, 8)
    select(new_state(1), population, indices(0), selected)
    assert (selected.choices[:, 0].tolist(), selected.scores[:, 3].tolist()) == ([7, 8], [9, 4])


@given(seeds)
def test_selection_never_picks_the_worst(seed):
    population, selected = new_population(9, 1), new_population(9, 1)
    population.scores[:] = [(0, 0, 0, makespan) for makespan in range(9)]
    select(new_state(seed), population, indices(0, 1), selected)
    assert selected.scores[:2, 3].tolist() == [0, 1]
    assert selected.scores[:, 3].max() < 8


@given(seeds)
def test_a_child_replaces_its_parent_only_if_better(seed):
    encoding, population, states = random_cells(random_plain_shop(seed), seed, 4)
    before, choices = population.scores[:, 3].copy(), population.choices.copy()
    nursery = Nursery(new_genes(encoding.size), new_genes(encoding.size), np.zeros(len(encoding.shop.jobs), np.uint8))
    pairs = indices(0, 3, 2, 1).reshape(2, 2)
    cross_pairs(
        encoding.routing,
        encoding.rules,
        new_graph(encoding.routing, encoding.rules),
        nursery,
        population,
        states,
        pairs,
        0.5,
        GO_ON,
    )
    unchanged = (population.choices == choices).all(axis=1)
    assert ((population.scores[:, 3] < before) | ((population.scores[:, 3] == before) & unchanged)).all()
    assert_scores_are_true(encoding, population)


def climb(encoding, population, states, steps, swap_rate):
    routing, size = encoding.routing, encoding.size
    climber = Climber(
        steps,
        swap_rate,
        np.zeros((3, 4), np.int64),
        new_genes(size),
        new_genes(size),
        new_graph(routing, encoding.rules),
    )
    climb_cells(
        routing, encoding.rules, new_graph(routing, encoding.rules), climber, population, states, indices(0, 1), GO_ON
    )


def test_one_step_of_the_climb_moves_the_critical_operation():
    encoding, population, states = random_cells(GAP_SHOP, 1)
    population.sequences[:], population.choices[:] = (0, 1, 0, 1), (0, 1, 3, 4)
    climb(encoding, population, states, 1, 0.0)
    assert (population.choices[0].tolist(), population.scores[0, 3]) == ([0, 2, 3, 4], 8000)


@given(seeds)
def test_the_climb_leaves_sound_cells(seed):
    encoding, population, states = random_cells(random_plain_shop(seed), seed)
    climb(encoding, population, states, 40, 0.3)
    assert (np.sort(population.sequences) == encoding.routing.strand_of).all()
    assert_scores_are_true(encoding, population)
