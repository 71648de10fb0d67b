"""Steps of the search for lateness: what more threads give, and what one costs as the shop grows."""

import argparse
import time
from contextlib import contextmanager
from dataclasses import replace
from statistics import median
from unittest.mock import patch

import solver
from solver.benchmark.generator import Size, generate, usual_crew
from solver.search.local.annealing.sweeper import Sweeper
from tests.benchmarks.rules import row, size_of, table


@contextmanager
def counted_slices():
    """The steps, and the processor's seconds for them, of each slice."""
    sweep, slices = Sweeper.sweep, []

    def counted(sweeper, *arguments, **options):
        began, before = time.thread_time(), sweeper.trials
        sweep(sweeper, *arguments, **options)
        slices.append((sweeper.trials - before, time.thread_time() - began))

    with patch.object(Sweeper, "sweep", counted):
        yield slices


def measure(shop, seconds, seed, threads):
    """Steps in a second of the clock, and microseconds of the processor for one."""
    with counted_slices() as slices:
        result = solver.solve(shop, time_limit=seconds, seed=seed, threads=threads)
    assert slices, "The search ended before its first steps. Give it more time, or a larger shop"
    steps, spent = map(sum, zip(*slices, strict=True))
    return steps / result.seconds, 1e6 * spent / steps


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, nargs="+", default=[200, 2000, 20_000])
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--time", type=float, default=5.0, metavar="SECONDS")
    parser.add_argument("--seeds", type=int, default=1, help="searches of each shop; the median counts")
    parser.add_argument("--mixed", action="store_true", help="with assemblies, operators and tools")
    parser.add_argument("--machines", type=int, help="the same in each shop; else they grow with it")
    options = parser.parse_args()
    table("Operations", "Threads", "Steps a second", "Against the first row", "Microseconds a step")
    for count in options.operations:
        size = Size(*size_of(count))
        size = replace(size, machines=options.machines or size.machines)
        crew = usual_crew(size.machines) * options.mixed
        shop = generate(size, 1, rules=True, assemblies=options.mixed, operators=crew, tools=crew)
        first = None
        for threads in options.threads:
            runs = [measure(shop, options.time, seed, threads) for seed in range(1, options.seeds + 1)]
            rate, cost = map(median, zip(*runs, strict=True))
            first = first or rate
            row(f"{count:,}", str(threads), f"{rate:,.0f}", f"{rate / first:.2f}", f"{cost:.2f}")


if __name__ == "__main__":
    main()
