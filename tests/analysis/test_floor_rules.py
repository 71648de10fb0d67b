"""Causes, loads and shortages under the rules for material, crews, split lots and ovens."""

from dataclasses import replace
from datetime import timedelta

import pytest

from solver.analysis.capacity import load_rows
from solver.analysis.chain import Chains
from solver.analysis.explanation import explain_job
from solver.analysis.lateness import cause_of_lateness
from solver.analysis.loads import changeovers_on, machine_loads, operator_loads
from solver.analysis.shipping import shipping_jobs
from solver.analysis.shortages import lacks
from solver.analysis.stretches import crew_text
from solver.model.checker import check
from solver.model.rows import Changeover, Job, Machine, Need, OperationRef, Operator, Shift, Supply
from solver.model.schedule import NOT_PLANNED, Attendance, Placement, Schedule, lot_in
from tests.shops import HOUR, MONDAY, WORKWEEK, shop_of, step, task

DATED = {"unit": "hours", "start": MONDAY}
FIRST = OperationRef(0, 0)


def at(machine, start, end, *people, **more):
    """In hours. Each person is a name, or a name with their own start and end."""
    turns = [(own, start, end) if isinstance(own, str) else own for own in people]
    attended = tuple(Attendance(name, begin * HOUR, until * HOUR) for name, begin, until in turns)
    first = attended[0].operator if attended else ""
    return Placement(machine, start * HOUR, end * HOUR, first, attended=attended * (len(people) > 1), **more)


def plan_of(shop, *jobs):
    return Schedule(shop, tuple(map(tuple, jobs)))


OVEN = plan_of(
    shop_of(
        Job("A", (task("Oven", 2, load=2),), due=3),
        Job("B", (task("Saw", 2), task("Oven", 1, name="2")), due=9),
        Job("C", (task("Oven", 1, load=4),), due=2),
        machines=(Machine("Saw"), Machine("Oven", load_capacity=4)),
        **DATED,
    ),
    [at("Oven", 2, 4, load=1)],
    [at("Saw", 0, 2), at("Oven", 2, 4, load=1)],
    [at("Oven", 4, 5, load=2)],
)
WELD = plan_of(
    shop_of(
        Job("A", (task("Cell", 2, operator=("Welder",), people=2),), due=2),
        Job("B", (task("Bench", 3, operator=("Welder",)),)),
        operators=(Operator("Ann", ("Welder",)), Operator("Bob", ("Welder",))),
        **DATED,
    ),
    [at("Cell", 3, 5, "Ann", "Bob")],
    [at("Bench", 0, 3, "Bob")],
)
LATHES = plan_of(
    shop_of(
        Job("A", (task("Lathe 1", 4),)),
        Job("B", (task("Lathe 2", 4, setup=1),)),
        machines=tuple(Machine(f"Lathe {number}", operator=("Ann",), people=0.5) for number in (1, 2)),
        operators=(Operator("Ann"),),
        **DATED,
    ),
    [at("Lathe 1", 1, 5, "Ann")],
    [at("Lathe 2", 0, 5, "Ann")],
)
HAND_OVER = plan_of(
    shop_of(
        Job("A", (task("Mill", 12, operator=("Miller",)),)),
        operators=(Operator("Ann", ("Miller",), "Early"), Operator("Bob", ("Miller",), "Late")),
        shifts=(Shift("Early", WORKWEEK, 6 * HOUR, 14 * HOUR), Shift("Late", WORKWEEK, 14 * HOUR, 22 * HOUR)),
        hand_over=True,
        **DATED,
    ),
    [at("Mill", 0, 12, ("Ann", 0, 8), ("Bob", 8, 12))],
)
PRESSES = plan_of(
    shop_of(
        *(Job(name, (task(f"Press {name}", 1, family="red"),), due=3) for name in "AB"),
        machines=tuple(Machine(f"Press {name}", set_up_for="blue") for name in "AB"),
        changeovers=(Changeover("", "blue", "red", 2, operator=("Ann",)),),
        operators=(Operator("Ann"),),
        **DATED,
    ),
    [at("Press A", 2, 3, changeover=Attendance("Ann", 0, 2 * HOUR))],
    [at("Press B", 4, 5, changeover=Attendance("Ann", 2 * HOUR, 4 * HOUR))],
)
SPLIT = plan_of(
    shop_of(
        Job("A", (replace(step("10", M1=1, M2=1), split_into=2), task("Bench", 0.25, name="20")), quantity=8), **DATED
    ),
    [lot_in([at("M1", 0, 4), at("M2", 0, 4)]), at("Bench", 4, 6)],
)
MATERIAL = plan_of(
    shop_of(
        Job("A", (task("Saw", 2),), due=4),
        Job("B", (task("Saw", 1), task("Mill", 3, name="2", wait=1), task("Saw", 2, name="3")), due=30),
        needs=(Need("A", item="Bar", quantity=5), Need("B", operation="2", item="Casting", quantity=5)),
        supplies=(Supply("Bar", 2), Supply("Bar", 9, 6), Supply("Casting", 3)),
        **DATED,
    ),
    [at("Saw", 6, 8)],
    [at("Saw", 0, 1), NOT_PLANNED, NOT_PLANNED],
)
PLANS = OVEN, WELD, LATHES, HAND_OVER, PRESSES, SPLIT, MATERIAL


