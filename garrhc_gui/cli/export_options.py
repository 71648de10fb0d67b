"""The options that say which files a schedule is written to, and which part of it."""

import argparse
from collections.abc import Callable
from pathlib import Path

from garrhc_gui.hand_outs.exporting import export
from garrhc_gui.hand_outs.hand_out import HandOut
from solver.analysis.periods import Period
from solver.formats.work_lists import machines_named, scope_for
from solver.model.errors import ShopError
from solver.model.schedule import Schedule
from solver.model.shop import Shop

_PERIODS: dict[str, Period] = {"today": "today", "tomorrow": "tomorrow", "week": "this week", "all": "all"}


def add_export_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what --out hands out").add_argument
    add(
        "--period",
        type=lambda text: "week" if text in ("this week", "this-week") else text,
        choices=_PERIODS,
        default="all",
        help="only this part of the plan; in a plan for another time, today is its first working day",
    )
    add("--machines", action="append", metavar="NAMES", help="only these machines or groups, with commas between")
    add("--strip", action="store_true", help="a picture as long as its labels need, not one that fits a slide")
    add("--page-per-list", action="store_true", help="begin each work list of a PDF on a new page")


def exporter(options: argparse.Namespace, shop: Shop) -> Callable[[Schedule, Path], None]:
    """Refuses what it can before a search has begun."""
    if options.period != "all" and shop.start is None:
        raise ShopError(
            f"--period {options.period} needs dates. Give the shop a Start in its Settings, or use --start."
        )
    known = shop.machine_index.keys() | shop.groups.keys()
    names = [name for text in options.machines or () for name in ([text] if text in known else text.split(","))]
    machines = machines_named(shop, (name.strip() for name in names)) if names else None

    def write(schedule: Schedule, path: Path) -> None:
        scope = scope_for(schedule, _PERIODS[options.period], machines)
        hand_out = HandOut(schedule, scope, strip=options.strip, page_per_list=options.page_per_list)
        export(hand_out, path, decimal_comma=options.decimal_comma)

    return write
