"""How one operation passes through time, once its machine, operator and tools are chosen (rules 5, 15 and 16)."""

from typing import NamedTuple

from solver.model.calendar import FOREVER, WorkingTime
from solver.model.timescale import WEEK


class Course(NamedTuple):
    setup_time: WorkingTime  # it also starts in this
    run_time: WorkingTime
    setup: int
    length: int  # with the setup
    unbroken: bool

    def done_at(self, start: int, work: int) -> int:
        """When that many ticks of its length are done."""
        set_up = self.setup_time.finish(start, min(work, self.setup))
        return set_up if work <= self.setup or set_up >= FOREVER else self.run_time.finish(set_up, work - self.setup)

    def end(self, start: int) -> int:
        return self.done_at(start, self.length)

    def earliest_start(self, ready: int) -> int:
        """FOREVER where it fits nowhere."""
        if not self.length:
            return ready
        if not self.unbroken:
            return self.setup_time.next_start(ready)
        # Past the last dated exception every week is alike, so two more tell.
        limit = max(ready, self.setup_time.regular_from, self.run_time.regular_from) + 2 * WEEK + self.length
        for opens, _ in self.setup_time.spans(ready, limit):
            if self.end(opens) == opens + self.length:
                return opens
        return FOREVER
