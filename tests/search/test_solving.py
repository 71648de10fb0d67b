import threading
from dataclasses import replace
from itertools import pairwise

import pytest

import solver
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.model.checker import check
from solver.model.rows import Job, Machine, Pin
from solver.search import driver
from tests.search.test_local_searches import flow_shop
from tests.shops import schedule_of, shop_of, step

PLAIN, RULED = generate(Size(10, 6, 70, 0.4), 3), generate(Size(12, 5, 60), 3, rules=True)
both_methods = pytest.mark.parametrize("method", ["plus", "paper"])
both_shops = pytest.mark.parametrize("shop", [PLAIN, RULED], ids=["plain", "rules"])


@both_methods
@both_shops
def test_a_seed_gives_one_schedule_at_any_thread_count(shop, method):
    one, two, five, other = (
        solver.solve(shop, method=method, generations=2, seed=seed, threads=threads).schedule
        for seed, threads in ((1, 1), (1, 2), (1, 5), (2, 2))
    )
    assert one == two == five != other


@both_methods
@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        (shop_of(Job("A", (step("1", Saw=3),))), 3),
        (shop_of(Job("A", (step("1", Saw=3, Mill=2), step("2", Saw=4)))), 6),
        (
            shop_of(
                Job("A", (step("1", Saw=3),)), Job("B", (step("1", Saw=4),)), machines=(Machine("Idle"), Machine("Saw"))
            ),
            7,
        ),
        (shop_of(Job("A", (step("1", Saw=3), step("2", Mill=3))), Job("B", (step("1", Saw=1), step("2", Mill=1)))), 7),
        (shop_of(Job("A", (step("1", Saw=0), step("2", Saw=0)), due=0), Job("B", (step("1", Saw=0),))), 0),
    ],
    ids=["one operation", "one job", "an unused machine", "no flexibility", "no lengths"],
)
def test_the_smallest_shops_solve(shop, makespan, method):
    assert solver.solve(shop, method=method, generations=3, seed=1).makespan == makespan


@both_methods
@both_shops
def test_stop_keeps_the_best_so_far(shop, method):
    stop, reports = threading.Event(), []
    endless = solver.PaperParameters(generations=10**9, stagnation=10**9)
    result = solver.solve(
        shop,
        method=method,
        time_limit=600,
        parameters=endless,
        stop=stop,
        on_progress=lambda now: (reports.append(now), stop.set()),
    )
    assert result.stopped
    assert not check(reports[0].schedule)
    assert result.schedule.goal_key <= reports[0].schedule.goal_key
    assert reports[-1].makespan == result.makespan


@both_methods
def test_a_stop_before_the_start_still_gives_a_schedule(method):
    stop = threading.Event()
    stop.set()
    assert not check(solver.solve(RULED, method=method, stop=stop).schedule)


def test_the_time_limit_ends_a_search_that_would_go_on():
    endless = solver.PaperParameters(generations=10**9, stagnation=10**9)
    result = solver.solve(PLAIN, method="paper", parameters=endless, time_limit=0.05)
    assert result.seconds >= 0.05
    assert not result.stopped


def test_both_stop_rules_of_the_paper():
    flat = shop_of(Job("A", (step("1", Saw=3),)))
    assert solver.solve(flat, method="paper", parameters=solver.PaperParameters(stagnation=7)).generations == 7
    assert solver.solve(flat, method="paper", parameters=solver.PaperParameters(generations=4)).generations == 4


def test_the_search_ends_when_it_meets_the_bound():
    result = solver.solve(shop_of(Job("A", (step("1", Saw=3),)), Job("B", (step("1", Saw=4),))), generations=10**9)
    assert (result.status, result.lower_bound, result.generations) == ("optimal", 7, 0)


@both_methods
@both_shops
def test_improving_never_returns_a_worse_schedule(shop, method):
    good = solver.solve(shop, generations=5, seed=1).schedule
    assert solver.solve(shop, method=method, time_limit=0.001, start_from=good).schedule.goal_key <= good.goal_key


