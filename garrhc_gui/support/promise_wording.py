"""What a promised date costs, for the window and the command line."""

from functools import partial

from garrhc_gui.support.wording import counted
from solver.analysis.times import rough_duration
from solver.model.schedule import Schedule
from solver.planning.changes import changes_between
from solver.planning.promising import Offer


def harm_lines(plan: Schedule, offer: Offer, most: int) -> list[str]:
    """The worst hit come first."""
    was, now, duration = plan.tardiness_ticks, offer.schedule.tardiness_ticks, partial(rough_duration, plan.shop.scale)
    lines = []
    for index in sorted(offer.harmed, key=lambda index: was[index] - now[index])[:most]:
        job = plan.shop.jobs[index]
        who = job.name + f" ({job.customer})" * bool(job.customer)
        lines.append(
            f"{who} would be {duration(now[index])} late" + f" (now {duration(was[index])})" * bool(was[index]) + "."
        )
    return lines + [f"… and {len(offer.harmed) - most:,} more."] * (len(offer.harmed) > most)


def moves_text(plan: Schedule, offer: Offer) -> str:
    moved = len(changes_between(plan, offer.schedule).moved)
    return f"{counted(moved, 'operation')} would move." if moved else "Nothing would move."
