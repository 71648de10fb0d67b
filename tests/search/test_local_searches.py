"""Each climb of GA-RRHC+ on the kind of shop that it is for, against the exhaustive search."""

import random
from dataclasses import replace
from datetime import datetime
from itertools import pairwise, permutations

import numpy as np
import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.kernels.arrays import Genes
from solver.kernels.timing.decode import decode
from solver.kernels.workspace import new_graph
from solver.model.checker import check
from solver.model.rows import Changeover, Job, Link, Machine, Operator, Shift, Tool
from solver.search import plus
from solver.search.bounds import lower_bounds
from solver.search.encoding import encode_shop
from solver.search.local.annealing import annealer, cooling
from solver.search.local.justifying import justified
from solver.search.run import Run
from solver.search.solution import solution_of
from tests.exhaustive import best_by_exhaustion
from tests.shops import shop_of, step


def climber_of(shop):
    encoding = encode_shop(shop)
    return plus._climber_for(Run(encoding, lower_bounds(encoding), 1, 1, 0.0, None, 3)).__name__


def small_jobs(chance, **more):
    def operation(name):
        times = {machine: chance.randint(1, 9) for machine in chance.sample("ABC", chance.randint(1, 2))}
        return replace(step(name, **times), wait=chance.choice([0, 0, 2]), **{key: own() for key, own in more.items()})

    return [Job(name, (operation("1"), operation("2")), release=chance.choice([None, 3])) for name in "xyz"]


def due_date_shop(seed):
    chance = random.Random(seed)
    jobs = [replace(job, due=chance.randint(3, 14), weight=chance.randint(1, 4)) for job in small_jobs(chance)]
    links = (Link("x", "2", "y", "1"),) * (seed % 2)
    return shop_of(*jobs, links=links, goal=chance.choice(["lateness", "late jobs"]))


def staffed_shop(seed):
    chance = random.Random(seed)
    jobs = small_jobs(
        chance,
        operator=lambda: chance.choice([("Crew",), ("Crew", "Ann"), ("Ann",)]),
        tools=lambda: chance.choice([(), ("Jig",)]),
    )
    operators = Operator("Crew", count=chance.randint(1, 2)), Operator("Ann")
    return shop_of(*jobs, operators=operators, tools=(Tool("Jig"),), links=(Link("x", "2", "y", "1"),) * (seed % 2))


def staffed_shop_with_one_shift(seed):
    shop = staffed_shop(seed)
    return replace(
        shop,
        jobs=tuple(
            replace(job, release=None, operations=tuple(replace(own, wait=0) for own in job.operations))
            for job in shop.jobs
        ),
        machines=tuple(replace(machine, calendar="Days") for machine in shop.machines),
        shifts=(Shift("Days", frozenset(range(5)), 6 * 3600, 14 * 3600),),
        unit="hours",
        start=datetime(2027, 3, 4, 6),
    )


def line_shop(seed, dues=(4, 30)):
    chance, names = random.Random(seed), "abcdef"
    jobs = [
        Job(name, (replace(step("1", A=chance.randint(1, 6)), family=name),), due=chance.randint(*dues))
        for name in names
    ]
    changeovers = tuple(Changeover("", *pair, chance.randint(0, 6)) for pair in permutations(names, 2))
    return replace(shop_of(*jobs, changeovers=changeovers), machines=(Machine("A", set_up_for="a"),))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("make", "climber"),
    [
        (due_date_shop, "LatenessTabuSearch"),
        (staffed_shop, "Repacking"),
        (staffed_shop_with_one_shift, "Repacking"),
        (line_shop, "LineSearch"),
    ],
)
def test_each_climb_reaches_the_optimum_and_the_bounds_stay_below(make, climber, seed):
    shop = make(seed)
    result, best = solver.solve(shop, generations=3, seed=seed), best_by_exhaustion(shop)
    assert climber_of(shop) == climber
    assert result.schedule.goal_key == pytest.approx(best.goal_key)
    assert result.tardiness_bound <= shop.scale.amount(best.weighted_tardiness_ticks)


