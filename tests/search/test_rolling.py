"""The rolling window, and the targets that guide it."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

import solver
from solver.benchmark.generator import Size, generate
from solver.kernels.workspace import new_graph
from solver.model.checker import check
from solver.model.rows import Job, Machine, Shift
from solver.search import plus
from solver.search.local.choosing import contenders
from solver.search.local.protocol import Task
from solver.search.local.rolling.search import RollingSearch
from solver.search.local.rolling.targets import Targeter
from solver.search.local.rolling.window import Window
from solver.search.paths import Paths
from solver.search.shift_time import ShiftTime
from solver.search.starts import GreedyStarts
from solver.search.team import Team
from solver.search.warm_up import load_method
from tests.search.running import assert_true_to_the_rules, begun, tune, use_work_clock
from tests.shops import random_mixed_shop, random_shop_with_rules, shop_of, step

MONDAY = datetime(2027, 3, 1, 6)
SHOPS = {
    "mixed": lambda seed: random_mixed_shop(seed, 16),
    "pins and shifts": lambda seed: random_shop_with_rules(seed, 30),
    "generated": lambda seed: generate(Size(12, 6, 72), seed, assemblies=True, operators=4, tools=3),
    "late jobs": lambda seed: replace(generate(Size(12, 5, 60), seed, rules=True), goal="late jobs"),
    "makespan": lambda seed: replace(generate(Size(8, 5, 40), seed, operators=3), goal="makespan"),
}


@pytest.fixture
def small_window(monkeypatch):
    load_method("plus")
    tune(monkeypatch, RollingSearch, smallest_window=6, depth=1, depth_with_requirements=1, fewest_windows=0)


def run_of(shop):
    return begun(shop, generations=50)


def hours_late_by_target(shop):
    """In shift time, by job."""
    run = run_of(shop)
    encoding, graph = run.encoding, new_graph(run.encoding.routing, run.encoding.rules)
    paths, time = Paths(encoding, graph), ShiftTime(encoding)
    first = GreedyStarts(run, paths).first(graph)
    late = Targeter(run, time, paths, graph).after(first, 0.0).end - time.of(encoding.rules.due)
    return dict(zip((job.name for job in shop.jobs), late / shop.scale.ticks(1), strict=True))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("kind", SHOPS)
@pytest.mark.parametrize("rivals", [1, 3])
def test_every_schedule_on_the_way_keeps_every_rule(kind, seed, rivals, small_window):
    run, offered = run_of(SHOPS[kind](seed)), []
    run.bounds = replace(run.bounds, tardiness=-1.0, makespan=0)  # so that it never has nothing to do
    run.best.offer = lambda solution, _: offered.append(solution)
    RollingSearch(run, Team(rivals)).improve(run.leader, Task(1))
    assert len(offered) > 2
    for solution in offered:
        assert_true_to_the_rules(run.encoding, solution)


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_with_frozen_work_is_improved_within_the_rules(seed, small_window):
    shop = generate(Size(12, 6, 72), seed, assemblies=True, operators=4, tools=3)
    plan = solver.solve(shop, generations=1, seed=seed).schedule
    later = replace(shop, now=MONDAY + timedelta(hours=2), freeze=240.0)
    result = solver.solve(later, generations=1, seed=seed, start_from=plan)
    assert check(result.schedule) == []


def test_a_seed_repeats_its_schedule_on_any_number_of_threads():
    shop = generate(Size(50, 8, 250), 3, assemblies=True, operators=5, tools=4)
    assert contenders(run_of(shop))[0] is RollingSearch
    one, three = (solver.solve(shop, generations=1, seed=4, threads=threads).schedule for threads in (1, 3))
    assert list(one.rows()) == list(three.rows())


def test_threads_roll_together_against_the_clock(monkeypatch):
    shop, teams, roll = generate(Size(80, 8, 400), 1, assemblies=True, operators=5, tools=4), [], Window.roll
    use_work_clock(monkeypatch)
    monkeypatch.setattr(Window, "roll", lambda window, *more: teams.append(window._team.size) or roll(window, *more))
    monkeypatch.setattr(plus, "contenders", lambda _: [RollingSearch])
    greedy = begun(shop)
    graph = new_graph(greedy.encoding.routing, greedy.encoding.rules)
    starts = GreedyStarts(greedy, Paths(greedy.encoding, graph))
    best_greedy = starts.best_of(graph, np.random.default_rng(1), lambda tried: tried < 100)
    result = solver.solve(shop, time_limit=2, threads=3, seed=1)
    assert set(teams) == {3}
    assert result.schedule.weighted_tardiness_ticks < 0.8 * best_greedy.score[2]


def test_going_on_from_the_best_of_several_windows_leaves_less_lateness():
    load_method("plus")
    found = {1: [], 6: []}
    for seed in range(4):
        run = run_of(generate(Size(80, 12, 400), seed, assemblies=True, operators=7, tools=7))
        first = run.leader
        for rivals, lateness in found.items():
            rolling = RollingSearch(run, Team(rivals))
            rolling._polished = lambda solution, *_: solution
            lateness.append(rolling.improve(first, Task(1)).score[2])
    assert sum(found[6]) < 0.95 * sum(found[1])


def test_rolling_beats_annealing_the_whole_list_where_crews_tie_the_machines_together(monkeypatch):
    shop = generate(Size(120, 15, 600), 7, assemblies=True, operators=9, tools=9)
    rolled = solver.solve(shop, generations=1, seed=1).weighted_tardiness
    tune(monkeypatch, RollingSearch, fewest_windows=np.inf)
    assert rolled < 0.8 * solver.solve(shop, generations=1, seed=1).weighted_tardiness


def test_the_lightest_jobs_are_given_up():
    jobs = [
        Job(f"{weight}.{copy}", (step("1", Saw=1),), due=20, weight=weight) for weight in (1, 5) for copy in range(15)
    ]
    late = hours_late_by_target(shop_of(*jobs))
    assert max(late[f"5.{copy}"] for copy in range(15)) < 0.5 < min(late[f"1.{copy}"] for copy in range(15))


def test_a_job_due_on_sunday_is_given_up_before_one_due_on_friday():
    """Both have the same working hours until then, but Monday is far less late for the first."""
    dues = {"Friday": MONDAY + timedelta(days=4, hours=9), "Sunday": MONDAY + timedelta(days=6, hours=17)}
    jobs = [Job(f"{day} {copy}", (step("1", Saw=2),), due=due) for day, due in dues.items() for copy in range(14)]
    shifts = (Shift("Days", frozenset(range(5)), 6 * 3600, 14 * 3600),)
    shop = replace(
        shop_of(*jobs), machines=(Machine("Saw", calendar="Days"),), shifts=shifts, unit="hours", start=MONDAY
    )
    late = hours_late_by_target(shop)
    assert max(late[f"Friday {copy}"] for copy in range(14)) < 0.5 < min(late[f"Sunday {copy}"] for copy in range(14))


def test_equal_machines_count_together():
    times = {f"M{number}": 1 for number in range(20)}
    jobs = [Job(str(number), (step("1", **times),), due=3 + number // 16) for number in range(400)]
    assert max(hours_late_by_target(shop_of(*jobs)).values()) < 0.5
