"""Public instances with a rule added that cannot change their optimum, so that the published values carry over."""

import argparse
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean

import solver
from solver.benchmark.references import read_reference
from solver.model.rows import Downtime, Shift
from tests.benchmarks.rules import row, table

MONDAY = datetime(2027, 3, 1, 7)
SHIFT_MINUTES, DAY_MINUTES = 480, 1440


def in_minutes(shop):
    jobs = tuple(replace(job, due=job.due and MONDAY + timedelta(minutes=job.due)) for job in shop.jobs)
    return replace(shop, jobs=jobs, unit="minutes", start=MONDAY)


def with_day_shift(shop):
    """Every machine works from 07:00 to 15:00, Monday to Friday."""
    machines = tuple(replace(machine, calendar="Days") for machine in shop.machines)
    return replace(
        in_minutes(shop), machines=machines, shifts=(Shift("Days", frozenset(range(5)), 7 * 3600, 15 * 3600),)
    )


def in_working_minutes(minutes):
    days, rest = divmod(minutes, DAY_MINUTES)
    return (days - 2 * (days // 7)) * SHIFT_MINUTES + rest


def with_downtime(shop, days=300, minutes=240):
    begin = MONDAY + timedelta(days=days)
    down = Downtime(shop.machines[0].name, begin, begin + timedelta(minutes=minutes))
    return replace(in_minutes(shop), downtimes=(down,))


def day_shift(folder):
    """The hard set, with its makespan counted in working time."""
    for name, known in read_reference(folder / "best_known.csv", "best_known").items():
        if known["hard_set"]:
            shop = with_day_shift(solver.read(folder / known["file"]))
            yield name, shop, float(known["best_known"]), lambda result: in_working_minutes(result.makespan)


def late_downtime(folder):
    """The job shops with due dates, with one machine down for four hours after ten months."""
    for name, known in read_reference(folder / "rules" / "best_known.csv", "best_known").items():
        if known["set"] == "lateness":
            shop = with_downtime(solver.read(folder / known["file"]))
            yield name, shop, float(known["best_known"]), lambda result: result.weighted_tardiness


def main():
    sets = {make.__name__: make for make in (day_shift, late_downtime)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, metavar="FOLDER")
    parser.add_argument("--sets", nargs="+", choices=sets, default=list(sets))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time", type=float, default=10.0, metavar="SECONDS")
    options = parser.parse_args()
    for name in options.sets:
        table(name, "Best known", "Found", "Mean gap")
        gaps = []
        for instance, shop, known, value_of in sets[name](options.instances):
            results = (solver.solve(shop, time_limit=options.time, seed=seed + 1) for seed in range(options.seeds))
            found = list(map(value_of, results))
            gaps.append(fmean(found) / known - 1)
            row(instance, f"{known:g}", ", ".join(f"{value:g}" for value in found), f"{gaps[-1]:.2%}")
        print(f"\nMean gap: {fmean(gaps):.2%}\n")


if __name__ == "__main__":
    main()
