"""Write a shop in another format."""

import argparse
from pathlib import Path

from garrhc_gui.cli.shop_input import add_shop_arguments, name_losses, print_notices, read_project, require_place_for
from solver.formats.writers.shop_files import write_project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    parser.add_argument("out", type=Path, metavar="OUT", help=".garrhc, .xlsx, .csv, .fjs, or no ending for a folder")
    parser.add_argument("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")


def run(options: argparse.Namespace) -> int:
    require_place_for(options.out, options.file)
    project = read_project(options)
    name_losses(options.out, project, options.file)
    print_notices(write_project(project, options.out, decimal_comma=options.decimal_comma))
    return 0
