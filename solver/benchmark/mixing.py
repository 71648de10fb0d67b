"""Assemblies, operators and tools for a generated shop of work centres."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.model.rows import Job, Link, Operation, Operator, Tool
from solver.model.shop import Shop
from solver.model.timescale import WEEK

LOT, SENT_AHEAD = 20.0, 5.0
SETUP_SHARE = 0.2
CREW_LOAD = 0.8  # of the operators' hours, were the machines never idle


def with_assemblies(shop: Shop, chance: np.random.Generator) -> Shop:
    """Orders of one to four jobs. The last is the product and has the due date; the others go into a later one."""
    jobs, links, first = [_varied(job, chance) for job in shop.jobs], [], 0
    while first < len(jobs):
        last = min(first + int(chance.choice(4, p=[0.35, 0.25, 0.25, 0.15])), len(jobs) - 1)
        for part in range(first, last):
            parent = jobs[chance.integers(part + 1, last + 1)]
            joins = parent.operations[chance.integers(len(parent.operations) // 2, len(parent.operations))]
            links.append(Link(parent.name, joins.name, jobs[part].name))
            jobs[part] = replace(jobs[part], due=None, weight=1.0)
        first = last + 1
    return replace(shop, jobs=tuple(jobs), links=tuple(links))


def _varied(job: Job, chance: np.random.Generator) -> Job:
    """Some jobs get two steps side by side, and some a lot that moves on in parts."""
    steps, draw = list(job.operations), chance.random()
    if draw < 0.2 and len(steps) >= 4:
        fork = int(chance.integers(len(steps) - 3))
        steps[fork + 2] = replace(steps[fork + 2], after=(steps[fork].name,))
        steps[fork + 3] = replace(steps[fork + 3], after=(steps[fork + 1].name, steps[fork + 2].name))
    elif draw > 0.9 and len(steps) >= 2:
        steps = [replace(step, options=tuple(own._replace(per=LOT) for own in step.options)) for step in steps]
        sender = int(chance.integers(len(steps) - 1))
        steps[sender] = replace(steps[sender], send_ahead=SENT_AHEAD)
        job = replace(job, quantity=LOT)
    return replace(job, operations=tuple(steps))


def with_operators(shop: Shop, chance: np.random.Generator, count: int) -> Shop:
    """Posts with one or two skills. They stay with as much work as they can manage, and only set up the rest."""
    centres = _centres(shop)
    skills = [f"Skill {number + 1}" for number in range(max(1, min(len(centres), count // 3)))]
    operators = tuple(
        Operator(
            f"Operator {number + 1}",
            tuple(
                dict.fromkeys(skills[(number + more) % len(skills)] for more in range(1 + number // len(skills) % 2))
            ),
            "One shift" if number // len(skills) % 3 == 2 else "Two shifts",
        )
        for number in range(count)
    )
    shop = replace(shop, operators=operators)
    crew_hours = sum(shop.operator_time(operator.name).worked(0, WEEK) for operator in operators)
    share = CREW_LOAD * crew_hours / sum(shop.working_time(machine.name).worked(0, WEEK) for machine in shop.machines)

    def staffed(operation: Operation) -> Operation:
        draw, skill = chance.random(), skills[centres[operation.options[0].machine] % len(skills)]
        if draw < (share - SETUP_SHARE) / (1 - SETUP_SHARE):
            return replace(operation, operator=(skill,))
        if draw > share / SETUP_SHARE:
            return operation
        setup = float(round(SETUP_SHARE * min(option.time for option in operation.options)))
        options = tuple(option._replace(time=option.time - setup, setup=setup) for option in operation.options)
        operation = replace(operation, options=options, operator=(skill,), attends="setup")
        return replace(operation, runs="unattended") if chance.random() < 0.15 else operation

    return _with_each_operation(shop, staffed)


def with_tools(shop: Shop, chance: np.random.Generator, count: int) -> Shop:
    """Each serves two families on the machines of one work centre; every fourth is there twice."""
    centres, families = _centres(shop), sorted({operation.family for _, _, operation in shop.operations()})
    tools = tuple(Tool(f"T{number + 1}", 2 if number % 4 == 3 else 1) for number in range(count))
    needs: dict[tuple[int, str], tuple[str, ...]] = {}
    for number, tool in enumerate(tools):
        for family in chance.permutation(len(families))[:2]:
            use = number % len(centres), families[family]
            needs[use] = (*needs.get(use, ()), tool.name)
    return _with_each_operation(
        replace(shop, tools=tools),
        lambda step: replace(step, tools=needs.get((centres[step.options[0].machine], step.family), ())),
    )


def _centres(shop: Shop) -> dict[str, int]:
    """Numbered, by the name of their first machine."""
    firsts = sorted({operation.options[0].machine for _, _, operation in shop.operations()})
    return {name: number for number, name in enumerate(firsts)}


def _with_each_operation(shop: Shop, change: Callable[[Operation], Operation]) -> Shop:
    return shop.with_operations({ref: change(operation) for ref, _, operation in shop.operations()})
