"""What a promised date costs, for the window and the command line."""

from functools import partial

from garrhc_gui.support.wording import counted
from solver.analysis.times import day_or_time, rough_duration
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


def material_lines(offer: Offer) -> list[str]:
    """The deliveries and the jobs that the new job has to wait for."""
    shop, lines = offer.schedule.shop, dict[str, None]()
    takings = (own for ref, taken in shop.material.takings.items() if ref.job == len(shop.jobs) - 1 for own in taken)
    for supply, _ in takings:
        if supply.from_job:
            lines[f"It takes {supply.item} from job {supply.from_job}."] = None
        elif supply.date is not None and (comes := shop.scale.moment_ticks(supply.date)) > shop.now_ticks:
            lines[f"It takes {supply.item} that comes {day_or_time(shop.scale, comes)}."] = None
    return list(lines)
