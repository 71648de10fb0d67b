"""`launch.py windows`: tests, builds and checks the Windows app on Linux, under Wine.

A step is skipped if it has passed before, and nothing that it rests on has changed since.
"""

import hashlib
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import wine
from build_folders import DIST, ROOT, Build
from launch import ON_ALL_CORES
from windows_installer import make_installer
from wine import Wine, windows_path

from solver.kernel_cache import FOLDER_VARIABLE, sources_digest

HOME = ROOT / "build" / "wine"
PYTHON, STAND_INS, PASSED = HOME / "python", HOME / "stand-ins", HOME / "passed"
BUILD = Build("windows", "amd64")
APP_RECIPE = [f"packaging/{name}" for name in ("build_app.py", "frozen_main.py", "garrhc.spec", "licence*")]


def digest_of(*patterns: str) -> str:
    """Of the files in the checkout that match, or lie in a folder that does."""
    digest, matches = hashlib.sha256(), (match for pattern in patterns for match in ROOT.glob(pattern))
    for path in sorted(path for match in matches for path in (match, *match.rglob("*"))):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(bytes(path.relative_to(ROOT)) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def step(title: str, work: Callable[[], object], *rests_on: str, makes: Path = HOME) -> str:
    """Returns a key, for later steps to rest on."""
    key, note = hashlib.sha256(repr((title, rests_on)).encode()).hexdigest(), PASSED / title
    if makes.exists() and note.exists() and note.read_text("ascii") == key:
        print(f"== {title}: done before", flush=True)
        return key
    print(f"== {title}", flush=True)
    note.unlink(missing_ok=True)
    began = time.monotonic()
    try:
        work()
    except subprocess.CalledProcessError as error:
        sys.exit(f"{error}\nThe step '{title}' failed. The same command will go on from there.")
    note.write_text(key, "ascii")
    print(f"== {title}: {time.monotonic() - began:.0f} s", flush=True)
    return key


def run_tests(windows: Wine, options: list[str]) -> None:
    """They run the kernels that ship. They get a copy, so that nothing which they compile ships too."""
    shutil.copytree(BUILD.kernels, kernels := HOME / "tested-kernels", dirs_exist_ok=True)
    variables = {FOLDER_VARIABLE: windows_path(kernels), "NUMBA_CPU_NAME": "generic"}
    own_cache = f"--override-ini=cache_dir={windows_path(HOME / 'pytest')}"
    windows.run_python("-m", "pytest", own_cache, *ON_ALL_CORES, *options, folder=ROOT, **variables)


def check_installer(clean: Wine) -> None:
    clean.create(STAND_INS)
    clean.run_python("packaging/check_installer.py", folder=ROOT, PYTHONIOENCODING="utf-8")


def main(test_options: list[str]) -> None:
    PASSED.mkdir(parents=True, exist_ok=True)
    with wine.hidden_display() as display:
        windows, clean = Wine(HOME / "prefix", PYTHON, display), Wine(HOME / "clean-prefix", PYTHON, display)
        build = partial(windows.run_python, "packaging/build_app.py", folder=ROOT)

        python = step("Python", partial(wine.install_python, PYTHON), wine.PYTHON_VERSION, *wine.wheels(), makes=PYTHON)
        libraries = partial(wine.make_stand_ins, STAND_INS, PYTHON)
        stand_ins = step("Libraries", libraries, python, digest_of("packaging/wine.py"), makes=STAND_INS)
        step("Wine", partial(windows.create, STAND_INS), stand_ins, makes=windows.prefix)
        warm_up = digest_of("solver/search/warm_up.py")  # it decides which kernels are compiled
        step("Kernels", partial(build, "kernels"), python, sources_digest(), warm_up, makes=BUILD.kernels)
        sources = digest_of("solver", "garrhc_gui", "resources", "docs")
        tests = digest_of("tests", "packaging", "pyproject.toml", "README.md")
        step("Tests", partial(run_tests, windows, test_options), python, sources, tests, *test_options)
        app = step("App", partial(build, "archive"), python, sources, digest_of(*APP_RECIPE), makes=BUILD.archive)
        recipe = digest_of("packaging/windows*")
        installer = step("Installer", partial(make_installer, BUILD), app, recipe, makes=BUILD.installer)
        step("Check", partial(check_installer, clean), installer, stand_ins, digest_of("packaging/check_*"))
    print(f"{BUILD.installer.name} and {BUILD.archive.name} are in {DIST}. They were tried under Wine, not on Windows.")


if __name__ == "__main__":
    main(sys.argv[1:])
