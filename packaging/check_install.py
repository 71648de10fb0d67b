"""Installs a built wheel, and then the repository by its git URL, and runs both programs outside the checkout.

The packages that they depend on are borrowed from the launcher's environment, which saves installing Qt twice more.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from launch import PROGRAMS, PYTHON, ROOT, prepare

_SITE_PACKAGES = "import sysconfig; print(sysconfig.get_path('purelib'))"


def output_of(*command: str | Path, folder: Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return subprocess.run(
        command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, text=True, timeout=600
    ).stdout.strip()


def main() -> None:
    prepare("run")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        output_of(PYTHON, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, folder=folder)
        for number, source in enumerate((str(next(folder.glob("*.whl"))), f"git+{ROOT.as_uri()}")):
            venv.create(folder / str(number))  # pip is borrowed too
            programs = folder / str(number) / PROGRAMS.name
            packages = Path(output_of(programs / "python", "-c", _SITE_PACKAGES, folder=folder))
            (packages / "borrowed.pth").write_text(output_of(PYTHON, "-c", _SITE_PACKAGES, folder=folder), "utf-8")
            output_of(programs / "python", "-m", "pip", "install", "--quiet", source, folder=folder)
            example = packages / "garrhc_gui" / "resources" / "examples" / "Small workshop.csv"
            output_of(programs / "garrhc-gui", "--self-test", "out", folder=folder)
            print(output_of(programs / "garrhc", "check", example, "out/schedule.csv", folder=folder))
            if (packages / "resources").exists() or not (packages / "garrhc_gui" / "docs" / "guide.md").exists():
                sys.exit("The examples and the manual must be installed inside garrhc_gui.")
            if (packages / "garrhc_gui" / "docs" / "records").exists():
                sys.exit("Benchmark records must not be installed.")
    print("Both installs work.")


if __name__ == "__main__":
    main()
