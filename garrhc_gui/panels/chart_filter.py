"""The line of choices that narrows the chart. It offers only what the shop has."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget

from garrhc_gui.drawing.scene import Filter
from garrhc_gui.support.widgets import choice_box
from solver.model.shop import Shop


class FilterBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._shop: Shop | None = None
        self.late = QCheckBox("Only late jobs")
        self.group, self.customer, self.product = (choice_box(name, ()) for name in ("Group", "Customer", "Product"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 0, 2)
        layout.addWidget(self.late)
        self.late.toggled.connect(self.changed)
        for box in (self.group, self.customer, self.product):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(11)
            box.currentIndexChanged.connect(self.changed)
            layout.addWidget(box)
        layout.addStretch()
        self.hide()

    @property
    def filter(self) -> Filter:
        """Hidden, it lets everything through."""
        if self.isHidden():
            return Filter()
        group, customer, product = (box.currentData() or "" for box in (self.group, self.customer, self.product))
        return Filter(group, self.late.isChecked() and not self.late.isHidden(), customer, product)

    @property
    def has_choices(self) -> bool:
        return not all(part.isHidden() for part in (self.late, self.group, self.customer, self.product))

    def offer_for(self, shop: Shop) -> None:
        if shop is not self._shop:
            self._shop = shop
            self.late.setVisible(any(job.due is not None for job in shop.jobs))
            _fill(self.group, "All machines", shop.groups)
            _fill(self.customer, "All customers", (job.customer for job in shop.jobs))
            _fill(self.product, "All products", (job.product for job in shop.jobs))


def _fill(box: QComboBox, everything: str, names: Iterable[str]) -> None:
    chosen, offered = box.currentData(), sorted(set(names) - {""}, key=str.casefold)
    box.blockSignals(True)
    box.clear()
    box.addItem(everything, "")
    for name in offered:
        box.addItem(name, name)
    box.setCurrentIndex(offered.index(chosen) + 1 if chosen in offered else 0)
    box.blockSignals(False)
    box.setVisible(bool(offered))
