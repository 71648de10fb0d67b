"""An update's findings in a planner's words."""

from collections import Counter
from datetime import date, datetime
from typing import cast

from solver.analysis.times import day_text
from solver.model.rows import Actual, Need, Option, Pin, Supply
from solver.planning.update.findings import LISTED, MACHINE, Difference, Disagreement, Findings

_TITLES = {
    "options": "Time",
    "order": "Order of operations",
    "actual": "Progress",
    "downtimes": "Downtime",
    "tools": "Tool",
    "supplies": "Supply",
}
MOST_VALUES = 6


def summary_text(findings: Findings) -> str:
    counts = (
        (len(findings.added), "new"),
        (len(findings.altered), "changed"),
        (len(findings.advanced), "with progress"),
        (len(findings.reported_finished), "finished"),
        (len(findings.unlisted), "no longer listed"),
    )
    told = [f"{count:,} {what}" for count, what in counts if count]
    return f"Jobs: {', '.join(told)}" if told else "No job changes"


def difference_text(difference: Difference) -> str:
    """For all but progress, without the job's name."""
    (job, operation, field), mine, theirs = difference
    if field == LISTED:
        return f"Operation {operation} is new"
    if field in ("needs", "supplies"):
        old, new = (Counter(cast(tuple[Need | Supply, ...], rows)) for rows in (mine, theirs))
        items = tuple(dict.fromkeys(row.item for row in (new - old) + (old - new)))
        return f"{_subject(job, operation, field)}: news of {value_text(field, items)}"
    return f"{_subject(job, operation, field)}: {value_text(field, mine)} → {value_text(field, theirs)}"


def progress_text(differences: list[Difference]) -> str:
    """Of one job: `operation 10 finished; operation 20 started, 30 done`."""
    told: dict[str, list[str]] = {}
    for (_, operation, field), _, theirs in differences:
        news = {
            LISTED: "no longer listed, so finished",
            "done_quantity": f"{value_text(field, theirs)} done",
            "scrap": f"{value_text(field, theirs)} scrapped",
            MACHINE: f"on {theirs}",
        }
        told.setdefault(operation, []).append(news.get(field, value_text(field, theirs)))
    return "; ".join(
        f"operation {operation} " * bool(operation) + ("finished" if "finished" in news else ", ".join(news))
        for operation, news in told.items()
    )


def disagreement_text(disagreement: Disagreement) -> str:
    (job, operation, field), mine, theirs = disagreement.difference
    if field == LISTED:
        return f"Job {job}{f', operation {operation}' * bool(operation)}: you deleted it, but the export lists it"
    subject = f"Job {job}, " * bool(job) + _subject(job, operation, field)
    return f"{subject}: you have {value_text(field, mine)}; the export has {value_text(field, theirs)}"


def _subject(job: str, operation: str, field: str) -> str:
    title = _TITLES.get(field, field.replace("_", " ").capitalize())
    return f"{'Operation ' * bool(job)}{operation}, {title}" if operation else title


def value_text(field: str, value: object) -> str:
    match value:
        case None | "" | ():
            return "open" if field == "status" else "none"
        case bool():
            return "yes" if value else "no"
        case int() | float():
            return f"{value:,.10g}"
        case datetime():
            return f"{day_text(value)} {value:%H:%M}"
        case date():
            return day_text(value)
        case Option():
            pace = (
                f"rate {value.rate:g}" if value.rate else f"{value.time:g}" + f" per {value.per:g}" * (value.per != 1)
            )
            batch = f" in batches of {value.batch_size:g}" if value.batch_size else ""
            setup = f" + setup {value.setup:g}" * bool(value.setup)
            return f"{pace}{batch}{setup} on {value.machine}"
        case Pin() | Actual():
            return value.machine + ("" if value.start is None else f" from {value_text(field, value.start)}")
        case Need():
            return f"{value_text(field, value.quantity or value.per_piece)}{' per piece' * (not value.quantity)}"
        case Supply():
            source = value.from_job or (value.date is not None and value_text(field, value.date))
            amount = "any" if value.quantity is None else value_text(field, value.quantity)
            return f"{amount} from {source}" if source else f"{amount} in stock"
        case tuple() if isinstance(value[0], str | Option | Need | Supply):
            return ", ".join(value_text(field, item) for item in value[:MOST_VALUES]) + ", …" * (
                len(value) > MOST_VALUES
            )
        case tuple():
            return f"{len(value):,} row" + "s" * (len(value) != 1)
    return str(value)
