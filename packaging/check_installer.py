"""On Windows or under Wine: installs the app in dist/, uses it, upgrades it and uninstalls it."""

import contextlib
import ctypes
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from build_folders import BUILD, ROOT, VERSION
from check_built_app import check_app, require

assert sys.platform == "win32"
import winreg  # noqa: E402

NAME = "GA-RRHC Scheduler"
LISTED = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\org.garrhc.scheduler"
FILE_TYPE = r"Software\Classes\.garrhc"
KEYS = (LISTED, FILE_TYPE, r"Software\Classes\Garrhc.Project")
START_MENU_ENTRY = Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs", f"{NAME}.lnk")
PART_OF_THE_SYSTEM = re.compile(r"icu|mscms|ucrtbase|api-ms-", re.IGNORECASE)
PATIENCE_SECONDS = 180
_WM_CLOSE = 0x10


def registered(key: str, name: str = "") -> str | None:
    """None without that key."""
    with contextlib.suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        with contextlib.suppress(FileNotFoundError):
            return str(winreg.QueryValueEx(opened, name)[0])
        return ""
    return None


def wait_until(happened: Callable[[], object], failure: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not happened():
        require(time.monotonic() < deadline, failure)
        time.sleep(0.2)


def install(folder: Path | None = None) -> bool:
    # One string, because NSIS takes the folder without quotes.
    command = f'"{BUILD.installer}" /S' + (f" /D={folder}" if folder else "")
    return subprocess.run(command, timeout=600).returncode == 0


def checksums(folder: Path) -> dict[str, int]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): zlib.crc32(path.read_bytes()) for path in files}


def check_installed(app: Path, *others: str) -> None:
    with zipfile.ZipFile(BUILD.archive) as archive:
        zipped = {file.filename.partition("/")[2]: file.CRC for file in archive.infolist() if not file.is_dir()}
    differing = {name for name, _ in zipped.items() ^ checksums(app).items()} ^ {"uninstall.exe", *others}
    require(not differing, f"The installed app differs from the zip in: {', '.join(sorted(differing))}.")
    require(START_MENU_ENTRY.exists(), "There is no entry in the Start menu.")
    listed = registered(LISTED, "DisplayVersion"), registered(LISTED, "InstallLocation")
    require(listed == (VERSION, str(app)), f"The list of installed apps says {listed}.")


def check_nothing_is_of_wine(app: Path) -> None:
    foreign = [
        path.name
        for path in app.rglob("*.dll")
        if PART_OF_THE_SYSTEM.match(path.name) or re.search(rb"Wine \w+ DLL", path.read_bytes()[:128])
    ]
    require(not foreign, f"The app holds libraries of the system: {', '.join(foreign)}.")


def check_double_click(project: Path) -> None:
    """While the window is open, an upgrade must refuse."""
    user32 = ctypes.windll.user32

    def window() -> int:
        return int(user32.FindWindowW(None, f"{project.stem} – {NAME}"))

    if hasattr(ctypes.windll.ntdll, "wine_get_version"):  # its shell sees only the file types of the whole machine
        command = registered(rf"Software\Classes\{registered(FILE_TYPE)}\shell\open\command")
        subprocess.Popen(str(command).replace("%1", str(project)))
    else:
        os.startfile(project)
    wait_until(window, "A double-click did not open the project.")
    upgraded = install()
    user32.PostMessageW(window(), _WM_CLOSE, 0, 0)
    require(not upgraded, "The installer went ahead while the app was running.")


def has_ended(program: Path) -> bool:
    try:
        program.open("ab").close()
    except PermissionError:
        return False
    return True


def main() -> None:
    require(all(registered(key) is None for key in KEYS), f"{NAME} is installed here. This check would remove it.")
    with tempfile.TemporaryDirectory(prefix="garrhc é ", ignore_cleanup_errors=True) as scratch:
        app = Path(scratch).resolve() / "Säge 工場"
        (theirs := app / "licences").mkdir(parents=True)
        (theirs / "theirs.txt").touch()
        require(not install(app), "The installer took over another program's folder.")
        (theirs / "theirs.txt").unlink()
        theirs.rmdir()

        require(install(app), "The installer failed.")
        check_installed(app)
        check_nothing_is_of_wine(app)
        project = Path(shutil.copy(ROOT / "tests" / "promises" / "release_1" / "week.garrhc", app / "Woche é.garrhc"))
        check_double_click(project)
        wait_until(lambda: has_ended(app / "garrhc-gui.exe"), "The window did not close.")
        settings = Path(os.environ["LOCALAPPDATA"], "garrhc", "settings.ini")
        kept = {path: path.read_bytes() for path in (project, settings)}

        (app / "_internal" / "of an earlier version.dll").touch()
        require(install(), "The upgrade failed.")
        check_installed(app, project.name)
        check_app(app)

        subprocess.run(str(registered(LISTED, "QuietUninstallString")), check=True)  # it goes on as a copy of itself
        wait_until(lambda: all(registered(key) is None for key in KEYS), "The app is still registered.")
        left = [path.name for path in (*app.iterdir(), START_MENU_ENTRY) if path.exists() and path != project]
        require(not left, f"Uninstalling left {', '.join(left)}.")
        require(all(path.read_bytes() == data for path, data in kept.items()), "A project or the settings changed.")
    print("The installer installs, upgrades and uninstalls.")


if __name__ == "__main__":
    main()
