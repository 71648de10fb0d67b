"""The answer to "Why does this finish then?", in plain sentences."""

from datetime import datetime

from solver.analysis.chain import Link
from solver.analysis.holdups import QUEUES, Holdup
from solver.analysis.stretches import worked_stretches
from solver.analysis.times import when
from solver.model.calendar import Span
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.timeline import Timeline
from solver.model.timescale import DAY, TimeScale

MOST_SENTENCES = 12
NAMED_JOBS = 3


def explain(schedule: Schedule, chain: list[Link]) -> list[str]:
    """The finish first, then its causes back in time."""
    if not chain:
        return ["Nothing of this job is planned: it is finished, cancelled or on hold."]
    sentences, index = [_finish(schedule, chain[0].ref)], 0
    while index < len(chain) and len(sentences) < MOST_SENTENCES:
        front, holdup = index, chain[index].holdup
        while holdup.cause in QUEUES and _queue_of(chain[front].holdup) == _queue_of(holdup):
            front += 1
        queued = chain[index:front]
        sentences.append(_queue_sentence(schedule, queued) if queued else _sentence(schedule, chain[index]))
        # A queue's front operation gets its own sentence, unless nothing held it up.
        index = front + 1 if front == index or chain[front].holdup.cause == "start" else front
    if index < len(chain):
        sentences.append(f"{len(chain) - index} earlier operations hold these up in turn. The chart shows them.")
    return sentences


def _queue_of(holdup: Holdup) -> tuple[str, str]:
    return holdup.cause, holdup.resource


def _finish(schedule: Schedule, last: OperationRef) -> str:
    shop, job = schedule.shop, schedule.shop.jobs[last.job]
    end, due = schedule[last].end, shop.due_ticks(job)
    text = f"Job {job.name} finishes {'' if shop.start else 'at '}{when(shop.scale, end)}"
    if due is None or due == end:
        return text + "."
    return f"{text}, {shop.scale.duration_text(abs(end - due))} {'after' if end > due else 'before'} it is due."


def _queue_sentence(schedule: Schedule, queued: list[Link]) -> str:
    shop, scale, (ref, material, holdup) = schedule.shop, schedule.shop.scale, queued[0]
    ahead = [link.holdup.by for link in queued if link.holdup.by and link.holdup.until > material.until]
    jobs = list(dict.fromkeys(shop.jobs[other.job].name for other in ahead))
    more = f" and {len(jobs) - NAMED_JOBS} more" if len(jobs) > NAMED_JOBS else ""
    wanted = holdup.resource if holdup.cause == "machine" else f"{holdup.cause} {holdup.resource}"
    waits = [
        f"{wanted} behind job{'s' * (len(jobs) > 1)} {', '.join(jobs[:NAMED_JOBS])}{more}",
        _idle_before(schedule, ref, material.until),
        f"a changeover of {scale.duration_text(holdup.changeover)}" if holdup.changeover else "",
    ]
    total = sum(link.holdup.changeover for link in queued)
    changes = f" Changeovers in that queue take {scale.duration_text(total)}." if total > holdup.changeover else ""
    it = "It" if holdup.cause == "machine" else f"On {schedule[ref].machine} it"
    return (
        f"{shop.label(ref, 'Job')} is ready at {when(scale, material.until)} but waits "
        f"for {', then '.join(filter(None, waits))}. {it} {_runs(schedule, ref)}.{changes}"
    )


def _sentence(schedule: Schedule, link: Link) -> str:
    ref, _, holdup = link
    subject, machine, runs = schedule.shop.label(ref, "Job"), schedule[ref].machine, _runs(schedule, ref)
    if holdup.cause in ("pin", "recorded"):
        return f"{subject} {'is pinned' if holdup.cause == 'pin' else 'has begun'} on {machine}. It {runs}."
    waits = list(filter(None, (*_awaited(schedule, ref, holdup), _idle_before(schedule, ref, holdup.until))))
    opening = f"waits for {', then '.join(waits)}" if waits else "starts right away"
    if holdup.cause == "just in time":
        opening = "could start sooner, but is planned just in time"
    return f"{subject} {opening}. On {machine} it {runs}."


def _awaited(schedule: Schedule, ref: OperationRef, holdup: Holdup) -> list[str]:
    shop, scale = schedule.shop, schedule.shop.scale
    if holdup.by is None:
        family = shop.machine(schedule[ref].machine).set_up_for
        texts = {
            "release": "the job's release",
            "earliest": f"its earliest start, {when(scale, holdup.until)}",
            "first changeover": f"a changeover of {scale.duration_text(holdup.changeover)} from {family}",
        }
        return [texts.get(holdup.cause, "")]
    earlier = shop.operation(holdup.by)
    texts = {
        "job": f"operation {earlier.name}",
        "part": f"its part from {shop.label(holdup.by)}",
        "first pieces": f"the first {earlier.send_ahead or 0:g} pieces from operation {earlier.name}",
        "last pieces": f"operation {earlier.name} to get far enough ahead that the pieces do not run out",
    }
    return [
        texts[holdup.cause],
        f"its wait of {scale.duration_text(scale.ticks(earlier.wait))}" if earlier.wait else "",
    ]


def _runs(schedule: Schedule, ref: OperationRef) -> str:
    scale, placed = schedule.shop.scale, schedule[ref]
    runs = "runs unattended" if schedule.shop.operation(ref).runs == "unattended" else "runs"
    runs += f" from {when(scale, placed.start)} to {when(scale, placed.end)}"
    pause = _longest_pause(schedule, ref, (placed.start, placed.end), worked_stretches(schedule, ref))
    return f"{runs}, pausing for {pause}" if pause else runs


def _idle_before(schedule: Schedule, ref: OperationRef, since: int) -> str:
    start, course = schedule[ref].start, Timeline(schedule).course(ref)
    if course.unbroken and course.setup_time.next_start(since) < course.earliest_start(since) == start:
        return "a stretch of working time that holds it unbroken"
    return _longest_pause(schedule, ref, (since, start), list(course.setup_time.spans(since, start)))


def _longest_pause(schedule: Schedule, ref: OperationRef, within: Span, worked: list[Span]) -> str:
    shop, placed = schedule.shop, schedule[ref]
    edges = [within[0], *(edge for span in worked for edge in span), within[1]]
    closes, reopens = max(zip(edges[::2], edges[1::2], strict=True), key=lambda pause: pause[1] - pause[0])
    if reopens <= closes:
        return ""
    if (machine := shop.working_time(placed.machine)).has_downtime(closes, reopens):
        return "downtime"
    if away := [tool for tool in placed.tools if shop.tool_time(tool).has_downtime(closes, reopens)]:
        return f"the downtime of tool {away[0]}"
    if placed.operator and machine.worked(closes, reopens):
        return f"operator {placed.operator} to be at work"
    return _time_off(shop.scale, closes, reopens)


def _time_off(scale: TimeScale, closes: int, reopens: int) -> str:
    first, last = scale.moment(closes), scale.moment(reopens)
    assert isinstance(first, datetime) and isinstance(last, datetime)
    if reopens - closes >= DAY and (first.weekday() > last.weekday() or last.weekday() == 6):
        return "the weekend"
    return "the night" if first.date() != last.date() and reopens - closes < DAY else "the next shift"
