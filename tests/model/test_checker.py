from dataclasses import replace
from datetime import timedelta

import pytest

from solver.model.checker import check
from solver.model.rows import Actual, Changeover, Downtime, Job, Machine, OperationRef, Pin, Shift
from solver.model.shop import Shop
from tests.shops import HOUR, MONDAY, WORKWEEK, schedule_of, step

SHOP = Shop(
    (
        Job("A", (step("cut", Saw=2, wait=1, family="oak"), step("dry", Kiln=5)), release=1),
        Job(
            "B",
            (step("sign", Saw=0), step("cut", Saw=3, Laser=3, family="ash", pin=Pin("Saw", 5)), step("dry", Kiln=1)),
            quantity=2,
        ),
    ),
    (Machine("Saw", calendar="Day"), Machine("Laser"), Machine("Kiln", unlimited=True)),
    (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
    (Downtime("Kiln", MONDAY + timedelta(hours=40), MONDAY + timedelta(hours=44)),),
    (Changeover("", "oak", "ash", 9), Changeover("Saw", "oak", "ash", 1)),
    "hours",
    MONDAY,
)
VALID = {
    "a_cut": ("Saw", 1, 3),
    "a_dry": ("Kiln", 26, 31),
    "b_sign": ("Saw", 2, 2),
    "b_cut": ("Saw", 5, 27),
    "b_dry": ("Kiln", 27, 29),
}


def broken_rules(shop=SHOP, **changes):
    placed = list((VALID | changes).values())
    return {violation.rule for violation in check(schedule_of(shop, placed[:2], placed[2:]))}


def test_pauses_steps_of_no_length_and_unlimited_machines_break_no_rule():
    assert broken_rules() == set()


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"a_dry": ("Laser", 26, 31)}, {"machine"}),
        ({"b_dry": ("Kiln", 26, 28)}, {"order"}),
        ({"b_dry": ("Kiln", 27, 28)}, {"length"}),
        ({"a_cut": ("Saw", 0, 2)}, {"release"}),
        ({"a_dry": ("Kiln", 3, 8)}, {"wait"}),
        ({"b_cut": ("Saw", 5, 11)}, {"length"}),
        ({"a_dry": ("Kiln", 38, 43)}, {"length"}),
        ({"a_dry": ("Kiln", 41, 49)}, {"calendar"}),
        ({"a_cut": ("Saw", 2.5, 4.5)}, {"changeover"}),
        ({"a_cut": ("Saw", 6, 8)}, {"overlap"}),
        ({"b_cut": ("Saw", 4, 26)}, {"pin"}),
        ({"b_cut": ("Laser", 5, 11)}, {"pin"}),
    ],
)
def test_each_rule_is_enforced(changes, rules):
    assert broken_rules(**changes) == rules


def test_a_limited_kiln_takes_one_job_at_a_time():
    assert broken_rules(replace(SHOP, machines=(*SHOP.machines[:2], Machine("Kiln")))) == {"overlap"}


def test_only_recorded_work_may_lie_in_the_past():
    later = replace(SHOP, now=1.5)
    assert broken_rules(later) == {"past"}
    first = OperationRef(0, 0)
    recorded = later.with_operations({first: replace(later.operation(first), actual=Actual("Saw", 0, 1))})
    assert broken_rules(recorded, a_cut=("Saw", 0, 1)) == set()
    assert broken_rules(recorded) == {"actual"}
