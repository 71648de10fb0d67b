"""Checks that the pins install on each supported system: every one has a wheel, and needs nothing unpinned.

pip judges markers by the machine that it runs on, whatever --platform says. So they are judged here.
"""

import argparse
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from email import message_from_bytes
from pathlib import Path

from packaging.utils import canonicalize_name
from systems import SYSTEMS, System

from packaging.requirements import Requirement

REQUIREMENTS = Path(__file__).resolve().parent / "requirements"
PURPOSES = ("run", "build", "test", "lint")


def markers_of(system: System, python: str) -> dict[str, str]:
    return {
        "sys_platform": system.sys_platform,
        "platform_system": {"win32": "Windows", "darwin": "Darwin", "linux": "Linux"}[system.sys_platform],
        "os_name": "nt" if system.sys_platform == "win32" else "posix",
        "platform_machine": system.machine,
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }


def in_force(lines: Iterable[str], markers: dict[str, str]) -> list[Requirement]:
    return [one for one in map(Requirement, lines) if one.marker is None or one.marker.evaluate(markers)]


def _lines_of(file: Path) -> Iterator[str]:
    for line in file.read_text("utf-8").splitlines():
        if line.startswith("-r "):
            yield from _lines_of(file.with_name(line.removeprefix("-r ")))
        elif line and not line.startswith("#"):
            yield line


def pins_for(purpose: str, markers: dict[str, str]) -> dict[str, str]:
    """Each package's version."""
    pins: dict[str, str] = {}
    for pin in in_force(_lines_of(REQUIREMENTS / f"{purpose}.txt"), markers):
        version = str(pin.specifier).removeprefix("==")
        if pins.setdefault(canonicalize_name(pin.name), version) != version:
            raise ValueError(f"{purpose}.txt pins two versions of {pin.name}.")
    return pins


def unmet_needs(wheel: Path, pins: dict[str, str], markers: dict[str, str]) -> Iterator[str]:
    with zipfile.ZipFile(wheel) as archive:
        name = next(name for name in archive.namelist() if name.partition("/")[2] == "METADATA")
        metadata = message_from_bytes(archive.read(name))
    if canonicalize_name(metadata["Name"]) in pins:
        for need in in_force(metadata.get_all("Requires-Dist", []), markers):
            pinned = pins.get(canonicalize_name(need.name))
            if pinned is None or not need.specifier.contains(pinned):
                yield f"{metadata['Name']} needs {need.name}{need.specifier}, but the pin is {pinned or 'missing'}"


def faults_on(system: System, python: str, purposes: Iterable[str]) -> list[str]:
    markers = markers_of(system, python)
    pins = {purpose: pins_for(purpose, markers) for purpose in purposes}
    wanted = sorted({f"{name}=={version}" for own in pins.values() for name, version in own.items()})
    with tempfile.TemporaryDirectory() as folder:
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
        download += ["--only-binary=:all:", f"--python-version={python}", f"--dest={folder}"]
        download += [f"--platform={tag}" for tag in system.wheel_tags]
        ended = subprocess.run([*download, *wanted], capture_output=True, text=True, errors="replace")
        if ended.returncode:
            return ended.stderr.splitlines() or ["pip failed, and did not say why."]
        return [
            f"{purpose}.txt: {fault}"
            for purpose, own in pins.items()
            for wheel in sorted(Path(folder).glob("*.whl"))
            for fault in unmet_needs(wheel, own, markers)
        ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="launch.py pins", description=__doc__)
    parser.add_argument("--system", nargs="+", choices=SYSTEMS, default=list(SYSTEMS))
    parser.add_argument("--python", nargs="+", metavar="3.N", help="the oldest and the newest unless given")
    parser.add_argument("--purpose", nargs="+", choices=PURPOSES, default=PURPOSES)
    options = parser.parse_args()
    failed = False
    for system in (SYSTEMS[name] for name in options.system):
        for python in options.python or (system.pythons[0], system.pythons[-1]):
            faults = faults_on(system, python, options.purpose)
            print(f"{system.name}, Python {python}: {'FAILED' if faults else 'ok'}", *faults, sep="\n  ", flush=True)
            failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
