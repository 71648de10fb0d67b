"""Large shops: the gap to the load bound, memory, the first schedule, the time limit and Stop."""

import argparse
import resource
import threading
import time
from functools import partial

import solver
from solver.benchmark.generator import PRESETS, Size, generate
from solver.model.checker import checked
from solver.search.warm_up import load_method

SHOPS = {
    "small": partial(generate, Size(20, 10, 200)),
    "large": partial(generate, PRESETS["large"]),
    "huge": partial(generate, PRESETS["huge"]),
    "huge_with_rules": partial(generate, Size(2800, 60, 28_000), rules=True),
    "mixed": partial(generate, Size(2000, 50, 20_000), assemblies=True, operators=30, tools=20),
    "floor": partial(generate, Size(2000, 50, 20_000), assemblies=True, operators=15, tools=20, floor=True),
    "limit": partial(generate, Size(2000, 50, 100_000)),
    "limit_with_rules": partial(generate, Size(10_000, 200, 100_000), rules=True),
    "limit_mixed": partial(generate, Size(10_000, 200, 100_000), assemblies=True, operators=120, tools=100),
}
STOP_AFTER = (0.0, 0.13, 0.4, 1.1, 2.3)


def timed_run(shop, seed, limit):
    began, shown = time.perf_counter(), []
    result = solver.solve(shop, time_limit=limit, seed=seed, on_progress=lambda _: shown.append(time.perf_counter()))
    seconds = time.perf_counter() - began
    checked(result.schedule)
    timing = f"first schedule {shown[0] - began:.2f} s, end {seconds:.2f} s"
    if shop.shifts:
        return timing
    load = sum(min(option.time for option in item.options) for _, _, item in shop.operations()) / len(shop.machines)
    return f"{result.makespan} ({result.status}) is {result.makespan / load - 1:.2%} above the load bound; {timing}"


def seconds_to_stop(shop, method, delay):
    """Stop comes some time after the first schedule. Negative where the search had ended by then."""
    stop, asked = threading.Event(), []
    timer = threading.Timer(delay, lambda: (asked.append(time.perf_counter()), stop.set()))
    result = solver.solve(
        shop, method=method, time_limit=60, stop=stop, on_progress=lambda _: timer.ident or timer.start()
    )
    answered = time.perf_counter()
    timer.join()
    checked(result.schedule)
    return answered - asked[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="SHOP", help=f"of {', '.join(SHOPS)}; all unless given")
    parser.add_argument("--time", type=float, default=10.0, metavar="SECONDS")
    parser.add_argument("--stop-after", type=float, nargs="*", default=STOP_AFTER, metavar="SECONDS")
    options = parser.parse_args()
    load_method("plus")
    load_method("paper")
    for name in options.names or SHOPS:
        for seed in (1, 2, 3) if name in ("large", "huge") else (1,):
            print(f"{name}, seed {seed}: {timed_run(SHOPS[name](seed), seed, options.time)}", flush=True)
        shop = SHOPS[name](1)
        slowest = {
            method: round(max(seconds_to_stop(shop, method, delay) for delay in options.stop_after), 3)
            for method in ("plus", "paper")
            if options.stop_after
        }
        print(
            f"{name}: slowest Stop {slowest} s; "
            f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
