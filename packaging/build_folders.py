"""Where a build puts what. Each system has a folder of its own, because Wine builds from the same checkout as Linux."""

import platform
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
# Read as text, so that a built app can be checked by a Python that has no packages.
VERSION = re.findall(r'__version__ = "(.*)"', (ROOT / "solver" / "__init__.py").read_text("utf-8"))[0]
LARGEST_DOWNLOAD = 150_000_000


class Build:
    def __init__(self, system: str, machine: str) -> None:
        self.system = system
        self.folder = ROOT / "build" / system
        self.staged = self.folder / "staged"
        self.kernels, self.icons = self.staged / "kernels", self.staged / "icons"
        self.app = self.folder / "app" / "garrhc"
        stem = f"garrhc-{VERSION}-{system}-{machine}"
        self.archive = DIST / (f"{stem}.tar.xz" if system == "linux" else f"{stem}.zip")
        self.installer = DIST / f"{stem}-setup.exe"


BUILD = Build({"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform), platform.machine().lower())


def report_size(download: Path) -> None:
    size = download.stat().st_size
    print(f"{download}: {size / 1e6:.0f} MB")
    if size > LARGEST_DOWNLOAD:
        sys.exit(f"That is more than {LARGEST_DOWNLOAD / 1e6:.0f} MB. Look for an unused library in the app's folder.")
