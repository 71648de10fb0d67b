"""A plan as it is handed out: which part of it, how it looks, and when."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

from garrhc_gui.support.wording import dotted, finish_text, left_out_text, on_time_text
from solver.analysis.times import wall_clock
from solver.formats.work_lists import WHOLE_PLAN, Scope, stamp
from solver.model.checker import checked
from solver.model.project import Issued
from solver.model.schedule import Schedule

if TYPE_CHECKING:  # tables are written without loading Qt
    from garrhc_gui.drawing.framing import Extent
    from garrhc_gui.drawing.scene import Look, Scene


@dataclass(frozen=True)
class HandOut:
    schedule: Schedule
    scope: Scope = WHOLE_PLAN
    look: "Look | None" = None
    strip: bool = False  # a picture as long as its labels need, in place of one that fits a slide
    page_per_list: bool = False
    on_screen: "Extent | None" = None  # a picture of only this
    printed: datetime = field(default_factory=wall_clock)
    issued: Issued | None = None  # for the report on whether the plan was kept

    @cached_property
    def scene(self) -> "Scene":
        from garrhc_gui.drawing.scene import Look, Scene

        return Scene(
            checked(self.schedule),
            replace(self.look or Look(), machines=self.scope.machines, finished=bool(self.on_screen)),
        )

    @property
    def title(self) -> str:
        shop = self.schedule.shop
        return ": ".join(filter(None, (shop.name or "Schedule", self.scope.text(shop))))

    @property
    def headline(self) -> str:
        return dotted(on_time_text(self.schedule), left_out_text(self.schedule), finish_text(self.schedule))

    @cached_property
    def stamp(self) -> str:
        return stamp(self.schedule, self.printed)
