"""What the jobs with due dates need of the machines and teams, for the relaxation of `kernels/bounds/lateness.py`."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import SPARE, Reals, Ticks
from solver.kernels.bounds.lateness import LagrangianRelaxation
from solver.search.bounds.loads import work_in_shifts, worked_until
from solver.search.encoding import Encoding
from solver.search.encoding.flat import as_indices, offsets, owners
from solver.search.paths import NO_OWNER, Paths

PERIODS = 40


def resource_sizes(encoding: Encoding) -> Reals:
    """The machines, and then the teams."""
    return np.append(np.ones(len(encoding.rules.machine_calendar)), np.diff(encoding.rules.resources.team_first))


def capacity_between(encoding: Encoding, edges: Ticks) -> Reals:
    """Working ticks, by resource and period."""
    rules, resources = encoding.rules, encoding.rules.resources
    calendars = np.append(rules.machine_calendar, resources.unit_calendar[resources.team_first[:-1]]).tolist()
    by_calendar = {calendar: np.diff(worked_until(encoding, calendar, edges)) for calendar in set(calendars)}
    capacity: Reals = np.array([by_calendar[calendar] for calendar in calendars]) * resource_sizes(encoding)[:, None]
    return capacity


class MachineOffers(NamedTuple):
    """Options, in their order: all, or one for each operation and group of machines."""

    operation: Ticks
    machine: Ticks
    work: Reals


def every_option(encoding: Encoding) -> MachineOffers:
    routing = encoding.routing
    machine, work = routing.option_machine.astype(np.int64), work_in_shifts(encoding).astype(np.float64)
    return MachineOffers(owners(routing.option_first), machine, work)


class Demand:
    """Each operation needs a machine, and each requirement a team. A need has an offer from each that fits."""

    def __init__(self, encoding: Encoding, paths: Paths, machines: MachineOffers, held: Ticks) -> None:
        """`held` is the work of each requirement."""
        rules, resources = encoding.rules, encoding.rules.resources
        sure = resources.requirement_phase != SPARE
        pool, held = resources.requirement_pool[sure], held[sure]
        teams_of_hold = np.diff(resources.pool_first)[pool].astype(np.int64)
        operation = np.append(np.arange(encoding.size), owners(resources.requirement_first)[sure])
        need = np.repeat(np.arange(len(operation)), np.append(np.bincount(machines.operation), teams_of_hold))
        requirement = owners(first_team := offsets(teams_of_hold))
        team = resources.pool_team[
            resources.pool_first[pool[requirement]] + np.arange(len(requirement)) - first_team[requirement]
        ]

        owner = paths.owner[operation]
        needs = np.argsort(owner, kind="stable")[np.count_nonzero(owner == NO_OWNER) :]
        offers = np.lexsort((need, owner[need]))[np.count_nonzero(owner[need] == NO_OWNER) :]
        self.jobs, need_counts = np.unique(owner[needs], return_counts=True)
        self.operation: Ticks = operation[needs]
        self._need_first, self._offer_first = offsets(need_counts), offsets(np.bincount(need)[needs])
        self._resource = as_indices(np.append(machines.machine, len(rules.machine_calendar) + team)[offers])
        self._work: Reals = np.append(machines.work, held[requirement])[offers].astype(np.float64)
        self.offer_count = len(offers)
        self._weight = rules.weight[self.jobs]

    def relaxation(
        self, period: float, capacity: Reals, tail: Reals, earliest_end: Reals, due: Reals
    ) -> LagrangianRelaxation:
        """In ticks from the first period on. Tails are by operation, and ends by job."""
        price, worth_after, load = (np.zeros((len(capacity), PERIODS + 1)) for _ in range(3))
        return LagrangianRelaxation(
            need_first=self._need_first,
            tail=tail[self.operation] / period,
            offer_first=self._offer_first,
            resource=self._resource,
            work=self._work / period,
            earliest_end=earliest_end[self.jobs] / period,
            due=due[self.jobs] / period,
            weight=self._weight,
            left_out=np.zeros(1),
            left_out_until_due=np.zeros(len(self.jobs)),
            toll=0.0,
            capacity=capacity / period,
            price=price,
            worth_after=worth_after,
            load=load,
            end=np.zeros(len(self.jobs)),
        )

    def cost_of_needs(self, price: Reals) -> Reals:
        """Each at its cheapest offer, for these prices of a tick of each resource."""
        cost: Reals = np.minimum.reduceat(price[self._resource] * self._work, self._offer_first[:-1].astype(np.int64))
        return cost
