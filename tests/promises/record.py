"""Made the folder release_1. It imports that release's modules, so it runs only in a checkout of commit 83581fe:

cd CHECKOUT && PYTHONPATH=. python THIS_FOLDER/record.py
"""

import contextlib
import io
import json
import shutil
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

from PySide6.QtWidgets import QApplication
from surface import command_surface, plain, python_surface

import solver
from garrhc_gui.cli.main import main
from garrhc_gui.dialogs.import_memory import remember
from garrhc_gui.document.recovery import Origin, Recovery
from garrhc_gui.main_window import MainWindow
from garrhc_gui.places import Places
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import load
from solver.formats.writing import write_project
from solver.model.project import Plan, Project
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.shop import Changeover, Downtime, Job, Machine, Operation, Option, Pin, Shift, Shop, Typo
from solver.planning.replanning import expected_progress, with_progress

FOLDER = Path(__file__).with_name("release_1")
MONDAY, HOUR = datetime(2027, 3, 1, 6), 3600


def shop_with_every_rule():
    def steps(first, second, pin=None):
        return (
            Operation("10", (Option("Cutters", 0.5, 0.25),), 1.5, first, '=Säge, "grob"'),
            Operation("20", (Option("Oven", 2),)),
            Operation("30", (Option("Saw", 1), Option("Laser", 0.75, 0.5)), family=second, pin=pin),
        )

    return Shop(
        (
            Job("007", steps("oak", "ash"), "Table", 2, due=date(2027, 3, 1), weight=2),
            Job("桌子", steps("ash", "oak", Pin("Saw")), release=MONDAY + timedelta(hours=1), due=MONDAY, weight=0.5),
            Job("C", steps("ash", "ash", Pin("Laser", MONDAY + timedelta(days=3))), "Shelf", 3),
        ),
        (Machine("Saw", "Cutters", "Day"), Machine("Laser", "Cutters"), Machine("Oven", "", "Night", True)),
        (Shift("Day", frozenset(range(5)), 6 * HOUR, 14 * HOUR), Shift("Night", frozenset(range(6)), 20 * HOUR, HOUR)),
        (Downtime("Saw", MONDAY + timedelta(hours=2), MONDAY + timedelta(hours=3)),),
        (Changeover("", "oak", "ash", 1), Changeover("Laser", "ash", "oak", 0.5)),
        unit="hours",
        start=MONDAY,
    )


def project_in_mid_week():
    first = solver.solve(shop_with_every_rule(), generations=2, seed=1).schedule
    shop = with_progress(first.shop, 2 * HOUR, expected_progress(first.shop, first, 2 * HOUR))
    settings = SolveSettings(time_limit=30, seed=7, threads=2, parameters=PaperParameters(population=12))
    return Project(shop, settings, solver.solve(shop, generations=2, seed=1).schedule, (Plan("Monday", first),))


def printed_by(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([str(argument) for argument in arguments]) == 0
    return output.getvalue()


def record_files(project):
    half_typed = Job("D", (Operation("10", typos=(Typo("time", "4o", "is not a number", "Saw"),)),))
    edited = replace(project, shop=replace(project.shop, jobs=(*project.shop.jobs, half_typed)))
    for name in ("week.garrhc", "week.xlsx", "week.csv", "week"):
        write_project(project, FOLDER / name)
    printed_by("generate", FOLDER / "plain.fjs", "--jobs=3", "--machines=2")
    printed_by("convert", FOLDER / "plain.fjs", FOLDER / "plain.csv")
    recovery = Recovery(FOLDER / "scratch")
    recovery.keep(edited, Origin("week.garrhc", "1 1"))
    assert recovery.flush().result()
    (FOLDER / "recovery").mkdir()
    for file in (*(FOLDER / "scratch").glob("*.garrhc"), *(FOLDER / "scratch").glob("*.json")):
        file.rename(FOLDER / "recovery" / f"left{file.suffix}")
    recovery.close()
    (FOLDER / "scratch").rmdir()
    shops = {
        name: plain(solver.read(FOLDER / name)) for name in ("week.xlsx", "week.csv", "week", "plain.fjs", "plain.csv")
    }
    return {"project": plain(project), "recovered": plain(edited), "shops": shops}


def record_settings():
    """An import is remembered for each case that has sheets."""
    places, remembered = Places.inside(FOLDER), []
    settings = places.settings()
    for path in sorted(Path("tests/cases").glob("*/*")):
        with contextlib.suppress(solver.ShopError):
            if path.name != "expected.csv" and isinstance(sheets := load(path, ImportChoices()), list):
                remember(settings, sheets, ImportChoices(unit="days", date_order="mdy", columns={"Zz": "ignore"}))
                remembered.append(f"{path.parent.name}/{path.name}")
    settings.setValue("recent", "week.garrhc\nweek.xlsx")
    window = MainWindow(places)
    window.set_appearance("Dark")
    window.resize(780, 590)
    window.show()
    window.close()
    return remembered


def record_outputs():
    solve = ("solve", FOLDER / "week.garrhc", "--generations=2", "--seed=1", "--json")
    figures = json.loads(printed_by(*solve, "--out", FOLDER / "schedule.csv"))
    printed_by("bench", FOLDER / "plain.fjs", "--generations=1", "--out", FOLDER / "bench.csv")
    (FOLDER / "bench.md").unlink()
    return figures


if __name__ == "__main__":
    application = QApplication(["record", "-platform", "offscreen"])
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    stored = record_files(project_in_mid_week()) | {"remembered": record_settings()}
    offered = {"python": python_surface(), "commands": command_surface(), "json": record_outputs()}
    for name, record in (("stored", stored), ("offered", offered)):
        entries = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
        (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n", "utf-8")
