"""The systems that the pins serve, and why an install failed. The launcher loads this before any package is there."""

from __future__ import annotations

import platform
import re
import sys
from typing import NamedTuple


class System(NamedTuple):
    name: str
    sys_platform: str
    machine: str
    wheel_tags: tuple[str, ...]  # those of its oldest release
    pythons: tuple[str, ...]


_PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# pip works out the older tags of macOS by itself, but not those of Linux.
_GLIBC_2_34 = ("manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(5, 35)))
SYSTEMS = {
    "windows": System("Windows 10 or later on x86-64", "win32", "AMD64", ("win_amd64",), _PYTHONS),
    "macos-arm": System("macOS 13 or later on Apple silicon", "darwin", "arm64", ("macosx_13_0_arm64",), _PYTHONS),
    "macos-intel": System("macOS 13 or later on Intel", "darwin", "x86_64", ("macosx_13_0_x86_64",), _PYTHONS[:3]),
    "linux": System("Linux with glibc 2.34 or later on x86-64", "linux", "x86_64", _GLIBC_2_34, _PYTHONS),
}
_NETWORK = re.compile(r"Retrying|Connection\w*Error|ProxyError|SSLError|timed out|HTTP error|Could not fetch URL")


def this_system() -> str:
    release = platform.mac_ver()[0] or " ".join(platform.libc_ver()).strip() or platform.release()
    name = {"darwin": "macOS"}.get(sys.platform, platform.system())
    bits = "" if sys.maxsize > 2**32 else "32-bit "
    return f"{name} ({release}) on {platform.machine()} with {bits}Python {platform.python_version()}"


def why_not_installed(pip_said: str) -> str:
    if re.search(r"No space left|not enough space", pip_said):
        return "The disk is full. Free about 2 GB and try again."
    if re.search(r"Permission denied|Access is denied|Read-only file system", pip_said):
        return "This folder cannot be written to. Copy the project to a folder of your own."
    if "Long Path" in pip_said:
        return "A path is too long for Windows. Move the project to a folder with a shorter path."
    missing = re.search(r"No matching distribution found for ([^\s;]+)", pip_said)
    # Where pip saw other versions, it did reach the index, whatever it had to retry on the way.
    if _NETWORK.search(pip_said) and not re.search(r"from versions: \d", pip_said):
        return "The package index could not be reached. Check the network and the proxy, and try again."
    if missing:
        served = (f"\n  {one.name}, Python {one.pythons[0]} to {one.pythons[-1]}" for one in SYSTEMS.values())
        return f"There is no build of {missing[1]} for {this_system()}. These are supported:{''.join(served)}"
    return "pip's own message is above."
