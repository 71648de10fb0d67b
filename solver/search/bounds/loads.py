"""The work that machines, operators and tools must do, and the time that they have for it."""

import numpy as np

from solver.kernels.arrays import FREE, NOBODY, RUN, UNATTENDED, Ticks
from solver.search.encoding import Encoding
from solver.search.encoding.flat import owners


def work_in_shifts(encoding: Encoding) -> Ticks:
    """By option: how much of its machine's working time it takes at least."""
    routing, courses = encoding.routing, encoding.rules.courses
    unattended = np.repeat(courses.traits & UNATTENDED, encoding.option_counts) > 0
    work = np.where(unattended, courses.setup, routing.option_length)
    queued: Ticks = work * (routing.option_queue == routing.option_machine)
    return queued


def work_by_requirement(encoding: Encoding) -> Ticks:
    """How much of a unit's working time each requirement takes at least."""
    rules, first_options = encoding.rules, encoding.routing.option_first[:-1].astype(np.int64)
    resources, holder = rules.resources, owners(rules.resources.requirement_first)
    if not len(holder):
        return holder
    throughout = resources.requirement_phase == RUN
    work = np.where(
        throughout, encoding.shortest[holder], np.minimum.reduceat(rules.courses.setup, first_options)[holder]
    )
    needed: Ticks = work * ((resources.requirement_pool != NOBODY) & (rules.fixed.kind[holder] == FREE))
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
