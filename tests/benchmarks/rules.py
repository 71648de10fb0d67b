"""Weighted lateness on shops with shifts, changeovers and due dates."""

import argparse
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean

import solver
from solver.benchmark.generator import Size, generate, usual_crew
from tests.benchmarks.checkouts import HERE, search_in

FURNITURE = HERE / "resources" / "examples" / "Furniture factory"


def size_of(operations):
    return operations // 5, max(5, round(0.6 * operations**0.5)), operations


def sizes(options):
    """Each with the seed of its shop."""
    for seed, count in enumerate(options.operations, options.first_seed):
        yield size_of(count), seed


def table(*columns):
    print(f"| {' | '.join(columns)} |\n" + "| --- " * len(columns) + "|")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def hours(minutes):
    return f"{minutes / 60:,.1f}"


def ratio(ours, theirs):
    """A minute is added to both, so that a shop without lateness has a ratio too."""
    return (ours + 1) / (theirs + 1)


def searches(shop, options, seconds):
    return [
        solver.solve(shop, time_limit=seconds, seed=seed, threads=options.threads)
        for seed in range(1, options.seeds + 1)
    ]


def lateness(results):
    return fmean(result.weighted_tardiness for result in results)


def bound_share(results):
    best = min(result.weighted_tardiness for result in results)
    return max(result.tardiness_bound for result in results) / best if best else 1.0


def against(options):
    """Generated shops beside a longer search of another checkout. Mixed ones add assemblies, operators and tools."""
    table("Shop", f"There, {options.long:g} s (h)", f"Here, {options.time:g} s (h)", "Ratio", "Bound, of ours")
    ratios = []
    for mixed, (size, seed) in product((False, True), list(sizes(options))):
        crew = usual_crew(size[1]) * mixed
        rules = {"rules": True, "assemblies": mixed, "operators": crew, "tools": crew}
        shop = {"size": size, "seed": seed, **rules}
        theirs = search_in(options.other, shop, time_limit=options.long, seed=1, threads=options.threads)
        ours = searches(generate(Size(*size), seed, **rules), options, options.time)
        ratios.append(ratio(lateness(ours), theirs["weighted_tardiness"]))
        figures = hours(theirs["weighted_tardiness"]), hours(lateness(ours)), f"{ratios[-1]:.3f}"
        row(f"{size[2]:,}, {'mixed' if mixed else 'with shifts'}", *figures, f"{bound_share(ours):.0%}")
    print(f"\nGeometric mean: {geometric_mean(ratios):.3f} times")


def furniture(options):
    """How much the example's answer depends on the seed."""
    results = searches(solver.read(FURNITURE), options, options.time)
    found = [result.weighted_tardiness for result in results]
    print(f"Weighted lateness in hours, by seed: {', '.join(map(hours, found))}")
    spread = ratio(max(found), min(found)) - 1
    print(f"The worst is {spread:.1%} above the best. The bound reaches {bound_share(results):.0%}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parts = parser.add_subparsers(required=True)
    for run, seeds, long in ((against, 3, 120.0), (furniture, 5, None)):
        part = parts.add_parser(run.__name__, help=run.__doc__)
        part.set_defaults(run=run)
        part.add_argument("--time", type=float, default=10.0, metavar="SECONDS")
        part.add_argument("--seeds", type=int, default=seeds, help="searches of each shop")
        part.add_argument("--threads", type=int)
        if long:
            part.add_argument("--long", type=float, default=long, metavar="SECONDS")
            part.add_argument("--operations", type=int, nargs="+", default=[200, 700, 2000])
            part.add_argument("--first-seed", type=int, default=1, help="of the shops; another gives an untuned set")
        if run is against:
            part.add_argument("other", type=Path, metavar="CHECKOUT")
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
