"""Material that is missing or comes too late: what, for whom, and by when it is needed."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from garrhc_gui.document.document import Document
from garrhc_gui.hand_outs.text_tables import SHORTAGE_HEADERS, shortage_summary, shortage_texts
from garrhc_gui.panels.lazy_list import LazyList
from garrhc_gui.support.widgets import button, plain_label
from solver.analysis.shortages import Lack, lacks
from solver.model.schedule import Schedule


class Shortages(QWidget):
    date_wanted = Signal(object, str)  # an OperationRef, and the item

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._lacks: list[Lack] = []
        self.summary, self.list = plain_label(wrap=True), LazyList("Shortages", SHORTAGE_HEADERS, document.select)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.date_button = button("It comes on…", self._ask_date, "Say when the chosen line's material comes")
        layout, top = QVBoxLayout(self), QHBoxLayout()
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        top.addWidget(self.summary, 1)
        top.addWidget(self.date_button)
        layout.addLayout(top)
        layout.addWidget(self.list, 1)
        document.busy_changed.connect(self.date_button.setDisabled)

    def show_schedule(self, schedule: Schedule | None) -> None:
        if schedule is None:
            return
        shop, self._lacks = schedule.shop, lacks(schedule)
        self.summary.setText(shortage_summary(self._lacks))
        self.date_button.setVisible(bool(self._lacks))
        self.list.show_rows(
            self._lacks, lambda lack: shortage_texts(shop, lack), lambda lack: (shop.jobs[lack.operation.job].name, "")
        )
        self.list.setColumnHidden(SHORTAGE_HEADERS.index("Customer"), not any(job.customer for job in shop.jobs))

    def _ask_date(self) -> None:
        lack = self._lacks[max(0, self.list.currentIndex().row())]
        self.date_wanted.emit(lack.operation, lack.item)
