"""Finds what Qt and the build need from a Linux system, and installs it or prints the command that would."""

from __future__ import annotations

import ctypes
import importlib.util
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

MANAGERS = ("apt-get", "dnf", "pacman")
INSTALL = {
    "apt-get": ["apt-get", "install", "-y", "-qq", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
# Each library's package, in the order of MANAGERS.
QT_LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    **{
        f"libxcb-{part}.so.{version}": (f"libxcb-{part}{version}", "libxcb", "libxcb")
        for part, version in (("randr", 0), ("shape", 0), ("xfixes", 0), ("sync", 1), ("xkb", 1))
    },
}
FONT = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")
# The packages that each program needs.
WINE_TOOLS = {
    "wine": [("wine", "wine", "wine"), ("wine64", "wine", "wine")],
    "Xvfb": [("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb")],
    "x86_64-w64-mingw32-ld": [("binutils-mingw-w64-x86-64", "mingw64-binutils", "mingw-w64-binutils")],
    "makensis": [("nsis", "mingw64-nsis", "nsis")],
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def system_font(pattern: str = "*.[ot]t[fc]") -> Path | None:
    return next(Path("/usr/share/fonts").rglob(pattern), None)


def ensure_qt_libraries() -> None:
    if sys.platform == "linux":
        missing = [packages for library, packages in QT_LIBRARIES.items() if not _loads(library)]
        _install(missing + ([] if system_font() else [FONT]))


def ensure_venv_module() -> None:
    if sys.platform == "linux" and importlib.util.find_spec("ensurepip") is None:
        _install([("python{}.{}-venv".format(*sys.version_info), "python3-pip", "python-pip")])


def ensure_build_tools() -> None:
    if sys.platform == "linux":
        needs = {
            ("binutils",) * 3: shutil.which("objdump"),
            ("xz-utils", "xz", "xz"): shutil.which("xz"),
            FONT: system_font("DejaVuSans.ttf"),
        }
        _install([packages for packages, found in needs.items() if not found])


def ensure_wine_tools() -> None:
    if sys.platform != "linux" or platform.machine() != "x86_64":
        sys.exit("This needs Linux on x86-64. On Windows itself, use `launch.py build`.")
    if not shutil.which("micromamba"):
        sys.exit(
            "This needs micromamba, which fetches a Windows Python. It is one file. Put it on the PATH as "
            "https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html says, then try again."
        )
    missing = [packages for program, all_of in WINE_TOOLS.items() if not shutil.which(program) for packages in all_of]
    _install(missing + ([] if system_font("DejaVuSans.ttf") else [FONT]))


def _install(missing: Sequence[tuple[str, ...]]) -> None:
    if sys.platform != "linux" or not missing:
        return
    manager = next((name for name in MANAGERS if shutil.which(name)), None)
    names = sorted({packages[MANAGERS.index(manager or "apt-get")] for packages in missing})
    if manager is None:
        sys.exit("Please install your system's counterparts of these Debian packages: " + " ".join(names))
    commands = [["apt-get", "update", "-qq"]] * (manager == "apt-get") + [INSTALL[manager] + names]
    may_sudo = shutil.which("sudo") and subprocess.run(["sudo", "-n", "true"], capture_output=True).returncode == 0
    if os.geteuid() == 0 or may_sudo:
        print("Installing system packages: " + " ".join(names), file=sys.stderr)
        prefix = [*([] if os.geteuid() == 0 else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive"]
        outcomes = [subprocess.run(prefix + command, stdout=sys.stderr).returncode for command in commands]
        if outcomes[-1] == 0:
            return
    by_hand = " && ".join("sudo " + " ".join(command) for command in commands)
    sys.exit(f"Some system packages are missing. Install them with this command, then try again:\n\n    {by_hand}")
