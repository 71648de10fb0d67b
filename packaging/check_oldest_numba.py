"""Compiles a small kernel with the oldest numba that is pinned. It uses each of our modules that reach into numba."""

import os
import subprocess
import sys
import tempfile
from typing import Any, NamedTuple

from check_pins import markers_of, pins_for
from launch import ROOT
from systems import SYSTEMS

# Intel Macs have the oldest pins.
PINS = pins_for("run", markers_of(SYSTEMS["macos-intel"], "3.11"))
PACKAGES = ROOT / "build" / f"numba-{PINS['numba']}-{sys.implementation.cache_tag}"


def compile_and_run() -> None:
    import numba
    import numpy as np

    from solver.kernels.by_reference import by_reference
    from solver.kernels.compiling import kernel, subroutine
    from solver.kernels.integers import as_index, entries
    from solver.kernels.vectors import WIDTH, total, vector_at

    @by_reference
    class Table(NamedTuple):
        first: Any
        vectors: Any

    @subroutine
    def sum_of_entry(table: Table, entry: int) -> Any:
        return total(vector_at(table.vectors, as_index(entry)))

    @kernel
    def sum_of_row(table: Table, row: int) -> float:
        result = 0.0
        for entry in entries(table.first, row):
            result += sum_of_entry(table, entry)
        return result

    if numba.__version__ != PINS["numba"]:
        sys.exit(f"Numba {numba.__version__} was loaded in place of {PINS['numba']}.")
    table = Table(np.array([0, 1, 3], np.uint32), np.arange(3 * WIDTH, dtype=np.float32))
    if sum_of_row(table, 1) != sum(range(WIDTH, 3 * WIDTH)):
        sys.exit("The kernel's result is wrong.")
    (code,) = sum_of_row.inspect_llvm().values()  # type: ignore[attr-defined]
    if not any(" call " in line and "sum_of_entry" in line for line in code.splitlines()):
        sys.exit("The subroutine was copied into its caller.")
    print(f"Kernels compile with numba {numba.__version__}.")


def main() -> int:
    if "{}.{}".format(*sys.version_info) not in SYSTEMS["macos-intel"].pythons:
        print(f"Not checked: numba {PINS['numba']} has no wheel for this Python.")
        return 0
    if not PACKAGES.exists():
        install = [
            sys.executable,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-deps",
            "--no-compile",
            "--only-binary=:all:",
        ]
        wanted = [f"{name}=={PINS[name]}" for name in ("numba", "llvmlite", "numpy")]
        subprocess.run([*install, f"--target={PACKAGES}", *wanted], check=True)
    with tempfile.TemporaryDirectory() as cache:
        environment = {"PYTHONPATH": f"{PACKAGES}{os.pathsep}{ROOT}", "GARRHC_KERNEL_CACHE": cache}
        return subprocess.run([sys.executable, __file__, "compile"], env=os.environ | environment).returncode


if __name__ == "__main__":
    if sys.argv[1:] == ["compile"]:
        compile_and_run()
    else:
        sys.exit(main())
