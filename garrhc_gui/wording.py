"""A schedule's headline figures in a planner's words, for the window, the pictures and the command line."""

import math

from solver.analysis.times import when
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
    tardiness, makespan = schedule.goal_key
    if scale.amount(tardiness) > tardiness_bound:
        unavoidable = scale.ticks(tardiness_bound)
        if tardiness < 1.25 * unavoidable:
            return f"Lateness at most {_percent_above(tardiness, unavoidable)} above the best possible"
        return f"At least {scale.duration_text(unavoidable)} of weighted lateness is unavoidable" if unavoidable else ""
    bound = scale.ticks(lower_bound)
    if makespan <= bound:
        return "Best possible"
    if not bound:
        return ""
    above = f"{_percent_above(makespan, bound)} above the best possible"
    return f"Makespan at most {above}" if schedule.shop.effective_goal == "lateness" else f"At most {above}"


def _percent_above(value: float, bound: float) -> str:
    return f"{math.ceil(1000 * (value - bound) / bound - 1e-9) / 10 or 0.1:g}%"
