"""Questions and news under the tables. They ask for what is missing, and never take the keyboard."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.support.fields import DateTimeField
from garrhc_gui.support.widgets import button, configured, plain_label
from garrhc_gui.support.wording import listed
from garrhc_gui.tables.grids.cells import Cells
from garrhc_gui.tables.grids.grid import typed_text
from garrhc_gui.tables.grids.marking import needs_start, needs_unit
from garrhc_gui.tables.grids.typed_scale import with_typos_reread
from solver.analysis.times import this_morning
from solver.editing.calendars import with_calendar_for_all
from solver.model.edits import changed_stretch
from solver.model.problem import Problem
from solver.model.rows import Operator
from solver.model.shop import Shop
from solver.model.timescale import SECONDS_PER_UNIT, Unit

EDITS_THAT_NEWS_LASTS = 8


class Prompt(QFrame):
    """A sentence, and the controls that answer it: beside it if there is one, else below."""

    def __init__(self, *controls: QWidget) -> None:
        super().__init__()
        self.setStyleSheet("Prompt { background: rgba(70, 140, 230, 45); border-radius: 4px }")
        self.label, self.controls = plain_label(wrap=True), controls
        layout = QVBoxLayout(self) if len(controls) > 1 else QHBoxLayout(self)
        layout.setContentsMargins(8, 5, 6, 5)
        layout.addWidget(self.label, 1)
        layout.addLayout(row := QHBoxLayout())
        for control in controls:
            row.addWidget(control)
        row.addStretch(0)
        self.setFocusProxy(controls[0])
        self.hide()

    def say(self, text: str) -> None:
        """Nothing to say hides it."""
        self.label.setText(text)
        self.setVisible(bool(text))


class Prompts(QWidget):
    answered = Signal()
    rename_wanted = Signal(str, str)  # a machine's old and new name

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._unnamed, self._stranger = "", ""
        self._start_was_guessed = False
        self._told_at = 0  # in the undo stack
        units = [button(unit.capitalize(), partial(self._set_unit, unit)) for unit in SECONDS_PER_UNIT]
        for choice in units:
            choice.setMinimumWidth(60)
        self.start_field = DateTimeField("The plan's start", this_morning())
        self.name_field = configured(QLineEdit(), accessibleName="The new machine's name")
        self.unit = Prompt(*units)
        self.start = Prompt(self.start_field, button("OK", self._set_start))
        self.name = Prompt(self.name_field, button("OK", self._set_name))
        self.operator = Prompt(button("Add as an operator", self._add_operator))
        self.calendar = Prompt(button("Give it to all", self._share_calendar))
        self.news = Prompt(button("OK", self._dismiss_news))
        self._all = (self.unit, self.start, self.name, self.operator, self.calendar, self.news)
        layout = configured(QVBoxLayout(self), spacing=4)
        layout.setContentsMargins(0, 0, 0, 0)
        for prompt in self._all:
            layout.addWidget(prompt)
        self.name_field.returnPressed.connect(self._set_name)
        document.shop_changed.connect(self._refresh)
        document.undo_stack.indexChanged.connect(self._age_news)
        document.opened.connect(self._forget)

    def in_view(self) -> list[Prompt]:
        return [prompt for prompt in self._all if not prompt.isHidden()]

    def tell(self, text: str) -> None:
        self._told_at = self._document.undo_stack.index()
        self.news.say(text)

    def note_edit(self, before: Shop, *, names_machines: bool, numbers_machines: bool) -> None:
        """Says what an edit of cells brought with it."""
        shop, news = self._document.shop, []
        added = [machine.name for machine in shop.machines[len(before.machines) :]]
        if added and names_machines:
            news.append(f"Added the machine{'s' * (len(added) > 1)} {listed(added)}.")
        if shop.unit != before.unit:
            news.append(f"Times are now in {shop.unit}: a plain 3 means 3 {shop.unit}.")
        if held := _newly_held(before, shop):
            news.append(f"On hold, or waiting for work that is, and so left out of the plan: {listed(held)}.")
        if news:
            self.tell(" ".join(news))
        if numbers_machines and added == [f"Machine {len(shop.machines)}"]:
            self._unnamed = added[0]
            configured(self.name_field, text="", placeholderText=added[0])
        if shop.start != before.start:
            self._note_guessed_start()
        self._refresh()

    def _note_guessed_start(self) -> None:
        self._start_was_guessed = True
        self.start_field.set_moment(self._document.shop.start or this_morning())

    def _age_news(self, undo_index: int) -> None:
        if not 0 <= undo_index - self._told_at <= EDITS_THAT_NEWS_LASTS:
            self.news.hide()

    def _forget(self) -> None:
        self._unnamed, self._start_was_guessed = "", False
        self.news.hide()
        self._refresh()

    def _refresh(self) -> None:
        shop, problems = self._document.shop, self._document.problems
        lacks_start = any(map(needs_start, problems))
        lacks_unit = not shop.unit and (lacks_start or any(map(needs_unit, problems)))
        self.unit.say(_unit_question(shop) if lacks_unit else "")
        if shop.start and shop.start != self.start_field.moment() and not self.start_field.hasFocus():
            self._start_was_guessed = False  # it was set elsewhere
        asks_start = lacks_start or (self._start_was_guessed and shop.start is not None)
        self.start.say("When does the plan start?" * (asks_start and not lacks_unit))
        self.name.say(
            f"What is {self._unnamed} called?" * (self._unnamed in shop.machine_index and bool(self._unnamed))
        )
        self._stranger = next((name for problem in problems for name in _strangers(shop, problem)), "")
        self.operator.say(f"Nobody is called {self._stranger} or has that skill." * bool(self._stranger))
        is_unused = bool(shop.shifts and shop.machines) and not any(
            row.calendar for rows in (shop.machines, shop.operators) for row in rows
        )
        has_takers = is_unused and not all(machine.unlimited for machine in shop.machines)
        self.calendar.say(f"No machine has the calendar {shop.shifts[0].calendar} yet." if has_takers else "")

    def _answer(self, description: str, shop: Shop) -> None:
        if shop != self._document.shop:
            self._document.edit(description, shop=shop)
        self._refresh()
        self.answered.emit()

    def _set_unit(self, unit: Unit) -> None:
        shop = self._document.shop
        lacks_start = not shop.start and any(map(needs_start, self._document.problems))
        start = this_morning() if lacks_start else shop.start
        self._answer("Set the unit", with_typos_reread(replace(shop, unit=unit, start=start)))
        if lacks_start:
            self._note_guessed_start()
            self._refresh()

    def _set_start(self) -> None:
        self._start_was_guessed = False
        self.start_field.interpretText()
        self._answer("Set the start", replace(self._document.shop, start=self.start_field.moment()))

    def _set_name(self) -> None:
        old, self._unnamed = self._unnamed, ""
        if self.name_field.text().strip():
            self.rename_wanted.emit(old, self.name_field.text())
        self._refresh()
        self.answered.emit()

    def _add_operator(self) -> None:
        shop = self._document.shop
        self._answer("Add operator", replace(shop, operators=(*shop.operators, Operator(self._stranger))))

    def _share_calendar(self) -> None:
        shop = self._document.shop
        self._answer("Give machines a calendar", with_calendar_for_all(shop, shop.shifts[0].calendar))

    def _dismiss_news(self) -> None:
        self.news.hide()
        self.answered.emit()


def _unit_question(shop: Shop) -> str:
    """On the planner's own number, since the unit that they have just typed may not be the answer."""
    for _, _, operation in shop.operations():
        for option in operation.options:
            if option.time and typed_text(operation.typos, "time", option.machine) is None:
                time = Cells(shop).number(option.time)
                return f"Operation {operation.name} takes {time} on {option.machine}. Which unit are such times in?"
    return "Which unit are your times in?"


def _newly_held(before: Shop, shop: Shop) -> list[str]:
    """A job on hold takes its assemblies with it, which no cell shows."""
    edited = shop.jobs[changed_stretch(before.jobs, shop.jobs)[1]]
    if not any("on hold" in (job.status, operation.status) for job in edited for operation in job.operations):
        return []
    known = {before.jobs[ref.job].name for ref in before.precedence.held}
    return [
        name
        for name in dict.fromkeys(shop.jobs[ref.job].name for ref in sorted(shop.precedence.held))
        if name not in known
    ]


def _strangers(shop: Shop, problem: Problem) -> list[str]:
    if problem.field != "operator" or problem.row is None:
        return []
    row = getattr(shop, "jobs" if problem.table == "operations" else problem.table)[problem.row]
    row = row if problem.step is None else row.operations[problem.step]
    return [name for name in getattr(row, "operator", ()) if name not in shop.crews]
