from dataclasses import replace

import pytest

from solver.analysis.chain import Chains
from solver.analysis.explanation import explain
from solver.analysis.lateness import cause_of_lateness
from solver.analysis.loads import changeovers_on, machine_loads, operator_loads, tool_loads
from solver.model.rows import Changeover, Job, Link, Machine, OperationRef, Operator, Shift
from tests.exhaustive import best_by_exhaustion
from tests.shops import HOUR, MONDAY, WORKWEEK, random_mixed_shop, schedule_of, shop_of, task

SHIFTS = (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR), Shift("Mornings", WORKWEEK, 6 * HOUR, 10 * HOUR))
DAY_MILL = {"machines": (Machine("Mill", calendar="Day"),), "shifts": SHIFTS, "unit": "hours", "start": MONDAY}
SETTING = {"setup": 2, "operator": ("Ann",), "attends": "setup"}


def best(*routes, quantity=1, **more):
    """Only the last job is ever late."""
    dues = [*[5] * (len(routes) - 1), 6]
    weights = [*[9] * (len(routes) - 1), 1]
    jobs = (
        Job(name, route, quantity=quantity, due=due, weight=weight)
        for name, route, due, weight in zip("AB", routes, dues, weights, strict=False)
    )
    return best_by_exhaustion(shop_of(*jobs, **more))


SETTER = best((task("Saw", 3, **SETTING),), (task("Mill", 3, **SETTING),), operators=(Operator("Ann"),))
MOULD = best((task("Saw", 5, tools=("Jig",)),), (task("Mill", 3, tools=("Jig",)),))
FIRST_CHANGE = best(
    (task("Booth", 3, family="white"),),
    machines=(Machine("Booth", set_up_for="black"),),
    changeovers=(Changeover("", "black", "white", 4),),
)


@pytest.mark.parametrize(
    ("plan", "why", "cause"),
    [
        (SETTER, "ready at 0 but waits for operator Ann behind job A", "Waits 2 for operator Ann, behind job A"),
        (MOULD, "waits for tool Jig behind job A. On Mill it runs", "Waits 5 for tool Jig, behind job A"),
        (FIRST_CHANGE, "waits for a changeover of 4 from black", "Waits 4 for the changeover on Booth"),
        (
            best((task("Saw", 4, wait=1),), (task("Mill", 3),), links=(Link("B", after_job="A"),)),
            "waits for its part from job A, operation 1, then its wait of 1",
            "Its own work and its part A take too long for the due date",
        ),
        (best((task("Mill", 3, earliest=5),)), "its earliest start, 5", "Operation 1 cannot start before 5"),
        (
            best((task("Saw", 1, send_ahead=2), task("Mill", 2, name="2")), quantity=10),
            "waits for the first 2 pieces from operation 1",
            "Its own work takes too long for the due date",
        ),
        (
            best((task("Saw", 2, send_ahead=2), task("Mill", 1, name="2")), quantity=10),
            "that the pieces do not run out",
            "Its own work takes too long for the due date",
        ),
        (
            best((task("Mill", 5, operator=("Ann",)),), operators=(Operator("Ann", calendar="Mornings"),), **DAY_MILL),
            "pausing for operator Ann to be at work",
            "Its own work takes too long for the due date",
        ),
        (
            best((task("Mill", 5),), (task("Mill", 4, runs="unbroken"),), **DAY_MILL),
            "waits for Mill behind job A, then",
            "Waits 1 d for Mill, behind job A",
        ),
    ],
)
def test_what_held_a_job_up_is_named(plan, why, cause):
    chains, last = Chains(plan), len(plan.shop.jobs) - 1
    assert why in " ".join(explain(plan, chains.of_job(last)))
    assert cause_of_lateness(chains, last) == cause


def test_work_that_is_held_back_on_purpose_says_so():
    plan = schedule_of(shop_of(Job("A", (task("Saw", 2),), due=10), just_in_time=1), [("Saw", 7, 9)])
    assert "planned just in time" in explain(plan, Chains(plan).of_job(0))[1]


def test_an_operators_next_job_leaves_no_slack():
    relaxed = replace(SETTER, shop=replace(SETTER.shop, jobs=tuple(replace(job, due=None) for job in SETTER.shop.jobs)))
    assert Chains(relaxed).slacks() == {OperationRef(0, 0): 0, OperationRef(1, 0): 0}


def test_loads_count_what_is_really_worked():
    assert operator_loads(SETTER) == [("Ann", 4000, 7000)]
    assert tool_loads(MOULD) == [("Jig", 8000, 8000)]
    assert changeovers_on(FIRST_CHANGE, "Booth") == [(None, (0, 0), 0, 4000, 4000)]
    night = best((task("Mill", 11, runs="unattended", earliest=1),), **DAY_MILL)
    assert machine_loads(night) == [("Mill", 11 * HOUR, 0, 12 * HOUR)]


@pytest.mark.parametrize("seed", range(60))
def test_every_start_of_a_tight_schedule_is_accounted_for(seed):
    if not (plan := best_by_exhaustion(random_mixed_shop(seed, 5))):
        return
    chains = Chains(plan)
    for ref, placed in plan.items():
        holdup = chains.link(ref).holdup
        assert holdup.cause == "recorded" or chains.timeline.course(ref).earliest_start(holdup.until) == placed.start
    for job, late in enumerate(plan.tardiness_ticks):
        assert explain(plan, chains.of_job(job))
        assert bool(cause_of_lateness(chains, job)) == bool(late)
    assert chains.slacks()[chains.critical()[0].ref] == 0
