"""The open project. Views listen to it; every change to it is one undo step."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from solver.model.problem import Problem
from solver.model.problems import ProblemFinder
from solver.model.project import Project
from solver.model.rows import OperationRef
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.planning.changes import Changes, changes_between
from solver.planning.issuing import issued_anew, plan_to_compare


class Document(QObject):
    shop_changed = Signal()
    schedule_changed = Signal()  # also when it goes out of date, or a running search shows a better one
    plans_changed = Signal()
    settings_changed = Signal()
    source_changed = Signal()
    selection_changed = Signal()
    busy_changed = Signal(bool)
    opened = Signal()  # another project took the place of the last

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.project = Project()
        self.selection: tuple[str, str] | None = None  # job and operation by name; "" for the whole job
        self.busy = False  # a search is running
        self._live: Schedule | None = None
        self._finder = ProblemFinder()
        self._problems: list[Problem] | None = None
        self._changes: Changes | None = None

    @property
    def shop(self) -> Shop:
        return self.project.shop

    @property
    def schedule(self) -> Schedule | None:
        """The one to show. Draw it with its own shop, which is an older one when it is out of date."""
        return self._live or self.project.schedule

    @property
    def out_of_date(self) -> bool:
        schedule = self.schedule
        return schedule is not None and schedule.shop is not self.shop and schedule.shop != self.shop

    @property
    def problems(self) -> list[Problem]:
        if self._problems is None:
            self._problems = self._finder.find(self.shop)
        return self._problems

    @property
    def changes(self) -> Changes | None:
        """How the project's schedule departs from the issued one, or else from the plan before the last re-plan."""
        before, schedule = plan_to_compare(self.project), self.project.schedule
        if self._changes is None and before and schedule:
            self._changes = changes_between(before, schedule)
        return self._changes

    def open(self, project: Project) -> None:
        self._live = None
        self.undo_stack.clear()
        self.select(None)
        self.swap(project)
        self.opened.emit()

    def edit(self, description: str, *, step: object = None, **changes: Any) -> None:
        """Replace fields of the project, as one undo step. Edits in a row that name the same `step` share one."""
        self.undo_stack.push(_Swap(self, description, replace(self.project, **changes), step))

    def issue(self, plan: Schedule) -> None:
        """From here on, changes are told against this plan."""
        self.edit("Issue the plan", issued=issued_anew(self.project, plan))

    def show_live(self, schedule: Schedule | None) -> None:
        """Show a running search's best schedule, outside the undo history."""
        self._live = schedule
        self.schedule_changed.emit()

    def set_busy(self, busy: bool) -> None:
        self.busy = busy
        self.busy_changed.emit(busy)

    def select(self, selection: tuple[str, str] | None) -> None:
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def selected_in(self, shop: Shop) -> OperationRef | None:
        """The selection as a place in that shop; the job's first operation where a whole job is selected."""
        job_name, operation_name = self.selection or (None, "")
        for index, job in enumerate(shop.jobs):
            if job.name == job_name:
                for step, operation in enumerate(job.operations):
                    if operation_name in ("", operation.name):
                        return OperationRef(index, step)
        return None

    def swap(self, project: Project) -> None:
        old, self.project = self.project, project
        replanned = project.schedule is not old.schedule or plan_to_compare(project) is not plan_to_compare(old)
        replanned = replanned or project.before is not old.before
        if replanned:
            self._changes = None
        if project.shop is not old.shop:
            self._problems = None
            self.shop_changed.emit()
        if project.shop is not old.shop or replanned:
            self.schedule_changed.emit()
        if project.plans is not old.plans:
            self.plans_changed.emit()
        if project.source is not old.source:
            self.source_changed.emit()
        if project.settings is not old.settings:
            self.settings_changed.emit()


class _Swap(QUndoCommand):
    def __init__(self, document: Document, description: str, after: Project, step: object) -> None:
        super().__init__(description)
        self._document, self._before, self._after = document, document.project, after
        self._step = step

    def id(self) -> int:
        """Qt offers to merge only commands that have one."""
        return -1 if self._step is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Swap) or other._step is not self._step:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document.swap(self._after)

    def undo(self) -> None:
        self._document.swap(self._before)
