"""The options that say which files a schedule is written to, and which part of it."""

import argparse
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import cast, get_args

from garrhc_gui.hand_outs.exporting import export
from garrhc_gui.hand_outs.hand_out import HandOut
from solver.analysis.periods import NamedPeriod, Period
from solver.formats.work_lists import machines_named, scope_for
from solver.model.errors import ShopError
from solver.model.project import Issued
from solver.model.schedule import Schedule
from solver.model.shop import Shop

PERIODS = "today, tomorrow, yesterday, week, 'next week', 'last week', all, a date, or 2027-03-08..2027-03-12"


def period(text: str) -> Period:
    name = "this week" if text == "week" else text.lower().replace("-", " ")
    if named := [own for own in get_args(NamedPeriod) if own == name]:
        return cast(NamedPeriod, named[0])
    with suppress(ValueError):
        first, _, last = text.partition("..")
        if (days := (date.fromisoformat(first.strip()), date.fromisoformat((last or first).strip())))[0] <= days[1]:
            return days
    raise argparse.ArgumentTypeError(f"“{text}” is no period. Give one of: {PERIODS}")


def require_dates(shop: Shop, subject: str) -> None:
    if shop.start is None:
        raise ShopError(f"{subject} needs dates. Give the shop a Start in its Settings, or read it with --start.")


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what --out hands out").add_argument
    add(
        "--period",
        type=period,
        default="all",
        help=f"{PERIODS}; in a plan for another time, today is its first working day",
    )
    add("--machines", action="append", metavar="NAMES", help="only these machines or groups, with commas between")
    add("--strip", action="store_true", help="a picture as long as its labels need, not one that fits a slide")
    add("--page-per-list", action="store_true", help="begin each work list of a PDF on a new page")


def exporter(options: argparse.Namespace, shop: Shop, issued: Issued | None) -> Callable[[Schedule, Path], None]:
    """Refuses what it can before a search has begun."""
    if options.period != "all":
        require_dates(shop, "--period")
    known = shop.machine_index.keys() | shop.groups.keys()
    names = [name for text in options.machines or () for name in ([text] if text in known else text.split(","))]
    machines = machines_named(shop, (name.strip() for name in names)) if names else None

    def write(schedule: Schedule, path: Path) -> None:
        scope = scope_for(schedule, options.period, machines)
        hand_out = HandOut(schedule, scope, strip=options.strip, page_per_list=options.page_per_list, issued=issued)
        export(hand_out, path, decimal_comma=options.decimal_comma)

    return write
