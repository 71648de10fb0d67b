"""`garrhc bench`, with CP-SAT as one more method in the same run: on as many threads, and with a hint."""

import argparse
from functools import partial

from garrhc_gui.cli import bench
from tests.benchmarks.cp_sat import first_schedule, solve_hinted


def contend(options, shop, seed):
    schedule, bound = solve_hinted(first_schedule(shop), seed, options.peer_time, options.threads)
    return (schedule, bound, None) if shop.effective_goal == "makespan" else (schedule, None, bound)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    bench.add_arguments(parser)
    parser.add_argument("--peer-time", type=float, default=10.0, metavar="SECONDS")
    options = parser.parse_args()
    bench.run(options, {("CP-SAT", f"{options.peer_time:g} s"): partial(contend, options)})
