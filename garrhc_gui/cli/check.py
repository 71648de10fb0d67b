"""Check a schedule against a shop's rules."""

import argparse
from pathlib import Path

from garrhc_gui.cli.shop_input import add_shop_arguments, choices_from, read_project
from solver.formats.schedule_reading import read_schedule
from solver.model.checker import check
from solver.model.problems import require_solvable

BROKEN_RULE = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    parser.add_argument(
        "schedule", type=Path, metavar="SCHEDULE.csv", help="with Job, Operation, Machine, Start and End"
    )


def run(options: argparse.Namespace) -> int:
    shop = read_project(options).shop
    require_solvable(shop)
    schedule = read_schedule(shop, options.schedule, choices_from(options))
    faults = schedule if isinstance(schedule, list) else [violation.message for violation in check(schedule)]
    if faults or isinstance(schedule, list):
        print("The schedule does not hold:", *faults, sep="\n")
        return BROKEN_RULE
    amount = shop.scale.amount
    late = f", weighted lateness {amount(schedule.weighted_tardiness_ticks)}" if schedule.late_job_count else ""
    print(f"The schedule keeps every rule: makespan {amount(schedule.makespan_ticks)}{late}.")
    return 0
