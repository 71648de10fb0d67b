"""Bring a project up to date from a newer export, or from work lists that the floor has filled in."""

import argparse
import json
from datetime import datetime
from pathlib import Path

from garrhc_gui.cli.project_output import project_saver
from garrhc_gui.cli.shop_input import add_reading_arguments, choices_from, print_notices, require_place_for
from solver.formats.exports import is_project_file, read_export, remarks_on, update_with
from solver.formats.importing.choices import ImportChoices
from solver.formats.reading import open_project
from solver.model.errors import ShopError
from solver.model.project import Source
from solver.model.timescale import Moment
from solver.planning.update.findings import Disagreement, Findings
from solver.planning.update.wording import difference_text, disagreement_text, progress_text, summary_text

MOST_LISTED = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", type=Path, metavar="PROJECT.garrhc")
    add("export", type=Path, metavar="EXPORT", help="read with the answers of the project's first import")
    add("--now", type=_moment, metavar="TIME", help="the present: 'YYYY-MM-DD HH:MM', or a number from the start")
    add("--out", type=Path, metavar="PROJECT.garrhc", help="where to save it; else the project is updated in place")
    add("--dry-run", action="store_true", help="show what would change, and save nothing")
    add("--force", action="store_true", help="allow an export that would finish most of the shop")
    add("--json", action="store_true", help="print what changed as one JSON object")
    add_reading_arguments(parser)


def _moment(text: str) -> Moment:
    try:
        return float(text)
    except ValueError:
        pass
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"“{text}” is neither a date like 2027-03-02 06:00 nor a number") from error


def run(options: argparse.Namespace) -> int:
    target = options.out or options.project
    if not is_project_file(options.project):
        raise ShopError(f"{options.project} is not a project. Make one with: garrhc convert FILE PROJECT.garrhc")
    if target.suffix.lower() != ".garrhc":
        raise ShopError(f"{target}: the ending must be .garrhc.")
    require_place_for(target, options.export)
    save = project_saver(options.project)
    project = open_project(options.project, ImportChoices())
    news = read_export(options.export, project, choices_from(options))
    updated, findings, problems = update_with(project, news, now=options.now)
    if findings.doubt and not options.force:
        raise ShopError(
            f"{options.export} may be the wrong file, or a filtered one. {findings.doubt} "
            "Nothing was changed. If the file is right, add --force."
        )
    if problems:
        messages = (problem.message for problem in problems)
        raise ShopError(f"With {options.export} the shop could not be solved, so nothing was changed:", *messages)
    if not options.dry_run:
        save(updated, target)
    own = [*project.shop.notices, *findings.warnings, *map(_outcome, findings.disagreements)]
    notices, warnings = remarks_on(news.export, updated.shop) if isinstance(news, Source) else ([], [])
    print_notices(notices + own)
    lists = {"added": findings.added, "changed": list(findings.changed), "finished": findings.finished}
    told = {"notices": notices + own, "warnings": warnings + own}
    print(json.dumps(lists | told) if options.json else _report(findings))
    return 0


def _outcome(disagreement: Disagreement) -> str:
    return f"{disagreement_text(disagreement)}. {'Yours stays' if disagreement.kept else 'The export wins'}."


def _report(findings: Findings) -> str:
    lines = [
        *(f"New: {name}" for name in findings.added),
        *(f"Changed: {name}. {difference_text(item)}" for name, items in findings.altered.items() for item in items),
        *(f"Progress: {name}, {progress_text(items)}" for name, items in findings.advanced.items()),
        *(f"Finished: {name}" for name in findings.reported_finished),
        *(f"No longer listed, so finished: {name}" for name in findings.unlisted),
        *(f"Not listed, but added by hand, so kept: {name}" for name in findings.typed),
        *map(difference_text, findings.tables),
    ]
    more = [f"... and {len(lines) - MOST_LISTED:,} more."] * (len(lines) > MOST_LISTED)
    return "\n".join([f"{summary_text(findings)}.", *lines[:MOST_LISTED], *more])
