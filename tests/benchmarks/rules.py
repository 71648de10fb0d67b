"""Ten shops with due dates, shifts and changeovers: `plus` beside dispatching and CP-SAT through PyJobShop."""

import os
from itertools import permutations
from statistics import fmean

import pyjobshop

import solver
from solver.benchmark.dispatching import dispatch
from solver.benchmark.generator import Size, generate
from solver.model.checker import checked
from solver.model.schedule import Placement, Schedule
from solver.search.encoding import encode_shop
from solver.search.origin import carried_over

SECONDS, MINUTE, HOUR = 10, 60, 3600
OPERATIONS = (100, 150, 200, 300, 400, 600, 800, 1000, 1500, 2000)


def solve_with_peer(shop, hint):
    """In whole minutes. Its changeovers pass in clock time, also at night, so its own figure flatters it."""
    model, horizon = pyjobshop.Model(), 3 * hint.makespan_ticks // 2 // MINUTE
    machines, modes, tasks = {}, [], {}
    for name in shop.machine_index:
        edges = [
            0,
            *(edge // MINUTE for span in shop.working_time(name).spans(0, horizon * MINUTE) for edge in span),
            horizon,
        ]
        machines[name] = model.add_machine(
            [pair for pair in zip(edges[::2], edges[1::2], strict=True) if pair[0] < pair[1]]
        )
    jobs = [model.add_job(round(job.weight), due_date=shop.due_ticks(job) // MINUTE) for job in shop.jobs]
    users, hinted = {name: [] for name in machines}, []
    for ref, job, operation in shop.operations():
        tasks[ref] = task = model.add_task(jobs[ref.job], latest_end=horizon, allow_breaks=True)
        if ref.step:
            model.add_end_before_start(tasks[ref.job, ref.step - 1], task)
        for machine, _, _ in operation.options:
            length, (on, start, end) = shop.length(job, operation, machine) // MINUTE, hint[ref]
            if machine == on:
                pause = (end - start) // MINUTE - length
                hinted.append(
                    pyjobshop.ScheduledTask(
                        len(modes), [shop.machine_index[on]], start // MINUTE, end // MINUTE, 0, pause
                    )
                )
            model.add_mode(task, machines[machine], length)
            modes.append(machine)
            users[machine].append((task, operation.family))
    for machine, own in users.items():
        for (one, family), (other, next_family) in permutations(own, 2):
            if ticks := shop.changeover_ticks(machine, family, next_family):
                model.add_setup_time(machines[machine], one, other, ticks // MINUTE)
    model.set_objective(weight_total_tardiness=1)
    first = pyjobshop.Solution(model.data(), hinted)
    # By default, presolve spends the whole time on probing.
    quick = {"cp_model_probing_level": 0, "max_presolve_iterations": 1, "symmetry_level": 0}
    found = model.solve(
        time_limit=SECONDS, display=False, num_workers=os.cpu_count(), initial_solution=first, **quick
    ).best.tasks
    placed = iter(Placement(modes[task.mode], task.start * MINUTE, task.end * MINUTE) for task in found)
    return Schedule(shop, tuple(tuple(next(placed) for _ in job.operations) for job in shop.jobs)) if found else None


def under_our_rules(schedule):
    encoding = encode_shop(schedule.shop)
    cell, _ = carried_over(encoding, schedule)
    return checked(encoding.schedule(cell.genes.choice, cell.start, cell.end))


def hours(schedule):
    return "no schedule" if schedule is None else f"{schedule.weighted_tardiness_ticks / HOUR:,.1f}"


def main():
    print(
        "| Operations | Machines | Dispatching | CP-SAT, its own rules | CP-SAT, our rules | plus | Below dispatching |"
    )
    print("| --- " * 7 + "|")
    gains = []
    for seed, count in enumerate(OPERATIONS, 1):
        shop = generate(Size(count // 5, max(5, round(0.6 * count**0.5)), count), seed, rules=True)
        ours, simple = solver.solve(shop, time_limit=SECONDS, seed=1).schedule, checked(dispatch(shop))
        peer = solve_with_peer(shop, simple)
        gains.append(
            1 - ours.weighted_tardiness_ticks / simple.weighted_tardiness_ticks if simple.late_job_count else 0
        )
        figures = map(hours, (simple, peer, peer and under_our_rules(peer), ours))
        print(f"| {count:,} | {len(shop.machines)} | {' | '.join(figures)} | {gains[-1]:.0%} |", flush=True)
    print(f"Mean: {fmean(gains):.0%} below dispatching")


if __name__ == "__main__":
    main()
