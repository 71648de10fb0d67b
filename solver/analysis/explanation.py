"""The answer to "Why does this finish then?", in plain sentences."""

from collections.abc import Iterable
from datetime import datetime

from solver.analysis.batches import load_of
from solver.analysis.chain import Chains, Link
from solver.analysis.holdups import QUEUES, Holdup, Holdups
from solver.analysis.shortages import jobs_held_back, shortages_behind
from solver.analysis.stretches import runs_unattended, worked_stretches
from solver.analysis.times import day_or_time, when
from solver.model.calendar import Span
from solver.model.material import Shortage
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY, TimeScale

MOST_SENTENCES = 12
NAMED_JOBS = 3


def explain_job(schedule: Schedule, job: int) -> list[str]:
    """What is missing comes first, since the rest then tells only of the work that is planned."""
    chain = Chains(schedule).of_job(job)
    lacking = [_lack(schedule.shop, job, shortage) for shortage in shortages_behind(schedule.shop, job)[:NAMED_JOBS]]
    return lacking + explain(schedule, chain) if chain else lacking or explain(schedule, chain)


def _lack(shop: Shop, job: int, shortage: Shortage) -> str:
    ref, item, needed, missing = shortage
    subject = shop.label(ref, "Job" if ref.job == job else f"Job {shop.jobs[job].name} waits for job")
    which = " needs" if ref.job == job else ", which needs"
    return f"{subject}{which} {needed:,g} of {item}, and lacks {missing:,g}. It is left out, with what follows it."


def explain(schedule: Schedule, chain: list[Link]) -> list[str]:
    """The finish first, then its causes back in time."""
    if not chain:
        return ["Nothing of this job is planned: it is finished, cancelled or on hold."]
    schedule = schedule.by_part
    sentences, index = [_finish(schedule, chain[0].ref)], 0
    while index < len(chain) and len(sentences) < MOST_SENTENCES:
        front, holdup = index, chain[index].holdup
        while holdup.cause in QUEUES and front < len(chain) and _queue_of(chain[front].holdup) == _queue_of(holdup):
            front += 1
        queued = chain[index:front]
        sentences.append(_queue_sentence(schedule, queued) if queued else _sentence(schedule, chain[index]))
        # A queue's front operation gets its own sentence, unless nothing held it up.
        index = front + 1 if front in (index, len(chain)) or chain[front].holdup.cause == "start" else front
    if index < len(chain):
        sentences.append(f"{len(chain) - index} earlier operations hold these up in turn. The chart shows them.")
    return sentences


def _queue_of(holdup: Holdup) -> tuple[str, str]:
    return holdup.cause, holdup.resource


def _finish(schedule: Schedule, last: OperationRef) -> str:
    shop, job = schedule.shop, schedule.shop.jobs[last.job]
    end, due = schedule[last].end, shop.due_ticks(job)
    if last.job in shop.derived(jobs_held_back):
        return f"What is planned of job {job.name} ends {'' if shop.start else 'at '}{when(shop.scale, end)}."
    text = f"Job {job.name} finishes {'' if shop.start else 'at '}{when(shop.scale, end)}"
    if due is None or due == end:
        return text + "."
    return f"{text}, {shop.scale.duration_text(abs(end - due))} {'after' if end > due else 'before'} it is due."


def _jobs(shop: Shop, refs: Iterable[OperationRef]) -> str:
    jobs = list(dict.fromkeys(shop.jobs[ref.job].name for ref in refs))
    more = f" and {len(jobs) - NAMED_JOBS} more" if len(jobs) > NAMED_JOBS else ""
    return f"job{'s' * (len(jobs) > 1)} {', '.join(jobs[:NAMED_JOBS])}{more}"


def _headcount(schedule: Schedule, ref: OperationRef) -> int:
    leader = load_of(schedule, ref)[0]
    return schedule.shop.manner(schedule.shop.operation(leader), schedule[leader].machine).headcount


def _queue_sentence(schedule: Schedule, queued: list[Link]) -> str:
    shop, scale, (ref, material, holdup) = schedule.shop, schedule.shop.scale, queued[0]
    ahead = [link.holdup.by for link in queued if link.holdup.by and link.holdup.until > material.until]
    loads = [load_of(schedule, other) for other in ahead]
    behind = _jobs(shop, (member for load in loads for member in load))
    if holdup.cause == "machine" and any(load[1:] for load in loads):
        behind = f"the load{'s' * (len(loads) > 1)} of {behind}"
    wanted = holdup.resource if holdup.cause == "machine" else f"{holdup.cause} {holdup.resource}"
    if holdup.cause == "operator" and not holdup.changeover and (people := _headcount(schedule, ref)) > 1:
        wanted = f"the {'second' if people == 2 else 'last'} of its {people} people, {holdup.resource},"
    waits = [
        f"{wanted} behind {behind}",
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
            "material": f"the delivery of {holdup.resource}, which comes {day_or_time(scale, holdup.until)}",
            "first changeover": f"a changeover of {scale.duration_text(holdup.changeover)} from {family}",
        }
        return [texts.get(holdup.cause, "")]
    if holdup.cause == "load":
        return [f"{shop.label(holdup.by)}, which goes into the same load"]
    earlier = shop.operation(holdup.by)
    texts = {
        "job": f"operation {earlier.name}",
        "part": f"{holdup.resource or 'its part'} from {shop.label(holdup.by)}",
        "first pieces": f"the first {earlier.send_ahead or 0:g} pieces from operation {earlier.name}",
        "last pieces": f"operation {earlier.name} to get far enough ahead that the pieces do not run out",
    }
    return [
        texts[holdup.cause],
        f"its wait of {scale.duration_text(scale.ticks(earlier.wait))}" if earlier.wait else "",
    ]


def _runs(schedule: Schedule, ref: OperationRef) -> str:
    scale, placed = schedule.shop.scale, schedule[ref]
    runs = "runs unattended" if runs_unattended(schedule, ref) else "runs"
    runs += f" from {when(scale, placed.start)} to {when(scale, placed.end)}"
    if others := [other for other in load_of(schedule, ref) if other != ref]:
        runs += f" in one load with {_jobs(schedule.shop, others)}"
    pause = _longest_pause(schedule, ref, (placed.start, placed.end), worked_stretches(schedule, ref))
    return f"{runs}, pausing for {pause}" if pause else runs


def _idle_before(schedule: Schedule, ref: OperationRef, since: int) -> str:
    start, course = schedule[ref].start, Holdups(schedule).opening_course(ref)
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
    if (staffed := schedule[load_of(schedule, ref)[0]]).operator and machine.worked(closes, reopens):
        if (people := _headcount(schedule, ref)) > 1:
            return f"{people} people to be at work together"
        coming = (own.operator for own in staffed.attended if own.end > reopens)
        return f"operator {next(coming, staffed.operator)} to be at work"
    return _time_off(shop.scale, closes, reopens)


def _time_off(scale: TimeScale, closes: int, reopens: int) -> str:
    first, last = scale.moment(closes), scale.moment(reopens)
    assert isinstance(first, datetime) and isinstance(last, datetime)
    if reopens - closes >= DAY and (first.weekday() > last.weekday() or last.weekday() == 6):
        return "the weekend"
    return "the night" if first.date() != last.date() and reopens - closes < DAY else "the next shift"