def test_a_schedule_of_an_older_shop_is_a_start_too():
    earlier = solver.solve(PLAIN, generations=1, seed=1).schedule
    edited = replace(PLAIN, jobs=(*PLAIN.jobs[1:], Job("New", (step("1", M1=9),))))
    assert solver.solve(edited, generations=1, start_from=earlier).schedule.rows()[-1].job == "New"


def test_an_error_in_the_callback_ends_the_search_and_its_threads():
    with pytest.raises(ZeroDivisionError):
        solver.solve(RULED, time_limit=600, on_progress=lambda _: 1 / 0)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("garrhc-search")]


def test_pins_that_only_together_cannot_hold_are_refused_by_name():
    jobs = [
        Job(name, (step("cut", Saw=2), step("mill", pin=Pin(mill, 2), **{mill: 1})))
        for name, mill in (("A", "M1"), ("B", "M2"))
    ]
    with pytest.raises(solver.ShopError, match=r"pin of job [AB], operation mill at 2: at best the job got there at 4"):
        solver.solve(shop_of(*jobs), generations=1)


def test_dispatching_takes_the_earliest_due_date_first():
    shop = shop_of(Job("A", (step("1", Saw=3),), due=9), Job("B", (step("1", Saw=4),), due=5))
    assert dispatch(shop) == schedule_of(shop, [("Saw", 4, 7)], [("Saw", 0, 4)])
    assert not check(dispatch(RULED))


@pytest.mark.parametrize(
    ("cores", "operations", "threads"), [(16, 3000, 16), (16, 30_000, 6), (16, 150_000, 2), (1, 150_000, 1)]
)
def test_many_cores_do_not_multiply_a_very_large_shops_memory(monkeypatch, cores, operations, threads):
    monkeypatch.setattr(driver, "core_count", lambda: cores)
    assert driver.usual_threads(operations) == threads


@pytest.mark.parametrize("seed", range(3))
def test_the_curve_has_each_gain_at_the_generation_that_made_it(seed):
    reports = []
    solver.solve(PLAIN, method="paper", generations=12, seed=seed, on_progress=reports.append)
    for generation in (1, 2, 4, 8):
        drawn = min(report.makespan for report in reports if report.generation <= generation)
        assert drawn == solver.solve(PLAIN, method="paper", generations=generation, seed=seed).makespan
    assert all(one.seconds <= other.seconds and one.makespan >= other.makespan for one, other in pairwise(reports))


@both_methods
@pytest.mark.parametrize("seed", range(4))
def test_no_operation_could_start_sooner_in_the_same_order(method, seed):
    """Here a job that fills a gap often shortens the changeover behind it."""
    shop, schedules = flow_shop(seed, 15, "ABCD"), []
    few = solver.PaperParameters(population=4)
    solver.solve(shop, method=method, generations=1, seed=seed, parameters=few, on_progress=schedules.append)
    for plan in filter(None, (report.schedule for report in schedules)):
        for machine, queue in plan.queues.items():
            free, family = 0, ""
            for ref in queue:
                own = shop.operation(ref).family
                arrival = plan.placements[ref.job][ref.step - 1].end if ref.step else 0
                placed = plan.placements[ref.job][ref.step]
                assert placed.start == max(arrival, free + shop.changeover_ticks(machine, family, own))
                free, family = placed.end, own


def test_idle_time_in_an_earlier_plan_goes_even_where_it_costs_nothing():
    shop = shop_of(Job("A", (step("1", Saw=9),)), Job("B", (step("1", Mill=1),)))
    loose = schedule_of(shop, [("Saw", 0, 9)], [("Mill", 5, 6)])
    tight = schedule_of(shop, [("Saw", 0, 9)], [("Mill", 0, 1)])
    assert solver.solve(shop, start_from=loose, keep="order").schedule == tight
