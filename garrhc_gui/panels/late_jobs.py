"""The jobs that finish after their due date, the latest first, each with its cause."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.panels.lazy_list import LazyList
from garrhc_gui.support.widgets import plain_label
from garrhc_gui.support.wording import due_text
from solver.analysis.chain import Chains
from solver.analysis.lateness import cause_of_lateness
from solver.analysis.times import rough_duration, when
from solver.model.schedule import Schedule

_TITLES = ("Job", "Customer", "Due", "Finish", "Late by", "Cause")


class LateJobs(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.list, self._none = LazyList("Late jobs", _TITLES, document.select), plain_label("No job is late.")
        self._none.setMargin(8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._none)
        layout.addWidget(self.list, 1)
        layout.addStretch()

    def show_schedule(self, schedule: Schedule | None) -> None:
        if schedule is None:
            return
        shop, lateness, chains = schedule.shop, schedule.tardiness_ticks, Chains(schedule)
        late = sorted((index for index, ticks in enumerate(lateness) if ticks), key=lambda index: -lateness[index])

        def texts(index: int) -> tuple[str, ...]:
            job, scale = shop.jobs[index], shop.scale
            finish, by = when(scale, schedule.job_ends[index] or 0), rough_duration(scale, lateness[index])
            return job.name, job.customer, due_text(shop, job), finish, by, cause_of_lateness(chains, index)

        self.list.show_rows(late, texts, lambda index: (shop.jobs[index].name, ""))
        self.list.setColumnHidden(_TITLES.index("Customer"), not any(job.customer for job in shop.jobs))
        self.list.setVisible(bool(late))
        self._none.setVisible(not late)
