"""CP-SAT on shops without calendars, set up to do well: a tight horizon, load cuts and a whole hint."""

import math
import os
import threading

from ortools.sat.python import cp_model

import solver
from solver.benchmark.dispatching import dispatch
from solver.model.schedule import Placement, Schedule


def solve_plain(shop, seed, seconds):
    """Returns the schedule, and the bound that CP-SAT proved."""
    return solve_hinted(dispatch(shop), seed, seconds)


def first_schedule(shop):
    """By dispatching where that can do it, else the one that our own search starts from."""
    try:
        return dispatch(shop)
    except solver.ShopError:
        stop, shown = threading.Event(), []
        solver.solve(
            shop, seed=1, threads=1, stop=stop, on_progress=lambda now: (shown.append(now.schedule), stop.set())
        )
        return shown[0]


def solve_hinted(hint, seed, seconds, workers=None):
    """The bound is of the shop's goal."""
    model, search = _Model(hint), cp_model.CpSolver()
    search.parameters.max_time_in_seconds = seconds
    search.parameters.num_workers = workers or max(2, os.cpu_count())
    search.parameters.random_seed = seed
    status = search.solve(model.model)
    assert status not in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID), "The hint is a solution"
    if status == cp_model.UNKNOWN:
        return hint, None
    found = min(model.schedule(search), hint, key=lambda schedule: schedule.goal_key)
    return found, hint.shop.scale.amount(round(search.best_objective_bound) * model.grid)


class _Model:
    def __init__(self, hint):
        self.hint, self.model = hint, cp_model.CpModel()
        self.shop = shop = hint.shop
        self.crews = {shop.operators_for(operation) for _, _, operation in shop.operations()} - {()}
        assert not (shop.shifts or shop.downtimes or shop.each_tool or shop.has_overlaps), "Not modelled"
        assert sum(map(len, self.crews)) == len(set().union(*self.crews)), "Crews must not share operators"
        self.lengths = {
            ref: {own.machine: shop.length(job, operation, own.machine) for own in shop.machine_options(operation)}
            for ref, job, operation in shop.operations()
        }
        changeovers = [shop.scale.ticks(row.time) for row in shop.changeovers]
        self.grid = (
            math.gcd(
                *(length for own in self.lengths.values() for length in own.values()),
                *(placed.start for _, placed in hint.items()),
                *(shop.scale.ticks(operation.wait) for _, _, operation in shop.operations()),
                *(tick for job in shop.jobs for tick in (shop.release_ticks(job), shop.due_ticks(job) or 0)),
                *changeovers,
            )
            or 1
        )
        horizon = hint.makespan_ticks
        if shop.effective_goal != "makespan":
            horizon += sum(max(own.values()) + max(changeovers, default=0) for own in self.lengths.values())
        self.horizon = horizon // self.grid
        self.start, self.end, self.span, self.chosen = {}, {}, {}, {}
        for ref in self.lengths:
            self._add_operation(ref)
        self._add_order()
        makespan = self._time(hint.makespan_ticks)
        self.model.add_max_equality(makespan, self.end.values())
        for machine in shop.machine_index:
            self._add_machine(machine, makespan)
        for crew in self.crews:
            spans = [self.span[ref] for ref in self.span if shop.operators_for(shop.operation(ref)) == crew]
            self.model.add_cumulative(spans, [1] * len(spans), len(crew))
        self.model.minimize(makespan if shop.effective_goal == "makespan" else self._lateness())

    def _time(self, hinted, highest=None):
        variable = self.model.new_int_var(0, highest or self.horizon, "")
        self.model.add_hint(variable, hinted // self.grid)
        return variable

    def _flag(self, hinted):
        flag = self.model.new_bool_var("")
        self.model.add_hint(flag, hinted)
        return flag

    def _add_operation(self, ref):
        model, placed = self.model, self.hint[ref]
        own = {machine: length // self.grid for machine, length in self.lengths[ref].items()}
        self.start[ref], self.end[ref] = self._time(placed.start), self._time(placed.end)
        size = model.new_int_var_from_domain(cp_model.Domain.from_values(list(own.values())), "")
        model.add_hint(size, own[placed.machine])
        self.span[ref] = model.new_interval_var(self.start[ref], size, self.end[ref], "")
        self.chosen[ref] = chosen = {machine: self._flag(machine == placed.machine) for machine in own}
        model.add_exactly_one(chosen.values())
        model.add(size == sum(length * chosen[machine] for machine, length in own.items()))
        if pin := self.shop.operation(ref).pin:
            model.add(chosen[pin.machine] == 1)
            if pin.start is not None:
                model.add(self.start[ref] == placed.start // self.grid)

    def _add_order(self):
        shop = self.shop
        for ref, start in self.start.items():
            self.model.add(start >= shop.release_ticks(shop.jobs[ref.job]) // self.grid)
            for other in shop.precedence.before(ref):
                self.model.add(start >= self.end[other] + shop.scale.ticks(shop.operation(other).wait) // self.grid)

    def _add_machine(self, machine, makespan):
        model = self.model
        users = {ref: own[machine] // self.grid for ref, own in self.lengths.items() if own.get(machine)}
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(self.start[ref], length, self.chosen[ref][machine], "")
            for ref, length in users.items()
        )
        model.add(sum(length * self.chosen[ref][machine] for ref, length in users.items()) <= makespan)
        if self.shop.changeovers and users:
            self._add_changeovers(machine, list(users))

    def _add_changeovers(self, machine, users):
        shop, queue = self.shop, self.hint.queues[machine]
        hinted = set(zip([None, *queue], [*queue, None], strict=True))
        arcs = [(node, node, ~self.chosen[ref][machine]) for node, ref in enumerate(users, 1)]
        for tail, one in enumerate([None, *users]):
            for head, other in enumerate([None, *users]):
                if tail != head or not tail:
                    arcs.append((tail, head, follows := self._flag((one, other) in hinted)))
                if tail != head and one and other:
                    ticks = shop.changeover_ticks(machine, shop.operation(one).family, shop.operation(other).family)
                    self.model.add(self.start[other] >= self.end[one] + ticks // self.grid).only_enforce_if(follows)
        self.model.add_circuit(arcs)

    def _lateness(self):
        terms = []
        for index, job in enumerate(self.shop.jobs):
            if (due := self.shop.due_ticks(job)) is not None:
                assert job.weight == int(job.weight), "Weights must be whole"
                late = self._time(self.hint.tardiness_ticks[index], self.horizon + abs(due) // self.grid)
                for step in range(len(job.operations)):
                    self.model.add(late >= self.end[index, step] - due // self.grid)
                terms.append(int(job.weight) * late)
        return sum(terms)

    def schedule(self, search):
        """Where a crew is never short, whoever is free first can take the next operation."""
        shop, placed, free = self.shop, {}, {operator.name: 0 for operator in self.shop.each_operator}
        for ref in sorted(self.start, key=lambda ref: search.value(self.start[ref])):
            machine = next(machine for machine, flag in self.chosen[ref].items() if search.value(flag))
            start, end = (search.value(times[ref]) * self.grid for times in (self.start, self.end))
            operator = min(shop.operators_for(shop.operation(ref)) if end > start else (), key=free.get, default="")
            free[operator], placed[ref] = end, Placement(machine, start, end, operator)
        jobs = enumerate(shop.jobs)
        return Schedule(shop, tuple(tuple(placed[at, step] for step in range(len(job.operations))) for at, job in jobs))
