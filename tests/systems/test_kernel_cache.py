import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

from solver import kernel_cache
from solver.numba_cache import KernelCache


def function_in(file):
    names = {}
    exec(compile("def step(): pass", file, "exec"), names)
    return names["step"]


def key_on(triple):
    codegen = SimpleNamespace(magic_tuple=lambda: (triple, "generic", ""))
    return KernelCache(function_in("timing/moves.py"))._index_key((), codegen)


def test_kernels_serve_every_release_of_macos_but_no_other_processor_or_system():
    assert key_on("arm64-apple-darwin22.6.0") == key_on("arm64-apple-darwin25.1.0")
    triples = ("arm64-apple-darwin22.6.0", "x86_64-apple-darwin22.6.0", "x86_64-unknown-linux-gnu")
    assert len(set(map(key_on, triples))) == 3


def test_kernels_of_one_name_in_two_folders_are_kept_apart():
    first, second = (KernelCache(function_in(f"{folder}/moves.py")) for folder in ("timing", "paper"))
    assert first._impl.filename_base != second._impl.filename_base


def test_an_edit_or_a_move_in_a_subfolder_changes_the_digest(tmp_path):
    source, digests = tmp_path / "timing" / "moves.py", set()
    source.parent.mkdir()
    for text in ("a = 1", "a = 2"):
        source.write_text(text)
        digests.add(kernel_cache.digest_of(tmp_path))
    source.rename(tmp_path / "moves.py")
    assert len(digests | {kernel_cache.digest_of(tmp_path)}) == 3


def test_the_packaged_app_goes_by_the_digest_that_the_build_noted(tmp_path, monkeypatch):
    (tmp_path / "digest").write_text("0123")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(kernel_cache, "SHIPPED", tmp_path)
    assert kernel_cache.sources_digest.__wrapped__() == "0123"


def test_the_warm_up_reaches_every_kernel():
    """One that it misses would compile in the middle of a search, and would not ship with the app."""
    script = """
import gc
from solver.numba_cache import KernelCache
from solver.search.warm_up import load_method
from numba.core.dispatcher import Dispatcher
load_method("plus"), load_method("paper")
kernels = [own for own in gc.get_objects() if isinstance(own, Dispatcher) and isinstance(own._cache, KernelCache)]
print(len(kernels) > 20, [own.__name__ for own in kernels if not own.signatures])
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert ran.stdout.strip() == "True []", ran.stderr
