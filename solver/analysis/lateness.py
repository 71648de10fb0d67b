"""Why a job is late, in one line."""

from solver.analysis.chain import Chains, Link
from solver.analysis.holdups import QUEUES
from solver.analysis.times import day_or_time, when


def cause_of_lateness(chains: Chains, job: int) -> str:
    """Where the job or its parts lose most time. Empty for a job that is on time."""
    schedule, shop = chains.schedule, chains.schedule.shop
    if not (late := schedule.tardiness_ticks[job]):
        return ""
    route, due = chains.route_of(job), shop.due_ticks(shop.jobs[job]) or 0
    if due <= shop.now_ticks:
        return "Already overdue when the plan begins"
    queued: dict[tuple[str, str], list[Link]] = {}
    for link in route:
        if link.holdup.cause in (*QUEUES, "load", "first changeover", "pin") and _lost(chains, link) > 0:
            queued.setdefault((link.holdup.cause, link.holdup.resource), []).append(link)
    losses = [(sum(_lost(chains, link) for link in links), links) for links in queued.values()]
    origin = route[-1]
    delay = origin.material.until - shop.now_ticks if origin.holdup.cause != "recorded" else 0
    waiting = sum(lost for lost, _ in losses)
    # Waiting is the cause where the job would be on time without it, or where it makes up most of the lateness.
    if 2 * waiting >= late:
        return _wait_text(chains, job, *max(losses, key=lambda loss: loss[0]))
    if 2 * delay >= late and origin.material.cause == "material":
        subject = "Waits" if origin.ref.job == job else f"Its part {shop.jobs[origin.ref.job].name} waits"
        return f"{subject} for {origin.material.resource}, which comes {day_or_time(shop.scale, origin.material.until)}"
    if 2 * delay >= late:
        held = "is not released" if origin.material.cause == "release" else "cannot start"
        subject = f"Operation {shop.operation(origin.ref).name}" if held == "cannot start" else "It"
        subject = subject if origin.ref.job == job else f"Its part {shop.jobs[origin.ref.job].name}"
        return f"{subject} {held} before {when(shop.scale, origin.material.until)}"
    if origin.ref.job != job:
        return f"Its own work and its part {shop.jobs[origin.ref.job].name} take too long for the due date"
    return "Its own work takes too long for the due date"


def _lost(chains: Chains, link: Link) -> int:
    """Not the night that it would have waited out anyway."""
    start = chains.schedule[link.ref].start
    return start - min(start, chains.holdups.opening_course(link.ref).earliest_start(link.material.until))


def _wait_text(chains: Chains, job: int, lost: int, links: list[Link]) -> str:
    shop, worst = chains.schedule.shop, max(links, key=lambda link: _lost(chains, link))
    cause, _, by, resource, _ = worst.holdup
    waits = "Waits" if worst.ref.job == job else f"Its part {shop.jobs[worst.ref.job].name} waits"
    waits += f" {shop.scale.duration_text(lost)} for"
    if cause == "pin":
        return f"{waits} the pinned start of operation {shop.operation(worst.ref).name}"
    if by and cause == "load":
        return f"{waits} job {shop.jobs[by.job].name} to fill its load in {resource}"
    if by is None:
        return f"{waits} the changeover on {resource}"
    return f"{waits} {resource if cause == 'machine' else f'{cause} {resource}'}, behind job {shop.jobs[by.job].name}"