@pytest.mark.parametrize("seed", range(6))
def test_among_equal_schedules_less_changeover_time_wins(seed):
    line = line_shop(seed)
    shop = replace(line, jobs=(*line.jobs, Job("long", (step("1", B=99),))), machines=(*line.machines, Machine("B")))
    shop = replace(shop, goal="makespan")

    def changing_over(families):
        return sum(shop.changeover_ticks("A", *pair) for pair in pairwise(("a", *families)))

    plan = solver.solve(shop, generations=2, seed=seed).schedule
    found = changing_over([shop.operation(ref).family for ref in plan.queues["A"]])
    assert found == min(map(changing_over, permutations("abcdef")))


def test_the_lateness_bound_sees_a_bottleneck():
    """Each job alone is on time. On one machine they are 0 + 10 + ... + 70 late."""
    jobs = [Job(str(number), (step("1", Saw=10),), due=10) for number in range(8)]
    by_machine = solver.solve(shop_of(*jobs), generations=1).tardiness_bound
    staffed = [Job(job.name, (replace(step("1", **{f"M{job.name}": 10}), operator=("Ann",)),), due=10) for job in jobs]
    by_operator = solver.solve(shop_of(*staffed, operators=(Operator("Ann"),)), generations=1).tardiness_bound
    assert 250 < by_machine <= 280
    assert 200 < by_operator <= 280


def test_threads_that_share_a_climb_with_a_horizon_keep_every_rule(monkeypatch):
    monkeypatch.setattr(cooling, "SEEN_WHOLE", 0)
    monkeypatch.setattr(annealer, "SHARED_BELOW", 1e9)
    shop, seen = generate(Size(80, 8, 400), 1, assemblies=True, operators=5, tools=4), []
    result = solver.solve(shop, time_limit=0.6, threads=3, seed=1, on_progress=seen.append)
    assert check(result.schedule) == []
    assert result.weighted_tardiness <= seen[0].weighted_tardiness


@pytest.mark.parametrize("seed", range(6))
def test_lines_on_several_machines_reach_the_optimum(seed):
    line = line_shop(seed, dues=(2, 12))
    jobs = [
        replace(job, operations=(replace(own, options=(*own.options, own.options[0]._replace(machine="B"))),))
        for job in line.jobs[:5]
        for own in job.operations
    ]
    shop = replace(line, jobs=tuple(jobs), machines=(*line.machines, Machine("B")))
    assert climber_of(shop) == "LineSearch"
    found = solver.solve(shop, generations=3, seed=seed).schedule
    assert found.goal_key == pytest.approx(best_by_exhaustion(shop).goal_key)


def test_the_climb_for_lines_does_not_depend_on_their_length():
    line = line_shop(1)
    jobs = [replace(job, name=f"{job.name}{copy}") for copy in range(40) for job in line.jobs]
    assert climber_of(replace(line, jobs=tuple(jobs))) == "LineSearch"


def test_justification_shortens_random_schedules_with_shifts_changeovers_and_crews():
    gains = []
    for seed in range(10):
        shop = generate(Size(8, 5, 40), seed, assemblies=True, operators=3, tools=2)
        encoding = encode_shop(replace(shop, goal="makespan"))
        routing, rules = encoding.routing, encoding.rules
        run, graph = Run(encoding, lower_bounds(encoding), 1, 1, 0.0, None, 3), new_graph(routing, rules)
        genes = Genes(np.random.default_rng(seed).permutation(routing.strand_of), routing.option_first[:-1].copy())
        first = solution_of(encoding, graph, decode(routing, rules, graph, genes))
        solution = justified(run, graph, first)
        assert check(encoding.schedule(solution.genes.choice, solution.start, solution.end, solution.units)) == []
        gains.append(first.score[-1] - solution.score[-1])
    assert min(gains) >= 0 < np.median(gains)
