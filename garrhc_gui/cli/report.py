"""Report a project's load, what ships, or whether the plan was kept."""

import argparse
import json
from datetime import date
from functools import partial
from pathlib import Path
from typing import get_args

from garrhc_gui.cli.export_options import PERIODS, period, require_dates
from garrhc_gui.cli.project_output import current_plan, open_plan
from garrhc_gui.cli.searching import name_old_plan
from garrhc_gui.cli.shop_input import require_place_for
from garrhc_gui.hand_outs.hand_out import HandOut
from solver.analysis.capacity import Grain, by_resource, load_rows
from solver.analysis.periods import present, span_at
from solver.formats.files import no_pulse, write_atomically
from solver.formats.report_tables import Kind, ReportTable, kept_table, load_table, shipping_table
from solver.formats.writers.delimited import Value, cell_text, csv_bytes
from solver.formats.writers.workbook import workbook_bytes
from solver.model.calendar import Span
from solver.model.errors import ShopError
from solver.model.project import Project
from solver.model.schedule import Schedule

_ENDINGS = (".csv", ".xlsx", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", type=Path, metavar="PLAN.garrhc")
    add("kind", choices=get_args(Kind))
    add("--by", choices=get_args(Grain), default="week", help="the periods of load: %(default)s unless given")
    add("--period", type=period, default="all", help=PERIODS)
    add("--out", type=Path, metavar="PATH", help=", ".join(_ENDINGS))
    add("--decimal-comma", action="store_true", help="write CSV with semicolons and decimal commas")
    add("--json", action="store_true", help="print the rows in one JSON object")


def run(options: argparse.Namespace) -> int:
    out: Path | None = options.out
    if out and out.suffix.lower() not in _ENDINGS:
        raise ShopError(f"{out}: the ending must be one of {', '.join(_ENDINGS)}.")
    if out:
        require_place_for(out, options.project)
    project = open_plan(options.project)
    name_old_plan(project)
    shop, plan = project.shop, _plan(project, options)
    span = span_at(shop, max(shop.now_ticks, present(plan)), options.period)
    if options.kind == "kept" and project.issued:
        report = kept_table(shop, project.issued, span)
    else:
        report = load_table(plan, options.by, span) if options.kind == "load" else shipping_table(plan, span)
    if out and out.suffix.lower() == ".csv":
        write_atomically(out, csv_bytes(report.table, decimal_comma=options.decimal_comma))
    elif out and out.suffix.lower() == ".xlsx":
        write_atomically(out, workbook_bytes([(report.title, report.table)], footer=HandOut(plan).stamp))
    elif out:
        write_atomically(out, _pdf(project, plan, span, options))
    if options.json:
        print(json.dumps({"rows": [dict(zip(report.headers, map(_plain, row), strict=True)) for row in report.rows]}))
    elif not out:
        print(_text(report))
    return 0


def _plan(project: Project, options: argparse.Namespace) -> Schedule:
    if options.kind == "load" or options.period != "all":
        require_dates(project.shop, "Load by day or week" if options.kind == "load" else "--period")
    if options.kind != "kept":
        return current_plan(project, options.project)
    if project.issued is None:
        raise ShopError(f"{options.project} has no issued plan to compare with. Issue one with: garrhc solve --issue")
    # What was done is known straight after an update, before there is a new plan.
    return project.schedule or project.issued.schedule


def _pdf(project: Project, plan: Schedule, span: Span | None, options: argparse.Namespace) -> bytes:
    """Only this loads Qt."""
    from garrhc_gui.hand_outs.pages import Content, pdf_bytes
    from garrhc_gui.hand_outs.pictures import require_application
    from garrhc_gui.hand_outs.report_pages import kept_pages, load_pages, shipping_pages

    require_application()
    content: Content = partial(shipping_pages, plan, span)
    if options.kind == "load":
        content = partial(load_pages, plan.shop, by_resource(load_rows(plan, options.by, span)), options.by)
    elif options.kind == "kept" and project.issued:
        content = partial(kept_pages, project.shop, project.issued, span)
    return pdf_bytes(HandOut(plan), no_pulse, content)


def _plain(value: Value) -> object:
    return cell_text(value) if isinstance(value, date) else value


def _text(report: ReportTable) -> str:
    if not report.rows:
        return "There is nothing to report for that period."
    rows = [[cell_text(value) for value in row] for row in report.table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
