"""Plans side by side, in figures and in sentences."""

from garrhc_gui.support.wording import change_text, late_jobs_text, lateness_text
from solver.analysis.loads import busiest, machine_loads
from solver.analysis.times import when
from solver.model.schedule import Schedule
from solver.planning.changes import Changes

FIGURES = ("Finish", "Late jobs", "Weighted lateness", "Changeovers", "Busiest")
MOST_NAMED = 5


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


def _moves_text(changes: Changes) -> str:
    moves = ((len(changes.other_machine), "to another machine"), (len(changes.other_turn), "to another turn"))
    moved = " and ".join(f"{count:,} {how}" for count, how in moves if count)
    shifted = f" {len(changes.other_time):,} shifted in time only." * bool(changes.other_time)
    return (f"Operations moved: {moved}." if moved else "Nothing moved.") + shifted


def change_summary(before: Schedule, after: Schedule, changes: Changes) -> list[str]:
    shop = after.shop

    def named(title: str, names: list[str]) -> list[str]:
        more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
        return [f"{title}: {', '.join(names[:MOST_NAMED])}{more}."] if names else []

    def jobs(title: str, indices: list[int]) -> list[str]:
        return named(title, [shop.jobs[index].name for index in indices])

    offset = shop.scale.moment_ticks(before.shop.start) if shop.start and before.shop.start else 0
    finish = change_text(after, after.makespan_ticks - before.makespan_ticks - offset, "later", "sooner")
    return [
        _moves_text(changes),
        f"Finish {finish}.",
        *(jobs("Became late", changes.newly_late) or ["No job became late."] * bool(lateness_text(after))),
        *jobs("No longer late", changes.no_longer_late),
        *jobs("New", changes.new_jobs),
        *named("Withdrawn", list(dict.fromkeys(work.job for work in changes.withdrawn))),
    ]
