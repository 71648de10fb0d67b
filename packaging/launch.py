"""Runs, tests or builds the app from a checkout. It needs only Python 3.11 or later.

launch.py [FILE]            start the window
launch.py test [OPTIONS]    run the tests on all cores; options go to pytest
launch.py lint              run ruff, the import contracts, and mypy for each system
launch.py build             make the packaged app in dist/
launch.py windows [OPTIONS] on Linux: test and build for Windows under Wine; options go to pytest
launch.py kernels           only compile the kernels that the app ships
launch.py install           only install what test, lint and build need
launch.py pins              check that the pins install on each supported system
launch.py garrhc ...        run the command line
launch.py bench NAME ...    run tests/benchmarks/NAME.py
"""

# So that the Python 3.9 of macOS gets as far as being told that it is too old.
from __future__ import annotations

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

import system_libraries
from systems import why_not_installed

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if os.name == "nt" else "python"))
REQUIREMENTS = ROOT / "packaging" / "requirements"
OLDEST_PYTHON = (3, 11)
ON_ALL_CORES = ("--numprocesses=auto", "--dist=worksteal")
# The file of pins that each command needs.
PURPOSES = {"test": "test", "bench": "test", "lint": "lint", "pins": "lint"}
PURPOSES |= dict.fromkeys(("build", "kernels", "windows"), "build")


def prepare(purpose: str) -> None:
    """Makes the environment, and installs the pinned versions unless it has them."""
    pins = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(REQUIREMENTS.glob("*.txt"))))
    stamp = ENVIRONMENT / f"{purpose}-{pins.hexdigest()[:12]}.installed"
    usable = Path(PYTHON).exists() and subprocess.run([PYTHON, "-c", "import pip"], capture_output=True).returncode == 0
    if usable and stamp.exists():
        return
    if not usable:
        system_libraries.ensure_venv_module()
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    print(f"Installing the packages to {purpose} into {ENVIRONMENT}. This happens once.", file=sys.stderr)
    # Wheels only: building LLVM or Qt from source would fail much later, and less clearly.
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--only-binary=:all:"]
    install += ["--no-compile", "-r"]  # most of their modules are never imported
    pip = subprocess.run(
        [*install, str(REQUIREMENTS / f"{purpose}.txt")], capture_output=True, text=True, errors="replace"
    )
    if pip.returncode:
        sys.exit(f"{pip.stderr}\nThe packages could not be installed. {why_not_installed(pip.stderr)}")
    stamp.touch()


def run(*command: str, folder: Path | None = None) -> int:
    process = subprocess.Popen(command, cwd=folder, env=dict(os.environ, PYTHONPATH=str(ROOT)))
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # the child got it too, and decides how to end
            continue


def lint() -> int:
    checks = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["lint-imports"]]
    checks += [
        ["mypy", f"--platform={name}", f"--cache-dir=.mypy_cache/{name}"] for name in ("linux", "win32", "darwin")
    ]
    return max([run(str(PROGRAMS / tool), *arguments, folder=ROOT) != 0 for tool, *arguments in checks])


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit("This needs Python 3.11 or later.")
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", [])
    if command in ("-h", "--help") or (command == "bench" and not rest):
        print(__doc__)
        return 0
    if command == "install":
        for purpose in ("test", "lint", "build", "run"):
            prepare(purpose)
        system_libraries.ensure_qt_libraries()
        system_libraries.ensure_build_tools()
        return 0
    if command == "windows":
        system_libraries.ensure_wine_tools()
    prepare(PURPOSES.get(command, "run"))
    if command == "windows":
        return run(PYTHON, str(ROOT / "packaging" / "build_for_windows.py"), *rest, folder=ROOT)
    if command == "pins":
        return run(PYTHON, str(ROOT / "packaging" / "check_pins.py"), *rest)
    if command == "lint":
        return lint()
    if command == "garrhc":
        return run(PYTHON, "-m", "garrhc_gui.cli.main", *rest)
    system_libraries.ensure_qt_libraries()
    if command == "test":
        return run(PYTHON, "-m", "pytest", *ON_ALL_CORES, *rest, folder=ROOT)
    if command in ("build", "kernels"):
        system_libraries.ensure_build_tools()
        return run(PYTHON, str(ROOT / "packaging" / "build_app.py"), command, folder=ROOT)
    if command == "bench":
        return run(PYTHON, "-m", f"tests.benchmarks.{rest[0]}", *rest[1:])
    return run(PYTHON, "-m", "garrhc_gui.app", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
