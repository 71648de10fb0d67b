"""Small shops for tests: named ones, and seeded random ones that combine every rule."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta

from solver.model.problems import find_problems
from solver.model.rows import Changeover, Downtime, Job, Machine, Operation, Option, Pin, Shift
from solver.model.schedule import Placement, Schedule
from solver.model.shop import Shop

MONDAY = datetime(2027, 3, 1, 6)
HOUR = 3600
WORKWEEK = frozenset(range(5))


def step(name, pin=None, wait=0, family="", **times):
    return Operation(name, tuple(Option(*pair) for pair in times.items()), wait, family, pin=pin)


def task(machine, time, *, setup=0, name="1", **more):
    return Operation(name, (Option(machine, time, setup),), **more)


def shop_of(*jobs, **more):
    names = dict.fromkeys(option.machine for job in jobs for item in job.operations for option in item.options)
    return Shop(jobs, **{"machines": tuple(map(Machine, names))} | more)


def schedule_of(shop, *jobs):
    """Placements in the shop's unit."""
    ticks = shop.scale.ticks
    return Schedule(
        shop,
        tuple(tuple(Placement(on, ticks(start), ticks(end), *holds) for on, start, end, *holds in job) for job in jobs),
    )


def papers_example():
    rows = [[(3, 4, 4), (1, 2, 1)], [(2, 3, 3), (3, 3, 2)], [(3, 3, 3), (2, 2, 1)]]
    return shop_of(
        *(
            Job(f"J{number}", tuple(step(str(at), M1=a, M2=b, M3=c) for at, (a, b, c) in enumerate(job, 1)))
            for number, job in enumerate(rows, 1)
        )
    )


def random_plain_shop(seed, most_jobs=5, most_steps=4):
    chance = random.Random(seed)
    names = [f"M{number}" for number in range(1, chance.randint(1, 4) + 1)]

    def operation(number):
        eligible = sorted(chance.sample(names, chance.randint(1, len(names))))
        return Operation(str(number + 1), tuple(Option(name, chance.choice([0, *range(1, 25)])) for name in eligible))

    jobs = tuple(
        Job(f"J{number + 1}", tuple(map(operation, range(chance.randint(1, most_steps)))))
        for number in range(chance.randint(1, most_jobs))
    )
    return Shop(jobs, tuple(map(Machine, names)))


def random_shop_with_rules(seed, operations=6):
    """In hours. Always free of problems, though its pins may not all be reachable at once."""
    chance = random.Random(seed)
    while find_problems(shop := _draw_shop_with_rules(chance, operations)):
        pass
    return shop


def _draw_shop_with_rules(chance, operations):
    def sometimes(value, otherwise=None, odds=0.35):
        return value if chance.random() < odds else otherwise

    def moment(most_hours):
        return MONDAY + timedelta(hours=chance.randint(0, most_hours))

    machines = (
        Machine("Saw", "Cutters", sometimes("Day", "", 0.6)),
        Machine("Laser", "Cutters", sometimes("Night", "")),
        Machine("Oven", "", sometimes("Day", ""), sometimes(True, False, 0.5)),
    )

    def operation(number):
        names = chance.choice([["Saw"], ["Laser"], ["Oven"], ["Cutters"], ["Saw", "Oven"], ["Saw", "Laser"]])
        options = tuple(Option(name, chance.choice([0, 0.5, 1, 2, 3, 5]), sometimes(0.25, 0)) for name in names)
        pin = sometimes(Pin(names[0].replace("Cutters", "Laser"), sometimes(moment(30), odds=0.7)), odds=1 / operations)
        return Operation(str(10 * number + 10), options, sometimes(1.5, 0, 0.2), chance.choice("abc"), pin=pin)

    cuts = [0, *sorted(chance.sample(range(1, operations), max(1, operations // 3))), operations]
    jobs = tuple(
        Job(
            f"0{number}",
            tuple(map(operation, range(cuts[number + 1] - cuts[number]))),
            quantity=chance.choice([1, 1, 2]),
            release=sometimes(moment(10)),
            due=sometimes(chance.choice([moment(20), date(2027, 3, 1)]), odds=0.6),
            weight=chance.choice([1, 2, 0.5]),
        )
        for number in range(len(cuts) - 1)
    )
    shifts = (
        Shift("Day", WORKWEEK, 6 * HOUR, 10 * HOUR),
        Shift("Day", WORKWEEK, 11 * HOUR, 15 * HOUR),
        Shift("Night", WORKWEEK, 20 * HOUR, 4 * HOUR),
    )
    down = moment(10)
    changeovers = [
        Changeover("", one, other, chance.choice([1, 1.5, 2])) for one in "abc" for other in "abc" if one != other
    ]
    shop = Shop(jobs, machines, shifts, unit="hours", start=MONDAY, goal=sometimes("makespan", odds=0.2))
    downtimes = sometimes((Downtime(chance.choice(["", "Saw"]), down, down + timedelta(hours=3)),), (), 0.5)
    return replace(
        shop, downtimes=downtimes, changeovers=sometimes((*changeovers, Changeover("Laser", "a", "b", 1.25)), (), 0.7)
    )
