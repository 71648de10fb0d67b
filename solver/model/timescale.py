"""Between the planner's times and the whole ticks that schedules are counted in.

A tick is a second, or 0.001 in a shop without a unit. Tick 0 is the shop's start.
"""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Literal

Unit = Literal["seconds", "minutes", "hours", "days"]
# A number counts from the shop's start, in its unit. A bare date stands for the whole day.
Moment = float | date | datetime

SECONDS_PER_UNIT: dict[Unit, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}
TICKS_WITHOUT_UNIT = 1000
DAY = 86400
WEEK = 7 * DAY
# Halves round up, also when float noise leaves them a hair short.
ROUNDING_OFFSET = 0.500001
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


@dataclass(frozen=True)
class TimeScale:
    unit: Unit | None = None
    start: datetime | None = None

    @property
    def ticks_per_unit(self) -> int:
        return SECONDS_PER_UNIT[self.unit] if self.unit else TICKS_WITHOUT_UNIT

    def ticks(self, amount: float) -> int:
        return math.floor(amount * self.ticks_per_unit + ROUNDING_OFFSET)

    def amount(self, ticks: float) -> float:
        """Ticks in the shop's unit: the shortest decimal that reads back as the same tick."""
        exact = ticks / self.ticks_per_unit
        if exact == int(exact):
            return int(exact)
        for digits in range(1, 6):
            if abs((rounded := round(exact, digits)) - exact) * self.ticks_per_unit < 1e-6:
                return rounded
        return round(exact, 6)

    def moment_ticks(self, moment: Moment, *, end_of_day: bool = False) -> int:
        if not isinstance(moment, date):
            return self.ticks(moment)
        if self.start is None:
            raise ValueError("A date needs the shop's start")
        if isinstance(moment, datetime):
            return round((moment - self.start).total_seconds())
        return self.moment_ticks(datetime.combine(moment, time())) + (DAY if end_of_day else 0)

    def moment(self, ticks: int) -> float | datetime:
        return self.start + timedelta(seconds=ticks) if self.start else self.amount(ticks)

    def moment_text(self, ticks: int) -> str:
        """As files hold it: `2.5` or `2027-03-01 06:00`."""
        moment = self.moment(ticks)
        if isinstance(moment, datetime):
            return moment.isoformat(" ", "seconds" if moment.second else "minutes")
        return f"{moment:.6f}".rstrip("0").rstrip(".")

    def duration_text(self, ticks: float) -> str:
        """As a sentence holds it: `2.5` or `1 d 2 h 30 min`, where a day is 24 hours."""
        if self.unit is None:
            return f"{ticks / TICKS_WITHOUT_UNIT:.3f}".rstrip("0").rstrip(".")
        rest, parts = abs(round(ticks)), []
        for size, label in ((DAY, "d"), (3600, "h"), (60, "min"), (1, "s")):
            count, rest = divmod(rest, size)
            if count:
                parts.append(f"{count} {label}")
        return ("-" if ticks < 0 else "") + (" ".join(parts[:3]) or "0 min")
