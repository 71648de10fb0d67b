"""Compiles windows/garrhc.nsi, with the makensis of Windows or of Linux."""

import os
import shutil
import subprocess
import sys

from build_folders import ROOT, VERSION, Build, report_size


def make_installer(build: Build) -> None:
    usual_folder = os.environ.get("PROGRAMFILES(X86)", "") + r"\NSIS"
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual_folder)):
        sys.exit("The zip is made, but the installer needs NSIS 3. Get it with: winget install NSIS.NSIS")
    kilobytes = sum(path.stat().st_size for path in build.app.rglob("*")) // 1024
    values = {"VERSION": VERSION, "APP": build.app, "ICON": build.icons / "garrhc.ico"}
    values |= {"BANNER": build.icons / "banner.bmp", "INSTALLER": build.installer, "KILOBYTES": kilobytes}
    options = ["-V2", "-WX", "-INPUTCHARSET", "UTF8", *(f"-D{name}={value}" for name, value in values.items())]
    subprocess.run([compiler, *options, ROOT / "packaging" / "windows" / "garrhc.nsi"], check=True)
    report_size(build.installer)
