"""Plans made by hand, for the tests of the chart and the hand-outs."""

from datetime import date, datetime

from solver.model.rows import Changeover, Downtime, Job, Link, Machine, Operator, Shift
from solver.model.schedule import NOT_PLANNED, Placement, Schedule
from solver.model.shop import Shop
from tests.shops import HOUR, WORKWEEK, task

THURSDAY = datetime(2027, 3, 4, 6)
MARKUP = '<img src=x onerror="document.title=1">'

# One shift, 06:00 to 14:00. The weekend lies between hours 32 and 96.
PUMPS = Shop(
    (
        Job(
            "Body",
            (
                task("Saw", 1, name="Cut", status="finished"),
                task("Mill", 11, setup=1, name="Mill", runs="unattended", operator=("Ann",), tools=("Jig", "Clamp")),
            ),
        ),
        Job("Shaft", (task("Saw", 10, name="Cut", family="steel"), task("Mill", 2, name="Slot", after=()))),
        Job("Pump", (task("Saw", 8, name="Fit", family="brass"),), "P80", due=date(2027, 3, 5), customer=MARKUP),
        Job("Spare", (task("Saw", 1),), status="on hold"),
    ),
    (Machine("Saw", calendar="Day"), Machine("Mill", calendar="Day", count=2)),
    (Shift("Day", WORKWEEK, 6 * HOUR, 14 * HOUR),),
    (Downtime("Mill 2", 4, 6),),
    (Changeover("", "steel", "brass", 1),),
    unit="hours",
    start=THURSDAY,
    links=(Link("Pump", "", "Body"), Link("Pump", "", "Shaft")),
    operators=(Operator("Ann", calendar="Day"),),
    name="Pumps",
)


def _at(machine, start, end, *held):
    return Placement(machine, start * HOUR, end * HOUR, *held)


PUMPS_PLAN = Schedule(
    PUMPS,
    (
        (NOT_PLANNED, _at("Mill 1", 0, 12, "Ann", ("Jig", "Clamp"))),
        (_at("Saw", 0, 26), _at("Mill 2", 0, 2)),
        (_at("Saw", 27, 99),),
        (NOT_PLANNED,),
    ),
)
