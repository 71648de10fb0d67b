"""What the commands that search have in common."""

import argparse
from pathlib import Path

from garrhc_gui.cli.shop_input import choices_from, print_notices
from solver.analysis.periods import time_since_planned
from solver.analysis.times import when
from solver.formats.schedule_reading import read_earlier_schedule, read_schedule
from solver.model.problems import require_solvable
from solver.model.project import Project
from solver.model.schedule import Schedule


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--from", type=Path, dest="earlier", metavar="SCHEDULE.csv", help="the plan so far; else a project's own")
    add("--seed", type=int, metavar="N", help="a new one for each run unless given")
    add("--threads", type=int, metavar="N", help="all cores unless given; fewer on a very large shop")
    add("--json", action="store_true", help="print the figures as one JSON object")


def earlier_plan(options: argparse.Namespace, project: Project) -> Schedule | None:
    if options.earlier is None:
        return project.schedule
    require_solvable(project.shop)
    reading = project.shop, options.earlier, choices_from(options)
    exact = read_schedule(*reading)
    return exact if isinstance(exact, Schedule) else read_earlier_schedule(*reading)


def name_old_plan(project: Project) -> None:
    shop = project.shop
    if project.schedule and (clock := time_since_planned(shop, is_in_use=False)) is not None:
        stands, now = (when(shop.scale, tick) for tick in (shop.now_ticks, clock))
        print_notices([f"This counts from {stands}, and it is {now} now. garrhc update --now moves the project on."])
