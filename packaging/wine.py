"""A Windows Python with the pinned wheels, and the Wine that runs it on Linux."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from check_pins import markers_of, pins_for
from system_libraries import system_font
from systems import SYSTEMS

PYTHON_VERSION = "3.11"  # 3.12 calls a function that Wine 8 lacks
ICU_VERSION = "78"
# Without these, Wine offers downloads, adds to the desktop's menus, and hangs in its debugger on a missing function.
_OVERRIDES = "mscoree=;mshtml=;winedbg.exe=d;winemenubuilder.exe=d;ucrtbase,mscms=n,b"
_COLOUR_FUNCTIONS = ("OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile")
_BINUTILS = "x86_64-w64-mingw32-"


def windows_path(path: Path) -> str:
    return "Z:" + str(path.absolute()).replace("/", "\\")


def wheels() -> list[str]:
    markers = markers_of(SYSTEMS["windows"], PYTHON_VERSION)
    pins = pins_for("test", markers) | pins_for("build", markers)
    return [f"{name}=={version}" for name, version in sorted(pins.items())]


def _from_conda_forge(target: Path, package: str) -> None:
    shutil.rmtree(target, ignore_errors=True)
    create = ["micromamba", "create", "--yes", "--quiet", "--override-channels", "--channel=conda-forge"]
    places = [f"--root-prefix={target.with_name('conda')}", f"--prefix={target}"]
    subprocess.run([*create, *places, "--platform=win-64", package], check=True)


def install_python(python: Path) -> None:
    _from_conda_forge(python, f"python={PYTHON_VERSION}")
    shutil.rmtree(python / "lib", ignore_errors=True)  # pip, laid out for Linux; Wine would mistake it for Lib
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", "--only-binary=:all:"]
    install += ["--platform=win_amd64", f"--python-version={PYTHON_VERSION}"]
    subprocess.run([*install, f"--target={python / 'Lib' / 'site-packages'}", *wheels()], check=True)


def make_stand_ins(folder: Path, python: Path) -> None:
    """Libraries that Windows has and Wine lacks. They go into its system folder, from which PyInstaller takes none."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(python / "ucrtbase.dll", folder)  # numpy needs more than Wine's own has
    _from_conda_forge(icu := folder.with_name("icu"), f"icu={ICU_VERSION}")
    for part in ("uc", "dt"):
        shutil.copy(icu / "Library" / "bin" / f"icu{part}{ICU_VERSION}.dll", folder)
    qt = python / "Lib" / "site-packages" / "PySide6" / "Qt6Core.dll"
    imports = subprocess.check_output([f"{_BINUTILS}objdump", "-p", qt], text=True)
    wanted = sorted(set(re.findall(r"\b(?:ucnv|UCNV)_\w+", imports)))
    _link(folder / "icuuc.dll", {name: f"icuuc{ICU_VERSION}.{name}_{ICU_VERSION}" for name in wanted})
    _link(folder / "mscms.dll", dict.fromkeys(_COLOUR_FUNCTIONS, "fail"))


def _link(library: Path, exports: Mapping[str, str]) -> None:
    """Each name leads to a function of another library, or to `fail`, which returns 0."""
    with tempfile.TemporaryDirectory() as scratch:
        code, names = Path(scratch) / "fail.o", Path(scratch) / "names.def"
        assembly = b".globl fail\nfail: xor %eax, %eax\nret\n"
        subprocess.run([f"{_BINUTILS}as", "-o", code], input=assembly, check=True)
        names.write_text("EXPORTS\n" + "".join(f"{name} = {target}\n" for name, target in exports.items()), "ascii")
        subprocess.run([f"{_BINUTILS}ld", "--shared", "-e", "0", "-o", library, code, names], check=True)


@contextlib.contextmanager
def hidden_display() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


@dataclass(frozen=True)
class Wine:
    prefix: Path
    python: Path
    display: str

    @property
    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
        return inherited | {
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
            "WINEPATH": ";".join(map(windows_path, (self.python, self.python / "Library" / "bin"))),
            "DISPLAY": self.display,
            "LC_ALL": "C.UTF-8",  # in another locale, Wine cannot name a file with accents
        }

    def _quietly(self, *command: str, check: bool = True) -> None:
        nowhere = subprocess.DEVNULL
        subprocess.run(command, env=self.environment, stdin=nowhere, stdout=nowhere, stderr=nowhere, check=check)

    def create(self, stand_ins: Path) -> None:
        """A Windows 10 on which nothing has been installed."""
        shutil.rmtree(self.prefix, ignore_errors=True)
        self.prefix.mkdir()
        with self.running():
            self._quietly("wine", "winecfg", "-v", "win10")
        for link in filter(Path.is_symlink, list(self.prefix.glob("drive_c/users/*/*"))):
            if not link.resolve().is_relative_to(self.prefix.resolve()):  # Documents leads to the real home
                link.unlink()
                link.mkdir()
        windows = self.prefix / "drive_c" / "windows"
        shutil.copytree(stand_ins, windows / "system32", dirs_exist_ok=True)
        if font := system_font("DejaVuSans.ttf"):
            shutil.copy(font, windows / "Fonts")

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Started by a program instead, Wine's services would hold that program's pipes open for good."""
        self._quietly("wineserver", "--persistent")
        try:
            self._quietly("wine", "wineboot")
            yield
        finally:
            self._quietly("wineserver", "--kill", check=False)
            self._quietly("wineserver", "--wait", check=False)

    def run_python(self, *arguments: str, folder: Path, **variables: str) -> None:
        """Under Wine, Python starts only with pipes for all three streams."""
        command = ["wine", str(self.python / "python.exe"), *arguments]
        own = {"PYTHONPATH": windows_path(folder), "PYTHONUNBUFFERED": "1"}
        with (
            self.running(),
            subprocess.Popen(
                command,
                cwd=folder,
                env=self.environment | own | variables,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            ) as process,
        ):
            assert process.stdout
            while output := os.read(process.stdout.fileno(), 4096):
                sys.stdout.buffer.write(output)
                sys.stdout.flush()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
