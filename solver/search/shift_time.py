"""Time counted in the working ticks of the shop's main calendar, so that no cost jumps at the end of a shift."""

import numpy as np

from solver.kernels.arrays import RECORDED, Reals, Ticks
from solver.search.bounds.loads import work_in_shifts, worked_until
from solver.search.encoding import Encoding
from solver.search.paths import Paths

# The main calendar is the shortest of the longest ones that together carry this share of the work.
MAIN_SHARE = 0.25
LEAD = 1.6  # an operation in a queue takes so many times its length, with its waiting


class ShiftTime:
    def __init__(self, encoding: Encoding) -> None:
        routing, rules, first_options = encoding.routing, encoding.rules, encoding.routing.option_first[:-1].astype(int)
        calendars, work = rules.machine_calendar[routing.option_machine], work_in_shifts(encoding)
        longest_first = np.argsort(encoding.stretch, kind="stable")
        carried = np.cumsum(np.bincount(calendars, work, len(longest_first))[longest_first])
        self._encoding, self.calendar = encoding, int(longest_first[np.argmax(carried >= MAIN_SHARE * carried[-1])])
        self.stretch = float(encoding.stretch[self.calendar])
        shortest = np.minimum.reduceat(routing.option_length * encoding.stretch[calendars], first_options)
        self.duration: Reals = shortest / self.stretch * (rules.fixed.kind != RECORDED)
        self.work: Reals = np.minimum.reduceat(work, first_options).astype(np.float64)  # in a queue
        self.length = max(1.0, float(self.work.sum()) / max(1, int(np.count_nonzero(self.work))))
        self.lead_time: Reals = self.duration * np.where(self.work > 0, LEAD, 1)
        self.now = float(self.of(np.array([encoding.shop.now_ticks]))[0])

    def of(self, ticks: Ticks) -> Reals:
        written_out = np.minimum(ticks, self._encoding.rules.horizon)
        worked: Reals = worked_until(self._encoding, self.calendar, np.maximum(written_out, 0)).astype(np.float64)
        return worked + (ticks - np.clip(ticks, 0, self._encoding.rules.horizon)) / self.stretch

    def latest_ends(self, paths: Paths, own: Reals) -> Reals:
        """Each operation's own latest end, or sooner for the lead times of all that follows it."""
        ends: Reals = paths.latest_starts(own, self.lead_time, 1 / self.stretch) + self.lead_time
        return ends
