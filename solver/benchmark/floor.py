"""Material, crews, split lots and ovens for a generated shop of work centres (rules 21 to 26)."""

import math
from dataclasses import replace
from datetime import timedelta
from itertools import cycle

import numpy as np

from solver.model.rows import Job, Machine, Need, Operation, Operator, Shift, Supply
from solver.model.shop import Shop

HOUR = 3600
LOT = 20.0
OVEN_CAPACITY, OVEN_TIME = 4.0, 300.0
SETUP_SHARE = 0.15
ITEMS, DELIVERIES, IN_STOCK = 8, 3, 0.55
# The work centres take these in turn, each with the people that one of its machines needs in a shift.
KINDS = {
    "Turner": (Machine("", operator=("Turner",), people=0.5), 0.65),
    "Oven": (Machine("", load_capacity=OVEN_CAPACITY), 0.0),
    "Setter": (Machine("", operator=("Setter",), attends="setup", split_into=2), 0.5),
    "Welder": (Machine("", operator=("Welder",), people=2), 1.8),
}


def with_floor_rules(shop: Shop, chance: np.random.Generator) -> Shop:
    """People work early or late, and hand over. An operation's own operator stays."""
    centres = dict.fromkeys(tuple(own.machine for own in step.options) for _, _, step in shop.operations())
    kinds = {name: kind for names, kind in zip(sorted(centres), cycle(KINDS)) for name in names}
    machines = tuple(
        replace(KINDS[kinds[own.name]][0], name=own.name, calendar=own.calendar) if own.name in kinds else own
        for own in shop.machines
    )
    days = shop.shifts[0].days
    shifts = (Shift("Early", days, 6 * HOUR, 14 * HOUR), Shift("Late", days, 14 * HOUR, 22 * HOUR))
    operators = tuple(
        Operator(f"{shift.calendar} {kind.lower()}", (kind,), shift.calendar, math.ceil(each * count))
        for kind, (_, each) in KINDS.items()
        for shift in shifts
        if each and (count := list(kinds.values()).count(kind))
    )
    setter = ("Setter",) * ("Setter" in kinds.values())
    changeovers = tuple(replace(row, operator=setter) if row.to_family == "A" else row for row in shop.changeovers)
    shop = replace(
        shop,
        jobs=tuple(_in_lots(job, kinds) for job in shop.jobs),
        machines=machines,
        shifts=shop.shifts + shifts,
        operators=shop.operators + operators,
        changeovers=changeovers,
        hand_over=True,
    )
    return _with_material(shop, chance)


def _in_lots(job: Job, kinds: dict[str, str]) -> Job:
    def timed(step: Operation) -> Operation:
        if kinds[step.options[0].machine] == "Oven":
            return replace(step, options=tuple(own._replace(time=OVEN_TIME) for own in step.options))
        setup = step.options[0].setup or float(round(SETUP_SHARE * step.options[0].time))
        options = (own._replace(time=own.time + own.setup - setup, setup=setup, per=LOT) for own in step.options)
        return replace(step, options=tuple(options))

    return replace(job, quantity=LOT, operations=tuple(map(timed, job.operations)))


def _with_material(shop: Shop, chance: np.random.Generator) -> Shop:
    """Enough for all. What is not in stock comes in the first half of the time up to the last due date."""
    items = chance.integers(ITEMS, size=len(shop.jobs)).tolist()
    needs = tuple(
        Need(job.name, item=f"Bar {item + 1}", per_piece=1.0) for job, item in zip(shop.jobs, items, strict=True)
    )
    days = max(shop.due_ticks(job) or 0 for job in shop.jobs) / (48 * HOUR)
    supplies = []
    for item in sorted(set(items)) if shop.start else ():
        wanted = items.count(item)
        supplies.append(Supply(f"Bar {item + 1}", LOT * math.ceil(IN_STOCK * wanted)))
        for day in sorted(chance.uniform(0, days, DELIVERIES).tolist()):
            quantity = LOT * math.ceil((1 - IN_STOCK) * wanted / DELIVERIES)
            supplies.append(
                Supply(f"Bar {item + 1}", quantity, shop.start and shop.start.date() + timedelta(math.ceil(day)))
            )
    return replace(shop, needs=needs, supplies=tuple(supplies))
