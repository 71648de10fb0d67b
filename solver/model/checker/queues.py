"""What follows what on each machine: overlaps, started work and changeovers (rules 1, 6, 7, 18 and 19)."""

import numpy as np

from solver.model.checker.columns import Faults, Numbers, coded, flags, grouped, kinds, numbers, where
from solver.model.checker.holding import clashes
from solver.model.checker.setters import has_staffed_changeovers, staffed_changeover_faults
from solver.model.checker.work import Work
from solver.model.shop import Shop


def queue_faults(work: Work) -> Faults:
    limited = flags([*(not machine.unlimited for machine in work.shop.each_machine), False])
    queued = work.in_start_order(work.placed & (work.end > work.start) & limited[work.machine] & ~work.riding)
    queued = queued[grouped(work.machine[queued])]
    machine = work.machine[queued]
    in_recorded_load = (
        work.facts.recorded & flags([*(own.load_capacity for own in work.shop.each_machine), False])[work.machine]
    )
    for position, holder in clashes(machine, work.start[queued], work.end[queued], in_recorded_load[queued]):
        number, other = int(queued[position]), work.label(int(queued[holder]))
        yield "overlap", number, f"runs on {work.placements[number].machine} at the same time as {other}"
    yield from _started_faults(work, queued)
    if work.shop.changeovers:
        neighbours = machine[1:] == machine[:-1]
        yield from _changeover_faults(work, queued[:-1][neighbours], queued[1:][neighbours])
        yield from _first_changeover_faults(work, queued)
    if work.shop.derived(has_staffed_changeovers) or work.changing_over:
        yield from staffed_changeover_faults(work, queued)


def _heads(work: Work, queued: Numbers) -> dict[int, int]:
    """The first of these operations on each machine."""
    heads = queued[np.flatnonzero(np.diff(work.machine[queued], prepend=-1))]
    return dict(zip(work.machine[heads].tolist(), heads.tolist(), strict=True))


def _started_faults(work: Work, queued: Numbers) -> Faults:
    started = work.facts.started[queued]
    first_new = _heads(work, queued[~started & ~work.facts.recorded[queued]])
    for number in queued[started].tolist():
        other = first_new.get(int(work.machine[number]), number)
        if work.start[other] < work.start[number]:
            machine = work.placements[number].machine
            yield "started", number, f"has started, so it goes first on {machine}, ahead of {work.label(other)}"


def _changeover_tables(shop: Shop) -> Numbers:
    """Equal for machines to which the same rows of Changeovers apply."""
    listed = {row.machine for row in shop.changeovers}
    return coded([tuple(name for name in scopes if name in listed) for scopes in shop.machine_scopes.values()])[1]


def _changeover_faults(work: Work, before: Numbers, after: Numbers) -> Faults:
    shop, facts = work.shop, work.facts
    new = ~(facts.recorded | facts.started)[after]
    before, after = before[new], after[new]
    machine, old_family, family = work.machine[after], facts.family[before], facts.family[after]
    examples, kind = kinds(shop.derived(_changeover_tables)[machine], old_family, family)
    rows = zip(*(column[examples].tolist() for column in (machine, old_family, family)), strict=True)
    needed = numbers(
        shop.changeover_ticks(shop.each_machine[on].name, facts.families[one], facts.families[other])
        for on, one, other in rows
    )[kind]
    on_record = facts.next_family[before] == family
    begins = np.where(on_record, work.end[before], np.maximum(work.end[before], shop.now_ticks))
    ready = work.clocks.finish(work.machine_clock[machine], begins, needed)
    for pair in where((needed > 0) & (ready > work.start[after])):
        yield _missed(work, int(after[pair]), facts.families[old_family[pair]], int(needed[pair]))


def _first_changeover_faults(work: Work, queued: Numbers) -> Faults:
    shop, facts = work.shop, work.facts
    with_records = _heads(work, queued[facts.recorded[queued]])
    for index, number in _heads(work, queued).items():
        machine = shop.each_machine[index]
        if machine.set_up_for and index not in with_records and not facts.started[number]:
            needed = shop.changeover_ticks(machine.name, machine.set_up_for, facts.operations[number].family)
            if needed and shop.working_time(machine.name).finish(shop.now_ticks, needed) > work.start[number]:
                yield _missed(work, number, machine.set_up_for, needed)


def _missed(work: Work, number: int, old_family: str, needed: int) -> tuple[str, int, str]:
    change = f"{work.shop.scale.duration_text(needed)} from {old_family} to {work.facts.operations[number].family}"
    return "changeover", number, f"leaves {work.placements[number].machine} no time for its changeover of {change}"
