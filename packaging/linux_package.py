"""What only the Linux build needs: a folder that runs on a bare system, and the .deb."""

import filecmp
import os
import platform
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from system_libraries import system_font

FILES = Path(__file__).resolve().parent / "linux"
# Every Linux has these, and they must match its loader.
_C_LIBRARY = re.compile(r"lib(c|m|dl|rt|pthread|util|resolv)\.so|ld-linux")
_CONTROL = """\
Package: garrhc
Version: {version}
Architecture: {architecture}
Maintainer: GA-RRHC Scheduler maintainers
Installed-Size: {kilobytes}
Depends: libc6 (>= {glibc})
Recommends: fonts-dejavu-core, shared-mime-info, desktop-file-utils
Section: misc
Priority: optional
Description: production scheduler for flexible job shops
 Import jobs and machines from a spreadsheet, solve, adjust the Gantt chart,
 and hand the schedule out.
"""


def _needed_by(binaries: list[Path], internal: Path) -> dict[str, Path]:
    environment = {"PATH": os.environ["PATH"], "LD_LIBRARY_PATH": str(internal)}
    listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True, env=environment).stdout
    return {name: Path(path) for name, path in re.findall(r"^\s+(\S+) => (/.*) \(0x", listing, re.MULTILINE)}


def finish_folder(app: Path) -> None:
    """Drops the libraries of left-out Qt plugins, and adds spares of those that PyInstaller leaves to the system."""
    if filecmp.cmp(app / "garrhc", app / "garrhc-gui", shallow=False):  # each holds all the Python code
        (app / "garrhc-gui").unlink()
        (app / "garrhc-gui").hardlink_to(app / "garrhc")
    internal = app / "_internal"
    loose = [
        path for path in internal.glob("lib*.so*") if not path.is_symlink() and not path.name.startswith("libpython")
    ]
    needed = _needed_by(
        [path for path in internal.rglob("*.so*") if path not in loose and not path.is_symlink()], internal
    )
    for path in loose:
        if path.name not in needed:
            path.unlink()
    for link in [path for path in internal.iterdir() if path.is_symlink() and not path.exists()]:
        link.unlink()
    (internal / "spare").mkdir()
    for name, path in needed.items():
        if not path.resolve().is_relative_to(internal) and not _C_LIBRARY.match(name):
            shutil.copy(path, internal / "spare" / name)
    if font := system_font("DejaVuSans.ttf"):
        shutil.copy(font, internal / "spare")


def build_deb(app: Path, icons: Path, version: str, dist: Path) -> None:
    architecture = subprocess.run(
        ["dpkg", "--print-architecture"], capture_output=True, text=True, check=True
    ).stdout.strip()
    with tempfile.TemporaryDirectory(dir=app.parent) as scratch:
        root = Path(scratch) / "root"
        shutil.copytree(app, root / "opt" / "garrhc", symlinks=True, copy_function=os.link)
        shared = {
            "applications/garrhc.desktop": FILES / "garrhc.desktop",
            "mime/packages/garrhc.xml": FILES / "garrhc.xml",
            "doc/garrhc/copyright": app / "licences" / "README.md",
            **{f"icons/hicolor/{icon.stem}x{icon.stem}/apps/garrhc.png": icon for icon in icons.glob("*.png")},
        }
        for place, source in shared.items():
            (root / "usr" / "share" / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, root / "usr" / "share" / place)
        (root / "usr" / "bin").mkdir()
        for program in ("garrhc", "garrhc-gui"):
            (root / "usr" / "bin" / program).symlink_to(f"/opt/garrhc/{program}")
        kilobytes = sum(path.lstat().st_size for path in root.rglob("*")) // 1024
        (root / "DEBIAN").mkdir(mode=0o755)
        control = _CONTROL.format(
            version=version, architecture=architecture, kilobytes=kilobytes, glibc=platform.libc_ver()[1]
        )
        (root / "DEBIAN" / "control").write_text(control, "utf-8")
        # The menu and the file type are registered by the system's own dpkg triggers.
        subprocess.run(
            [
                "dpkg-deb",
                "--root-owner-group",
                "-Zzstd",  # several times as quick as xz, and known to every dpkg that comes with our oldest glibc
                "-z9",
                "--build",
                root,
                dist / f"garrhc_{version}_{architecture}.deb",
            ],
            check=True,
        )
