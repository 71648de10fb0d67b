"""The small questions behind a rule that is stated on the chart. Each has the `shop` with that rule."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QSpinBox, QWidget

from garrhc_gui.dialogs.small_form import SmallForm
from garrhc_gui.support.fields import TickField
from garrhc_gui.support.widgets import choice_box, configured
from garrhc_gui.support.wording import listed
from solver.analysis.periods import period_around
from solver.analysis.times import day_or_time, wall_clock
from solver.editing.machine_rules import changeovers_of, with_changeovers_staffed, with_machine_rules, with_people
from solver.editing.material import awaited_delivery, items_needed, with_delivery
from solver.formats.sources.sheet import clean
from solver.model.lengths import pieces_left
from solver.model.limits import MAX_COUNT, MAX_PARTS
from solver.model.problems import find_problems
from solver.model.rows import Machine, OperationRef
from solver.model.shop import Shop
from solver.model.timescale import DAY

_KEPT = "It is entered under Machines, so it holds for new orders too."


def _name_box(name: str, choices: Iterable[str], current: str) -> QComboBox:
    box = configured(choice_box(name, ((own, own) for own in choices)), editable=True, currentText=current)
    return configured(box, insertPolicy=QComboBox.InsertPolicy.NoInsert)


def _name_in(box: QComboBox) -> str:
    return " ".join(clean(box.currentText()).split())


class RuleForm(SmallForm):
    def __init__(self, shop: Shop, parent: QWidget) -> None:
        super().__init__(parent)
        self._shop = shop

    @property
    def shop(self) -> Shop:
        raise NotImplementedError

    def _fault(self) -> str:
        """What the rule would contradict. Pins that it breaks are dealt with afterwards."""
        known = set(find_problems(self._shop))
        return next((own.message for own in find_problems(self.shop) if own not in known and own.field != "pin"), "")


class _MachineRule(RuleForm):
    def __init__(self, shop: Shop, rows: list[Machine], parent: QWidget) -> None:
        super().__init__(shop, parent)
        self._first, names = rows[0], [row.name for row in rows]
        group = [row.name for row in shop.machines if row.group and row.group == self._first.group]
        reaches = [(f"All of the group {self._first.group}", group)] * (set(names) < set(group))
        self.reach = choice_box("For", [*reaches, (listed(names), names)])


class _Staffing(_MachineRule):
    def _people(self, usual: str) -> dict[str, QWidget]:
        shop = self._shop
        skills = dict.fromkeys(name for row in shop.operators for name in (*row.skills, row.name))
        self.who = _name_box("Who", skills, next(iter(self._first.operator), usual))
        self.count = configured(QSpinBox(), accessibleName="How many there are", minimum=1, maximum=MAX_COUNT)
        self.who.currentTextChanged.connect(self._offer_count)
        return {"&For": self.reach, "&Who": self.who, "How &many there are": self.count}

    def _offer_count(self) -> None:
        self._form.setRowVisible(self.count, _name_in(self.who) not in self._shop.crews)

    def _with_people(self) -> Shop:
        shop, name = self._shop, _name_in(self.who)
        return shop if name in shop.crews else with_people(shop, name, self.count.value(), self._first.calendar)

    def _fault(self) -> str:
        return super()._fault() if _name_in(self.who) else "Name a person or a skill."


class SetterRule(_Staffing):
    def __init__(self, shop: Shop, rows: list[Machine], parent: QWidget) -> None:
        super().__init__(shop, rows, parent)
        self.changeovers = configured(QCheckBox("Also for the &changeovers"), checked=True)
        fields = self._people("Setter") | {"": self.changeovers}
        self._lay_out("Needs a setter", "", fields, f"One is held for each Setup, and is then free. {_KEPT}", "OK")
        self._form.setRowVisible(self.changeovers, bool(changeovers_of(shop, rows[0].name)))
        self._offer_count()

    @property
    def shop(self) -> Shop:
        rows, who = self.reach.currentData(), (_name_in(self.who),)
        shop = with_machine_rules(self._with_people(), rows, operator=who, attends="setup", people=None)
        return with_changeovers_staffed(shop, rows, who) if self.changeovers.isChecked() else shop


class MindingRule(_Staffing):
    def __init__(self, shop: Shop, rows: list[Machine], parent: QWidget) -> None:
        super().__init__(shop, rows, parent)
        self.at_once = configured(QSpinBox(), accessibleName="Machines at once", minimum=1, maximum=10, value=2)
        fields = self._people(f"{self._first.group or self._first.name} operator") | {"Each &minds": self.at_once}
        self.at_once.setSuffix(" at once")
        self._lay_out("One person minds several", "", fields, f"A Setup still takes the whole person. {_KEPT}", "OK")
        self._offer_count()

    @property
    def shop(self) -> Shop:
        rules = {"operator": (_name_in(self.who),), "attends": "all", "people": 1 / self.at_once.value()}
        return with_machine_rules(self._with_people(), self.reach.currentData(), **rules)


class LoadRule(_MachineRule):
    def __init__(self, shop: Shop, rows: list[Machine], parent: QWidget) -> None:
        super().__init__(shop, rows, parent)
        capacity = self._first.load_capacity or 4
        decimals = 0 if capacity == int(capacity) else 3
        self.capacity = configured(QDoubleSpinBox(), accessibleName="Load capacity", decimals=decimals, maximum=10**9)
        configured(self.capacity, minimum=10**-decimals, value=capacity)
        note = (
            "Operations of one Family start and end together. Each counts as 1, unless you give it a Load. "
            f"Their Time then counts once for the load, and no longer per piece. {_KEPT}"
        )
        fields: dict[str, QWidget] = {"&For": self.reach, "A load &holds": self.capacity}
        self._lay_out("Takes several jobs at once", "", fields, note, "OK")

    @property
    def shop(self) -> Shop:
        return with_machine_rules(self._shop, self.reach.currentData(), load_capacity=self.capacity.value())


class SplitRule(RuleForm):
    def __init__(self, shop: Shop, ref: OperationRef, parent: QWidget) -> None:
        super().__init__(shop, parent)
        self._ref, operation = ref, shop.operation(ref)
        pieces = pieces_left(shop.jobs[ref.job], operation)
        self.parts = configured(QSpinBox(), accessibleName="Parts", minimum=1, maximum=min(MAX_PARTS, int(pieces)))
        self.parts.setValue(operation.split_into or 2)
        note = "Each part has its own Setup, so it is split only where that gains. “Plan afresh” makes the most of it."
        subject = f"{shop.label(ref, 'Job')}: {pieces:,.10g} pieces"
        self._lay_out("Split this lot", subject, {"Into &up to": self.parts}, note, "Re-plan")
        self.parts.setSuffix(" parts")

    @property
    def shop(self) -> Shop:
        operation, parts = self._shop.operation(self._ref), self.parts.value()
        pin = operation.pin if parts == 1 else None  # pinned work is never split
        return self._shop.with_operations({self._ref: replace(operation, split_into=parts, pin=pin)})


class DeliveryRule(RuleForm):
    def __init__(self, shop: Shop, ref: OperationRef, item: str, parent: QWidget) -> None:
        super().__init__(shop, parent)
        self._ref, job, needed = ref, shop.jobs[ref.job], items_needed(shop, ref)
        self.item = _name_box("Item", needed, item or next(iter(needed), "Material"))
        tick = shop.now_ticks
        if shop.start:
            tick = period_around(shop.scale, max(tick, shop.scale.moment_ticks(wall_clock())), DAY)[1]
            tick = min(
                shop.working_time(own.machine).next_start(tick) for own in shop.machine_options(shop.operation(ref))
            )
        self.date = TickField("Date", shop.scale, tick)
        self.reach = choice_box("For", ((f"Job {job.name}", False), ("All jobs that lack it", True)))
        fields: dict[str, QWidget] = {"&Item": self.item, "&Comes": self.date, "&For": self.reach}
        self._lay_out("Material comes", shop.label(ref, "Job"), fields, "", "Re-plan")
        self.item.currentTextChanged.connect(self._item_changed)
        self._item_changed()
        self.date.setFocus()

    def _item_changed(self) -> None:
        shop, item = self._shop, _name_in(self.item)
        awaited = awaited_delivery(shop, self._ref, item)
        self._form.setRowVisible(self.reach, not awaited and item in items_needed(shop, self._ref))
        self.note.setText("It is entered under Material.")
        if awaited:
            self.date.set_ticks(tick := shop.scale.moment_ticks(awaited.date or 0))
            self.note.setText(f"This moves the delivery of {day_or_time(shop.scale, tick)}, for all who wait for it.")

    @property
    def shop(self) -> Shop:
        date = self._shop.scale.moment(self.date.ticks())
        return with_delivery(self._shop, self._ref, _name_in(self.item), date, for_all=self.reach.currentData())

    def _fault(self) -> str:
        if not (item := _name_in(self.item)):
            return "Name the item."
        known = {own[:2] for own in self._shop.material.shortages}
        if hit := [own.operation.job for own in self.shop.material.shortages if own[:2] not in known]:
            jobs = listed(list(dict.fromkeys(self._shop.jobs[index].name for index in hit)))
            return f"{item} would then be missing for {jobs}. Let it come for all jobs, or give it another name."
        return super()._fault()
