"""Unpacks the archive in dist/ somewhere else, and runs it with an empty environment."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST, CASES = ROOT / "dist", ROOT / "tests" / "cases"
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


def unpack(folder: Path) -> None:
    archive = max((*DIST.glob("*.tar.xz"), *DIST.glob("*.zip")), key=lambda path: path.stat().st_mtime)
    if sys.platform == "win32":
        shutil.unpack_archive(archive, folder)
    else:
        subprocess.run(
            ["ditto", "-x", "-k", archive, folder]
            if sys.platform == "darwin"
            else ["tar", "-xf", archive, "-C", folder],
            check=True,
        )


def kernel_files(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.nb[ci]")}


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="garrhc é ") as scratch:
        app, work = Path(scratch) / "app", Path(scratch) / "work"
        app.mkdir()
        work.mkdir()
        unpack(app)
        ending = ".exe" if sys.platform == "win32" else ""
        window = next(path for path in app.rglob(f"garrhc-gui{ending}") if path.is_file())
        command, example = window.with_name(f"garrhc{ending}"), next(app.rglob("Furniture factory"))
        shipped = kernel_files(app)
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
        # Windows cannot start a program without SYSTEMROOT, nor find a folder for temporary files without TEMP.
        environment = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if sys.platform == "win32"}
        for step in steps:
            subprocess.run(step, cwd=work, env=environment, check=True, timeout=300)
        expected = [
            *(f"self-test/{name}" for name in ("schedule.csv", "gantt.png", "window.png")),
            *(option.removeprefix("--out=") for option in outputs),
        ]
        if missing := [name for name in expected if not (work / name).is_file()]:
            sys.exit(f"The built app did not write {', '.join(missing)}.")
        if any(app.rglob("docs/records")):
            sys.exit("The built app holds benchmark records.")
        if "GNU LESSER GENERAL PUBLIC LICENSE" not in next(app.rglob("licences/PySide6*")).read_text("utf-8"):
            sys.exit("The built app lacks the text of Qt's licence.")
        if not shipped or kernel_files(app) != shipped:
            sys.exit("The built app had to compile kernels that it should ship with.")
    print("The built app works.")


if __name__ == "__main__":
    main()
