"""CP-SAT on plain shops, set up to do well: a tight horizon, load cuts and a greedy hint."""

import math
import os

from ortools.sat.python import cp_model

from solver.benchmark.dispatching import dispatch
from solver.model.schedule import Placement, Schedule


def solve_plain(shop, seed, seconds):
    """Returns the schedule, and the bound that CP-SAT proved."""
    lengths = {
        ref: {option.machine: shop.length(job, operation, option.machine) for option in shop.machine_options(operation)}
        for ref, job, operation in shop.operations()
    }
    grid = math.gcd(*(length for own in lengths.values() for length in own.values())) or 1
    hint = dispatch(shop)
    horizon = hint.makespan_ticks // grid
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    model.add_hint(makespan, horizon)
    intervals, loads, variables = (
        {name: [] for name in shop.machine_index},
        {name: [] for name in shop.machine_index},
        {},
    )
    for ref, own in lengths.items():
        start, end = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        size = model.new_int_var_from_domain(
            cp_model.Domain.from_values([length // grid for length in own.values()]), ""
        )
        model.new_interval_var(start, size, end, "")
        chosen = {machine: model.new_bool_var("") for machine in own}
        model.add_exactly_one(chosen.values())
        model.add(size == sum(length // grid * chosen[machine] for machine, length in own.items()))
        for machine, length in own.items():
            model.add_hint(chosen[machine], machine == hint[ref].machine)
            if length:
                intervals[machine].append(
                    model.new_optional_fixed_size_interval_var(start, length // grid, chosen[machine], "")
                )
                loads[machine].append(length // grid * chosen[machine])
        for variable, value in (
            (start, hint[ref].start),
            (end, hint[ref].end),
            (size, hint[ref].end - hint[ref].start),
        ):
            model.add_hint(variable, value // grid)
        if ref.step:
            model.add(start >= variables[ref.job, ref.step - 1][1])
        model.add(makespan >= end)
        variables[ref] = start, end, chosen
    for machine in shop.machine_index:
        model.add_no_overlap(intervals[machine])
        model.add(sum(loads[machine]) <= makespan)
    model.minimize(makespan)

    search = cp_model.CpSolver()
    search.parameters.max_time_in_seconds = seconds
    search.parameters.num_workers = max(2, os.cpu_count())
    search.parameters.random_seed = seed
    if search.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return hint, None

    def placed(start, end, chosen):
        machine = next(machine for machine, flag in chosen.items() if search.value(flag))
        return Placement(machine, search.value(start) * grid, search.value(end) * grid)

    placements = tuple(
        tuple(placed(*variables[job, step]) for step in range(len(steps))) for job, steps in enumerate(hint.placements)
    )
    return Schedule(shop, placements), shop.scale.amount(round(search.best_objective_bound) * grid)
