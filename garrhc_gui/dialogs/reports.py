"""The small questions behind a report from the chart."""

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QDoubleSpinBox, QTimeEdit, QWidget

from garrhc_gui.dialogs.small_form import SmallForm
from garrhc_gui.support.days import day_field, day_in
from garrhc_gui.support.fields import TickField
from garrhc_gui.support.widgets import choice_box, configured
from solver.analysis.periods import period_around
from solver.analysis.times import day_at, wall_clock
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.model.timescale import DAY, WEEK
from solver.planning.overtime import row_of, usual_overtime, with_overtime
from solver.planning.progress import gone_to_plan
from solver.planning.reports import good_pieces

_TO_PLAN = "All other work is taken to have gone to plan until then."


def clock_ticks(shop: Shop, plan: Schedule) -> int | None:
    """The time by the computer's clock, where that lies within the plan or shortly after it."""
    if shop.start is None:
        return None
    ticks = shop.scale.moment_ticks(wall_clock())
    return ticks if shop.now_ticks <= ticks <= plan.makespan_ticks + WEEK else None


def present_field(plan: Schedule) -> TickField:
    field = TickField("Present time", plan.shop.scale, clock_ticks(plan.shop, plan) or plan.shop.now_ticks)
    field.setToolTip("Work is taken to have gone to plan until then, and nothing new starts before it.")
    return field


def a_while(plan: Schedule) -> int:
    return 4 * 3600 if plan.shop.start else max(1, plan.makespan_ticks // 10)


class WorkReport(SmallForm):
    """Started, done, or so many pieces done."""

    def __init__(
        self, plan: Schedule, ref: OperationRef, title: str, tick: int, parent: QWidget, *, counts: bool
    ) -> None:
        super().__init__(parent)
        shop = plan.shop
        operation, whole = shop.operation(ref), good_pieces(shop.jobs[ref.job], shop.operation(ref))
        self.at = TickField("Time", shop.scale, clock_ticks(shop, plan) or max(tick, shop.now_ticks))
        self.pieces = configured(
            QDoubleSpinBox(),
            accessibleName="Pieces done",
            decimals=0 if whole == int(whole) else 3,
            maximum=whole,
            value=operation.done_quantity,
            suffix=f" of {whole:,.10g}",
        )
        machines = dict.fromkeys((plan[ref].machine, *(option.machine for option in shop.machine_options(operation))))
        self.machine = choice_box("Machine", ((name, name) for name in machines))
        self.machine.setEnabled(len(machines) > 1)
        rows: dict[str, QWidget] = {"&Pieces done": self.pieces} if counts else {}
        self._lay_out(title, shop.label(ref, "Job"), rows | {"&At": self.at, "&On": self.machine}, _TO_PLAN, "Record")
        self.pieces.selectAll()


class BreakdownReport(SmallForm):
    """A machine is down, or an operator is absent."""

    def __init__(self, plan: Schedule, name: str, tick: int, parent: QWidget, *, is_operator: bool = False) -> None:
        super().__init__(parent)
        shop = plan.shop
        self._step = 900 if shop.start else shop.scale.ticks_per_unit
        begin = max(shop.now_ticks, tick - tick % self._step)
        now = clock_ticks(shop, plan)
        end = period_around(shop.scale, begin, DAY)[1] if is_operator and shop.start else begin + a_while(plan)
        self.begin, self.end = TickField("From", shop.scale, begin), TickField("Until", shop.scale, end)
        names = [own.name for own in shop.each_operator] if is_operator else list(shop.machine_index)
        self.who = choice_box("Operator" if is_operator else "Machine", ((own, own) for own in names), name)
        self.now = TickField("Present time", shop.scale, begin if now is None else now)
        rows: dict[str, QWidget] = {"&From": self.begin, "&Until": self.end, "It is &now": self.now}
        title, label = ("Operator absent", "&Who") if is_operator else ("Machine down", "&Machine")
        note = f"{_TO_PLAN} Work that no one has reported as begun may be planned anew."
        self._lay_out(title, "", {label: self.who} | rows, note, "Re-plan")
        self.begin.setFocus()
        self._last_begin, self._follows = begin, now is None
        self.begin.changed.connect(self._begin_changed)

    def _begin_changed(self) -> None:
        begin = self.begin.ticks()
        self.end.set_ticks(self.end.ticks() + begin - self._last_begin)
        if self._follows and self.now.ticks() == self._last_begin:
            self.now.set_ticks(begin)
        self._last_begin = begin

    def _fault(self) -> str:
        return "" if self.begin.ticks() < self.end.ticks() else "Until must be after From."


class OvertimeReport(SmallForm):
    def __init__(self, plan: Schedule, machine: str, tick: int, parent: QWidget) -> None:
        super().__init__(parent)
        self._plan, self._machine, shop = plan, machine, plan.shop
        row, self.now = row_of(shop, machine), present_field(plan)
        self.day = day_field("Date", day_at(shop, max(tick, self.now.ticks())))
        self.begin, self.end = (
            configured(QTimeEdit(), accessibleName=name, displayFormat="HH:mm") for name in ("From", "Until")
        )
        own = row.name if row.count == 1 else f"All {row.count} of {row.name}"
        self.reach = choice_box("For", ((own, False), (f"Everyone on the calendar {row.calendar}", True)))
        rows: dict[str, QWidget] = {"&On": self.day, "&From": self.begin, "&Until": self.end, "Fo&r": self.reach}
        note = "It is added to the Shifts table." + " The operators who can work it stay too." * bool(shop.operators)
        self._lay_out("Overtime", f"{machine} works overtime", rows | {"It is &now": self.now}, note, "Re-plan")
        self.day.dateChanged.connect(self._propose_hours)
        self._propose_hours()

    def _propose_hours(self) -> None:
        hours = usual_overtime(self._plan.shop, self._machine, day_in(self.day))
        for field, seconds in zip((self.begin, self.end), hours, strict=True):
            field.setTime(QTime(0, 0).addSecs(seconds))

    @property
    def shop(self) -> Shop:
        begin, end = (QTime(0, 0).secsTo(field.time()) for field in (self.begin, self.end))
        shop = gone_to_plan(self._plan, self.now.ticks())
        return with_overtime(shop, self._machine, day_in(self.day), begin, end, whole_calendar=self.reach.currentData())

    def _fault(self) -> str:
        longer = self.shop
        now, last = longer.now_ticks, longer.scale.moment_ticks(day_in(self.day)) + 2 * DAY
        old, new = (shop.working_time(self._machine).worked(now, last) for shop in (self._plan.shop, longer))
        if last > now and new > old:
            return ""
        return f"That adds no working time: it is past, {self._machine} works then anyway, or Downtime closes it."
