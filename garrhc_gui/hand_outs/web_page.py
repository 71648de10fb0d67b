"""The plan as one HTML file for people without the app. It loads nothing, and can be read without its script."""

import base64
import hashlib
from html import escape
from itertools import groupby
from string import Template

from garrhc_gui.hand_outs.hand_out import HandOut
from garrhc_gui.hand_outs.text_tables import Line, TextTable, jobs_by_urgency, jobs_text, shortages_text, work_list_text
from garrhc_gui.hand_outs.web_chart import WebChart
from garrhc_gui.support.places import bundled
from garrhc_gui.support.wording import counted
from solver.analysis.shortages import lacks
from solver.formats.files import Pulse, pulsing
from solver.formats.work_lists import HEADERS, TICKED, work_lists


def web_page(hand_out: HandOut, pulse: Pulse) -> str:
    schedule, folder = hand_out.schedule, bundled("resources") / "web_page"
    page, style, script = ((folder / f"plan.{ending}").read_text("utf-8") for ending in ("html", "css", "js"))
    chart, lists = WebChart(hand_out).html(), work_lists(schedule, hand_out.scope)
    listed = {entry.ref.job for work_list in lists for entry in work_list.entries}
    jobs = jobs_text(schedule, (job for job in jobs_by_urgency(schedule) if job in listed))
    sections = [
        _section(own.owner + " (operator)" * own.is_operator, "operation", work_list_text(schedule, own))
        for own in pulsing(lists, pulse)
    ]
    if hand_out.scope.machines is None and (found := lacks(schedule)):
        sections.append(_section("Shortages", "line", shortages_text(schedule.shop, found)))
    return Template(page).substitute(
        title=escape(hand_out.title),
        headline=escape(hand_out.headline),
        stamp=escape(hand_out.stamp),
        chart=chart,
        jobs=_section("Jobs", "job", jobs),
        lists="\n".join(sections),
        style=style,
        script=script,
        # The browser runs this script and no other, whatever a name holds.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _section(title: str, thing: str, table: TextTable) -> str:
    first, late = int(table.by_day), sum(line.late for line in table.lines)
    headers = table.headers[first:]
    days = groupby(table.lines, key=lambda line: line.cells[0] if table.by_day else "")
    bodies = "".join(
        "<tbody>"
        + f'<tr class="day"><th colspan="{len(headers)}">{escape(day)}</th></tr>' * table.by_day
        + "\n".join(_row(headers, line._replace(cells=line.cells[first:])) for line in lines)
        + "</tbody>"
        for day, lines in days
    )
    note = counted(len(table.lines), thing) + f", {late:,} late" * bool(late)
    head = "".join(f"<th>{header}</th>" for header in headers)
    return (
        f"<details><summary>{escape(title)} <small>{note}</small></summary>"
        f"<table><thead><tr>{head}</tr></thead>{bodies}</table></details>"
    )


def _row(headers: list[str], line: Line) -> str:
    cells = "".join(
        f'<td data-h="{header}">{escape(text)}</td>' for header, text in zip(headers, line.cells, strict=True)
    )
    done = ' class="done"' * (headers[-1] == HEADERS["done"] and line.cells[-1] == TICKED)
    return f'<tr data-job="{line.job}"{done}>{cells}</tr>'
