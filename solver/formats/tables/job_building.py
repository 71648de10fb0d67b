"""Makes a job of its facts and its steps. What all its steps share is the job's; what differs is each step's."""

from dataclasses import replace
from typing import Any

from solver.formats.tables.job_facts import JobFacts
from solver.formats.tables.routing import Step
from solver.model.rows import Job, Operation, Option

_OF_THE_JOB = ("job_quantity", "job_release")


def build_job(name: str, facts: JobFacts, steps: list[Step]) -> Job:
    values = {field: value for field, value in facts.values.items() if field != "priority"}
    quantities = [step.details["job_quantity"] for step in steps if "job_quantity" in step.details]
    if quantities:
        values.setdefault("quantity", quantities[0])
    if steps and "job_release" in steps[0].details:
        values.setdefault("release", steps[0].details["job_release"])
    is_underway = len(steps) > 1 and all(map(_only_says_started, steps))
    if is_underway:
        values.setdefault("status", "started")
    operations = tuple(_operation(step, values, is_underway=is_underway) for step in steps)
    # A typo in a column of the job's is the job's to show.
    misplaced = {
        "release",
        *(
            ()
            if "quantity" in facts.values or not steps or "quantity" not in steps[0].row.role_columns
            else ("quantity",)
        ),
    }
    typos = tuple(
        dict.fromkeys((*facts.typos, *(typo for step in steps for typo in step.typos if typo.field in misplaced)))
    )
    if len(typos) > len(facts.typos):
        operations = tuple(
            replace(own, typos=tuple(typo for typo in own.typos if typo.field not in misplaced)) for own in operations
        )
    return Job(name, operations, **values, typos=typos)


def _only_says_started(step: Step) -> bool:
    """An export that repeats the order's status on each of its rows does not mean that every step has begun."""
    return (
        step.details.get("status") == "started"
        and not step.details.get("done_quantity")
        and step.row.text("status") != "started"
    )


def _operation(step: Step, job: dict[str, Any], *, is_underway: bool) -> Operation:
    details, options = step.details, tuple(step.options.values())
    if details:
        details = {field: value for field, value in details.items() if field not in _OF_THE_JOB}
        if not step.row.layout.is_own("step_quantity") if "quantity" in details else "job_quantity" in step.details:
            own = details.pop("quantity", step.details.get("job_quantity"))
            details |= {} if own == job.get("quantity", 1.0) else {"quantity": own}
        if (release := step.details.get("job_release", job.get("release"))) != job.get("release"):
            details.setdefault("earliest", release)
        if is_underway:
            del details["status"]
    if step.for_order:
        pieces = details.get("quantity", job.get("quantity", 1.0))
        options = tuple(
            option._replace(time=option.time / pieces)
            if pieces
            else Option(option.machine, 0.0, option.setup + option.time)
            for option in options
        )
    return Operation(step.name, options, **details, typos=tuple(step.typos))
