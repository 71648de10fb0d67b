"""What more cores gain in lateness. Where the machine has too few, the search's clock is slowed to make up for it."""

import argparse
import time
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np

import solver
from solver.benchmark.generator import Size, generate, usual_crew
from solver.search.driver import core_count
from tests.benchmarks import held_out
from tests.benchmarks.rules import ratio, row, size_of, table


def shops(seed):
    size = Size(*size_of(700))
    crew = usual_crew(size.machines)
    yield "Job shop", held_out.lateness(np.random.default_rng([seed, 9]))
    yield "With shifts", generate(size, seed, rules=True)
    yield "Mixed", generate(size, seed, assemblies=True, operators=crew, tools=crew)


def lateness(shop, seconds, threads):
    clock, slowing = time.monotonic, max(1, threads / core_count())
    with patch("time.monotonic", lambda: clock() / slowing):
        return solver.solve(shop, time_limit=seconds, seed=1, threads=threads).weighted_tardiness


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2, 8])
    parser.add_argument("--time", type=float, default=5.0, metavar="SECONDS")
    parser.add_argument("--each", type=int, default=3, metavar="N", help="shops of each kind")
    parser.add_argument("--first-seed", type=int, default=11, metavar="N", help="of the shops")
    options = parser.parse_args()
    ratios = {}
    for seed in range(options.first_seed, options.first_seed + options.each):
        for kind, shop in shops(seed):
            first, *others = (lateness(shop, options.time, threads) for threads in options.threads)
            ratios.setdefault(kind, []).append([ratio(other, first) for other in others])
    table(f"Lateness against {options.threads[0]} thread", *(f"{threads} threads" for threads in options.threads[1:]))
    for kind, found in ratios.items():
        row(kind, *(f"{geometric_mean(column):.3f}" for column in zip(*found, strict=True)))


if __name__ == "__main__":
    main()
