"""Write the project's export again, with the planned machines and times added."""

import argparse
from pathlib import Path

from garrhc_gui.cli.project_output import current_plan, open_plan
from garrhc_gui.cli.shop_input import print_notices, require_place_for
from solver.formats.write_back import ENDINGS, export_of, write_back


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PLAN.garrhc")
    parser.add_argument("out", type=Path, metavar="OUT", help=f"{' or '.join(ENDINGS)}; never the export itself")


def run(options: argparse.Namespace) -> int:
    require_place_for(options.out, options.project)
    project = open_plan(options.project)
    plan = current_plan(project, options.project)
    print_notices(write_back(project, plan, export_of(project, options.project), options.out))
    return 0
