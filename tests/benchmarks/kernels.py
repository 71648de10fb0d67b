"""What compiling, a second thread and a generic processor are worth. Takes the path of an instance."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import solver

ROUNDS = 3


def measure(path, method, generations, threads):
    shop, parameters = solver.read(path), solver.PaperParameters(stagnation=10**6)
    result = solver.solve(
        shop, method=method, generations=int(generations), threads=int(threads), seed=1, parameters=parameters
    )
    print(result.seconds, result.makespan)


def compare(title, path, *sides):
    """Each side is the arguments of `measure` and an environment. They take turns, in new processes."""
    seconds, makespans = ([], []), set()
    for _ in range(1 if "JIT" in title else ROUNDS):
        for own, (arguments, environment) in zip(seconds, sides, strict=True):
            command = [sys.executable, "-m", __spec__.name, path, *map(str, arguments)]
            answer = subprocess.run(
                command, env=os.environ | environment, check=True, stdout=subprocess.PIPE
            ).stdout.split()
            own.append(float(answer[0]))
            makespans.add(float(answer[1]))
    slow, fast = map(statistics.median, seconds)
    print(
        f"{title}: {slow:.3f} s against {fast:.3f} s, {slow / fast:.2f} times; makespans {sorted(makespans)}",
        flush=True,
    )


def main(path):
    compare("paper, JIT off against on", path, (("paper", 2, 1), {"NUMBA_DISABLE_JIT": "1"}), (("paper", 2, 1), {}))
    compare("paper, one thread against two", path, (("paper", 150, 1), {}), (("paper", 150, 2), {}))
    compare("plus, one thread against two", path, (("plus", 20, 1), {}), (("plus", 20, 2), {}))
    generic = {"NUMBA_CPU_NAME": "generic", "GARRHC_KERNEL_CACHE": str(Path(tempfile.gettempdir(), "garrhc-generic"))}
    compare("plus, generic processor against this one", path, (("plus", 20, 1), generic), (("plus", 20, 1), {}))


if __name__ == "__main__":
    (main if len(sys.argv) == 2 else measure)(*sys.argv[1:])
