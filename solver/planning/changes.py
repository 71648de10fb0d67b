"""How a plan departs from the one before it."""

from bisect import bisect_left
from typing import NamedTuple

from solver.model.rows import OperationRef
from solver.model.schedule import Placement, Schedule, planned_by_name


class Changes(NamedTuple):
    """Operations and jobs are places in the later plan's shop."""

    was: dict[OperationRef, Placement]  # what both plans hold, on the later plan's clock
    other_machine: list[OperationRef]
    other_turn: list[OperationRef]  # the fewest that explain each machine's new order
    other_time: list[OperationRef]  # neither of those, but they start at another time
    new_jobs: list[int]
    newly_late: list[int]
    no_longer_late: list[int]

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
    changes = Changes(was, other_machine, other_turn, other_time, [], [], [])
    was_late = {job.name: late > 0 for job, late in zip(before.shop.jobs, before.tardiness_ticks, strict=True)}
    for index, (job, end, late) in enumerate(zip(shop.jobs, after.job_ends, after.tardiness_ticks, strict=True)):
        if end is not None and job.name not in was_late:
            changes.new_jobs.append(index)
        if end is not None and bool(late) != was_late.get(job.name, False):
            (changes.newly_late if late else changes.no_longer_late).append(index)
    return changes


def _earlier_placements(before: Schedule, after: Schedule) -> dict[OperationRef, Placement]:
    shop, earlier = after.shop, planned_by_name(before, after.shop)
    found = ((ref, earlier.get((shop.jobs[ref.job].name, shop.operation(ref).name))) for ref, _ in after.items())
    return {ref: placed for ref, placed in found if placed}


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
