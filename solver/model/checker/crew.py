"""Operators and tools: the right ones, and each for one thing at a time (rules 16 and 17)."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from solver.model.checker.columns import Faults, Numbers, coded, flags, grouped, kinds, numbers, where
from solver.model.checker.holding import clashes
from solver.model.checker.work import Work


def crew_faults(work: Work) -> Faults:
    if work.facts.wants_operator.any() or any(work.operators):
        yield from _wrong_operators(work)
        yield from _busy_operators(work)
    if any(work.facts.tool_lists) or any(work.tool_sets):
        yield from _wrong_tools(work)
        yield from _busy_tools(work)


def _wrong_operators(work: Work) -> Faults:
    shop, operations, needed = work.shop, work.facts.operations, work.operator_work > 0
    examples, kind = kinds(work.facts.crew, work.operator)
    fits = flags(work.operators[work.operator[at]] in shop.operators_for(operations[at]) for at in examples)[kind]
    for number in where(work.ruled & np.where(needed, ~fits, flags(work.operators)[work.operator])):
        named, wanted = work.placements[number].operator, " or ".join(operations[number].operator)
        yield "operator", number, f"needs {wanted if needed[number] else 'no operator'}, but has {named or 'no one'}"


def _busy_operators(work: Work) -> Faults:
    facts = work.facts
    to_the_end = facts.recorded & facts.attended_throughout & facts.wants_operator
    holders = work.in_start_order(work.placed & flags(work.operators)[work.operator])
    until = work.end[holders]
    leaving = np.flatnonzero(~(to_the_end | (work.operator_work == work.length) & work.ruled)[holders])
    until[leaving] = np.minimum(until[leaving], work.done_at(work.operator_work[holders[leaving]], holders[leaving]))
    yield from _double_bookings(work, "operator", work.operators, work.operator[holders], holders, until)


def _wrong_tools(work: Work) -> Faults:
    facts = work.facts
    examples, kind = kinds(facts.tool_list, work.tool_set)
    fits = flags(_are_copies(work, facts.operations[at].tools, work.tool_sets[work.tool_set[at]]) for at in examples)
    needs_none = (work.length == 0) & ~flags(work.tool_sets)[work.tool_set]
    for number in where(work.ruled & ~fits[kind] & ~needs_none):
        wanted, held = ", ".join(facts.operations[number].tools), ", ".join(work.placements[number].tools)
        yield "tool", number, f"needs {wanted or 'no tool'}, but has {held or 'none'}"


def _are_copies(work: Work, listed: tuple[str, ...], held: tuple[str, ...]) -> bool:
    copies = work.shop.tool_copies
    return len(listed) == len(held) == len(set(held)) and all(
        tool in copies[name] for name, tool in zip(listed, held, strict=True)
    )


def _busy_tools(work: Work) -> Faults:
    sets = [tuple(dict.fromkeys(tools)) for tools in work.tool_sets]
    names, tool = coded(list(chain.from_iterable(sets)))
    sizes = numbers(map(len, sets))
    placed = work.in_start_order(work.placed)
    counts = sizes[work.tool_set[placed]]
    holders = np.repeat(placed, counts)
    within_set = np.arange(len(holders)) - np.repeat(np.cumsum(counts) - counts, counts)
    held = tool[(np.cumsum(sizes) - sizes)[work.tool_set[holders]] + within_set]
    yield from _double_bookings(work, "tool", names, held, holders, work.end[holders])


def _double_bookings(
    work: Work, thing: str, names: Sequence[str], held: Numbers, holders: Numbers, until: Numbers
) -> Faults:
    """The holders are in start order. Two records may overlap: what has happened is not for the schedule to mend."""
    lasting = np.flatnonzero(until > work.start[holders])
    order = lasting[grouped(held[lasting])]
    held, holders, until = held[order], holders[order], until[order]
    for position, other in clashes(held, work.start[holders], until, work.facts.recorded[holders]):
        rival = f"{work.label(int(holders[other]))} until {work.at(until[other])}"
        yield f"{thing} busy", int(holders[position]), f"needs {names[held[position]]}, busy with {rival}"
