"""Write a shop in another format."""

import argparse
from pathlib import Path

from garrhc_gui.cli.shop_input import (
    add_shop_arguments,
    choices_from,
    name_losses,
    print_notices,
    read_project,
    require_place_for,
)
from solver.formats.reading import explain
from solver.formats.writers.shop_files import write_project
from solver.model.errors import ShopError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shop_arguments(parser)
    out = parser.add_argument("out", type=Path, metavar="[OUT]", help=".garrhc, .xlsx, .csv, .fjs, or a folder")
    out.required = False  # with nargs="?", argparse would refuse an option between FILE and OUT
    parser.add_argument("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    parser.add_argument("--explain", action="store_true", help="print the reading as options; OUT may then be left out")


def run(options: argparse.Namespace) -> int:
    if options.explain:
        shop, reading = explain(options.file, choices_from(options))
        print(reading.options)
        if options.out is None:
            print_notices(shop.notices)
            return 0
    if options.out is None:
        raise ShopError("Name the file to write, or use --explain.")
    require_place_for(options.out, options.file)
    project = read_project(options)
    name_losses(options.out, project, options.file)
    print_notices(write_project(project, options.out, decimal_comma=options.decimal_comma))
    return 0
