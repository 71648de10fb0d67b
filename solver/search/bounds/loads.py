"""The work that machines, operators and tools must do, and the time that they have for it."""

import numpy as np

from solver.kernels.arrays import (
    ATTENDED_THROUGHOUT,
    FREE,
    HANDS_OVER,
    IS_PART,
    MAY_JOIN_LOAD,
    NOBODY,
    SPARE,
    UNATTENDED,
    Ticks,
)
from solver.model.lengths import LOAD_TOLERANCE
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners


def work_by_option(encoding: Encoding, work: Ticks) -> Ticks:
    """That work, less a part's setup, which it may be spared; and of a load, its share."""
    routing, rules = encoding.routing, encoding.rules
    if encoding.has_trait(IS_PART):
        work = work - rules.courses.setup * np.repeat(rules.courses.lot[:-1] > 0, encoding.option_counts)
    if encoding.has_trait(MAY_JOIN_LOAD):
        capacity, size = (
            rules.loads.capacity[routing.option_machine],
            np.repeat(rules.loads.size, encoding.option_counts),
        )
        share = np.divide(size, capacity * LOAD_TOLERANCE, np.ones(len(work)), where=capacity > 0)
        work = (work * np.minimum(share, 1)).astype(np.int64)
    return work


def work_in_shifts(encoding: Encoding) -> Ticks:
    """By option: how much of its machine's working time it takes at least."""
    routing, rules = encoding.routing, encoding.rules
    work = routing.option_length
    if encoding.has_trait(UNATTENDED):
        # Whatever joins an unattended load runs on with it.
        in_load = rules.loads.capacity[routing.option_machine] > 0
        work = np.where(encoding.option_traits & UNATTENDED, rules.courses.setup, work) * ~in_load
    queued: Ticks = work_by_option(encoding, work) * (routing.option_queue == routing.option_machine)
    return queued


def work_by_requirement(encoding: Encoding, *, one_at_a_time: bool = False) -> Ticks:
    """How much of its pool's working time each requirement takes at least.

    With `one_at_a_time`, only what one unit is sure to do from start to end counts.
    """
    routing, rules, first_options = (
        encoding.routing,
        encoding.rules,
        encoding.routing.option_first[:-1].astype(np.int64),
    )
    resources, courses, holder = rules.resources, rules.courses, owners(rules.resources.requirement_first)
    if not len(holder):
        return holder
    people = np.array([own.people for own in encoding.graph.manners.distinct]) * (courses.manners.pool != NOBODY)
    if one_at_a_time:
        people = np.minimum(people, 1) * (courses.manners.traits & HANDS_OVER == 0)
    in_load = rules.loads.capacity[routing.option_machine] > 0  # another may lead it, and have the operator
    attended = np.where(encoding.option_traits & ATTENDED_THROUGHOUT, routing.option_length, courses.setup)
    attended = (work_by_option(encoding, attended) * people[courses.manner] * ~in_load).astype(np.int64)
    held = np.where(in_load, routing.option_length, work_by_option(encoding, routing.option_length))
    is_operator = np.arange(len(holder)) == resources.requirement_first[holder]
    work = np.where(is_operator, *(np.minimum.reduceat(own, first_options)[holder] for own in (attended, held)))
    needed: Ticks = work * ((resources.requirement_phase != SPARE) & (rules.fixed.kind[holder] == FREE))
    return needed


def spans_of(encoding: Encoding, calendar: int) -> Ticks:
    """Its rows of `Calendars.spans`. Calendar 0 has none."""
    spans, first = encoding.rules.calendars.spans, encoding.rules.calendars.span_near[:, 0]
    return spans[first[calendar] : first[calendar + 1] if calendar + 1 < len(first) else len(spans)]


def worked_until(encoding: Encoding, calendar: int, ticks: Ticks) -> Ticks:
    """Working ticks from 0 to each of these."""
    if not calendar:
        return ticks
    opens, closes, before = spans_of(encoding, calendar).T
    span = np.searchsorted(closes, ticks, side="right")
    worked: Ticks = before[span] + np.maximum(ticks - opens[span], 0)
    return worked
