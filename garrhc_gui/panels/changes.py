"""How the plan departs from the issued one: in a few sentences, and machine by machine."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.panels.comparison import change_summary
from garrhc_gui.panels.lazy_list import LazyList
from garrhc_gui.support.widgets import button, configured, plain_label
from solver.analysis.times import when
from solver.formats.change_sheet import ChangeLine, change_lines
from solver.formats.work_lists import plan_code
from solver.model.schedule import Schedule
from solver.planning.issuing import plan_to_compare


class ChangesPanel(QWidget):
    export_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.summary = configured(plain_label(wrap=True), accessibleName="What re-planning changed")
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        titles = "Machine", "Job", "Operation", "Starts", "Was to start", "Change"
        self.list = LazyList("Changes by machine", titles, document.select)
        self.export_button = button("Export for the floor…", self.export_wanted.emit, "A sheet of changes per machine")
        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        top.setContentsMargins(6, 0, 0, 0)
        top.addWidget(self.summary, 1)
        top.addWidget(self.export_button)
        layout.addLayout(top)
        layout.addWidget(self.list, 1)

    def show_schedule(self, _: Schedule | None) -> None:
        """A running search's schedules are no re-plan yet."""
        project, changes = self._document.project, self._document.changes
        plan, before = project.schedule, plan_to_compare(project)
        if not (plan and before and changes):
            return
        shop, lines = plan.shop, change_lines(plan, changes)

        def names(line: ChangeLine) -> tuple[str, str]:
            return line.job, line.operation

        def texts(line: ChangeLine) -> tuple[str, ...]:
            starts = ("" if tick is None else when(shop.scale, tick) for tick in (line.start, line.was))
            return line.machine, *names(line), *starts, line.change

        issued = (
            f"Against the issued plan, {plan_code(before)}."
            if project.issued
            else "No plan is issued yet. In the last re-plan:"
        )
        self.summary.setText(" ".join([issued, *change_summary(before, plan, changes)]))
        self.list.show_rows(lines, texts, names)
        self.export_button.setEnabled(bool(lines))
