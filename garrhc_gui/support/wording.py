"""A schedule's headline figures in a planner's words, for the window, the pictures and the command line."""

import math
import re
from datetime import date

from solver.analysis.times import day_text, when
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}" + ("" if count == 1 else "s")


def finish_text(schedule: Schedule) -> str:
    scale, ticks = schedule.shop.scale, schedule.makespan_ticks
    return f"Finishes {when(scale, ticks)}" if scale.start else f"Finishes after {scale.duration_text(ticks)}"


def lateness_text(schedule: Schedule) -> str:
    if all(job.due is None for job in schedule.shop.jobs):
        return ""
    return f"{counted(schedule.late_job_count, 'job')} late" if schedule.late_job_count else "No job is late"


def quality_text(schedule: Schedule, lower_bound: float, tardiness_bound: float) -> str:
    """Only what the bounds prove, under the shop's goal."""
    scale = schedule.shop.scale
    _, tardiness, makespan = schedule.goal_key
    if scale.amount(tardiness) > tardiness_bound:
        unavoidable = scale.ticks(tardiness_bound)
        if tardiness < 1.25 * unavoidable:
            return f"Lateness at most {_percent_above(tardiness, unavoidable)} above the best possible"
        return f"At least {scale.duration_text(unavoidable)} of lateness is unavoidable" if unavoidable else ""
    bound = scale.ticks(lower_bound)
    if makespan <= bound:
        return "Best possible"
    if not bound:
        return ""
    above = f"{_percent_above(makespan, bound)} above the best possible"
    return f"Makespan at most {above}" if schedule.shop.effective_goal == "lateness" else f"At most {above}"


def _percent_above(value: float, bound: float) -> str:
    return f"{math.ceil(1000 * (value - bound) / bound - 1e-9) / 10 or 0.1:g}%"


def change_text(schedule: Schedule, ticks: float, more: str, less: str) -> str:
    return (
        f"{schedule.shop.scale.duration_text(abs(ticks))} {more if ticks > 0 else less}"
        if round(ticks)
        else "unchanged"
    )


def late_jobs_text(before: Schedule, count: int) -> str:
    return f"{counted(count, 'job')} late" + f" (was {before.late_job_count})" * (count != before.late_job_count)


def effect_text(before: Schedule, makespan: int, weighted_tardiness: float, late_jobs: int) -> str:
    """Other figures beside a schedule's own."""
    lines = [f"Finish {change_text(before, makespan - before.makespan_ticks, 'later', 'sooner')}"]
    if lateness_text(before):
        lateness = change_text(before, weighted_tardiness - before.weighted_tardiness_ticks, "more", "less")
        lines.append(f"Weighted lateness {lateness}; {late_jobs_text(before, late_jobs)}")
    return "\n".join(lines)


def operation_facts(schedule: Schedule, ref: OperationRef) -> list[str]:
    shop, placed = schedule.shop, schedule[ref]
    job, operation, scale = shop.jobs[ref.job], shop.operation(ref), shop.scale
    work = shop.working_time(placed.machine).worked(placed.start, placed.end)
    due, late = shop.due_ticks(job), schedule.tardiness_ticks[ref.job]
    facts = [
        f"Job {job.name}, operation {operation.name}",
        ", ".join(
            filter(None, (job.product, f"{job.quantity:,.10g} pieces" * (job.quantity != 1), operation.description))
        ),
        f"{placed.machine}: {when(scale, placed.start)} to {when(scale, placed.end)}",
        f"Work: {scale.duration_text(work)}" + (f", family {operation.family}" if operation.family else ""),
        ""
        if due is None
        else f"Due {day_text(job.due) if type(job.due) is date else when(scale, due)}: "
        + (f"{scale.duration_text(late)} late" if late else "on time"),
        "Done or running" if operation.actual else "Pinned" if operation.pin else "",
    ]
    return [fact for fact in facts if fact]


def without_options(message: str) -> str:
    """The window has a control where the command line has an option."""
    message = re.sub(r" \((Or use|If names look wrong, use) --[^)]*\)| Settle it with --.*", "", message)
    return message.replace(" in the preview or with --column", "")
