"""The best schedule of a tiny shop, by trying every order and every machine. It shares nothing with the kernels."""

from solver.model.checker import check
from solver.model.schedule import Placement, Schedule


def best_by_exhaustion(shop):
    """None where the pins cannot all hold."""
    found = [Schedule(shop, placements) for placements in _completions(shop, tuple(() for _ in shop.jobs), set())]
    best = min(found, key=lambda schedule: schedule.goal_key, default=None)
    assert best is None or not check(best)
    return best


def _completions(shop, placed, seen):
    if placed in seen:
        return
    seen.add(placed)
    unfinished = [index for index, job in enumerate(shop.jobs) if len(placed[index]) < len(job.operations)]
    if not unfinished:
        yield placed
    for index in unfinished:
        for option in shop.machine_options(shop.jobs[index].operations[len(placed[index])]):
            if placement := _appended(shop, placed, index, option.machine):
                yield from _completions(
                    shop, (*placed[:index], (*placed[index], placement), *placed[index + 1 :]), seen
                )


def _appended(shop, placed, index, machine):
    job, steps, working = shop.jobs[index], placed[index], shop.working_time(machine)
    operation = job.operations[len(steps)]
    length = shop.length(job, operation, machine)
    start = steps[-1].end + shop.scale.ticks(job.operations[len(steps) - 1].wait) if steps else shop.release_ticks(job)
    ahead = [
        (at.end, other.operations[step].family)
        for other, own in zip(shop.jobs, placed, strict=True)
        for step, at in enumerate(own)
        if at.machine == machine and at.end > at.start
    ]
    if length and ahead and not shop.machine(machine).unlimited:
        free, family = max(ahead)
        start = max(start, working.finish(free, shop.changeover_ticks(machine, family, operation.family)))
    start = working.next_start(start) if length else start
    if pin := operation.pin:
        pinned = start if pin.start is None else shop.scale.moment_ticks(pin.start)
        if pin.machine != machine or pinned < start:
            return None
        start = pinned
    return Placement(machine, start, working.finish(start, length))
