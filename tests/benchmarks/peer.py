"""`garrhc bench`, with CP-SAT as one more method in the same run."""

import argparse
from functools import partial

from garrhc_gui.cli import bench
from tests.benchmarks.cp_sat import solve_plain

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    bench.add_arguments(parser)
    parser.add_argument("--peer-time", type=float, default=10.0, metavar="SECONDS")
    options = parser.parse_args()
    bench.run(options, {("CP-SAT", f"{options.peer_time:g} s"): partial(solve_plain, seconds=options.peer_time)})
