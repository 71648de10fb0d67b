"""What plain shops pay for the rules: `paper`'s schedules and tabu steps a second, beside another checkout."""

import argparse
from pathlib import Path
from statistics import geometric_mean, median

from tests.benchmarks.checkouts import HERE, search_in


def same_paper_schedules(options, shop):
    def digest(checkout, seed):
        return search_in(checkout, shop, method="paper", generations=options.generations, seed=seed)["digest"]

    return sum(digest(options.other, seed) == digest(HERE, seed) for seed in range(1, options.seeds + 1))


def steps_a_second(options, shop):
    """The two take turns, on one thread."""
    rounds = [
        [
            search_in(checkout, shop, time_limit=options.time, seed=seed, threads=1, count_steps=True)["steps_a_second"]
            for checkout in (options.other, HERE)
        ]
        for seed in range(1, options.seeds + 1)
    ]
    assert all(map(all, rounds)), f"{shop} needs no tabu search. Take a harder one"
    return map(median, zip(*rounds, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, metavar="CHECKOUT")
    parser.add_argument("shops", type=Path, nargs="+", metavar="FILE")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time", type=float, default=2.0, help="of each tabu run")
    parser.add_argument("--generations", type=int, default=10, help="of each run of paper")
    options, ratios = parser.parse_args(), []
    print("| Shop | Same schedules from `paper` | Tabu steps a second there | Here | Ratio |\n" + "| --- " * 5 + "|")
    for shop in options.shops:
        same, (there, here) = same_paper_schedules(options, shop), steps_a_second(options, shop)
        ratios.append(here / there)
        print(
            f"| {shop.stem} | {same} of {options.seeds} | {there:,.0f} | {here:,.0f} | {ratios[-1]:.3f} |", flush=True
        )
    print(f"\nGeometric mean: {geometric_mean(ratios):.3f} times the steps")


if __name__ == "__main__":
    main()
