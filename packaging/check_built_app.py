"""Unpacks the archive in dist/ somewhere else, and runs it with an empty environment."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_folders import BUILD, ROOT

CASES = ROOT / "tests" / "cases"
OTHER_WORKBOOKS = ("excel_97.xls", "open_document.ods")
ALL_RULES = CASES / "more_rules" / "together_1.csv"
THE_NEXT_DAY: list[list[str | Path]] = [
    ["solve", ALL_RULES, "--method=paper", "--generations=2"],
    ["solve", ALL_RULES, "--time=0.2", "--out=week.garrhc"],
    ["update", "week.garrhc", ALL_RULES, "--now=2027-03-04 11:00"],
    ["solve", "week.garrhc", "--keep=order"],
    ["solve", "week.garrhc", "--keep=close", "--time=0.2", "--out=week.garrhc"],
    ["promise", "week.garrhc", "--product=A", "--quantity=3", "--time=0.2"],
]


# Windows cannot start a program without SYSTEMROOT, nor find a folder for temporary files without TEMP.
ENVIRONMENT = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if sys.platform == "win32"}


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(failure)


def unpack(folder: Path) -> None:
    if sys.platform == "win32":
        shutil.unpack_archive(BUILD.archive, folder)
    elif sys.platform == "darwin":
        subprocess.run(["ditto", "-x", "-k", BUILD.archive, folder], check=True)
    else:
        subprocess.run(["tar", "-xf", BUILD.archive, "-C", folder], check=True)


def kernel_files(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nb[ci]")}


def check_commands(window: Path, example: Path, work: Path) -> None:
    command = window.with_stem("garrhc")
    outputs = [f"--out=plan.{kind}" for kind in ("csv", "xlsx", "png", "svg", "pdf", "html")]
    steps: list[list[str | Path]] = [
        [window, "--self-test", "self-test"],
        [command, "solve", example, "--time=1", *outputs],
        [command, "check", example, "plan.csv"],
        [command, "convert", example, "shop.xlsx"],
        [command, "solve", "shop.xlsx", "--method=paper", "--generations=2"],
    ]
    for shop in (*example.parent.iterdir(), *(CASES / "workbooks" / name for name in OTHER_WORKBOOKS)):
        steps.append([command, "solve", shop, "--time=0.2"])
    steps += [[command, *words] for words in THE_NEXT_DAY]
    for step in steps:
        subprocess.run(step, cwd=work, env=ENVIRONMENT, check=True, timeout=300)
    expected = [
        *(f"self-test/{name}" for name in ("schedule.csv", "gantt.png", "window.png")),
        *(option.removeprefix("--out=") for option in outputs),
    ]
    missing = [name for name in expected if not (work / name).is_file()]
    require(not missing, f"The built app did not write {', '.join(missing)}.")


def check_self_test_without(part: Path, window: Path, work: Path, said: str) -> None:
    """It must fail and say why, rather than wait in a dialog."""
    aside = part.rename(part.with_name("aside"))
    try:
        command: list[str | Path] = [window, "--self-test", "self-test"]
        ended = subprocess.run(command, cwd=work, env=ENVIRONMENT, capture_output=True, timeout=120)
    finally:
        aside.rename(part)
    require(ended.returncode and said.encode() in ended.stderr, f"Without {part.name}, the self-test gave {ended}.")


def check_app(app: Path) -> None:
    window = next(path for path in app.rglob("garrhc-gui*") if path.is_file())
    shipped = kernel_files(app)
    with tempfile.TemporaryDirectory(prefix="garrhc é ") as work:
        check_commands(window, next(app.rglob("Furniture factory")), Path(work))
        if sys.platform != "darwin":  # there, a change to the app breaks its seal
            check_self_test_without(next(app.rglob("PySide6/QtCore.*")), window, Path(work), "cannot run")
            check_self_test_without(next(app.rglob("plugins/platforms")), window, Path(work), "platform plugin")
    require(not any(app.rglob("docs/records")), "The built app holds benchmark records.")
    qt_licence = next(app.rglob("licences/PySide6*")).read_text("utf-8")
    require("GNU LESSER GENERAL PUBLIC LICENSE" in qt_licence, "The built app lacks the text of Qt's licence.")
    require(shipped and kernel_files(app) == shipped, "The built app had to compile kernels that it should ship with.")
    print("The built app works.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="garrhc é ") as folder:
        unpack(Path(folder))
        check_app(Path(folder))
