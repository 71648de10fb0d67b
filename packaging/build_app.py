"""Builds the one-folder app for this platform, and packs it into dist/."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import linux_package
from build_folders import BUILD, DIST, ROOT, VERSION, report_size
from licences import collect_licences, libraries_among, packages_holding
from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from windows_installer import make_installer

from solver.kernel_cache import FOLDER_VARIABLE, sources_digest


def compile_kernels() -> None:
    for stale in BUILD.kernels.glob("*"):
        if stale.name != sources_digest():
            shutil.rmtree(stale)
    environment = os.environ | {
        FOLDER_VARIABLE: str(BUILD.kernels),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
    }
    compilers = [
        subprocess.Popen([sys.executable, "-m", "solver.search.warm_up", method], env=environment)
        for method in ("plus", "paper")
    ]
    if [compiler for compiler in compilers if compiler.wait()]:
        sys.exit("The kernels did not compile.")
    (BUILD.kernels / sources_digest() / "digest").write_text(sources_digest(), "ascii")


def render_icons() -> None:
    BUILD.icons.mkdir(parents=True, exist_ok=True)
    for size in (48, 256, 512):
        image = QImage(size, size, QImage.Format.Format_ARGB32)
        image.fill(0)
        with QPainter(image) as painter:
            QSvgRenderer(str(ROOT / "resources" / "icons" / "garrhc.svg")).render(painter)
        image.save(str(BUILD.icons / f"{size}.png"))
    with Image.open(BUILD.icons / "256.png") as icon:
        icon.save(BUILD.icons / "garrhc.ico")
        banner = Image.new("RGB", (492, 942), "#E8EEF7")  # three times the size of its place in the installer
        banner.paste(icon, (118, 120), icon)
        banner.save(BUILD.icons / "banner.bmp")


def add_licences(target: Path, bundled_libraries: Path) -> None:
    bundled = list(filter(Path.is_absolute, map(Path, (BUILD.staged / "bundled.txt").read_text("utf-8").splitlines())))
    collect_licences(target, bundled_libraries, packages_holding(bundled) | {"pyinstaller"}, libraries_among(bundled))


def pack_linux() -> None:
    app = BUILD.app
    linux_package.finish_folder(app)
    add_licences(app / "licences", app / "_internal")
    tar = ["tar", "--owner=0", "--group=0", "-I", "xz -T0 -1"]
    subprocess.run([*tar, "-cf", BUILD.archive, "-C", app.parent, app.name], check=True)
    if shutil.which("dpkg-deb"):
        linux_package.build_deb(app, BUILD.icons, VERSION, DIST)
    else:
        print("dpkg-deb is not installed, so no .deb was made.")


def pack_windows() -> None:
    add_licences(BUILD.app / "licences", BUILD.app / "_internal")
    shutil.make_archive(str(BUILD.archive.with_suffix("")), "zip", BUILD.app.parent, BUILD.app.name)


def pack_macos() -> None:
    bundle = BUILD.app.parent / "GA-RRHC Scheduler.app"
    add_licences(bundle / "Contents" / "Resources" / "licences", bundle)
    # Adding files broke the seal, and Apple's processors run nothing unsigned. Only ditto keeps the links in a zip.
    subprocess.run(["codesign", "--force", "--deep", "--sign", "-", bundle], check=True)
    subprocess.run(["ditto", "-c", "-k", "--keepParent", bundle, BUILD.archive], check=True)


def main(goal: str = "build") -> None:
    """A lesser goal is `kernels`, or `archive`, which leaves out the installer of Windows."""
    compile_kernels()
    if goal == "kernels":
        return
    render_icons()
    shutil.rmtree(BUILD.app.parent, ignore_errors=True)
    folders = [f"--distpath={BUILD.app.parent}", f"--workpath={BUILD.folder / 'work'}"]
    pyinstaller = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *folders]
    subprocess.run([*pyinstaller, ROOT / "packaging" / "garrhc.spec"], check=True)
    DIST.mkdir(exist_ok=True)
    {"linux": pack_linux, "windows": pack_windows, "macos": pack_macos}[BUILD.system]()
    report_size(BUILD.archive)
    if BUILD.system == "windows" and goal != "archive":
        make_installer(BUILD)


if __name__ == "__main__":
    main(*sys.argv[1:])
