"""Plans side by side, in figures and in sentences."""

from garrhc_gui.support.wording import change_text, counted, effect_text, late_jobs_text
from solver.analysis.loads import busiest, machine_loads
from solver.analysis.times import when
from solver.model.schedule import Schedule
from solver.planning.replanning import changes_between

FIGURES = ("Finish", "Late jobs", "Weighted lateness", "Changeovers", "Busiest")
MOST_NAMED = 12


def figures_of(schedule: Schedule) -> tuple[str, ...]:
    scale, loads = schedule.shop.scale, machine_loads(schedule)
    bottleneck = busiest(loads)
    return (
        when(scale, schedule.makespan_ticks),
        str(schedule.late_job_count),
        scale.duration_text(schedule.weighted_tardiness_ticks),
        scale.duration_text(sum(load.changeover for load in loads)),
        f"{bottleneck.machine}, {bottleneck.share:.0%}" if bottleneck else "",
    )


def gain_text(baseline: Schedule, better: Schedule) -> str:
    finish = f"finish {change_text(better, better.makespan_ticks - baseline.makespan_ticks, 'later', 'sooner')}"
    if better.goal_key >= baseline.goal_key:
        return "No gain"
    if not baseline.goal_figures[1]:
        return finish.capitalize()
    lateness = change_text(better, better.weighted_tardiness_ticks - baseline.weighted_tardiness_ticks, "more", "less")
    return f"Lateness {lateness}, {late_jobs_text(baseline, better.late_job_count)}, {finish}"


def _moves_text(other_machine: int, other_time: int) -> str:
    moves = ((other_machine, "to another machine"), (other_time, "in time only"))
    return " ".join(f"{counted(count, 'operation')} moved {how}." for count, how in moves if count) or "Nothing moved."


def change_summary(before: Schedule, after: Schedule) -> list[str]:
    shop, changes = after.shop, changes_between(before, after)

    def jobs(title: str, indices: list[int]) -> list[str]:
        names = [
            shop.jobs[index].name
            + (f" (by {shop.scale.duration_text(late)})" if (late := after.tardiness_ticks[index]) else "")
            for index in indices
        ]
        more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
        return [f"{title}: {', '.join(names[:MOST_NAMED])}{more}."] if names else []

    effect = effect_text(before, after.makespan_ticks, after.weighted_tardiness_ticks, after.late_job_count)
    return [
        effect.replace("\n", ". ") + ".",
        *(jobs("Became late", changes.newly_late) or ["No job became late."]),
        *jobs("No longer late", changes.no_longer_late),
        *jobs("New", changes.new_jobs),
        _moves_text(len(changes.other_machine), len(changes.other_time)),
        *(
            f"{shop.label(ref, 'Job')} moved from {was} to {after[ref].machine}."
            for ref, was in changes.other_machine[:200]
        ),
    ]
