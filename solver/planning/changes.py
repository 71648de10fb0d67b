"""How a plan departs from the one before it."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import Literal, NamedTuple

from solver.analysis.facts import has_guessed_end, is_finished
from solver.model.rows import Operation, OperationRef
from solver.model.schedule import Placement, Schedule, by_name, planned_by_name
from solver.model.shop import Shop


class Withdrawn(NamedTuple):
    """Work that the earlier plan had yet to do, and that is neither planned now nor done."""

    job: str
    operation: str
    was: Placement
    why: Literal["Cancelled", "On hold", "No longer listed"]


class Changes(NamedTuple):
    """Operations and jobs are places in the later plan's shop."""

    was: dict[OperationRef, Placement]  # what both plans have yet to finish, on the later plan's clock
    other_machine: list[OperationRef]
    other_turn: list[OperationRef]  # the fewest that explain each machine's new order
    other_time: list[OperationRef]  # neither of those, but they start at another time
    new_jobs: list[int]
    newly_late: list[int]
    no_longer_late: list[int]
    withdrawn: list[Withdrawn]

    @property
    def moved(self) -> list[OperationRef]:
        """The fewest operations to take out so that every machine's order is as it was."""
        return self.other_machine + self.other_turn


def changes_between(before: Schedule, after: Schedule) -> Changes:
    shop, was = after.shop, _earlier_placements(before, after)
    other_machine = [ref for ref, placed in was.items() if placed.machine != after[ref].machine]
    other_turn = []
    for machine, queue in after.queues.items():
        if not shop.machine(machine).unlimited:
            stayed = [ref for ref in queue if ref in was and was[ref].machine == machine and _takes_time(was[ref])]
            in_turn = _longest_rise([was[ref].start for ref in stayed])
            other_turn += [ref for place, ref in enumerate(stayed) if place not in in_turn]
    moved = {*other_machine, *other_turn}
    other_time = [ref for ref, placed in was.items() if placed.start != after[ref].start and ref not in moved]
    changes = Changes(was, other_machine, other_turn, other_time, [], [], [], list(_withdrawn(before, after)))
    was_late = {job.name: late > 0 for job, late in zip(before.shop.jobs, before.tardiness_ticks, strict=True)}
    for index, (job, end, late) in enumerate(zip(shop.jobs, after.job_ends, after.tardiness_ticks, strict=True)):
        if end is not None and job.name not in was_late:
            changes.new_jobs.append(index)
        if end is not None and bool(late) != was_late.get(job.name, False):
            (changes.newly_late if late else changes.no_longer_late).append(index)
    return changes


def _open_work(plan: Schedule, shop: Shop) -> dict[tuple[str, str], Placement]:
    """By name, and on the clock of `shop`."""
    done = {(job.name, own.name) for job in plan.shop.jobs for own in job.operations if plan.shop.is_done(own)}
    return {key: placed for key, placed in planned_by_name(plan, shop).items() if key not in done}


def _earlier_placements(before: Schedule, after: Schedule) -> dict[OperationRef, Placement]:
    shop, earlier = after.shop, _open_work(before, after.shop)
    found = ((ref, earlier.get((shop.jobs[ref.job].name, shop.operation(ref).name))) for ref, _ in after.items())
    return {ref: placed for ref, placed in found if placed and not shop.is_done(shop.operation(ref))}


def _withdrawn(before: Schedule, after: Schedule) -> Iterator[Withdrawn]:
    shop, planned = after.shop, by_name(after)
    refs = {(shop.jobs[ref.job].name, shop.operation(ref).name): ref for ref in shop.precedence.left_out}
    for key, was in _open_work(before, shop).items():
        if key in planned:
            continue
        ref = refs.get(key)
        if ref in shop.precedence.held:
            yield Withdrawn(*key, was, "On hold")
        elif ref is None or not is_finished(shop.jobs[ref.job], shop.operation(ref)):
            yield Withdrawn(*key, was, "Cancelled")
        elif shop.operation(ref).status != "finished" and not _is_reported_done(shop.operation(ref)):
            # An order that has left the export counts as finished, but may as well have been called off.
            yield Withdrawn(*key, was, "No longer listed")


def _is_reported_done(operation: Operation) -> bool:
    return bool(operation.actual and operation.actual.end is not None and not has_guessed_end(operation))


def _takes_time(placed: Placement) -> bool:
    return placed.end > placed.start


def _longest_rise(values: list[int]) -> set[int]:
    """The places of a longest rising subsequence, by patience sorting."""
    lowest_ends: list[int] = []
    last_places: list[int] = []
    previous = []
    for place, value in enumerate(values):
        length = bisect_left(lowest_ends, value)
        previous.append(last_places[length - 1] if length else -1)
        lowest_ends[length : length + 1], last_places[length : length + 1] = [value], [place]
    places, place = set(), last_places[-1] if values else -1
    while place >= 0:
        places.add(place)
        place = previous[place]
    return places