@pytest.mark.parametrize("plan", PLANS)
def test_these_plans_keep_the_rules(plan):
    assert check(plan) == []


@pytest.mark.parametrize(
    ("plan", "job", "why", "cause"),
    [
        (
            OVEN,
            0,
            "for job B, operation 2, which goes into the same load",
            "Waits 2 h for job B to fill its load in Oven",
        ),
        (OVEN, 2, "waits for Oven behind the load of jobs A, B", "Waits 4 h for Oven, behind job A"),
        (WELD, 0, "the second of its 2 people, Bob, behind job B", "Waits 3 h for operator Bob, behind job B"),
        (PRESSES, 1, "operator Ann behind job A, then a changeover of 2 h", "Waits 4 h for operator Ann, behind job A"),
        (SPLIT, 0, "operation 20 waits for operation 10 (1 of 2)", ""),
        (MATERIAL, 0, "delivery of Bar, which comes Mon 1 Mar 12:00", "Waits for Bar, which comes Mon 1 Mar 12:00"),
        (MATERIAL, 1, "Job B, operation 2 needs 5 of Casting, and lacks 2.", ""),
    ],
)
def test_why_names_the_load_the_second_person_and_the_item(plan, job, why, cause):
    assert why in " ".join(explain_job(plan, job))
    assert cause_of_lateness(Chains(plan), job) == cause


@pytest.mark.parametrize(
    ("plan", "machines", "people"),
    [
        (OVEN, {"Saw": 2, "Oven": 3}, {}),
        (WELD, {"Cell": 2, "Bench": 3}, {"Ann": 2, "Bob": 5}),
        (LATHES, {"Lathe 1": 4, "Lathe 2": 5}, {"Ann": 1 + 4 / 2 + 4 / 2}),
        (HAND_OVER, {"Mill": 12}, {"Ann": 8, "Bob": 4}),
        (PRESSES, {"Press A": 3, "Press B": 3}, {"Ann": 4}),
        (SPLIT, {"M1": 4, "M2": 4, "Bench": 2}, {}),
    ],
)
def test_a_load_counts_once_and_a_person_by_their_share(plan, machines, people):
    assert {own.machine: (own.working + own.changeover) / HOUR for own in machine_loads(plan)} == machines
    assert {own.name: own.working / HOUR for own in operator_loads(plan)} == people
    rows = load_rows(plan)
    assert {own.resource.name: own.planned / HOUR for own in rows if not own.resource.is_skill} == machines
    for figure in ("planned", "needed"):
        assert sum(getattr(own, figure) for own in rows if own.resource.is_skill) / HOUR == sum(people.values())


def test_an_ovens_jobs_share_the_hours_that_their_load_needs():
    assert [own.needed / HOUR for own in load_rows(OVEN) if own.resource.name == "Oven"] == [3]


def test_a_changeover_lies_where_its_operator_does_it():
    assert [own[2:4] for own in changeovers_on(PRESSES, "Press B")] == [(2 * HOUR, 4 * HOUR)]


def test_a_crew_and_a_hand_over_are_told_apart():
    assert (crew_text(WELD, FIRST), crew_text(HAND_OVER, FIRST)) == (
        "Ann and Bob",
        "Ann, then Bob from Mon 1 Mar 14:00",
    )


def test_shortages_say_what_is_missing_for_whom_and_by_when():
    assert lacks(MATERIAL) == [
        ((1, 1), "Casting", 2, (30 - 2 - 1 - 3) * HOUR, None),
        (FIRST, "Bar", 3, 2 * HOUR, 6 * HOUR),
    ]
    later = MATERIAL.shop.with_job(0, replace(MATERIAL.shop.jobs[0], due=MONDAY + timedelta(hours=8)))
    assert [own.item for own in lacks(replace(MATERIAL, shop=later))] == ["Casting"]


def test_a_job_that_is_only_partly_planned_does_not_ship():
    assert shipping_jobs(MATERIAL) == [0]
