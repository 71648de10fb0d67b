"""Re-plan from now: the present time, what really happened, a breakdown, a rush job."""

from PySide6.QtCore import QSortFilterProxyModel, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from garrhc_gui.dialogs.progress_model import END, START, STATE, ChoiceDelegate, ProgressModel
from garrhc_gui.dialogs.reports import a_while, clock_ticks
from garrhc_gui.support.fields import TickField
from garrhc_gui.support.widgets import ask, choice_box, configured, ok_and_cancel, plain_label
from solver.analysis.loads import busiest, machine_loads
from solver.formats.sources.sheet import clean
from solver.model.problem import Problem
from solver.model.problems import find_problems
from solver.model.schedule import Schedule
from solver.model.shop import Shop
from solver.planning.guesses import with_guesses_in_turn
from solver.planning.new_jobs import new_job_name, rush_job, with_job_like
from solver.planning.progress import broken_pins, with_pieces_made, with_progress, with_starts_freed
from solver.planning.reports import with_breakdown


def freed_if_wanted(shop: Shop, parent: QWidget) -> tuple[Shop, list[Problem]]:
    """Where only pins stand in the way, offers to let them go. Also gives the problems that remain."""
    problems = find_problems(shop)
    if problems and all(problem.field == "pin" for problem in problems):
        question = "\n\n".join(["These pins no longer hold.", *(problem.message for problem in problems[:5])])
        if ask(parent, question, "Free their starts"):
            shop = with_starts_freed(shop, broken_pins(problems))
            problems = find_problems(shop)
    return shop, problems


def _optional(title: str, rows: dict[str, QWidget]) -> QGroupBox:
    box = QGroupBox(title, checkable=True, checked=False)
    form = QFormLayout(box)
    for label, field in rows.items():
        form.addRow(label, field)
    return box


class ReplanDialog(QDialog):
    def __init__(self, shop: Shop, schedule: Schedule, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Re-plan from now")
        self.shop = self._shop = shop
        self._plan = schedule
        scale = shop.scale
        now, self._a_while = clock_ticks(shop, schedule) or shop.now_ticks, a_while(schedule)
        self.now = TickField("Present time", scale, now)
        self.progress = ProgressModel(shop, schedule, self)
        self.search = QLineEdit(placeholderText="Find a job, machine or state", clearButtonEnabled=True)
        self.search.setAccessibleName("Find in the list")
        # Not dynamic, or a row would jump away while it is being corrected.
        self.listed = QSortFilterProxyModel(self, filterKeyColumn=-1, dynamicSortFilter=False)
        self.listed.setFilterCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.listed.setSourceModel(self.progress)
        self.search.textChanged.connect(self.listed.setFilterFixedString)
        self.trouble = plain_label(wrap=True)

        bottleneck = busiest(machine_loads(schedule))
        self.broken = choice_box(
            "Machine that is down", ((name, name) for name in shop.machine_index), bottleneck and bottleneck.machine
        )
        self.down_from, self.down_until = (TickField("Down from", scale, now), TickField("Down until", scale, now))
        self.breakdown = _optional(
            "Add a &breakdown", {"Machine": self.broken, "From": self.down_from, "Until": self.down_until}
        )
        self.rush_name = QLineEdit(new_job_name(shop, "Rush 1"))
        self.rush_like = choice_box(
            "Made like", ((f"{job.name}  {job.product}".strip(), index) for index, job in enumerate(shop.jobs))
        )
        self.rush_quantity, self.rush_due = (
            QDoubleSpinBox(maximum=10**9, value=shop.jobs[0].quantity),
            TickField("Due", scale, now),
        )
        self.rush = _optional(
            "Add a &rush job",
            {"Name": self.rush_name, "Made like": self.rush_like, "Quantity": self.rush_quantity, "Due": self.rush_due},
        )

        self._lay_out()
        self.now.changed.connect(self._now_changed)
        self.progress.refused.connect(self.trouble.setText)
        self.rush_like.currentIndexChanged.connect(lambda index: self.rush_quantity.setValue(shop.jobs[index].quantity))
        self._now_changed()
        self.resize(800, 580)

    def _lay_out(self) -> None:
        table = configured(
            QTableView(), accessibleName="What is done or running", alternatingRowColors=True, tabKeyNavigation=False
        )
        table.setModel(self.listed)
        table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)  # the model's own order, at first
        table.setSortingEnabled(True)
        table.setItemDelegate(ChoiceDelegate(table))
        table.setEditTriggers(table.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in (STATE, START, END):
            table.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            table.setColumnWidth(column, self.fontMetrics().horizontalAdvance("2027-03-02 00:00:00") + 24)
        layout, present, additions = QVBoxLayout(self), QFormLayout(), QHBoxLayout()
        present.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        present.addRow("It is &now", self.now)
        layout.addLayout(present)
        layout.addWidget(
            plain_label(
                "This is done or running; in italics, only by the plan. Double-click what went otherwise. "
                "It stays as it is; the rest is planned anew.",
                wrap=True,
                faint=True,
            )
        )
        layout.addWidget(self.search)
        layout.addWidget(table, 1)
        additions.addWidget(self.breakdown, 1)
        additions.addWidget(self.rush, 1)
        layout.addLayout(additions)
        layout.addWidget(self.trouble)
        layout.addWidget(ok_and_cancel(self, "Re-plan"))

    def _now_changed(self) -> None:
        now = max(0, self.now.ticks())
        self.progress.set_now(now)
        if not self.breakdown.isChecked():
            self.down_from.set_ticks(now)
            self.down_until.set_ticks(now + self._a_while)
        if not self.rush.isChecked():
            self.rush_due.set_ticks(now + 6 * self._a_while)

    def accept(self) -> None:
        shop = with_progress(self._shop, max(0, self.now.ticks()), self.progress.progress)
        shop = with_guesses_in_turn(with_pieces_made(shop, self._plan))
        moment = shop.scale.moment
        if self.breakdown.isChecked():
            shop = with_breakdown(shop, self.broken.currentData(), self.down_from.ticks(), self.down_until.ticks())
        if self.rush.isChecked():
            like = shop.jobs[self.rush_like.currentData()]
            name, due = clean(self.rush_name.text()), moment(self.rush_due.ticks())
            shop = with_job_like(shop, like, rush_job(shop, like, name, self.rush_quantity.value(), due))
        shop, problems = freed_if_wanted(shop, self)
        self.trouble.setText("\n".join(f"⚠ {problem.message}" for problem in problems[:3]))
        if not problems:
            self.shop = shop
            super().accept()
