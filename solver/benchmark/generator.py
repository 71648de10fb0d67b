"""Seeded shops for benchmarks and trials."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np

from solver.benchmark.floor import with_floor_rules
from solver.benchmark.mixing import with_assemblies, with_operators, with_tools
from solver.model.errors import ShopError
from solver.model.limits import enforce_limits
from solver.model.rows import Changeover, Job, Machine, Operation, Option, Shift
from solver.model.shop import Shop

HOUR = 3600
WORKWEEK = frozenset(range(5))
FAMILIES = ("A", "B", "C", "D", "E", "F")


@dataclass(frozen=True)
class Size:
    jobs: int
    machines: int
    operations: int
    flexibility: float = 0.75  # the mean share of the machines that can do an operation


PRESETS = {
    "vl01": Size(50, 20, 704),
    "vl02": Size(60, 30, 1246),
    "vl03": Size(80, 50, 2773),
    "large": Size(80, 50, 2800),
    "huge": Size(800, 50, 28_000),
}


def generate(
    size: Size,
    seed: int,
    *,
    rules: bool = False,
    assemblies: bool = False,
    operators: int = 0,
    tools: int = 0,
    floor: bool = False,
) -> Shop:
    """Times of 5 to 20 on random machines. With rules: due dates, shifts and changeovers, in work centres.

    Assemblies, operators, tools and the rules of the floor come on top of the rules, each with draws of its own.
    """
    if min(operators, tools) < 0:
        raise ShopError("The number of operators or tools cannot be negative.")
    rules = rules or assemblies or floor or bool(operators or tools)
    if min(size.jobs, size.machines) < 1 or size.operations < size.jobs or not 0 < size.flexibility <= 1 or seed < 0:
        raise ShopError(
            "A shop needs a job, a machine, an operation per job, "
            "a flexibility above 0 up to 1, and a seed of 0 or more."
        )
    options = 0 if rules else round(size.operations * size.machines * size.flexibility)
    enforce_limits(
        operations=size.operations, machines=size.machines, options=options, operators=operators, tools=tools
    )
    chance = np.random.default_rng(seed)
    step_counts = [size.operations // size.jobs + (job < size.operations % size.jobs) for job in range(size.jobs)]
    machines = tuple(Machine(f"M{number}") for number in range(1, size.machines + 1))
    shop = (_with_rules if rules else _plain)(chance, step_counts, machines, size.flexibility)
    if assemblies:
        shop = with_assemblies(shop, np.random.default_rng([seed, 1]))
    if operators:
        shop = with_operators(shop, np.random.default_rng([seed, 2]), operators)
    if tools:
        shop = with_tools(shop, np.random.default_rng([seed, 3]), tools)
    return with_floor_rules(shop, np.random.default_rng([seed, 4])) if floor else shop


def usual_crew(machines: int) -> int:
    """Of operators, and likewise of tools."""
    return max(1, round(0.6 * machines))


def _plain(
    chance: np.random.Generator, step_counts: list[int], machines: tuple[Machine, ...], flexibility: float
) -> Shop:
    mean = max(1.0, flexibility * len(machines))
    fewest = max(1, round(2 * mean - len(machines)))
    most = max(fewest, round(2 * mean - fewest))
    option = cache(lambda machine, time: Option(machines[machine].name, float(time)))

    def operation(step: int) -> Operation:
        count = int(chance.integers(fewest, min(most, len(machines)) + 1))
        eligible = np.sort(chance.permutation(len(machines))[:count])
        return Operation(str(step + 1), tuple(map(option, eligible.tolist(), chance.integers(5, 21, count).tolist())))

    return Shop(
        tuple(Job(f"J{number}", tuple(map(operation, range(count)))) for number, count in enumerate(step_counts, 1)),
        machines,
    )


def _with_rules(chance: np.random.Generator, step_counts: list[int], machines: tuple[Machine, ...], _: float) -> Shop:
    centres = [part.tolist() for part in np.array_split(np.arange(len(machines)), max(1, round(len(machines) / 2.5)))]
    # The last machine of each centre works one shift, the others two.
    hours = {index: 8 if len(centre) > 1 and index == centre[-1] else 16 for centre in centres for index in centre}
    machines = tuple(
        replace(machine, calendar="One shift" if hours[index] == 8 else "Two shifts")
        for index, machine in enumerate(machines)
    )
    capacity = np.array([sum(hours[index] for index in centre) for centre in centres], float)

    def operation(step: int, family: str) -> Operation:
        centre, minutes = (
            centres[chance.choice(len(centres), p=capacity / capacity.sum())],
            int(chance.integers(20, 181)),
        )
        options = tuple(
            Option(machines[index].name, float(round(minutes * chance.uniform(1, 1.4)))) for index in centre
        )
        return Operation(str(10 * step + 10), options, family=family)

    start = datetime(2027, 3, 1, 6)
    # Clock minutes for all the work and a changeover on every second operation, were nothing ever idle.
    span = sum(step_counts) * 135 / (capacity.sum() * 5 / (7 * 24))
    jobs = []
    for number, count in enumerate(step_counts, 1):
        family = FAMILIES[chance.integers(len(FAMILIES))]
        due = start + timedelta(minutes=round(count * 120 + chance.uniform(0.05, 0.85) * span))
        operations = tuple(operation(step, family) for step in range(count))
        jobs.append(Job(f"J{number}", operations, due=due, weight=float(chance.choice([1, 2, 4], p=[0.5, 0.3, 0.2]))))
    shifts = (Shift("One shift", WORKWEEK, 6 * HOUR, 14 * HOUR), Shift("Two shifts", WORKWEEK, 6 * HOUR, 22 * HOUR))
    # Within a factor of two of each other, so no detour through a third family is quicker.
    changeovers = tuple(
        Changeover("", one, other, float(chance.integers(20, 41)))
        for one in FAMILIES
        for other in FAMILIES
        if one != other
    )
    return Shop(tuple(jobs), machines, shifts, (), changeovers, "minutes", start)
