"""Compiles the kernels in another process, where that neither holds this one's GIL nor delays its exit."""

import contextlib
import os
import subprocess
import sys
import threading
from pathlib import Path

from solver.kernel_cache import cache_folder
from solver.model.errors import CancelledError


def needs_compiling() -> bool:
    return not getattr(sys, "frozen", False) and not os.path.exists(_marker())  # noqa: PTH110 (never raises)


def _marker() -> Path:
    return cache_folder() / f"ready-{sys.version_info.major}.{sys.version_info.minor}"


def compile_kernels(stop: threading.Event) -> None:
    """Where this fails, for instance without a writable cache, `solve` compiles what it needs itself."""
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
    except OSError:
        return
    search_path = os.pathsep.join(filter(None, (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))))
    compilers = [
        subprocess.Popen(
            [sys.executable, "-P", "-m", "solver.search.warm_up", method],
            env=os.environ | {"PYTHONPATH": search_path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        for method in ("plus", "paper")
    ]
    try:
        while any(compiler.poll() is None for compiler in compilers):
            if stop.wait(0.05):
                raise CancelledError
    finally:
        for compiler in compilers:
            compiler.kill()
            compiler.wait()
    if not any(compiler.returncode for compiler in compilers):
        with contextlib.suppress(OSError):
            _marker().touch()
