"""Rule 19 with Scrap, and downtime that has a length or repeats."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.formats.project_file import project_bytes, read_project
from solver.model.checker import check
from solver.model.lengths import pieces_left
from solver.model.problems import find_problems
from solver.model.project import Project
from solver.model.rows import Actual, Downtime, Job, Link, Machine, Operation, Option, Shift
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop
from tests.exhaustive import best_by_exhaustion
from tests.search.test_more_rules import searched_until
from tests.shops import HOUR, MONDAY, random_mixed_shop, shop_of


def step(name, machine="Saw", **details):
    return Operation(name, (Option(machine, 1, 100),), **details)


@pytest.mark.parametrize(
    ("before", "own", "length"),
    [
        ({"status": "finished"}, {"status": "started"}, 10),
        ({"status": "finished"}, {"done_quantity": 4}, 6),
        ({"status": "finished"}, {"scrap": 1}, 9),
        ({"actual": Actual("Saw", 0, 1)}, {"done_quantity": 4}, 6),
        ({"status": "finished"}, {"status": "open", "done_quantity": 4}, 106),
        ({"done_quantity": 5}, {"done_quantity": 4}, 106),
        ({}, {"status": "started"}, 110),
        ({"done_quantity": 7, "scrap": 3}, {}, 107),
    ],
)
def test_only_running_work_is_spared_its_setup(before, own, length):
    job = Job("A", (step("1", **before), step("2", "Mill", **own)), quantity=10)
    schedule = solver.solve(shop_of(job, now=2), generations=1).schedule
    placed = schedule.placements[0][1]
    assert (placed.end - placed.start) / 1000 == length


def test_work_does_not_run_while_a_part_that_it_needs_is_open():
    jobs = Job("Part", (step("1"),)), Job("Whole", (step("1", "Mill", status="started"),))
    assert solver.solve(shop_of(*jobs, links=(Link("Whole", "", "Part"),)), generations=1).makespan == 202


def test_the_checker_wants_the_setup_of_an_interrupted_lot():
    shop = shop_of(Job("A", (step("1", status="open", done_quantity=4),), quantity=10))
    assert [bool(check(Schedule(shop, ((Placement("Saw", 0, end),),)))) for end in (6000, 106_000)] == [True, False]


def test_scrap_counts_once_where_two_paths_meet():
    steps = step("1", scrap=2), step("2", scrap=1), step("3", after=("1",)), step("4", after=("2", "3"))
    job = Job("A", steps, quantity=10)
    assert [pieces_left(job, own) for own in steps] == [8, 7, 8, 7]


def test_a_plan_that_was_saved_under_the_earlier_rule_opens_as_out_of_date():
    job = Job("A", (step("1", done_quantity=5), step("2", "Mill", done_quantity=4), step("3")), quantity=10)
    shop = shop_of(job)
    then = ((Placement("Saw", 0, 5000), Placement("Mill", 5000, 11_000), Placement("Saw", 11_000, 121_000)),)
    saved = project_bytes(Project(shop, schedule=Schedule(shop, then))).decode().replace('"version":3', '"version":2')
    project = read_project(saved, "")
    assert (project.shop, project.schedule.placements, project.schedule.shop != shop) == (shop, then, True)


@given(st.integers(-300, 300), st.integers(1, 20), st.sampled_from(["daily", "weekly"]), st.booleans())
def test_a_repeating_downtime_is_the_same_as_a_row_for_each_time(first, length, repeat, has_shifts):
    shifts = (
        Shift("Day", frozenset(range(5)), 6 * HOUR, 22 * HOUR),
        Shift("Day", begin=8 * HOUR, end=12 * HOUR, dates=(MONDAY.date() + timedelta(19),) * 2),
    )
    shop = Shop((), (Machine("Saw", calendar="Day" * has_shifts),), shifts, unit="hours", start=MONDAY)
    rows = [Downtime("Saw", hour, hour + length) for hour in range(first, 1200, 24 if repeat == "daily" else 168)]
    repeating, listed = (
        replace(shop, downtimes=downtimes).working_time("Saw")
        for downtimes in ((Downtime("Saw", first, length=length, repeat=repeat),), tuple(rows))
    )
    for one, other in ((repeating, listed), (repeating.round_the_clock(), listed.round_the_clock())):
        assert list(one.spans(0, 1100 * HOUR)) == list(other.spans(0, 1100 * HOUR))


@pytest.mark.parametrize(
    ("stop", "unit", "said"),
    [
        (Downtime("Saw", 1, length=24, repeat="daily"), "hours", "never ends"),
        (Downtime("Saw", 1, 2, length=5), "hours", "disagree"),
        (Downtime("Saw", 1, length=-1), "hours", "negative"),
        (Downtime("Saw", 1, 2, repeat="weekly"), None, "needs the shop to have a Unit"),
    ],
)
def test_a_downtime_that_cannot_be_meant_is_a_problem(stop, unit, said):
    (problem,) = find_problems(shop_of(Job("A", (step("1"),)), downtimes=(stop,), unit=unit))
    assert said in problem.message


def with_scrap_and_stops(seed):
    chance, shop = random.Random(seed), random_mixed_shop(seed, 4)
    states = [{"scrap": 0.25}, {"status": "open", "done_quantity": 0.5}, {"done_quantity": 0.5}, {}]
    changed = {ref: replace(own, **chance.choice(states)) for ref, _, own in shop.operations() if not own.actual}
    stop = Downtime(
        chance.choice(["", "Saw"]), chance.randint(-30, 6), length=2, repeat=chance.choice(["daily", "weekly"])
    )
    return replace(shop.with_operations(changed), downtimes=(*shop.downtimes, stop))


def test_the_search_the_checker_and_the_oracle_agree_on_them():
    compared = 0
    for shop in map(with_scrap_and_stops, range(40)):
        if not find_problems(shop) and (best := best_by_exhaustion(shop)):
            found = searched_until(best, 1).schedule
            assert (check(best), found.goal_key) == ([], pytest.approx(best.goal_key))
            compared += 1
    assert compared > 20
