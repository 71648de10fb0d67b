"""Made the folders release_1 and release_2. It imports their modules, so it runs only in a checkout of commit 83581fe
or 20c94e7, and answers.py after it:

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
from surface import command_surface, folder_of, other_commands, plain, python_surface, write_record

import solver
from garrhc_gui.cli.main import main
from garrhc_gui.dialogs.import_memory import remember
from garrhc_gui.document.recovery import Origin, Recovery
from solver.formats.reading import ImportChoices, load, open_project
from solver.model.project import Plan, Project
from solver.model.settings import PaperParameters, SolveSettings
from solver.model.shop import Shop

RELEASE = f"release_{solver.__version__[0]}"
if RELEASE == "release_1":
    from garrhc_gui.main_window import MainWindow
    from garrhc_gui.places import Places
    from solver.formats.writing import write_project
    from solver.model.shop import Changeover, Downtime, Job, Machine, Operation, Option, Pin, Shift, Typo
    from solver.planning.replanning import expected_progress, with_progress
else:
    from garrhc_gui.support.places import Places
    from garrhc_gui.window.main_window import MainWindow
    from solver.formats.writers.shop_files import write_project
    from solver.model.rows import (
        Changeover,
        Downtime,
        Job,
        Link,
        Machine,
        Operation,
        Operator,
        Option,
        Pin,
        Shift,
        Tool,
        Typo,
    )
    from solver.planning.progress import expected_progress, with_progress

FOLDER = folder_of(RELEASE)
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


def with_rules_of_release_2(shop):
    press = (Option("Press", 3, 0.25, per=10), Option("Saw", 0, rate=4))
    pin = Pin("Press 2", None, "Ann", ("Jig 1",))
    pump = (
        Operation("10", press, family="oak", operator=("Setter",), attends="setup", tools=("Jig",), send_ahead=2),
        Operation("20", (Option("Oven", 1, batch_size=4),), runs="unattended", quantity=5),
        Operation("30", (Option("Press", 0.25),), after=(), runs="unbroken", earliest=MONDAY + timedelta(hours=4)),
        Operation("40", (Option("Press", 0.25),), after=("20", "30"), operator=("Ann",), tools=("Jig",), pin=pin),
    )
    begun = (
        Operation("10", (Option("Press", 1),), status="finished"),
        Operation("20", (Option("Press", 1),), status="started", done_quantity=1),
        Operation("30", (Option("Laser", 1),), done_quantity=1),
    )
    jobs = (
        Job("Pump", pump, "Pump", 6, due=date(2027, 3, 5), customer="Müller & Co"),
        Job("Begun", begun, quantity=3),
        Job("Held", (Operation("10", (Option("Saw", 1),)),), status="on hold"),
    )
    return replace(
        shop,
        jobs=(*shop.jobs, *jobs),
        machines=(*shop.machines, Machine("Press", calendar="Day", efficiency=0.8, count=2, set_up_for="ash")),
        shifts=(*shop.shifts, Shift("Day", begin=8 * HOUR, end=12 * HOUR, dates=(date(2027, 3, 6),) * 2)),
        downtimes=(*shop.downtimes, Downtime("Ann", date(2027, 3, 3), date(2027, 3, 3))),
        links=(Link("Pump", "40", "007", "20"),),
        operators=(Operator("Ann", ("Setter",), "Day"), Operator("Temp", ("Setter",), count=2)),
        tools=(Tool("Jig", 2),),
        just_in_time=4,
        freeze=1,
    )


def imported_and_planned_again(shop):
    """By the commands of release 2, so that the project knows its export and the plan before."""
    export, project = FOLDER / "export.csv", FOLDER / "week.garrhc"
    write_project(Project(shop), export)
    printed_by("solve", export, "--generations=2", "--seed=1", "--out", project)
    printed_by("solve", project, "--keep=order", "--out", project)
    made = open_project(project, ImportChoices())
    return replace(made, source=replace(made.source, path="export.csv", overruled=frozenset({("C", "", "due")})))


def project_in_mid_week():
    shop = shop_with_every_rule()
    project = Project(shop) if RELEASE == "release_1" else imported_and_planned_again(with_rules_of_release_2(shop))
    first = solver.solve(project.shop, generations=2, seed=1).schedule
    shop = with_progress(first.shop, 2 * HOUR, expected_progress(first.shop, first, 2 * HOUR))
    settings = SolveSettings(time_limit=30, seed=7, threads=2, parameters=PaperParameters(population=12))
    schedule = solver.solve(shop, generations=2, seed=1).schedule
    return replace(project, shop=shop, settings=settings, schedule=schedule, plans=(Plan("Monday", first),))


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
    if RELEASE != "release_1":
        offered["other_json"] = {words[0]: json.loads(printed_by(*words, "--json")) for words in other_commands(FOLDER)}
    write_record(RELEASE, "stored", stored)
    write_record(RELEASE, "offered", offered)
