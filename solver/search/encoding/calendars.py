"""Working time, written out up to a horizon (rule 5)."""

import numpy as np

from solver.kernels.arrays import NEVER, SPARE, Calendars, Flags, Resources
from solver.model.calendar import FOREVER, WorkingTime
from solver.model.graph import ShopGraph
from solver.model.problem import LONGEST_DATED_TICKS
from solver.model.timescale import WEEK
from solver.search.encoding.flat import as_ticks, owners

BUCKETS = 4096
MOST_COMPARED_WEEKS = 50
# How far past a rough estimate of the makespan the calendars are written out.
HORIZON_MARGIN = 8
FURTHEST_HORIZON = 2 * LONGEST_DATED_TICKS


class CalendarNumbers:
    def __init__(self) -> None:
        self.numbers: dict[WorkingTime, int] = {}

    @property
    def count(self) -> int:
        return len(self.numbers) + 1

    def of(self, working: WorkingTime) -> int:
        return 0 if working.always else self.numbers.setdefault(working, self.count)

    def never_meeting(self) -> Flags:
        """Pairs whose weekly shifts have no hour in common, and that have no dated ones."""
        weeks = {working.weekly_key: working for working in self.numbers if working.weekly_key}
        apart = np.zeros((len(weeks) + 1, len(weeks) + 1), np.uint8)
        if len(weeks) <= MOST_COMPARED_WEEKS:
            apart[1:, 1:] = np.reshape(
                [one.together(other).runs_out for one in weeks.values() for other in weeks.values()],
                apart[1:, 1:].shape,
            )
        number = {key: position for position, key in enumerate(weeks, 1)}
        week = [0, *(number.get(working.weekly_key, 0) for working in self.numbers)]
        return np.ascontiguousarray(apart[np.ix_(week, week)])

    def written_out(self, horizon: int) -> Calendars:
        shift = (min(horizon, 2**60) // BUCKETS).bit_length()
        spans, first = [np.zeros((0, 3), np.int64)], 0
        span_near = np.zeros((self.count, BUCKETS), np.uint32)
        for working, number in self.numbers.items():
            opens, closes = as_ticks([*working.spans(0, horizon), (horizon + 1, NEVER)]).T
            span_near[number] = first + np.searchsorted(closes, np.arange(BUCKETS) << shift, side="right")
            spans.append(np.column_stack((opens, closes, np.append(0, np.cumsum((closes - opens)[:-1])))))
            first += len(opens)
        return Calendars(np.concatenate(spans), span_near, shift)


def horizon_of(graph: ShopGraph, calendars: CalendarNumbers, resources: Resources, until: int) -> int:
    """Any sensible schedule ends well before this. One that does not is scored like a missed pin."""
    shop, ways = graph.shop, graph.ways
    if not calendars.numbers:
        return NEVER
    if not shop.start:  # no shifts, so the spans are few
        return NEVER // 2
    longest_changeover = max((shop.scale.ticks(row.time) for row in shop.changeovers), default=0)
    fair_share = (ways.length + longest_changeover) / np.diff(ways.first)[owners(ways.first)]
    longest = ways.length[ways.first[1:] - 1]
    work_held = longest[owners(resources.requirement_first)] * (resources.requirement_phase != SPARE)
    held = np.bincount(resources.requirement_pool, work_held, len(resources.pool_first) - 1)
    crew_load = max(held[1:].max(initial=0), 0) / max(1, np.diff(resources.team_first)[1:].min(initial=2**31))
    work = max(np.bincount(ways.machine, fair_share).max(), crew_load) + np.bincount(graph.job, longest).max()
    waits = np.bincount(graph.job[graph.arcs.target], graph.arcs.wait).max(initial=0)
    delay = int(max([graph.release.max(), *(place.placed.end for place in graph.fixed.values())]) + waits)
    ends = {working: working.finish(delay, min(int(work), LONGEST_DATED_TICKS) + 1) for working in calendars.numbers}
    estimate = max(until, *(end if end < FOREVER else working.regular_from for working, end in ends.items()))
    return min(HORIZON_MARGIN * estimate + (int(graph.step.max()) + 5) * WEEK, FURTHEST_HORIZON)
