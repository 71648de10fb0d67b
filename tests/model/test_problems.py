from dataclasses import fields, replace
from datetime import date

import pytest

from solver.model.errors import ShopError
from solver.model.problems import ProblemFinder, find_problems
from solver.model.rows import Changeover, Downtime, Job, Machine, Operation, Pin, Shift
from solver.model.settings import PaperParameters
from solver.model.shop import Shop
from tests.shops import HOUR, MONDAY, WORKWEEK, papers_example, shop_of, step

ONE = Job("A", (step("cut", Saw=2),))
DATED = {"unit": "hours", "start": MONDAY}
DAY_SHIFT = {"machines": (Machine("Saw", calendar="Day"),), "shifts": (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),)}


def pinned(name, start, family=""):
    return Job(name, (step("cut", Saw=2, pin=Pin("Saw", start), family=family),))


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (Shop(), "no jobs"),
        (Shop(), "no machines"),
        (shop_of(ONE, Job("B")), "Job B has no operations"),
        (shop_of(ONE, ONE), "two jobs named A"),
        (shop_of(ONE, Job("B", (Operation("drill"),))), "operation drill has no machine"),
        (shop_of(ONE, machines=(Machine("Mill"),)), "no machine or group Saw"),
        (shop_of(Job("A", (step("cut", Saw=float("nan")),))), "not a number"),
        (shop_of(Job("A", (step("cut", Saw=1e15),))), "too large"),
        (shop_of(replace(ONE, due=date(2027, 3, 1))), "no Start"),
        (shop_of(ONE, start=MONDAY), "needs a Unit"),
        (shop_of(ONE, machines=(Machine("Saw", calendar="Nights"),), **DATED), "calendar Nights, which has no shifts"),
        (shop_of(ONE, shifts=(Shift("Day", frozenset(), 0, HOUR),), **DATED), "no working time"),
        (shop_of(ONE, downtimes=(Downtime("Drill", 1, 2),)), "no machine or group Drill"),
        (shop_of(ONE, downtimes=(Downtime("", 2, 1),)), "before From"),
        (
            shop_of(Job("A", (step("cut", Saw=2), step("mill", Mill=1, pin=Pin("Mill", 1))))),
            "operation cut lets it start at 2",
        ),
        (shop_of(Job("A", (step("cut", Saw=2, pin=Pin("Mill")), step("mill", Mill=1)))), "Mill, which cannot do it"),
        (shop_of(pinned("A", 9), **DAY_SHIFT, **DATED), "when Saw does not work"),
        (shop_of(pinned("A", 0), pinned("B", 1)), "but job A, operation cut is pinned there until 2"),
        (
            shop_of(pinned("A", 0, "x"), pinned("B", 2, "y"), changeovers=(Changeover("", "x", "y", 1),)),
            "changeover lasts until 3",
        ),
    ],
)
def test_a_problem_is_named(shop, said):
    assert said in "\n".join(problem.message for problem in find_problems(shop))


def test_remembered_findings_follow_their_job_and_the_machines():
    finder, shop = ProblemFinder(), papers_example()
    broken = replace(shop, jobs=(Job("empty"), *shop.jobs))
    assert [problem.row for problem in finder.find(broken)] == [0]
    assert [problem.row for problem in finder.find(replace(broken, jobs=broken.jobs[::-1]))] == [3]
    assert len(finder.find(replace(shop, machines=shop.machines[1:]))) == 6


@pytest.mark.parametrize("value", [-1, 10**10, float("nan"), "3", True])
@pytest.mark.parametrize("name", [field.name for field in fields(PaperParameters)])
def test_every_parameter_is_validated(name, value):
    with pytest.raises(ShopError, match=name):
        PaperParameters(**{name: value})
