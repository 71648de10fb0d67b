"""The processor's time for the very same search, here and in another checkout. The two take turns, on one thread.

A machine's speed drifts by more than a small rule costs, so each search is short, and is repeated many times.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median

# Of generated shops: the arguments of `Size` and `generate`, and the generations.
SHOPS = {
    "Plain, 200 operations": ((20, 10, 200, 0.3), {}, 3),
    "Shifts and changeovers, 100": ((20, 8, 100), {"rules": True}, 1),
    "Shifts and changeovers, 400": ((80, 12, 400), {"rules": True}, 1),
    "With operators and tools, 100": ((20, 8, 100), {"assemblies": True, "operators": 5, "tools": 5}, 1),
}


def serve(checkout):
    sys.path.insert(0, checkout)
    import solver
    from solver.benchmark.generator import Size, generate

    for line in sys.stdin:
        size, rules, generations = SHOPS[line.strip()]
        shop, began = generate(Size(*size), 1, **rules), time.process_time()
        result = solver.solve(shop, generations=generations, seed=1, threads=1)
        print(time.process_time() - began, result.makespan, result.weighted_tardiness, flush=True)


def ask(server, name):
    print(name, file=server.stdin, flush=True)
    seconds, *figures = server.stdout.readline().split()
    return float(seconds), figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, metavar="CHECKOUT")
    parser.add_argument("--rounds", type=int, default=20)
    options, pipe, ratios = parser.parse_args(), subprocess.PIPE, []
    there, here = (
        subprocess.Popen([sys.executable, "-P", __file__, "--serve", root], stdin=pipe, stdout=pipe, text=True)
        for root in (options.other.resolve(), Path(__file__).parents[2])
    )
    with there, here:
        for name in SHOPS:
            assert ask(there, name)[1] == ask(here, name)[1], "The searches differ, so their times cannot be compared"
            turns = [(there, here), (here, there)] * (options.rounds // 2)
            rounds = [{server: ask(server, name)[0] for server in turn} for turn in turns]
            ratios.append(median(seconds[here] / seconds[there] for seconds in rounds))
            print(f"{name}: {ratios[-1]:.3f} times as long", flush=True)
    print(f"Geometric mean: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    serve(sys.argv[2]) if sys.argv[1:2] == ["--serve"] else main()
