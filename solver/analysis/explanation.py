"""The answer to "Why does this finish then?", in plain sentences."""

from datetime import datetime

from solver.analysis.chain import Link
from solver.analysis.times import when
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.timescale import DAY

MOST_SENTENCES = 12
NAMED_JOBS = 3


def explain(schedule: Schedule, chain: list[Link]) -> list[str]:
    """The finish first, then its causes back in time."""
    sentences, index = [_finish(schedule, chain[0].ref.job)], 0
    while index < len(chain) and len(sentences) < MOST_SENTENCES:
        front = index
        while chain[front].cause == "machine":
            front += 1
        sentences.append(_sentence(schedule, chain[index], chain[index + 1 : front + 1], chain[index:front]))
        # A queue's front operation gets its own sentence, unless nothing held it up.
        index = front + 1 if front == index or chain[front].cause == "start" else front
    if index < len(chain):
        sentences.append(f"{len(chain) - index} earlier operations hold these up in turn. The chart shows them.")
    return sentences


def _finish(schedule: Schedule, index: int) -> str:
    shop, job = schedule.shop, schedule.shop.jobs[index]
    end, due = schedule.placements[index][-1].end, shop.due_ticks(job)
    text = f"Job {job.name} finishes {'' if shop.start else 'at '}{when(shop.scale, end)}"
    if due is None or due == end:
        return text + "."
    return f"{text}, {shop.scale.duration_text(abs(end - due))} {'after' if end > due else 'before'} it is due."


def _sentence(schedule: Schedule, link: Link, ahead: list[Link], queued: list[Link]) -> str:
    shop, scale, placed = schedule.shop, schedule.shop.scale, schedule[link.ref]
    subject = f"{shop.label(link.ref, 'Job')}"
    runs = f"runs from {when(scale, placed.start)} to {when(scale, placed.end)}"
    if pause := _longest_pause(schedule, placed.machine, placed.start, placed.end):
        runs += f", pausing for {pause}"
    if link.cause in ("pin", "recorded"):
        return f"{subject} {'is pinned' if link.cause == 'pin' else 'has begun'} on {placed.machine}. It {runs}."
    waits = []
    if link.cause == "machine":
        jobs = list(
            dict.fromkeys(
                shop.jobs[item.ref.job].name
                for item in ahead
                if schedule[item.ref].end > link.ready or item is ahead[0]
            )
        )
        more = f" and {len(jobs) - NAMED_JOBS} more" if len(jobs) > NAMED_JOBS else ""
        waits.append(f"{placed.machine} behind job{'s' * (len(jobs) > 1)} {', '.join(jobs[:NAMED_JOBS])}{more}")
        if pause := _longest_pause(schedule, placed.machine, link.ready, placed.start):
            waits.append(pause)
        if link.changeover:
            waits.append(f"a changeover of {scale.duration_text(link.changeover)}")
        total = sum(item.changeover for item in queued)
        changes = f" Changeovers in that queue take {scale.duration_text(total)}." if total > link.changeover else ""
        return (
            f"{subject} is ready at {when(scale, link.ready)} but waits "
            f"for {', then '.join(waits)}. It {runs}.{changes}"
        )
    if link.cause == "job":
        previous = shop.operation(OperationRef(link.ref.job, link.ref.step - 1))
        waits.append(f"operation {previous.name}")
        if previous.wait:
            waits.append(f"its wait of {scale.duration_text(scale.ticks(previous.wait))}")
    elif link.cause == "release":
        waits.append("the job's release")
    if pause := _longest_pause(schedule, placed.machine, link.held_until, placed.start):
        waits.append(pause)
    opening = f"waits for {', then '.join(waits)}" if waits else "starts right away"
    return f"{subject} {opening}. On {placed.machine} it {runs}."


def _longest_pause(schedule: Schedule, machine: str, begin: int, end: int) -> str:
    shop = schedule.shop
    edges = [begin, *(edge for span in shop.working_time(machine).spans(begin, end) for edge in span), end]
    closes, reopens = max(zip(edges[::2], edges[1::2], strict=True), key=lambda pause: pause[1] - pause[0])
    if reopens <= closes:
        return ""
    if shop.working_time(machine).has_downtime(closes, reopens):
        return "downtime"
    first, last = shop.scale.moment(closes), shop.scale.moment(reopens)
    assert isinstance(first, datetime) and isinstance(last, datetime)
    if reopens - closes >= DAY and (first.weekday() > last.weekday() or last.weekday() == 6):
        return "the weekend"
    return "the night" if first.date() != last.date() and reopens - closes < DAY else "the next shift"
