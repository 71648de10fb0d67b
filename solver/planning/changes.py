"""How a plan departs from the one before it."""

from bisect import bisect_right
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
    why: Literal["Cancelled", "On hold", "Lacks material", "No longer listed"]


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
    other_machine = [ref for ref, placed in was.items() if _machines(placed) != _machines(after[ref])]
    other_turn = list(dict.fromkeys(_out_of_turn(after, was, set(other_machine))))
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


def parts_in(placed: Placement) -> list[Placement]:
    """By machine and start. Of work that is not split, itself."""
    return sorted(placed.parts, key=lambda part: part[:2]) or [placed]


def _machines(placed: Placement) -> list[str]:
    return [part.machine for part in parts_in(placed)]


def _out_of_turn(
    after: Schedule, was: dict[OperationRef, Placement], elsewhere: set[OperationRef]
) -> Iterator[OperationRef]:
    queues: dict[str, list[tuple[int, int, OperationRef]]] = {name: [] for name in after.shop.machine_index}
    for ref in was.keys() - elsewhere:
        for old, new in zip(parts_in(was[ref]), parts_in(after[ref]), strict=True):
            if _takes_time(old) and _takes_time(new) and not after.shop.machine(new.machine).unlimited:
                queues[new.machine].append((new.start, old.start, ref))
    for queue in map(sorted, queues.values()):
        in_turn = _longest_rise([earlier for _, earlier, _ in queue])
        yield from (ref for place, (*_, ref) in enumerate(queue) if place not in in_turn)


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
    short = {shop.jobs[own.operation.job].name for own in shop.material.shortages}
    for key, was in _open_work(before, shop).items():
        if key in planned:
            continue
        ref = refs.get(key)
        if ref in shop.precedence.held:
            yield Withdrawn(*key, was, "Lacks material" if key[0] in short else "On hold")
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
    """The places of a longest subsequence that never falls, by patience sorting. Those of one load are equal."""
    lowest_ends: list[int] = []
    last_places: list[int] = []
    previous = []
    for place, value in enumerate(values):
        length = bisect_right(lowest_ends, value)
        previous.append(last_places[length - 1] if length else -1)
        lowest_ends[length : length + 1], last_places[length : length + 1] = [value], [place]
    places, place = set(), last_places[-1] if values else -1
    while place >= 0:
        places.add(place)
        place = previous[place]
    return places
