"""Shops of the four kinds of the public sets, made from a seed that the search was not tuned on.

Nobody has solved these, so each is judged by the best of all its runs: ours, a longer one of ours, and CP-SAT's.
"""

import argparse
import csv
from contextlib import redirect_stdout
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from garrhc_gui.cli import bench
from solver.benchmark.references import Record
from solver.benchmark.runner import BEST_KNOWN, read_outcomes
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project
from solver.model.rows import Changeover, Job, Machine, Operation, Operator, Option
from solver.model.shop import Shop
from tests.benchmarks.peer import contend


def machines(count):
    return tuple(Machine(f"M{number}") for number in range(1, count + 1))


def job_shop(chance, **needs):
    """Every job visits every machine once."""
    job_count, park = int(chance.integers(12, 26)), machines(int(chance.integers(8, 13)))

    def route():
        for step, machine in enumerate(chance.permutation(len(park)), 1):
            yield Operation(str(step), (Option(park[machine].name, float(chance.integers(1, 100))),), **needs)

    return Shop(tuple(Job(f"J{number}", tuple(route())) for number in range(1, job_count + 1)), park)


def lateness(chance):
    shop, allowance = job_shop(chance), chance.uniform(1.3, 1.6)

    def dated(job):
        work = sum(operation.options[0].time for operation in job.operations)
        return replace(job, due=float(int(allowance * work)), weight=float(chance.choice([1, 2, 2, 2, 4])))

    return replace(shop, jobs=tuple(map(dated, shop.jobs)))


def changeovers(chance):
    """One or two machines, and each job a family of its own."""
    park, count = machines(int(chance.integers(1, 3))), int(chance.integers(45, 76))
    longest = chance.choice([50, 150])
    span = count * (100 + longest / 5) / len(park)

    def job(number):
        time, due = float(chance.integers(50, 151)), float(int(chance.uniform(0.2, 0.9) * span))
        step = Operation("1", tuple(Option(machine.name, time) for machine in park), family=f"F{number}")
        return Job(f"J{number}", (step,), due=due, weight=float(chance.integers(1, 10)))

    numbers = range(1, count + 1)
    times = tuple(
        Changeover("", f"F{one}", f"F{other}", float(chance.integers(longest + 1)))
        for one in numbers
        for other in numbers
        if one != other
    )
    return Shop(tuple(map(job, numbers)), park, changeovers=times)


def assemblies(chance):
    """Each step follows up to two earlier ones of its job, and two to four machines can do it."""
    park = machines(int(chance.integers(6, 11)))

    def operation(step):
        earlier = sorted(chance.permutation(step)[: chance.choice(3, p=[0.15, 0.55, 0.3])])
        able, time = sorted(chance.permutation(len(park))[: chance.integers(2, 5)]), chance.integers(10, 100)
        options = tuple(Option(park[machine].name, float(round(time * chance.uniform(1, 2)))) for machine in able)
        return Operation(f"O{step + 1}", options, after=tuple(f"O{other + 1}" for other in earlier))

    steps = chance.integers(8, 15, chance.integers(6, 13))
    return Shop(tuple(Job(f"J{at}", tuple(map(operation, range(count)))) for at, count in enumerate(steps, 1)), park)


def operators(chance):
    shop = job_shop(chance, operator=("Crew",))
    return replace(shop, operators=(Operator("Crew", count=round(len(shop.machines) * chance.uniform(0.65, 0.85))),))


KINDS = {kind.__name__: kind for kind in (lateness, changeovers, assemblies, operators)}


def write_shops(options):
    """Their records, still without values, by the shop's file."""
    options.folder.mkdir(parents=True, exist_ok=True)
    records = {}
    for kind in options.sets:
        for seed in range(options.first_seed, options.first_seed + options.each):
            shop = KINDS[kind](np.random.default_rng([seed, list(KINDS).index(kind)]))
            path = options.folder / f"{kind}_{seed}.garrhc"
            write_project(Project(shop), path)
            records[path] = Record(
                None, "makespan" if shop.effective_goal == "makespan" else "weighted_tardiness", kind
            )
    return records


def write_best(path, records, outcomes):
    with path.open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(("set", "instance", "goal", "best_known"))
        for shop, record in records.items():
            best = min(record.found(outcome) for outcome in outcomes if outcome.instance == shop.stem)
            table.writerow((record.set, shop.stem, record.goal, f"{best:.10g}" if best else ""))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="for the shops and the runs; an interrupted run resumes")
    add("--sets", nargs="+", choices=KINDS, default=list(KINDS))
    add("--each", type=int, default=2, metavar="N", help="shops of each set")
    add("--first-seed", type=int, default=1, metavar="N", help="of the shops")
    add("--time", type=float, default=10.0, metavar="SECONDS", help="for us and for CP-SAT")
    add("--long", type=float, default=40.0, metavar="SECONDS")
    options = parser.parse_args()
    records, runs = write_shops(options), options.folder / "runs.csv"
    bench.add_arguments(parser := argparse.ArgumentParser())
    run = parser.parse_args(list(map(str, (*records, "--time", options.time, options.long, "--out", runs))))
    run.peer_time = options.time
    guests = {("CP-SAT", f"{options.time:g} s"): partial(contend, run)}
    (options.folder / BEST_KNOWN).unlink(missing_ok=True)
    with redirect_stdout(None):
        bench.run(run, guests)
    write_best(options.folder / BEST_KNOWN, records, read_outcomes(runs))
    bench.run(run, guests)  # all is done, so this only sums up


if __name__ == "__main__":
    main()
