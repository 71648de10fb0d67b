"""Make a random shop. The same options and seed give the same shop."""

import argparse
from dataclasses import asdict, replace
from pathlib import Path

from garrhc_gui.cli.shop_input import print_notices
from solver.benchmark.generator import PRESETS, Size, generate, usual_crew
from solver.formats.writers.shop_files import write_project
from solver.model.project import Project

STEPS_PER_JOB = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help=".fjs, .garrhc, .xlsx, .csv, or no ending for a folder")
    add("--preset", type=str.lower, choices=PRESETS, help="vl01 to vl03 have the sizes of the paper's large instances")
    add("--jobs", type=int, metavar="N", help="10 unless given")
    add("--machines", type=int, metavar="N", help="5 unless given")
    add("--operations", type=int, metavar="N", help=f"in all; {STEPS_PER_JOB} per job unless given")
    add(
        "--flexibility", type=float, metavar="SHARE", help="of the machines that can do an operation; 0.75 unless given"
    )
    add("--rules", action="store_true", help="a shop of work centres with due dates, shifts and changeovers")
    add("--assemblies", action="store_true", help="--rules, with parts that meet, parallel steps and overlapping lots")
    for things in ("operators", "tools"):
        text = f"--rules, with N {things} to share; three for every five machines unless given"
        add(f"--{things}", type=int, nargs="?", default=0, metavar="N", help=text)
    add("--floor", action="store_true", help="--rules, with material, crews, hand-overs, split lots and ovens")
    add("--seed", type=int, default=1, metavar="N")


def run(options: argparse.Namespace) -> int:
    size = PRESETS.get(options.preset) or Size(10, 5, STEPS_PER_JOB * (options.jobs or 10))
    size = replace(size, **{name: value for name in asdict(size) if (value := getattr(options, name)) is not None})
    operators, tools = (usual_crew(size.machines) if n is None else n for n in (options.operators, options.tools))
    shop = generate(
        size,
        options.seed,
        rules=options.rules,
        assemblies=options.assemblies,
        operators=operators,
        tools=tools,
        floor=options.floor,
    )
    print_notices(write_project(Project(shop), options.out))
    return 0
