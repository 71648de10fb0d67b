"""Builds the one-folder app for this platform, and packs it into dist/."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import linux_package
from licences import collect_licences, packages_holding
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import solver
from solver.kernel_cache import FOLDER_VARIABLE, sources_digest

ROOT = Path(__file__).resolve().parents[1]
BUILD, DIST = ROOT / "build", ROOT / "dist"
STAGED, APP = BUILD / "staged", BUILD / "app" / "garrhc"
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
STEM = f"garrhc-{solver.__version__}-{SYSTEM}-{platform.machine().lower()}"
LARGEST_ARCHIVE = 150_000_000


def compile_kernels() -> None:
    for stale in (STAGED / "kernels").glob("*"):
        if stale.name != sources_digest():
            shutil.rmtree(stale)
    environment = os.environ | {
        FOLDER_VARIABLE: str(STAGED / "kernels"),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
    }
    compilers = [
        subprocess.Popen([sys.executable, "-m", "solver.search.warm_up", method], env=environment)
        for method in ("plus", "paper")
    ]
    if [compiler for compiler in compilers if compiler.wait()]:
        sys.exit("The kernels did not compile.")
    (STAGED / "kernels" / sources_digest() / "digest").write_text(sources_digest(), "ascii")


def render_icons() -> None:
    (STAGED / "icons").mkdir(parents=True, exist_ok=True)
    for size in (48, 256, 512):
        image = QImage(size, size, QImage.Format.Format_ARGB32)
        image.fill(0)
        with QPainter(image) as painter:
            QSvgRenderer(str(ROOT / "resources" / "icons" / "garrhc.svg")).render(painter)
        image.save(str(STAGED / "icons" / f"{size}.png"))


def add_licences(target: Path, bundled_libraries: Path) -> None:
    bundled = list(map(Path, (STAGED / "bundled.txt").read_text("utf-8").splitlines()))
    packages = packages_holding(bundled) | {"pyinstaller"}
    of_python = [path for path in bundled if path.suffix == ".dylib" and "site-packages" not in path.parts]
    collect_licences(target, bundled_libraries, packages, filter(Path.is_absolute, of_python))


def pack_linux() -> Path:
    linux_package.finish_folder(APP)
    add_licences(APP / "licences", APP / "_internal")
    archive = DIST / f"{STEM}.tar.xz"
    subprocess.run(
        ["tar", "--owner=0", "--group=0", "-I", "xz -T0 -1", "-cf", archive, "-C", APP.parent, APP.name], check=True
    )
    if shutil.which("dpkg-deb"):
        linux_package.build_deb(APP, STAGED / "icons", solver.__version__, DIST)
    else:
        print("dpkg-deb is not installed, so no .deb was made.")
    return archive


def pack_windows() -> Path:
    add_licences(APP / "licences", APP / "_internal")
    if compiler := shutil.which("iscc") or shutil.which("ISCC", path=r"C:\Program Files (x86)\Inno Setup 6"):
        script = ROOT / "packaging" / "windows" / "garrhc.iss"
        subprocess.run(
            [
                compiler,
                "/Q",
                f"/DVersion={solver.__version__}",
                f"/DAppFolder={APP}",
                f"/O{DIST}",
                f"/F{STEM}-setup",
                script,
            ],
            check=True,
        )
    else:
        print("Inno Setup is not installed, so no installer was made.")
    return Path(shutil.make_archive(str(DIST / STEM), "zip", APP.parent, APP.name))


def pack_macos() -> Path:
    bundle, archive = APP.parent / "GA-RRHC Scheduler.app", DIST / f"{STEM}.zip"
    add_licences(bundle / "Contents" / "Resources" / "licences", bundle)
    # Adding files broke the seal, and Apple's processors run nothing unsigned. Only ditto keeps the links in a zip.
    subprocess.run(["codesign", "--force", "--deep", "--sign", "-", bundle], check=True)
    subprocess.run(["ditto", "-c", "-k", "--keepParent", bundle, archive], check=True)
    return archive


def main() -> None:
    compile_kernels()
    if sys.argv[1:] == ["kernels"]:
        return
    render_icons()
    shutil.rmtree(APP.parent, ignore_errors=True)
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={APP.parent}", f"--workpath={BUILD / 'work'}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, ROOT / "packaging" / "garrhc.spec"], check=True)
    DIST.mkdir(exist_ok=True)
    archive = {"linux": pack_linux, "windows": pack_windows, "macos": pack_macos}[SYSTEM]()
    size = archive.stat().st_size
    print(f"{archive}: {size / 1e6:.0f} MB")
    if size > LARGEST_ARCHIVE:
        sys.exit(f"That is more than {LARGEST_ARCHIVE / 1e6:.0f} MB. Look for an unused library in the app's folder.")


if __name__ == "__main__":
    main()
